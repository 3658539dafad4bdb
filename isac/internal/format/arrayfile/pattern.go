package arrayfile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// isPattern reports whether a selector starts with a name that holds a *, and is no field of a.
func (a *Array) isPattern(selector string) bool {
	return a.Kind == Struct && a.Len() == 1 && strings.Contains(firstName(selector), "*") && a.longestField(selector) == ""
}

// followMatches returns a Cell with one element for each field that matches the pattern in the first
// step, in natural order. The remaining steps apply to each match. With an error it returns the steps
// that were not taken.
func (a *Array) followMatches(steps string) (*Array, string, error) {
	pattern := firstName(steps[1:])
	rest := steps[1+len(pattern):]
	expression, err := regexp.Compile("^" + strings.ReplaceAll(regexp.QuoteMeta(pattern), `\*`, ".*") + "$")
	if err != nil {
		return nil, steps, errors.New("the name with * is not valid UTF-8, or is too long")
	}
	matches := slices.DeleteFunc(whole(len(a.Fields)).indices(), func(i int) bool { return !expression.MatchString(a.Fields[i]) })
	if len(matches) == 0 {
		list, _ := a.Contents()
		return nil, rest, fmt.Errorf("matches no name. The first names are:\n%s", list)
	}
	slices.SortStableFunc(matches, func(i, j int) int { return compareNaturally(a.Fields[i], a.Fields[j]) })
	elements := make([]*Array, len(matches))
	for n, i := range matches {
		match, err := a.Heading(i).load()
		untaken := rest
		if err == nil {
			elements[n], untaken, err = match.follow(rest)
		}
		if err != nil {
			return nil, untaken, fmt.Errorf("at %s %w", a.Fields[i], err)
		}
	}
	return (&Array{Shape: []int{len(matches)}}).cellOf(elements), "", nil
}

// compareNaturally orders names with each run of digits taken as one number, so that 2 is before 10.
func compareNaturally(a, b string) int {
	const digits = "0123456789"
	for a != "" && b != "" {
		restA, restB := strings.TrimLeft(a, digits), strings.TrimLeft(b, digits)
		order := cmp.Compare(a[0], b[0])
		if len(restA) < len(a) && len(restB) < len(b) {
			x, y := strings.TrimLeft(a[:len(a)-len(restA)], "0"), strings.TrimLeft(b[:len(b)-len(restB)], "0")
			order = cmp.Or(cmp.Compare(len(x), len(y)), strings.Compare(x, y))
		} else {
			restA, restB = a[1:], b[1:]
		}
		if order != 0 {
			return order
		}
		a, b = restA, restB
	}
	return cmp.Compare(len(a), len(b))
}
