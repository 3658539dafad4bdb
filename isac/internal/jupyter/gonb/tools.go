// Package gonb builds, starts and talks to the GoNB kernel, and describes it to Jupyter.
package gonb

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"example.com/polarisac/isac/internal/jupyter/workspace"
)

// The packages of the two programs that a kernel needs.
const (
	gonbPackage      = "github.com/janpfeifer/gonb"
	goimportsPackage = "golang.org/x/tools/cmd/goimports"
)

// Tools are the programs that a workspace's kernel needs, at the versions in its go.mod.
type Tools struct {
	root                string
	gonb, goimports, gc string // executables; gc is the go command
	goflags             string
	modules             []string // folders: root, and those that share a go.work with it
}

// Build downloads the modules of the workspace at root, and builds GoNB and goimports into
// Go's cache. If Go has to download or compile them, Build first says so on log.
func Build(ctx context.Context, root string, log io.Writer) (*Tools, error) {
	if runtime.GOOS == "windows" {
		return nil, errors.New("the GoNB kernel does not run on Windows: use the notebooks under WSL")
	}
	gc, err := exec.LookPath("go")
	if err != nil {
		return nil, errors.New("notebook cells are compiled by Go, and `go` is not on PATH: install it from https://go.dev/dl")
	}
	t := &Tools{root: root, gc: gc}
	t.findModules(ctx)
	if t.goflags, err = t.run(ctx, "env", "GOFLAGS"); err != nil {
		return nil, err
	}
	if !t.cached(ctx) && ctx.Err() == nil {
		fmt.Fprintln(log, "Preparing the GoNB kernel: Go downloads and compiles it once, which can take a few minutes.")
	}
	if _, err = t.run(ctx, "mod", "download"); err != nil {
		return nil, err
	}
	if t.gonb, err = t.tool(ctx, gonbPackage); err != nil {
		return nil, err
	}
	if t.goimports, err = t.tool(ctx, goimportsPackage); err != nil {
		return nil, err
	}
	// Compile the library once, not in each of several kernels. If that fails, the first
	// cell that imports it will say why.
	_, _ = t.run(ctx, slices.Concat([]string{"build"}, t.tags(), []string{workspace.Module + "/isac/nb"})...)
	return t, ctx.Err()
}

// cached reports whether Go's caches hold everything that the two programs import. It downloads and
// compiles nothing. `go tool` ignores the compiler flags in GOFLAGS, so this query ignores them too.
func (t *Tools) cached(ctx context.Context) bool {
	flags := slices.DeleteFunc(strings.Fields(t.goflags), func(flag string) bool { return !strings.HasPrefix(flag, "-mod") })
	stale, err := t.runWith(ctx, []string{"GOPROXY=off", "GOFLAGS=-buildvcs=false " + strings.Join(flags, " ")},
		"list", "-deps", "-f", `{{if and .Stale (ne .Name "main")}}{{.ImportPath}}{{end}}`, gonbPackage, goimportsPackage)
	return err == nil && stale == ""
}

// findModules follows the user's go.work if that uses the workspace, and ignores any other.
func (t *Tools) findModules(ctx context.Context) {
	listed, _ := t.run(ctx, "list", "-m", "-f", "{{.Dir}}") // a broken go.work lists nothing
	if t.modules = strings.Split(listed, "\n"); !slices.Contains(t.modules, t.root) {
		t.modules = []string{t.root}
	}
}

func (t *Tools) tool(ctx context.Context, name string) (string, error) {
	path, err := t.run(ctx, "tool", "-n", name)
	if err != nil && strings.Contains(err.Error(), "no such tool") {
		return "", fmt.Errorf("%s does not list the tool %s: go to the checkout, or make a workspace with `isac init DIR`",
			filepath.Join(t.root, "go.mod"), name)
	}
	return path, err
}

// run returns what the go command prints in the workspace.
func (t *Tools) run(ctx context.Context, args ...string) (string, error) {
	return t.runWith(ctx, nil, args...)
}

// runWith is run with additional environment variables.
func (t *Tools) runWith(ctx context.Context, env []string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, t.gc, args...)
	cmd.Dir = t.root
	cmd.Env = append(cmd.Environ(), env...)
	if len(t.modules) == 1 {
		cmd.Env = append(cmd.Env, "GOWORK=off")
	}
	isolate(cmd)
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if ctx.Err() != nil {
		return "", ctx.Err()
	}
	if err != nil {
		return "", fmt.Errorf("go %s: %w\n%s", strings.Join(args, " "), err, bytes.TrimSpace(stderr.Bytes()))
	}
	return strings.TrimSpace(string(out)), nil
}

// command returns the kernel's command line. If bound, cells can import the workspace's
// packages without the notebooks' setup lines.
func (t *Tools) command(connectionFile string, bound bool) []string {
	argv := []string{t.gonb, "--kernel", connectionFile, "--raw_error"}
	if bound && !strings.Contains(strings.Join(t.modules, ""), ",") { // GoNB splits this flag at commas
		argv = append(argv, "--go_work="+strings.Join(t.modules, ","))
	}
	return argv
}

// tags returns build tags that avoid the C library, which only packages net and os/user use. A cell
// then links and starts faster. If the user has set tags, those are used instead.
func (t *Tools) tags() []string {
	if runtime.GOOS != "linux" || strings.Contains(t.goflags, "-tags") {
		return nil
	}
	return []string{"-tags=netgo,osusergo"}
}

// environment returns the variables that a kernel needs, with the folder of our scripts at the
// start of its PATH and path at the end.
func (t *Tools) environment(scripts, path string, bound bool) map[string]string {
	flags := t.tags()
	for _, flag := range strings.Fields(t.goflags) {
		if !strings.HasPrefix(flag, "-mod=") { // not allowed beside a go.work
			flags = append(flags, flag)
		}
	}
	folders := slices.Compact([]string{scripts, filepath.Dir(t.goimports), filepath.Dir(t.gc), path})
	env := map[string]string{
		"PATH":   strings.Join(folders, string(os.PathListSeparator)),
		"GOWORK": "auto",
		// Linking is most of a cell's time, and symbols and DWARF are much of that.
		// Panics still give file and line.
		"GOFLAGS": strings.Join(append([]string{"-ldflags=-s", "-buildvcs=false"}, flags...), " "),
	}
	if bound {
		env["GOPROXY"] = "off" // or GoNB asks the network about every cell's imports
	}
	return env
}
