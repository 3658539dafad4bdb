package exchange

import (
	"fmt"
	"slices"
	"strings"

	"example.com/polarisac/isac/internal/format/arrayfile"
)

func (r *channelReader) warnf(format string, args ...any) {
	r.warnings = append(r.warnings, fmt.Sprintf(format, args...))
}

// doubt warns where the reading is possible, but another is likely.
func (r *channelReader) doubt() {
	if r.ours {
		return
	}
	r.notes, r.warnings = append(r.notes, r.file.Notes...), append(r.warnings, r.file.Doubts...)
	if r.h != nil {
		r.doubtUsers()
	}
	for _, s := range r.stacks() {
		r.doubtReal(s)
	}
	if draws := r.draws(); draws > 1 && r.g != nil && r.g.stated == nil && r.echoLayout.n == draws {
		r.warnf("%s is read as %d scatterers that are the same in each of the %[2]d draws. If that axis counts the draws, say so with --echo-axes.", r.g.selector, draws)
	}
}

func (r *channelReader) doubtUsers() {
	h, l := r.h, r.userLayout
	advice := "name the axes with --axes, from " + strings.Join(h.vocabulary, ", ")
	if h.stated != nil {
		advice = "check --axes"
	}
	if l.polarized() && h.stated == nil && r.Ports == "" && r.g == nil && !r.isOurH() {
		r.warnf("An axis of 2 in %s is taken for each user's H and V port. If it is, --ports adjacent says so. If it counts users, antennas or anything else, %s.", h.selector, advice)
	}
	if l.n > l.antennas() {
		r.warnf("%s is read as %s on %s. If there are not more users than antennas, %s.", h.selector, counted(l.n, "user"), counted(l.antennas(), "transmit antenna"), advice)
	}
}

// isOurH reports whether the users' channels have the name, the shape and the numbers of (8).
func (r *channelReader) isOurH() bool {
	l := r.userLayout
	return r.h.selector == r.scope+"H" && !r.file.Nameless && r.h.isComplex() && slices.Equal(r.h.stored.Shape, []int{l.n, 2, l.cols})
}

// doubtReal looks for the imaginary parts of a real array.
func (r *channelReader) doubtReal(s *stack) {
	if s.isComplex() || s.imag != nil || s.has(partWord) {
		return
	}
	for _, selector := range twinSelectors(s.selector) {
		if twin, err := selectStack(r.file, selector, s.side, r.SkipBlocked); err == nil && twin != nil && !twin.isComplex() && s.shapedLike(twin) {
			r.warnf("%s is real, and %s has its shape. If that holds the imaginary parts, add %s '%[2]s'.", s.selector, selector, s.imagFlag)
			return
		}
	}
	if s.stored.Class == arrayfile.RealText {
		r.warnf("The file holds only real numbers. If some rows or columns are imaginary parts, select each kind with --var and --imag-var.")
	}
}

// twinSelectors returns the selector with the names that people give to imaginary parts.
func twinSelectors(selector string) (twins []string) {
	const longest = 200
	if len(selector) > longest {
		return nil
	}
	spellings := []func(string) string{strings.ToLower, strings.ToUpper, func(word string) string {
		i := strings.IndexFunc(word, func(r rune) bool { return r != '_' }) + 1
		return strings.ToUpper(word[:i]) + word[i:]
	}}
	for _, spell := range spellings {
		for _, pair := range [][2]string{{"real", "imag"}, {"real", "imaginary"}, {"real", "img"}, {"real", "im"}, {"re", "im"}, {"r", "i"}, {"i", "q"}} {
			for i := range selector {
				if after, ok := strings.CutPrefix(selector[i:], spell(pair[0])); ok {
					twins = append(twins, selector[:i]+spell(pair[1])+after)
				}
			}
		}
		end := strings.LastIndex(selector, ".") + 1
		end += strings.IndexAny(selector[end:]+"(", "({[")
		for _, suffix := range []string{"_imag", "imag", "_im", "im", "_i", "i"} {
			twins = append(twins, selector[:end]+spell(suffix)+selector[end:])
		}
	}
	return twins
}

// noteUnused names arrays that may be the echo channels under another name.
func (r *channelReader) noteUnused() {
	if !r.userLayout.polarized() || r.EchoVar != "" || r.ours {
		return
	}
	in := r.file
	if r.scope != "" {
		in, _ = r.file.Select(strings.TrimSuffix(r.scope, ".")) // it was selected before
	}
	unused := slices.DeleteFunc(otherArrays(in, ""), func(name string) bool {
		return slices.ContainsFunc([]string{r.h.selector, r.ImagVar}, func(selector string) bool {
			after, ok := strings.CutPrefix(strings.ReplaceAll(strings.TrimPrefix(selector, "/"), "/", "."), strings.ReplaceAll(strings.TrimPrefix(r.scope+name, "/"), "/", "."))
			return ok && (after == "" || strings.ContainsAny(after[:1], ".({["))
		})
	})
	if each, ok := strings.CutSuffix(r.h.selector, ".H"); ok && r.h.cell { // a field of many structs
		if _, err := r.file.Select(each + ".G"); err == nil {
			unused = slices.Insert(unused, 0, each+".G")
		}
	}
	if len(unused) > 0 {
		r.notes = append(r.notes, fmt.Sprintf("There is no G. If the echo channels are among %s, name them with --echo-var.",
			strings.Join(unused[:min(len(unused), 8)], ", ")))
	}
}
