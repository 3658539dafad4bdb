//go:build unix

package lab

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/polarisac/isac/internal/jupyter/workspace"
)

// Debian has no JupyterLab, so scripts that print how they were called stand in for both.
func TestLabIsPreferredAndGetsAKernelOnLoopback(t *testing.T) {
	bin := t.TempDir()
	const script = "#!/bin/sh\necho \"$0\" \"$@\"\necho \"$JUPYTER_PATH\"\ncat \"${JUPYTER_PATH%%:*}/kernels/gonb/kernel.json\"\n"
	for _, name := range []string{"jupyter-notebook", "jupyter-lab"} {
		if err := os.WriteFile(filepath.Join(bin, name), []byte(script), 0o700); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("PATH", bin+":"+os.Getenv("PATH"))
	t.Setenv("JUPYTER_PATH", "/their/kernels")
	root, err := workspace.Root(".")
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := Serve(t.Context(), root, Options{NoBrowser: true}, &out, io.Discard); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"jupyter-lab --ip=127.0.0.1 ", " --no-browser\n", ":/their/kernels\n", "{connection_file}"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("no %q in\n%s", want, &out)
		}
	}
	temporary, _, _ := strings.Cut(strings.Split(out.String(), "\n")[1], ":")
	if _, err := os.Stat(temporary); err == nil {
		t.Errorf("%s was left behind", temporary)
	}
}
