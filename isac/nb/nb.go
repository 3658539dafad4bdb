// Package nb holds the functions that notebook cells call. They show text, tables and figures in
// order, report progress, find the workspace's folders and stop a cell at its first error.
//
//	%%
//	result := nb.Solve(isac.EPLBFGS(), nb.Problem(isac.DefaultScenario(), 1))
//	nb.Display(result)
//	nb.Show(nb.Markdown(`The minimum SINR is **%.2f dB**.`, result.MinSINRdB()))
//
// To "fail the cell" means to stop it and print the error with the cell's line number. Outside a
// GoNB kernel, the same calls print plain text, and an error is a panic.
package nb

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"

	"github.com/janpfeifer/gonb/gonbui"

	"example.com/polarisac/isac/internal/jupyter/workspace"
)

// Must returns value, or fails the cell as [Check] does if err is not nil.
func Must[T any](value T, err error) T {
	Check(err)
	return value
}

// Check fails the cell, with the error and the cell's line, if err is not nil.
// Outside a kernel it panics with err.
func Check(err error) {
	if err == nil {
		return
	}
	if !gonbui.IsNotebook {
		panic(err)
	}
	fmt.Fprintf(os.Stderr, "error: %s\n%s", placesApart(err.Error()), cellLine())
	os.Exit(1)
}

func warn(text string) { fmt.Fprintln(os.Stderr, "warning:", placesApart(text)) }

// placesApart moves each source position in the cell's program to a line of its own, since GoNB crashes on a
// line of standard error that has a colon before main.go:N.
func placesApart(text string) string {
	return regexp.MustCompile(`\s*((at )?[^\s:]*main(_test)?\.go:\d+)`).ReplaceAllString(text, "\n$1")
}

// cellLine names the innermost caller in the cell's program. GoNB recognizes the
// position and puts the cell's own line number before it.
func cellLine() string {
	callers := make([]uintptr, 64)
	frames := runtime.CallersFrames(callers[:runtime.Callers(0, callers)])
	for {
		frame, more := frames.Next()
		if filepath.Base(frame.File) == "main.go" {
			return fmt.Sprintf("at %s:%d\n", frame.File, frame.Line)
		}
		if !more {
			return ""
		}
	}
}

// Path joins its elements to the root of the workspace, the folder that holds go.mod,
// so that Path("figures", "tour") is the same place from every notebook. An absolute
// first element is kept. Outside a workspace the root is the current folder.
func Path(elements ...string) string {
	path := filepath.Join(elements...)
	if filepath.IsAbs(path) {
		return path
	}
	root, err := workspace.Root(".")
	if err != nil {
		root = "."
	}
	return filepath.Join(root, path)
}
