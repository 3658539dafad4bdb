package exchange

import (
	"slices"
	"strings"

	"example.com/polarisac/isac/internal/format/arrayfile"
)

// findUsers returns the selector of the users' channels, or "" if there are none, and the struct
// that holds them, as "" or "run.".
func findUsers(file *arrayfile.Array, selector string) (found, scope string, err error) {
	if selector == none && !file.Has(none) {
		return "", "", nil
	}
	if selector == "" {
		return searchUsers(file, "")
	}
	selector = completed(file, selector)
	a, err := file.Select(selector)
	if err != nil {
		return "", "", err
	}
	if a.Kind == arrayfile.Struct && a.Len() == 1 {
		return searchUsers(a, selector+".")
	}
	for dot := strings.LastIndexAny(selector, "./"); dot > 0; dot = strings.LastIndexAny(selector[:dot], "./") {
		if parent, err := file.Select(selector[:dot]); err == nil && parent.Kind == arrayfile.Struct && parent.Len() == 1 {
			return selector, selector[:dot] + ".", nil
		}
	}
	return selector, "", nil
}

// completed puts the name of a file's only variable before a selector that is only a slice.
func completed(file *arrayfile.Array, selector string) string {
	if len(file.Fields) == 1 && strings.IndexAny(selector, "({[") == 0 && !file.Has(selector) {
		return file.Fields[0] + selector
	}
	return selector
}

// searchUsers looks in a file or struct for H, or else for its only array.
func searchUsers(in *arrayfile.Array, scope string) (found, _ string, err error) {
	names := []string{"H"}
	if !in.Has("H") {
		names = slices.DeleteFunc(arraysOf(in, func(*arrayfile.Array) bool { return true }), func(name string) bool { return name == "G" })
	}
	switch {
	case len(names) == 0 && in.Has("G"):
		return "", scope, nil
	case len(names) == 0:
		return "", "", messagef("there is no channel among:\n%v", contents(in))
	case len(names) > 1:
		return "", "", messagef("there is no variable %sH. Select the users' channels with %v, among:\n%v", scope, optVar.is(scope+"NAME"), contents(in))
	}
	a, err := in.Select(names[0])
	if err == nil && a.Kind == arrayfile.Struct && a.Len() == 1 {
		return searchUsers(a, scope+names[0]+".")
	}
	return scope + names[0], scope, err
}

// contents lists the first variables of a file or struct.
func contents(in *arrayfile.Array) error {
	list, complete := in.Contents()
	if !complete {
		return messagef("%s\n  and more, which %v shows", list, funcList)
	}
	return messagef("%s", list)
}

// arraysOf names the wanted fields that could hold a channel.
func arraysOf(in *arrayfile.Array, wanted func(*arrayfile.Array) bool) (names []string) {
	for i, name := range in.Fields {
		a := in.Heading(i)
		if wanted(a) && a.Kind != arrayfile.Text && (a.Kind != arrayfile.Numeric || a.Len() > 1) {
			names = append(names, name)
		}
	}
	return names
}

// beside returns the selector of the variable with that name in the scope, or else at the top of
// the file, or else "".
func beside(file *arrayfile.Array, scope, name string) string {
	if parent, err := file.Select(strings.TrimSuffix(scope, ".")); scope != "" && err == nil && parent.Has(name) {
		return scope + name
	}
	if file.Has(name) {
		return name
	}
	return ""
}
