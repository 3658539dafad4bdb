package workspace

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// contents lists what is copied into a workspace. The library is included, so the workspace still
// works after the clone is deleted, and its stored trials stay with the solvers that computed them.
var contents = []string{"go.mod", "go.sum", ".gitignore", ".gitattributes", "notebooks", "data", "docs", "isac"}

// Report says what Create did.
type Report struct {
	Written int
	Kept    []string // files that were there already, with other contents
}

// Create makes dir a workspace with files from source. It never changes an existing file,
// so on a workspace it only restores what is missing.
func Create(ctx context.Context, source, dir string) (Report, error) {
	var report Report
	if _, err := os.Lstat(filepath.Join(dir, "go.mod")); err == nil && moduleOf(dir) != Module {
		return report, fmt.Errorf("%s holds another Go module, and a workspace needs its own go.mod: choose a new folder, which may be inside it", dir)
	}
	names, err := list(source)
	if err != nil {
		return report, err
	}
	if err := os.MkdirAll(filepath.Join(dir, "figures"), 0o777); err != nil {
		return report, err
	}
	for _, name := range names {
		data, err := os.ReadFile(filepath.Join(source, name))
		if err = errors.Join(err, ctx.Err()); err != nil {
			return report, err
		}
		target := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
			return report, err
		}
		switch err := writeNew(target, data); {
		case err == nil:
			report.Written++
		case !errors.Is(err, fs.ErrExist):
			return report, err
		default:
			if existing, err := os.ReadFile(target); err != nil || !bytes.Equal(existing, data) {
				report.Kept = append(report.Kept, name)
			}
		}
	}
	return report, nil
}

// list returns the files to copy, relative to source.
func list(source string) (names []string, err error) {
	err = fs.WalkDir(os.DirFS(source), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || name == ".":
			return err
		case !wanted(name) && entry.IsDir():
			return fs.SkipDir
		case wanted(name) && entry.Type().IsRegular():
			names = append(names, name)
		}
		return nil
	})
	return names, err
}

// wanted leaves out tests, hidden files and the trials that the source's owner computed.
func wanted(name string) bool {
	base := path.Base(name)
	if base == name {
		return slices.Contains(contents, name)
	}
	return name != "data/local" && base != "testdata" && !strings.HasPrefix(base, ".") && !strings.HasSuffix(base, "_test.go")
}

// writeNew fails with fs.ErrExist rather than replace a file, and leaves no partial one.
func writeNew(name string, data []byte) error {
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	if err = errors.Join(err, file.Close()); err != nil {
		return errors.Join(err, os.Remove(name))
	}
	return nil
}
