package exchange

import (
	"fmt"
	"slices"
	"strings"

	"example.com/polarisac/isac/internal/format/arrayfile"
	"example.com/polarisac/isac/internal/format/textfile"
)

// The words that name an axis.
const (
	userWord       = "user"
	userPolWord    = "user-pol"
	scattererWord  = "scatterer"
	rxAntennaWord  = "rx-antenna"
	rxPolWord      = "rx-pol"
	antennaWord    = "antenna"
	antennaPolWord = "antenna-pol"
	pathWord       = "path"
	partWord       = "part"
	drawWord       = "draw"
	firstWord      = "first"
)

// A side is H or G: its flags and its words.
type side struct {
	varFlag, imagFlag, axesFlag string

	counter, rows string // the axes that count the matrices and their rows
	vocabulary    []string
	meanings      string // of the words that the other side lacks
}

var (
	userSide = side{
		"--var", "--imag-var", "--axes", userWord, userPolWord,
		[]string{userWord, antennaWord, userPolWord, antennaPolWord, pathWord, partWord, drawWord, firstWord}, `
  user, antenna          counts the users, or the transmit antennas
  user-pol, antenna-pol  holds H and V at that end`,
	}
	echoSide = side{
		"--echo-var", "--echo-imag-var", "--echo-axes", scattererWord, rxAntennaWord,
		[]string{scattererWord, rxAntennaWord, antennaWord, rxPolWord, antennaPolWord, pathWord, partWord, drawWord, firstWord}, `
  scatterer              counts the targets, then the clutter sources
  rx-antenna, antenna    counts the receive or the transmit antennas
  rx-pol, antenna-pol    holds H and V at that end`,
	}
)

const sharedMeanings = `
  path                   is summed
  part                   holds the real and the imaginary part
  draw                   counts realizations, such as snapshots or subcarriers; --draw picks one
  first                  is left at its first entry`

// holdsPair reports whether the word names an axis of exactly two entries.
func holdsPair(word string) bool { return word == partWord || strings.HasSuffix(word, "-pol") }

// parse returns the words of the side's axes flag; nil for "".
func (s *side) parse(list string) (words []string, err error) {
	if list == "" {
		return nil, nil
	}
	for word := range strings.SplitSeq(list, ",") {
		folded := strings.ReplaceAll(textfile.Fold(word), "_", "-")
		switch {
		case !slices.Contains(s.vocabulary, folded):
			return nil, fmt.Errorf("%s: %w", s.axesFlag, textfile.Unknown("axis", strings.TrimSpace(word), s.vocabulary))
		case holdsPair(folded) && slices.Contains(words, folded):
			return nil, fmt.Errorf("%s has %s twice", s.axesFlag, folded)
		}
		words = append(words, folded)
	}
	// Two axes may count the users, or a planar array's antennas, but not in place of the other word.
	for _, pair := range [][2]string{{s.counter, antennaWord}, {antennaWord, s.counter}} {
		if i := slices.Index(words, pair[0]); i >= 0 && slices.Contains(words[i+1:], pair[0]) && !slices.Contains(words, pair[1]) {
			return nil, fmt.Errorf("%s has %s twice, and no %s", s.axesFlag, pair[0], pair[1])
		}
	}
	return words, nil
}

// counterEnd says whether the words count the matrices before or after the transmit antennas.
func (s *side) counterEnd(words []string) string {
	switch counter, antenna := slices.Index(words, s.counter), slices.Index(words, antennaWord); {
	case counter < 0 || antenna < 0:
		return ""
	case counter < antenna:
		return first
	}
	return last
}

// howToName shows the sizes that need a word, and the words. It proposes none: only the user knows
// what the data means.
func (s *stack) howToName() string {
	return fmt.Sprintf("Say what each axis of %s holds with %s, a word for each, between commas:%s%s",
		arrayfile.Dimensions(squeezed(s.shape(), 1)), s.axesFlag, s.meanings, sharedMeanings)
}

