package runner

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.com/polarisac/isac/internal/jupyter/workspace"
)

const extension = ".ipynb"

// Find turns names into absolute paths, without repeats. A name is a file, a folder of
// notebooks, or a notebook of the workspace's notebooks/ folder given by its number, its
// name with or without it, or a prefix of either. No names means that whole folder.
func Find(names []string) ([]string, error) {
	if len(names) == 0 {
		return workspaceNotebooks()
	}
	var paths []string
	for _, name := range names {
		found, err := find(name)
		if err != nil {
			return nil, err
		}
		for _, path := range found {
			if path, err = filepath.Abs(path); err != nil {
				return nil, err
			}
			if !slices.Contains(paths, path) {
				paths = append(paths, path)
			}
		}
	}
	return paths, nil
}

func find(name string) ([]string, error) {
	info, err := os.Stat(name)
	switch {
	case err == nil && !info.IsDir():
		return []string{name}, nil
	case err == nil:
		if paths, err := list(name); err == nil || filepath.Base(name) != name {
			return paths, err
		}
	case filepath.Base(name) != name:
		return nil, fmt.Errorf("no notebook at %q", name)
	}
	all, err := workspaceNotebooks()
	if err != nil {
		return nil, err
	}
	wanted := strings.TrimSuffix(strings.ToLower(name), extension)
	for _, matches := range []func(string, string) bool{strings.EqualFold, strings.HasPrefix} {
		found := slices.DeleteFunc(slices.Clone(all), func(path string) bool {
			stem := strings.ToLower(title(path))
			number, _, _ := strings.Cut(strings.TrimLeft(stem, "0"), "-")
			return number != wanted && !matches(stem, wanted) && !matches(strings.TrimLeft(stem, "0123456789-"), wanted)
		})
		if len(found) == 1 {
			return found, nil
		}
		if len(found) > 1 {
			return nil, fmt.Errorf("%q could mean %s", name, titles(found))
		}
	}
	return nil, fmt.Errorf("no notebook is called %q; there are %s", name, titles(all))
}

func workspaceNotebooks() ([]string, error) {
	root, err := workspace.Root(".")
	if err != nil {
		return nil, err
	}
	return list(filepath.Join(root, "notebooks"))
}

// list does not use filepath.Glob, which would read a "[" in dir as a pattern.
func list(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var paths []string
	for _, entry := range entries {
		if name := entry.Name(); !entry.IsDir() && strings.HasSuffix(name, extension) && !strings.HasPrefix(name, ".") {
			paths = append(paths, filepath.Join(dir, name))
		}
	}
	if len(paths) == 0 {
		return nil, fmt.Errorf("no notebooks in %s", dir)
	}
	return paths, nil
}

func title(path string) string { return strings.TrimSuffix(filepath.Base(path), extension) }

func titles(paths []string) string {
	names := make([]string, len(paths))
	for i, path := range paths {
		names[i] = title(path)
	}
	return strings.Join(names, ", ")
}
