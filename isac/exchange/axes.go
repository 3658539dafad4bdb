package exchange

import (
	"slices"
	"strings"

	"example.com/polarisac/isac/internal/format/arrayfile"
	"example.com/polarisac/isac/internal/format/textfile"
)

// The words that name an axis.
const (
	userWord       = "user"
	poolWord       = "pool"
	userPolWord    = "user-pol"
	scattererWord  = "scatterer"
	rxAntennaWord  = "rx-antenna"
	rxPolWord      = "rx-pol"
	antennaWord    = "antenna"
	antennaPolWord = "antenna-pol"
	subcarrierWord = "subcarrier"
	drawWord       = "draw"
	pathWord       = "path"
	partWord       = "part"
	firstWord      = "first"
)

// A side is the users' channels H or the echo channels G, with its options and its axis words.
type side struct {
	varOption, imagOption, axesOption, endOption option

	counter, rows string // the axes that count the matrices and their rows
	vocabulary    []string
	meanings      string // of the words that the other side lacks
}

var (
	userSide = side{
		optVar, optImagVar, optAxes, optUserAxis, userWord, userPolWord,
		[]string{userWord, antennaWord, poolWord, userPolWord, antennaPolWord, subcarrierWord, drawWord, pathWord, partWord, firstWord}, `
  user, antenna          counts the users, or the transmit antennas
  pool                   counts candidate users, of which each realization takes some
  user-pol, antenna-pol  holds H and V at that end`,
	}
	echoSide = side{
		optEchoVar, optEchoImagVar, optEchoAxes, optEchoAxis, scattererWord, rxAntennaWord,
		[]string{scattererWord, rxAntennaWord, antennaWord, rxPolWord, antennaPolWord, subcarrierWord, drawWord, pathWord, partWord, firstWord}, `
  scatterer              counts the targets, then the clutter sources
  rx-antenna, antenna    counts the receive or the transmit antennas
  rx-pol, antenna-pol    holds H and V at that end`,
	}
)

const sharedMeanings = `
  subcarrier             counts channels that share their polarizations
  draw                   counts channel realizations, such as snapshots
  path                   is summed
  part                   holds the real and the imaginary part
  first                  is read only at its first entry`

// holdsArrayPorts reports whether the word names the H and V ports of the base station.
func holdsArrayPorts(word string) bool { return word == antennaPolWord || word == rxPolWord }

// holdsPair reports whether the word names an axis of exactly two entries.
func holdsPair(word string) bool {
	return word == partWord || word == userPolWord || holdsArrayPorts(word)
}

// parse returns the words of the side's axes option, or nil for "".
func (s *side) parse(list string) (words []string, err error) {
	if list == "" {
		return nil, nil
	}
	for word := range strings.SplitSeq(list, ",") {
		folded := strings.ReplaceAll(textfile.Fold(word), "_", "-")
		switch {
		case !slices.Contains(s.vocabulary, folded):
			return nil, messagef("%v: %w", s.axesOption, textfile.Unknown("axis", strings.TrimSpace(word), s.vocabulary))
		case holdsPair(folded) && slices.Contains(words, folded):
			return nil, messagef("%v has %s twice", s.axesOption, folded)
		}
		words = append(words, folded)
	}
	counter := s.counter
	if slices.Contains(words, poolWord) {
		if counter = poolWord; slices.Contains(words, userWord) {
			return nil, messagef("%v has both pool and user: use pool to take some of the users, or user to take all", s.axesOption)
		}
	}
	// Two axes may count the users, or a planar array's antennas, but not in place of the other word.
	for _, pair := range [][2]string{{counter, antennaWord}, {antennaWord, counter}} {
		if i := slices.Index(words, pair[0]); i >= 0 && slices.Contains(words[i+1:], pair[0]) && !slices.Contains(words, pair[1]) {
			return nil, messagef("%v has %s twice, and no %s", s.axesOption, pair[0], pair[1])
		}
	}
	return words, nil
}

// poolAsUser replaces the word pool. A pool is decoded like any other axis of users.
func poolAsUser(word string) string {
	if word == poolWord {
		return userWord
	}
	return word
}

// counterEnd says whether the words count the matrices before or after the transmit antennas.
func (s *side) counterEnd(words []string) string {
	counter := slices.IndexFunc(words, func(word string) bool { return poolAsUser(word) == s.counter })
	switch antenna := slices.Index(words, antennaWord); {
	case counter < 0 || antenna < 0:
		return ""
	case counter < antenna:
		return first
	}
	return last
}

