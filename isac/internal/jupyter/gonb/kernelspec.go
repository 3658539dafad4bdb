package gonb

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Name is the kernel that the notebooks ask Jupyter for; a stock GoNB has the same name.
const Name = "gonb"

// kernelspec is Jupyter's kernel.json.
type kernelspec struct {
	Argv          []string          `json:"argv"`
	DisplayName   string            `json:"display_name"`
	Language      string            `json:"language"`
	InterruptMode string            `json:"interrupt_mode"`
	Env           map[string]string `json:"env"`
	Metadata      struct {
		Ours bool `json:"polarisac"`
	} `json:"metadata"`
}

// Install writes a Jupyter kernel into the absolute folder dir, whose name becomes the
// kernel's. It holds its own copies of GoNB and goimports, since Go trims its cache. A
// bound kernel serves this workspace; any other serves whichever workspace a notebook's
// setup cell finds. A kernel that something else installed is never replaced.
func (t *Tools) Install(dir string, bound bool) error {
	file := filepath.Join(dir, "kernel.json")
	var spec kernelspec
	if data, err := os.ReadFile(file); err == nil && (json.Unmarshal(data, &spec) != nil || !spec.Metadata.Ours) {
		return fmt.Errorf("another kernel is registered in %s; a stock GoNB runs the notebooks as it is, and --name registers ours beside it", dir)
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	installed := *t
	installed.gonb, installed.goimports = filepath.Join(dir, "gonb"), filepath.Join(dir, "goimports")
	if err := errors.Join(copyProgram(t.gonb, installed.gonb), copyProgram(t.goimports, installed.goimports), writeGo(dir)); err != nil {
		return err
	}
	spec = kernelspec{
		Argv:          installed.command("{connection_file}", bound),
		DisplayName:   "Go (" + filepath.Base(dir) + ")",
		Language:      "go",
		InterruptMode: "message",
		Env:           installed.environment(dir, "", bound),
	}
	spec.Metadata.Ours = true
	for name, value := range spec.Env {
		spec.Env[name] = strings.ReplaceAll(value, "$", "$$") // Jupyter expands these
	}
	spec.Env["PATH"] += "${PATH}"
	data, err := json.MarshalIndent(spec, "", " ")
	if err != nil {
		return err
	}
	return os.WriteFile(file, append(data, '\n'), 0o666)
}

func copyProgram(from, to string) error {
	data, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	return replaceProgram(to, data)
}

func replaceProgram(file string, data []byte) error {
	// A program that is running can be removed but not written to.
	if err := os.Remove(file); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return os.WriteFile(file, data, 0o777)
}
