package experiment

import (
	"example.com/polarisac/isac/internal/format/naming"
)

// nameApart gives different names and labels to methods that would share one, from what differs
// between them. A name that is unique stays, and so does the scheme's own name, which is in the key.
func nameApart(methods []Method) {
	names := countBy(methods, func(m Method) string { return m.Name })
	for i := range methods {
		m := &methods[i]
		labelIsName := m.Label == m.Name
		if names[m.Name] > 1 {
			m.Name = derivedName(*m)
		}
		if labelIsName {
			m.Label = m.Name
		} else if m.Label == m.Scheme.Label {
			m.Label = naming.Label(m.Scheme)
		}
	}
	labels := countBy(methods, func(m Method) string { return m.Label })
	for i, m := range methods {
		if labels[m.Label] > 1 {
			methods[i].Label += " (" + m.Name + ")"
		}
	}
}

func derivedName(m Method) string {
	name := naming.Name(m.Scheme)
	if m.Name != m.Scheme.Name {
		name = m.Name + "-" + name
	}
	return name
}

func countBy(methods []Method, text func(Method) string) map[string]int {
	counts := map[string]int{}
	for _, m := range methods {
		counts[text(m)]++
	}
	return counts
}
