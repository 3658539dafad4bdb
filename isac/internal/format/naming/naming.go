// Package naming derives the name and the legend label of a scheme that is a changed copy of a
// built-in one, so that the copy is never shown as the original.
package naming

import (
	"fmt"
	"math"
	"strings"

	"example.com/polarisac/isac"
)

// Label returns the scheme's label. If the scheme still has the label of a built-in scheme but
// differs from it, the differences follow: "Proposed, 2-bit".
func Label(s isac.Scheme) string {
	label := s.Label
	for _, original := range builtin() {
		if original.Label == s.Label {
			for _, d := range differences(original, s) {
				label += ", " + d.label
			}
		}
	}
	return label
}

// Name is like [Label], for the name in tables: "pr-2bit".
func Name(s isac.Scheme) string {
	words := []string{s.Name}
	for _, original := range builtin() {
		if original.Name == s.Name {
			for _, d := range differences(original, s) {
				words = append(words, d.name)
			}
		}
	}
	return strings.Join(words, "-")
}

func builtin() []isac.Scheme { return append(isac.Schemes(), isac.WOPTilted()) }

// A difference is one changed field of a scheme, worded for a name and for a label.
type difference struct{ name, label string }

func differences(original, s isac.Scheme) (all []difference) {
	if s.Array != original.Array {
		all = append(all, difference{string(s.Array), string(s.Array) + " array"})
	}
	if s.Angle != original.Angle {
		degrees := fmt.Sprintf("%.4g", s.Angle*180/math.Pi)
		all = append(all, difference{degrees + "deg", degrees + "°"})
	}
	if s.PolarizationBits != original.PolarizationBits {
		all = append(all, difference{fmt.Sprint(s.PolarizationBits, "bit"), fmt.Sprint(s.PolarizationBits, "-bit")})
	}
	for _, flag := range []struct {
		was, is bool
		on, off difference
	}{
		{original.Elliptical, s.Elliptical, difference{"elliptical", "elliptical"}, difference{"linear", "linear"}},
		{original.HalfArray, s.HalfArray, difference{"half", "half array"}, difference{"full", "full array"}},
		{original.TiltedUsers, s.TiltedUsers, difference{"tilted", "tilted users"}, difference{"aligned", "aligned users"}},
		{original.SumRate, s.SumRate, difference{"sum", "sum rate"}, difference{"maxmin", "max-min"}},
		{original.Alternate, s.Alternate, difference{"alternating", "alternating"}, difference{"joint", "joint"}},
	} {
		if flag.is && !flag.was {
			all = append(all, flag.on)
		} else if flag.was && !flag.is {
			all = append(all, flag.off)
		}
	}
	return all
}
