package experiment

import (
	"fmt"

	"example.com/polarisac/isac/internal/format/naming"
)

// nameApart gives different names and labels to methods that would share one, from what differs
// between them. A name that is unique stays, and so does the scheme's own name, which is in the key.
func nameApart(methods []Method) {
	names := countBy(methods, func(m Method) string { return m.Name })
	for i := range methods {
		m := &methods[i]
		suffix, words := m.ownSettings()
		labelIsName := m.Label == m.Name
		if names[m.Name] > 1 {
			m.Name = derivedName(*m) + suffix
		}
		if labelIsName {
			m.Label = m.Name
		} else if m.Label == m.Scheme.Label {
			m.Label = naming.Label(m.Scheme) + words
		}
	}
	labels := countBy(methods, func(m Method) string { return m.Label })
	for i, m := range methods {
		if labels[m.Label] > 1 {
			methods[i].Label += " (" + m.Name + ")"
		}
	}
}

// derivedName adds to a method's name how its scheme differs from the built-in one.
func derivedName(m Method) string {
	if m.Name == m.Scheme.Name {
		return naming.Name(m.Scheme)
	}
	return m.Name + "-" + naming.Name(m.Scheme)
}

// ownSettings words the method's wideband design and robustness, to end a name and a label.
func (m Method) ownSettings() (name, label string) {
	w := m.Wideband
	for _, setting := range []struct {
		set         bool
		name, label string
	}{
		{w.Design == JointDesign, "", ", joint design"},
		{w.Design == EachAlone, "-each", ", each subcarrier alone"},
		{w.Design == MiddleHeld, "-middle", ", middle subcarrier"},
		{w.DesignSubcarriers > 0, fmt.Sprint("-on", w.DesignSubcarriers), fmt.Sprint(", designed on ", w.DesignSubcarriers)},
		{w.NewFading, "-new-fading", ", new fading"},
		{m.Robust, "-robust", ", robust"},
	} {
		if setting.set {
			name, label = name+setting.name, label+setting.label
		}
	}
	return name, label
}

func countBy(methods []Method, text func(Method) string) map[string]int {
	counts := map[string]int{}
	for _, m := range methods {
		counts[text(m)]++
	}
	return counts
}
