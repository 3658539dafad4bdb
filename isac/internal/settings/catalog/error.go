package catalog

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Name is the name of a setting, as an argument of [Errorf]. It is printed as it is, such as
// "power_dbm". In the messages of the command it is printed as a flag, "--power-dbm".
type Name string

// Flag returns the name of the command's flag, with its two hyphens. A name of several words, such
// as "the weight of user 2", has no flag and stays as it is.
func (n Name) Flag() string {
	if strings.Contains(string(n), " ") {
		return string(n)
	}
	return "--" + strings.ReplaceAll(string(n), "_", "-")
}

// Spelled is an argument of [Errorf] that is written differently for Go callers and for users of
// the command, such as Spelled{Go: "Options.Axes", Command: "--axes"}.
type Spelled struct{ Go, Command string }

func (s Spelled) String() string { return s.Go }

// Error reports a setting that is out of range, or that contradicts another setting.
type Error struct {
	// Setting is the name of the first setting that the message mentions, such as "power_dbm".
	Setting string

	format string
	args   []any
}

// Errorf formats an [Error], as [fmt.Errorf] does. Arguments of the types [Name] and [Spelled]
// mark the places that [ForCommand] writes as flags.
func Errorf(format string, args ...any) error {
	e := &Error{format: format, args: args}
	for _, arg := range slices.Backward(args) {
		if name, ok := arg.(Name); ok {
			e.Setting = string(name)
		}
	}
	return e
}

func (e *Error) Error() string { return fmt.Errorf(e.format, e.args...).Error() }

// Unwrap returns the error that the message wraps with %w, or nil.
func (e *Error) Unwrap() error { return errors.Unwrap(fmt.Errorf(e.format, e.args...)) }

// InFile marks an error about the contents of a file. [ForCommand] leaves its names as they are,
// because they are the keys of that file.
type InFile struct{ Err error }

func (e InFile) Error() string { return e.Err.Error() }
func (e InFile) Unwrap() error { return e.Err }

// IsInFile reports whether err is or wraps an [InFile] error.
func IsInFile(err error) bool { return errors.As(err, new(InFile)) }

// ForCommand returns the message of err as the command prints it: each [Error] that err wraps
// names flags.
func ForCommand(err error) string {
	var wrapped []error
	switch e := err.(type) { //nolint:errorlint // This function walks the chain itself.
	case InFile:
	case *Error:
		args := slices.Clone(e.args)
		for i, arg := range args {
			switch arg := arg.(type) {
			case Name:
				args[i] = arg.Flag()
			case Spelled:
				args[i] = arg.Command
			case error:
				args[i] = errors.New(ForCommand(arg))
			}
		}
		return fmt.Errorf(e.format, args...).Error()
	case interface{ Unwrap() error }:
		wrapped = []error{e.Unwrap()}
	case interface{ Unwrap() []error }:
		wrapped = e.Unwrap()
	}
	text := err.Error()
	for _, inner := range wrapped {
		if inner != nil {
			text = strings.Replace(text, inner.Error(), ForCommand(inner), 1)
		}
	}
	return text
}
