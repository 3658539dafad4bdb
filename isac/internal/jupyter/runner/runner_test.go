//go:build unix

package runner

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"example.com/polarisac/isac/internal/jupyter/notebook"
)

// These tests run the real kernel, on this module.

func write(t *testing.T, name string, cells ...string) string {
	t.Helper()
	n := notebook.Notebook{Major: 4, Minor: 5}
	for _, source := range cells {
		n.Cells = append(n.Cells, notebook.Cell{Type: "code", Source: notebook.Text(source)})
	}
	data, err := n.Bytes()
	path := filepath.Join(t.TempDir(), name+extension)
	if err = errors.Join(err, os.WriteFile(path, data, 0o600)); err != nil {
		t.Fatal(err)
	}
	return path
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

const importNB = `import "example.com/polarisac/isac/nb"` + "\n"

func TestSecondRunChangesNothing(t *testing.T) {
	t.Parallel()
	path := write(t, "a b", importNB+`%%
bar := nb.NewProgress("waiting", 2)
time.Sleep(300 * time.Millisecond)
bar.Add(1)
bar.Close()
for i := range 200 { fmt.Println("line", i); nb.Show(nb.Text("shown %d", i)) }`)
	var out, log strings.Builder
	if err := Run(t.Context(), []string{path}, 1, &out, &log); err != nil {
		t.Fatal(err)
	}
	first := read(t, path)
	n, err := notebook.Parse([]byte(first))
	if err != nil {
		t.Fatal(err)
	}
	outputs := n.Cells[0].Outputs
	if len(outputs) != 201 || strings.Count(string(outputs[0].Text), "\n") != 200 {
		t.Fatalf("want one stream of 200 lines and 200 displays, and no bar:\n%s", first)
	}
	for i, output := range outputs[1:] {
		if want := fmt.Sprintf(`"shown %d"`, i); !strings.Contains(string(output.Data["text/plain"]), want) {
			t.Fatalf("display %d is %s", i, output.Data["text/plain"])
		}
	}
	if err := Run(t.Context(), []string{path}, 1, &out, &log); err != nil || read(t, path) != first {
		t.Errorf("the second run changed the file (error: %v)", err)
	}
	if !strings.Contains(log.String(), "a b: cell 1 of 1") || !strings.Contains(out.String(), "unchanged") {
		t.Errorf("printed %q and %q", &log, &out)
	}
}

func TestFailureIsNamedAndLeavesTheFile(t *testing.T) {
	t.Parallel()
	cases := map[string][2]string{
		"compile": {"%%\nnowhere()", "undefined: nowhere"},
		"panic":   {"%%\npanic(6 * 7)", "panic: 42"},
		"must":    {importNB + "%%\nnb.Must(strconv.Atoi(`x`))", "invalid syntax\nat  [[ Cell [2] Line 3 ]]"},
		"place":   {importNB + "%%\n_, file, _, _ := runtime.Caller(0)\nnb.Check(fmt.Errorf(`my solver: at %s:1`, file))", "error: my solver:\nat"},
		"shell":   {"!exit $((1 + 2))", "exit status 3"},
		"magic":   {"%nonsense", "unknown"},
		"death":   {"!kill -9 $PPID", "the kernel died"},
	}
	good := write(t, "good", "!echo $((6 * 7))")
	var paths []string
	before := map[string]string{}
	for name, c := range cases {
		path := write(t, name, "!echo fine", c[0])
		paths, before[path] = append(paths, path), read(t, path)
	}
	err := Run(t.Context(), append(paths, good), 2, io.Discard, io.Discard)
	if err == nil {
		t.Fatal("no error")
	}
	for _, path := range paths {
		_, report, _ := strings.Cut(err.Error(), filepath.Base(path)+": code cell 2 of 2 failed")
		report, _, _ = strings.Cut(report, extension)
		if want := cases[title(path)][1]; !strings.Contains(report, want) {
			t.Errorf("%s: no %q in:\n%v", title(path), want, err)
		}
		if read(t, path) != before[path] {
			t.Errorf("%s was changed", path)
		}
	}
	if !strings.Contains(read(t, good), `"42\n"`) {
		t.Error("the failures stopped a good notebook")
	}
}

func TestAnEditDuringTheRunIsKept(t *testing.T) {
	t.Parallel()
	path := write(t, "edited", "!echo mine > edited.ipynb")
	err := Run(t.Context(), []string{path}, 1, io.Discard, io.Discard)
	if err == nil || !strings.Contains(err.Error(), "edited while it ran") || read(t, path) != "mine\n" {
		t.Errorf("Run = %v, and left %q", err, read(t, path))
	}
}

func TestInterruptLeavesNothingBehind(t *testing.T) {
	t.Parallel()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	// The cell ignores polite signals, and holds a connection for as long as it lives.
	path := write(t, "slow", fmt.Sprintf(`%%%%
signal.Ignore()
conn, _ := net.Dial("tcp", %q)
fmt.Fprintln(conn, os.Getppid(), strconv.Quote(os.TempDir()))
conn.Read(make([]byte, 1))`, listener.Addr()))
	before := read(t, path)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	done := make(chan error, 1)
	go func() {
		done <- Run(ctx, []string{path}, 1, io.Discard, io.Discard)
		_ = listener.Close()
	}()
	conn, err := listener.Accept()
	if err != nil {
		t.Fatal(<-done)
	}
	defer func() { _ = conn.Close() }()
	var kernel int
	var scratch string
	if _, err := fmt.Fscanf(conn, "%d %q\n", &kernel, &scratch); err != nil {
		t.Fatal(err)
	}

	interrupt()
	if err := <-done; !errors.Is(err, context.Canceled) || read(t, path) != before {
		t.Errorf("Run = %v, or the file changed", err)
	}
	if err := syscall.Kill(kernel, 0); !errors.Is(err, syscall.ESRCH) {
		t.Errorf("the kernel is still there: %v", err)
	}
	_ = conn.SetReadDeadline(time.Now().Add(time.Minute))
	if _, err := io.ReadAll(conn); err != nil {
		t.Errorf("the cell is still there: %v", err)
	}
	if _, err := os.Stat(scratch); err == nil {
		t.Errorf("%s is still there", scratch)
	}
}
