//go:build integration && unix

package endtoend

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/mod/module"
	"golang.org/x/mod/zip"

	"example.com/polarisac/isac/internal/jupyter/workspace"
)

// snapshot copies what git would commit, so that the tests see uncommitted work too.
func snapshot(t *testing.T) string {
	t.Helper()
	root, tree := checkout(t), fstest.MapFS{}
	for name := range strings.SplitSeq(run(t, root, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"), "\x00") {
		if data, err := os.ReadFile(filepath.Join(root, name)); err == nil { // not deleted
			tree[name] = &fstest.MapFile{Data: data}
		}
	}
	dir := t.TempDir()
	check(t, os.CopyFS(dir, tree))
	return dir
}

func commitAll(t *testing.T, dir string) {
	t.Helper()
	run(t, dir, "git", "init", "-q")
	run(t, dir, "git", "add", "-A")
	run(t, dir, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false", "commit", "-qm", "Snapshot")
}

func fileURL(path string) string { return (&url.URL{Scheme: "file", Path: path}).String() }

func TestInstallFromClone(t *testing.T) {
	origin, home := snapshot(t), t.TempDir()
	commitAll(t, origin)
	clone, isac := filepath.Join(home, "my clone"), filepath.Join(home, "isac")
	run(t, home, "git", "clone", "-q", fileURL(origin), clone)
	t.Setenv("GOBIN", home)
	run(t, clone, "go", "install", "./isac/cmd/isac")
	run(t, home, isac, "init", "study, año 2")
	check(t, os.RemoveAll(clone))

	dir := filepath.Join(home, "study, año 2")
	run(t, dir, isac, "run", "tour")
	expectFigure(t, dir)
	commitAll(t, dir)
	run(t, filepath.Join(dir, "notebooks"), isac, "run", "tour")
	if changed := run(t, dir, "git", "status", "--porcelain"); changed != "" {
		t.Errorf("a second run changed\n%s", changed)
	}
	if strings.Contains(read(t, dir, tour), home) {
		t.Error("the tour's outputs hold a path")
	}
}

func TestInstallFromProxy(t *testing.T) {
	// The version is this process's own, so that it can share Go's caches and be removed.
	release := module.Version{Path: workspace.Module, Version: fmt.Sprintf("v0.0.1-test%d", os.Getpid())}
	source, proxy, home := snapshot(t), t.TempDir(), t.TempDir()
	var archive bytes.Buffer
	check(t, zip.CreateFromDir(&archive, release, source))
	base := release.Path + "/@v/" + release.Version
	check(t, os.CopyFS(proxy, fstest.MapFS{
		release.Path + "/@v/list": {Data: []byte(release.Version + "\n")},
		base + ".info":            {Data: fmt.Appendf(nil, `{"Version": %q}`, release.Version)},
		base + ".mod":             {Data: []byte(read(t, source, "go.mod"))},
		base + ".zip":             {Data: archive.Bytes()},
	}))
	run(t, source, "go", "mod", "download")
	cache := run(t, home, "go", "env", "GOMODCACHE")
	downloads := filepath.Join(cache, "cache", "download")
	t.Setenv("GOPROXY", fileURL(proxy)+","+fileURL(downloads))
	t.Setenv("GOSUMDB", "off")
	t.Setenv("GOBIN", home)
	forget := func() {
		check(t, removeReadOnly(filepath.Join(cache, release.String())))
		for _, suffix := range []string{".info", ".mod", ".zip", ".ziphash", ".lock"} {
			check(t, os.RemoveAll(filepath.Join(downloads, base+suffix)))
		}
	}
	t.Cleanup(forget)

	t.Run("library alone", func(t *testing.T) { useLibrary(t, release) })

	isac := filepath.Join(home, "isac")
	run(t, home, "go", "install", release.Path+"/isac/cmd/isac@"+release.Version)
	run(t, home, isac, "init", "first")
	forget() // as after `go clean -modcache`
	run(t, home, isac, "init", "my study")
	forget()

	dir := filepath.Join(home, "my study")
	run(t, dir, isac, "run", "tour")
	expectFigure(t, dir)
	run(t, dir, "git", "diff", "--no-index", "--stat", "--exit-code", filepath.Join(source, "data"), "data")
}

// useLibrary imports package isac from a module of the user's own.
func useLibrary(t *testing.T, release module.Version) {
	dir := t.TempDir()
	check(t, os.WriteFile(filepath.Join(dir, "main.go"), []byte(`package main

import (
	"fmt"

	"example.com/polarisac/isac"
)

func main() {
	channel, err := isac.DefaultScenario().Draw(1)
	fmt.Println(channel.Users() > 0, err)
}
`), 0o666))
	run(t, dir, "go", "mod", "init", "thesis")
	run(t, dir, "go", "get", release.Path+"/isac@"+release.Version)
	if got := run(t, dir, "go", "run", "."); got != "true <nil>" {
		t.Errorf("the program printed %q", got)
	}
	compiled := run(t, dir, "go", "list", "-deps", ".")
	for _, heavy := range []string{"gonum.org/v1/plot", "go-gota", "janpfeifer/gonb"} {
		if strings.Contains(compiled, heavy) {
			t.Errorf("importing isac compiles %s", heavy)
		}
	}
}

func removeReadOnly(dir string) error {
	err := filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		return os.Chmod(path, 0o700)
	})
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return errors.Join(err, os.RemoveAll(dir))
}
