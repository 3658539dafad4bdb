// Package lab starts the user's own Jupyter, and registers the kernel with it.
package lab

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"time"

	"example.com/polarisac/isac/internal/jupyter/gonb"
)

const howToInstall = `neither JupyterLab nor Jupyter Notebook is on PATH. Install one of them:

  pipx install jupyterlab                     with pipx; then run "pipx ensurepath"
  conda install -c conda-forge jupyterlab     in a conda environment
  brew install jupyterlab                     on macOS
  sudo apt install jupyter-notebook           on Debian and Ubuntu

"isac run" executes the notebooks without Jupyter`

// Serve runs JupyterLab, or else Jupyter Notebook, on the workspace at root until it
// exits or ctx ends. The kernel is found through JUPYTER_PATH, so nothing is installed.
func Serve(ctx context.Context, root string, options Options, stdout, stderr io.Writer) error {
	program, err := find()
	if err != nil {
		return err
	}
	arguments, err := options.arguments(program, root)
	if err != nil {
		return err
	}
	tools, err := gonb.Build(ctx, root, stderr)
	if err != nil {
		return err
	}
	data, err := os.MkdirTemp("", "isac-lab-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(data) }() // at worst it stays in the temporary folder
	if err := tools.Install(filepath.Join(data, "kernels", gonb.Name), true); err != nil {
		return err
	}
	cmd := exec.CommandContext(ctx, program, arguments...)
	cmd.Dir = root
	search := append([]string{data}, filepath.SplitList(os.Getenv("JUPYTER_PATH"))...)
	cmd.Env = append(cmd.Environ(), "JUPYTER_PATH="+strings.Join(search, string(os.PathListSeparator)))
	cmd.Stdout, cmd.Stderr = stdout, stderr
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) } // it stops its kernels first
	cmd.WaitDelay = 30 * time.Second
	if err := cmd.Run(); err != nil && ctx.Err() == nil {
		return fmt.Errorf("%s: %w", program, err)
	}
	return nil
}

func find() (string, error) {
	for _, name := range []string{"jupyter-lab", "jupyter-notebook"} {
		if path, err := exec.LookPath(name); err == nil {
			return path, nil
		}
	}
	return "", errors.New(howToInstall)
}

// Register installs the kernel for this user under name, where Jupyter and VS Code look
// for it, and returns its folder.
func Register(ctx context.Context, root, name string, log io.Writer) (string, error) {
	data, err := dataDir()
	if err != nil {
		return "", err
	}
	dir, err := filepath.Abs(filepath.Join(data, "kernels", name))
	if err != nil {
		return "", err
	}
	tools, err := gonb.Build(ctx, root, log)
	if err != nil {
		return "", err
	}
	return dir, tools.Install(dir, false)
}

// dataDir is what `jupyter --data-dir` prints; VS Code users may not have that command.
func dataDir() (string, error) {
	if dir := os.Getenv("JUPYTER_DATA_DIR"); dir != "" {
		return dir, nil
	}
	home, err := os.UserHomeDir()
	if runtime.GOOS == "darwin" {
		return filepath.Join(home, "Library", "Jupyter"), err
	}
	if dir := os.Getenv("XDG_DATA_HOME"); dir != "" {
		return filepath.Join(dir, "jupyter"), nil
	}
	return filepath.Join(home, ".local", "share", "jupyter"), err
}