// name gives each axis its word. There is a word for every axis, or for each that is longer than 1.
func (s *stack) name(words []string) error {
	shape := s.shape()
	long := len(squeezed(shape, 0))
	if len(words) != len(shape) && len(words) != long {
		return fmt.Errorf("%v, but %s has %s. %s", s, s.axesFlag, counted(len(words), "word"), s.howToName())
	}
	s.given, s.words = words, slices.Repeat([]string{firstWord}, len(shape))
	for axis, size := range shape {
		if size > 1 || len(s.given) == len(shape) {
			s.words[axis], words = words[0], words[1:]
		}
	}
	return nil
}

// adopt names the axes as a layout reads them.
func (s *stack) adopt(l layout) {
	words, sizes := []string{s.counter, s.rows, antennaWord}, []int{l.n, l.rows, l.cols}
	if !l.polarized() {
		words, sizes = slices.Delete(words, 1, 2), slices.Delete(sizes, 1, 2)
	}
	if l.axis == last {
		words, sizes = append(words[1:], words[0]), append(sizes[1:], sizes[0])
	}
	if !slices.Equal(sizes, s.shape()) {
		words = slices.DeleteFunc(words, func(word string) bool {
			return word == s.counter && l.n == 1 || word == antennaWord && l.cols == 1
		})
	}
	if len(words) == 0 {
		words = slices.Repeat([]string{firstWord}, len(s.shape()))
	}
	_ = s.name(words) // a layout has a size for each axis that is longer than 1
}

func (s *stack) has(word string) bool { return slices.Contains(s.words, word) }

// size returns the number of entries along all the axes of that name.
func (s *stack) size(word string) int {
	var sizes []int
	for axis, size := range s.shape() {
		if s.words[axis] == word {
			sizes = append(sizes, size)
		}
	}
	return (&arrayfile.Array{Shape: sizes}).Len()
}

// useAxes reads the stack as the list of its axes flag says, if there is one.
func (s *stack) useAxes(list, ports string) error {
	words, err := s.parse(list)
	if err != nil || words == nil {
		return err
	}
	if err := s.name(words); err != nil {
		return err
	}
	if err := s.checkWords(); err != nil {
		return err
	}
	l := layout{n: s.size(s.counter), rows: s.storedRows(), cols: s.storedCols()}
	if s.side == &userSide && (s.has(antennaPolWord) || ports != "" && ports != none) {
		l.rows = 2
	}
	for _, end := range []struct {
		word, pol string
		ports     int
	}{{antennaWord, antennaPolWord, l.cols}, {rxAntennaWord, rxPolWord, l.rows}} {
		if (l.polarized() || s.side == &echoSide) && end.ports%2 == 1 {
			return fmt.Errorf("%v. Without an axis %s, the axis %s holds every antenna's H and V port, but it has %d entries", s, end.pol, end.word, end.ports)
		}
	}
	s.stated = &l
	return nil
}

// checkWords holds the words against the sizes and the kind of numbers.
func (s *stack) checkWords() error {
	for axis, size := range s.shape() {
		switch word := s.words[axis]; {
		case holdsPair(word) && size != 2:
			return fmt.Errorf("%v, and %s calls an axis of %d %s, which must have 2 entries", s, s.axesFlag, size, word)
		case word == partWord && (s.isComplex() || s.imag != nil):
			return fmt.Errorf("%v, and has its imaginary parts already: no axis can be a part", s)
		case s.ragged[axis] && word != pathWord && word != firstWord:
			return fmt.Errorf("%v. They differ along the axis %s, and may only along a path or first. %s", s, word, s.howToPick())
		}
	}
	if !s.has(antennaWord) && !s.has(antennaPolWord) && s.size(s.counter) < (&arrayfile.Array{Shape: s.shape()}).Len() {
		return fmt.Errorf("%v, and %s has no antenna. %s", s, s.axesFlag, s.howToName())
	}
	return nil
}

func (s *stack) storedRows() int {
	return s.size(userPolWord) * s.size(rxAntennaWord) * s.size(rxPolWord)
}
func (s *stack) storedCols() int { return s.size(antennaWord) * s.size(antennaPolWord) }

// hasAxisOfPorts reports whether an axis of antennas holds their H and V ports too.
func (s *stack) hasAxisOfPorts() bool {
	return !s.has(antennaPolWord) || s.has(rxAntennaWord) && !s.has(rxPolWord)
}
