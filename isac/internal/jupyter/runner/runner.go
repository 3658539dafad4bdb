// Package runner executes notebooks on GoNB kernels and saves them with their outputs.
package runner

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"example.com/polarisac/isac/internal/jupyter/gonb"
	"example.com/polarisac/isac/internal/jupyter/notebook"
	"example.com/polarisac/isac/internal/jupyter/workspace"
)

// job is one notebook to execute.
type job struct {
	path     string
	original []byte
	notebook *notebook.Notebook
	tools    *gonb.Tools
}

// Run executes the notebooks at the absolute paths, up to workers at a time and each on a
// kernel of its own. A notebook is saved only if all its cells succeed, and one that
// fails does not stop the others. Each notebook's outcome goes to out, progress to log.
func Run(ctx context.Context, paths []string, workers int, out, log io.Writer) error {
	jobs, err := load(paths, log)
	if err != nil {
		return err
	}
	if err := buildTools(ctx, jobs, log); err != nil {
		return err
	}
	status := newStatus(len(jobs), out, log)
	failures := make([]error, len(jobs))
	var group errgroup.Group
	group.SetLimit(workers)
	for i, j := range jobs {
		group.Go(func() error {
			if ctx.Err() != nil {
				return nil
			}
			start := time.Now()
			outcome, err := j.run(ctx, status)
			if err != nil {
				outcome = "FAILED"
				failures[i] = fmt.Errorf("%s: %w", filepath.Base(j.path), err)
			}
			if err != nil && ctx.Err() != nil {
				outcome, failures[i] = "stopped", nil
			}
			status.finish(title(j.path), outcome, time.Since(start))
			return nil
		})
	}
	return errors.Join(group.Wait(), errors.Join(failures...), ctx.Err())
}

// load reads every notebook first, so that a broken file is reported at once.
func load(paths []string, log io.Writer) ([]*job, error) {
	var jobs []*job
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		n, err := notebook.Parse(data)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		if language := n.Language(); language != "" && language != "go" {
			fmt.Fprintf(log, "Skipping %s: its language is %s.\n", filepath.Base(path), language)
			continue
		}
		jobs = append(jobs, &job{path: path, original: data, notebook: n})
	}
	if len(jobs) == 0 {
		return nil, errors.New("no Go notebook to run")
	}
	return jobs, nil
}

// buildTools gives each notebook the tools of its own workspace, or else of the current one.
func buildTools(ctx context.Context, jobs []*job, log io.Writer) error {
	built := map[string]*gonb.Tools{}
	for _, j := range jobs {
		root, err := workspace.Root(filepath.Dir(j.path))
		if err != nil {
			if root, err = workspace.Root("."); err != nil {
				return err
			}
		}
		if built[root] == nil {
			if built[root], err = gonb.Build(ctx, root, log); err != nil {
				return err
			}
		}
		j.tools = built[root]
	}
	return nil
}

func (j *job) run(ctx context.Context, status *status) (outcome string, err error) {
	var cells []*notebook.Cell
	for i := range j.notebook.Cells {
		if cell := &j.notebook.Cells[i]; cell.Runs() {
			cells = append(cells, cell)
		}
	}
	kernel, err := j.tools.Start(ctx, filepath.Dir(j.path))
	if err != nil {
		return "", err
	}
	defer kernel.Close()
	outputs := make([]*notebook.Collector, len(cells))
	for i, cell := range cells {
		place := fmt.Sprintf("cell %d of %d", i+1, len(cells))
		status.update(title(j.path), place, "")
		outputs[i], err = kernel.Execute(cell.Code(), func(bar string) { status.update(title(j.path), place, bar) })
		if err != nil {
			return "", fmt.Errorf("code %s failed; the file is unchanged\n%s\n%w", place, excerpt(cell.Code()), err)
		}
		if lost := outputs[i].Lost; lost > 0 {
			status.warn(fmt.Sprintf("%s, code %s: GoNB split %d of the printed characters between two messages, so they are saved as U+FFFD; "+
				"show long text with nb.Show(nb.Text(...))", filepath.Base(j.path), place, lost))
		}
	}
	for i, cell := range cells {
		cell.Count, cell.Outputs = []byte(strconv.Itoa(i+1)), outputs[i].Outputs()
	}
	return j.save()
}

// excerpt numbers a cell's first lines.
func excerpt(source string) string {
	const limit = 20
	lines := strings.Split(strings.TrimRight(source, "\n"), "\n")
	for i, line := range lines {
		lines[i] = fmt.Sprintf("%4d | %s", i+1, line)
	}
	if len(lines) > limit {
		lines = append(lines[:limit], "     | ...")
	}
	return strings.Join(lines, "\n")
}
