package textfile

import (
	"fmt"
	"strings"
	"unicode"
)

// Fold returns the standard spelling of a key: "Power (dBm)" and "power-dbm" become "power_dbm".
func Fold(key string) string {
	words := strings.FieldsFunc(strings.ToLower(key), func(r rune) bool {
		return unicode.IsSpace(r) || strings.ContainsRune("_-()[]", r)
	})
	return strings.Join(words, "_")
}

// Unknown reports a word that is not among the known ones, and suggests the nearest:
//
//	unknown key "antenas": did you mean "antennas"? Choose from antennas, users
func Unknown(what, word string, known []string) error {
	const longest = 40
	if letters := []rune(word); len(letters) > longest {
		word = string(letters[:longest]) + "…"
	}
	if len(known) == 0 {
		return fmt.Errorf("unknown %s %q: there are none", what, word)
	}
	choices := strings.Join(known[:min(len(known), longest)], ", ")
	if len(known) > longest {
		choices += ", …"
	}
	if near := nearest(word, known); near != "" {
		return fmt.Errorf("unknown %s %q: did you mean %q? Choose from %s", what, word, near, choices)
	}
	return fmt.Errorf("unknown %s %q: choose from %s", what, word, choices)
}

// nearest returns the known word that takes the fewest edits, or "" if none is alike.
func nearest(word string, known []string) (best string) {
	word, fewest := Fold(word), 0
	for _, candidate := range known {
		folded := Fold(candidate)
		n := edits([]rune(word), []rune(folded))
		if min(len(word), len(folded)) >= 3 && (strings.Contains(folded, word) || strings.Contains(word, folded)) {
			n = min(n, 2)
		}
		if 2*n <= max(len(word), len(folded)) && (best == "" || n < fewest) {
			best, fewest = candidate, n
		}
	}
	return best
}

// edits counts the insertions, deletions, replacements and swaps of neighbours that turn a into b.
func edits(a, b []rune) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			switch {
			case i == 0 || j == 0:
				d[i][j] = i + j
			case a[i-1] == b[j-1]:
				d[i][j] = d[i-1][j-1]
			default:
				d[i][j] = 1 + min(d[i-1][j], d[i][j-1], d[i-1][j-1])
				if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
					d[i][j] = min(d[i][j], d[i-2][j-2]+1)
				}
			}
		}
	}
	return d[len(a)][len(b)]
}
