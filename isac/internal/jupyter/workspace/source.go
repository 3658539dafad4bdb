package workspace

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"

	"golang.org/x/mod/modfile"
)

// Module is the import path of this project.
const Module = "example.com/polarisac"

// Source finds the files that the running program was built from: its clone, or its copy
// in Go's module cache. They are not embedded because the notebooks and trials would add
// tens of megabytes to a program that `go run` would then link anew after every run.
func Source(ctx context.Context) (string, error) {
	if _, file, _, ok := runtime.Caller(0); ok && filepath.IsAbs(file) { // relative under -trimpath
		if root, err := Root(filepath.Dir(file)); err == nil && moduleOf(root) == Module {
			return root, nil
		}
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Path == Module && info.Main.Sum != "" {
		return download(ctx, info.Main.Version)
	}
	if root, err := Root("."); err == nil && moduleOf(root) == Module {
		return root, nil
	}
	return "", errors.New("cannot find the clone that this program was built from: run `isac init` inside a clone or a workspace")
}

// download returns a version's folder in the module cache, fetching it if need be.
func download(ctx context.Context, version string) (string, error) {
	cmd := exec.CommandContext(ctx, "go", "mod", "download", "-json", Module+"@"+version)
	cmd.Dir = os.TempDir() // so that no go.sum of the user's is touched
	out, err := cmd.Output()
	var module struct{ Dir, Error string }
	if json.Unmarshal(out, &module) == nil && module.Error != "" {
		return "", errors.New("fetching the notebooks: " + module.Error)
	}
	return module.Dir, err
}

// moduleOf returns the module path in dir's go.mod, or "".
func moduleOf(dir string) string {
	data, err := os.ReadFile(filepath.Join(dir, "go.mod"))
	if err != nil {
		return ""
	}
	return modfile.ModulePath(data)
}
