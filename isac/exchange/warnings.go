package exchange

import (
	"slices"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/format/arrayfile"
)

// The kinds of warning of this package.
const (
	WarnDoubtfulReading isac.WarningKind = "doubtful-reading" // another reading of the file is likely too
	WarnBlockedUsers    isac.WarningKind = "blocked-users"    // some users' channels are zero
	WarnMissingCode     isac.WarningKind = "missing-code"     // a file holds only the name of a user-defined function
)

// remarks are the notes and warnings about the reading of a file.
type remarks struct {
	notes    []string
	warnings isac.Warnings
}

func (r *channelReader) notef(format string, args ...any) {
	r.notes = append(r.notes, r.text(messagef(format, args...)))
}

func (r *channelReader) warn(kind isac.WarningKind, message error) {
	r.warnings = append(r.warnings, isac.Warning{Kind: kind, Text: r.text(message)})
}

func (r *channelReader) warnf(format string, args ...any) {
	r.warn(WarnDoubtfulReading, messagef(format, args...))
}

// withWarnings adds to an error the warnings that may explain it.
func (r *channelReader) withWarnings(err error) error {
	if err == nil || len(r.warnings) == 0 {
		return err
	}
	return messagef("%w\n%s", err, strings.Join(r.warnings.Texts(), "\n"))
}

// warnOfOtherReadings warns where the chosen reading is possible, but another is likely.
func (r *channelReader) warnOfOtherReadings() {
	if r.ours {
		return
	}
	r.notes = append(r.notes, r.file.Notes...)
	for _, doubt := range r.file.Doubts {
		r.warnf("%s", doubt)
	}
	if r.h != nil {
		r.warnOfUserAxes()
	}
	for _, s := range r.stacks() {
		r.warnOfRealArray(s)
	}
	for _, axis := range [][2]string{{drawWord, "realizations"}, {subcarrierWord, "subcarriers"}} {
		if n := r.size(axis[0]); n > 1 && r.g != nil && r.g.stated == nil && r.echoLayout.n == n {
			r.warnf("%s is read as %d scatterers that are the same in all %[2]d %s. If that axis counts the %[3]s, say so with %v.", r.g.selector, n, axis[1], optEchoAxes)
		}
	}
}

func (r *channelReader) warnOfUserAxes() {
	h, l := r.h, r.userLayout
	advice := messagef("name the axes with %v, from %s", optAxes, strings.Join(h.vocabulary, ", "))
	if h.stated != nil {
		advice = messagef("check %v", optAxes)
	}
	switch {
	case l.rows == 1 || h.stated != nil || r.g != nil:
	case l.singlePort:
		r.warnf("An axis of 2 in %s is taken for each user's H and V port. To confirm that, or if the axis counts something else, %v.", h.selector, advice)
	case r.Ports == "" && !r.isOurH():
		r.warnf("An axis of 2 in %s is taken for each user's H and V port. To confirm that, use %v. If the axis counts users, antennas or anything else, %v.",
			h.selector, optPorts.is(adjacent), advice)
	}
	if l.n > l.antennas() && !h.isPool() {
		r.warnf("%s is read as %s on %s. If there are not more users than antennas, %v.", h.selector, counted(l.n, "user"), counted(l.antennas(), "transmit antenna"), advice)
	}
}

// isOurH reports whether the users' channels have the name, the shape and the complex numbers of (8).
func (r *channelReader) isOurH() bool {
	l := r.userLayout
	return r.h.selector == r.scope+"H" && !r.file.Nameless && r.h.isComplex() && slices.Equal(r.h.stored.Shape, []int{l.n, 2, l.cols})
}

// warnOfRealArray looks for the imaginary parts of a real array.
func (r *channelReader) warnOfRealArray(s *stack) {
	if s.isComplex() || s.imag != nil || s.has(partWord) {
		return
	}
	for _, selector := range imaginarySelectors(s.selector) {
		if other, err := selectStack(r.file, selector, s.side, r.SkipBlocked); err == nil && other != nil && !other.isComplex() && s.shapedLike(other) {
			r.warnf("%s is real, and %s has its shape. If that holds the imaginary parts, use %v.", s.selector, selector, s.imagOption.is(selector))
			return
		}
	}
	if s.stored.Class == arrayfile.RealText {
		r.warnf("The file holds only real numbers. If some rows or columns are imaginary parts, select the two kinds with %v and %v.", optVar, optImagVar)
	}
}

// imaginarySelectors returns the selector with the names that people give to imaginary parts.
func imaginarySelectors(selector string) (selectors []string) {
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
					selectors = append(selectors, selector[:i]+spell(pair[1])+after)
				}
			}
		}
		end := strings.LastIndex(selector, ".") + 1
		end += strings.IndexAny(selector[end:]+"(", "({[")
		for _, suffix := range []string{"_imag", "imag", "_im", "im", "_i", "i"} {
			selectors = append(selectors, selector[:end]+spell(suffix)+selector[end:])
		}
	}
	return selectors
}

// noteUnused names arrays that may be the echo channels under another name.
func (r *channelReader) noteUnused() {
	if r.EchoVar != "" || r.ours {
		return
	}
	in := r.file
	if r.scope != "" {
		in, _ = r.file.Select(strings.TrimSuffix(r.scope, ".")) // it was selected before
	}
	unused := slices.DeleteFunc(arraysOf(in, r.mayBeEchoes), func(name string) bool {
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
		r.notef("There is no G. If the echo channels are among %s, select them with %v.", strings.Join(unused[:min(len(unused), 8)], ", "), optEchoVar)
	}
}

// mayBeEchoes reports whether a variable deserves a mention as a possible G. Files of unpolarized
// channels often hold many other arrays, so there it must have an axis for the transmit antennas.
func (r *channelReader) mayBeEchoes(a *arrayfile.Array) bool {
	if a.Kind == arrayfile.Struct && strings.Contains(r.h.selector, "*") {
		return false // probably one of the matches
	}
	return !r.userLayout.singlePort || len(squeezed(a.Shape, 0)) > 1 && slices.Contains(a.Shape, r.userLayout.cols)
}