// howToName shows the sizes that need a word, and the words. It proposes none: only the user knows
// what the data means.
func (s *stack) howToName() error {
	return messagef("Say what each axis of %s holds with %v. Give one word for each axis, between commas:%s%s",
		arrayfile.Dimensions(squeezed(s.shape(), 1)), s.axesOption, s.meanings, sharedMeanings)
}

// name gives each axis its word. There is a word for every axis, or for each that is longer than 1.
func (s *stack) name(words []string) error {
	shape := s.shape()
	long := len(squeezed(shape, 0))
	if len(words) != len(shape) && len(words) != long {
		return messagef("%v, but %v has %s. %v", s, s.axesOption, counted(len(words), "word"), s.howToName())
	}
	s.given, s.words = words, slices.Repeat([]string{firstWord}, len(shape))
	for axis, size := range shape {
		if size > 1 || len(s.given) == len(shape) {
			s.words[axis], words = poolAsUser(words[0]), words[1:]
		}
	}
	return nil
}

// adopt names the axes as a layout reads them.
func (s *stack) adopt(l layout) {
	words, sizes := []string{s.counter, s.rows, antennaWord}, []int{l.n, l.rows, l.cols}
	if s.side == &userSide && l.rows == 1 {
		words, sizes = slices.Delete(words, 1, 2), slices.Delete(sizes, 1, 2)
	}
	if l.axis == last {
		words, sizes = append(words[1:], words[0]), append(sizes[1:], sizes[0])
	}
	if !slices.Equal(sizes, s.shape()) {
		length := map[string]int{s.counter: l.n, s.rows: l.rows, antennaWord: l.cols}
		words = slices.DeleteFunc(words, func(word string) bool { return length[word] == 1 })
	}
	if len(words) == 0 {
		words = slices.Repeat([]string{firstWord}, len(s.shape()))
	}
	_ = s.name(words) // a layout has a size for each axis that is longer than 1
}

// documentedAxes returns the value of the axes option for the order in which this package writes.
func (s *stack) documentedAxes(withSubcarriers, withRows bool) string {
	words := []string{subcarrierWord, s.counter, s.rows, antennaWord}
	if !withRows {
		words = slices.Delete(words, 2, 3)
	}
	if !withSubcarriers {
		words = words[1:]
	}
	return strings.Join(words[:min(len(words), len(s.inner))], ",") // MATLAB drops last axes of length 1
}

// has reports whether an axis has that word. A nil stack has no axes.
func (s *stack) has(word string) bool { return s != nil && slices.Contains(s.words, word) }

func (s *stack) isPool() bool { return s != nil && slices.Contains(s.given, poolWord) }

// size returns the number of entries along all the axes with that word.
func (s *stack) size(word string) int {
	var sizes []int
	for axis, size := range s.shape() {
		if s.words[axis] == word {
			sizes = append(sizes, size)
		}
	}
	return product(sizes...)
}

// product does not overflow: it stops growing above every limit.
func product(sizes ...int) int { return (&arrayfile.Array{Shape: sizes}).Len() }

// useAxes reads the stack as the value of its axes option says, if there is one.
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
	twoPorts := slices.ContainsFunc(words, holdsArrayPorts) || ports == adjacent || ports == blocks || ports == "" && s.has(userPolWord)
	if l.singlePort = !twoPorts; twoPorts && s.side == &userSide {
		l.rows = 2
	}
	for _, end := range []struct {
		word, pol string
		ports     int
	}{{antennaWord, antennaPolWord, l.cols}, {rxAntennaWord, rxPolWord, l.rows}} {
		if twoPorts && end.ports%2 == 1 {
			return messagef("%v. Without an axis %s, the axis %s holds every antenna's H and V port, but it has %d entries. If each antenna has one port, use %v",
				s, end.pol, end.word, end.ports, optPorts.is(none))
		}
	}
	s.stated = &l
	return nil
}

// checkWords compares the words with the sizes of the axes and the kind of numbers.
func (s *stack) checkWords() error {
	for axis, size := range s.shape() {
		switch word := s.words[axis]; {
		case holdsPair(word) && size != 2:
			return messagef("%v, and %v gives the word %s to an axis of %d entries: such an axis must have 2", s, s.axesOption, word, size)
		case word == partWord && (s.isComplex() || s.imag != nil):
			return messagef("%v, and has its imaginary parts already: no axis can be a part", s)
		case s.ragged[axis] && word != pathWord && word != firstWord:
			return messagef("%v. They differ along the axis %s, but may differ only along an axis path or first. %v", s, word, s.howToPick())
		}
	}
	if !s.has(antennaWord) && !s.has(antennaPolWord) && product(s.size(s.counter), s.size(rxAntennaWord)) < product(s.shape()...) {
		return messagef("%v, and %v has no antenna. %v", s, s.axesOption, s.howToName())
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
