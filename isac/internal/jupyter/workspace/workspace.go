// Package workspace finds and creates workspaces. A workspace is a Go module with the
// folders notebooks/, data/ and figures/: the checkout, or what `isac init` writes.
package workspace

import (
	"fmt"
	"os"
	"path/filepath"
)

// Root returns the absolute path of the nearest folder at or above dir that holds a go.mod.
func Root(dir string) (string, error) {
	start, err := filepath.Abs(dir)
	if err != nil {
		return "", err
	}
	for dir = start; ; dir = filepath.Dir(dir) {
		if info, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil && !info.IsDir() {
			return dir, nil
		}
		if dir == filepath.Dir(dir) {
			return "", fmt.Errorf("%s is not inside a workspace (no go.mod in or above it): go to the checkout, or make one with `isac init DIR`", start)
		}
	}
}
