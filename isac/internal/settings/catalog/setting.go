// Package catalog lists every setting of a problem once, with its name, default, range, help text
// and axis label. Flags, TOML keys, sweeps and the library's own checks are all derived from it.
package catalog

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// Kind is the type of a setting's value.
type Kind int

// The kinds of setting. A sweep varies numbers, so a word is stored as its index in Words, and a
// switch as 0 or 1.
const (
	Number Kind = iota
	Count       // a whole number
	Word        // one of Words
	Switch      // true or false
	List        // one number for each user, or for each target
)

// Setting describes one setting.
type Setting struct {
	Name Name // the TOML key and the JSON key; with hyphens, the flag
	Kind Kind

	Low, High float64  // the range of a number, of a count, or of each entry of a list
	Words     []string // the choices of a word

	// Default is the value if none is given. If ZeroIsDefault is set, the field of the default
	// scenario is zero instead, so that it is absent from the keys of stored trials.
	Default       float64
	ZeroIsDefault bool

	// Sets lists the settings that this one is a shorthand for.
	Sets []Name

	Help          string // for --help; a word in back quotes stands for the value
	Label, Symbol string // for an axis and for a legend, in LaTeX; empty if no sweep can vary the setting
}

// Find returns the setting with the given name.
func Find(name string) (Setting, bool) {
	i := slices.IndexFunc(All, func(s Setting) bool { return string(s.Name) == name })
	if i < 0 {
		return Setting{}, false
	}
	return All[i], true
}

// Check reports a value that is outside the range of the named setting, which must exist.
func Check(name Name, v float64) error {
	s, _ := Find(string(name))
	return s.Check(v)
}

// Choices returns the words of a word or a switch, and nil for the other kinds.
func (s Setting) Choices() []string {
	if s.Kind == Switch {
		return []string{"false", "true"}
	}
	return s.Words
}

// Check reports a value that is outside the range.
func (s Setting) Check(v float64) error {
	whole, words := v == math.Trunc(v), s.Choices()
	switch {
	case words != nil && (!whole || v < 0 || v >= float64(len(words))):
		return Errorf("%s is %v: it must be from 0 to %d, for %s", s.Name, v, len(words)-1, strings.Join(words, ", "))
	case words != nil:
	case s.Kind == Count && (!whole || v < s.Low || v > s.High):
		return Errorf("%s is %v: it must be a whole number from %.0f to %.0f", s.Name, v, s.Low, s.High)
	case !(v >= s.Low && v <= s.High):
		return Errorf("%s is %v: it must be a number from %v to %v", s.Name, v, s.Low, s.High)
	}
	return nil
}

// Index returns the number that stands for a word.
func (s Setting) Index(word string) (float64, error) {
	i := slices.Index(s.Choices(), word)
	if i < 0 {
		return 0, Errorf("%s is %q: choose from %s", s.Name, word, strings.Join(s.Choices(), ", "))
	}
	return float64(i), nil
}

// Format returns a value as a user writes it: a word, or a number with all its digits.
func (s Setting) Format(v float64) string {
	if words := s.Choices(); words != nil && s.Check(v) == nil {
		return words[int(v)]
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}
