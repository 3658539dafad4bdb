//go:build integration && unix

package endtoend

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.com/polarisac/isac/internal/jupyter/notebook"
)

// A slip is a deliberate mistake: it replaces one expression of a notebook's formulas.
type slip struct {
	check, right, wrong string
	cell                int // that holds the expression
}

// The derivation notebooks state that a changed formula fails its check. Each notebook is
// compiled once, with all its slips behind a switch.
func TestEachSlipFailsItsCheck(t *testing.T) {
	all := map[string][]slip{}
	files, err := os.ReadDir("testdata/slips") // one for each notebook, named by its number
	check(t, err)
	for _, file := range files {
		number := strings.TrimSuffix(file.Name(), ".txt")
		for _, line := range strings.Split(read(t, "testdata/slips", file.Name()), "\n")[1:] {
			if f := strings.Split(line, " | "); line != "" {
				all[number] = append(all[number], slip{check: f[0], right: f[1], wrong: f[2]})
			}
		}
	}
	for number, slips := range all {
		t.Run(number, func(t *testing.T) {
			t.Parallel()
			cells := codeCells(t, number)
			program := compileWithSlips(t, cells, slips)
			failures := func(slip, cell int) []string {
				if !strings.Contains(cells[cell], "nb.Checks(") && !strings.Contains(cells[cell], "check.Chain(") {
					return nil
				}
				output := run(t, filepath.Dir(program), program, strconv.Itoa(slip), strconv.Itoa(cell))
				return regexp.MustCompile(`(?m)^.*  FAIL  `).FindAllString(output, -1)
			}
			onPurpose := regexp.MustCompile(`^\(53\) as printed|^\(46\) [a-z]|^M\d`)
			for cell := range cells {
				if rows := slices.DeleteFunc(failures(-1, cell), onPurpose.MatchString); len(rows) > 0 {
					t.Fatalf("without a slip, these fail: %q", rows)
				}
			}
			for i, s := range slips {
				caught := false
				for cell := s.cell; cell < len(cells) && !caught; cell++ {
					caught = slices.ContainsFunc(failures(i, cell), func(row string) bool {
						return strings.HasPrefix(row, s.check) && !onPurpose.MatchString(row)
					})
				}
				if !caught {
					t.Errorf("check %q does not notice %s in place of %s", s.check, s.wrong, s.right)
				}
			}
		})
	}
}

func codeCells(t *testing.T, number string) (cells []string) {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(checkout(t), "notebooks", number+"-*.ipynb"))
	if err != nil || len(paths) != 1 {
		t.Fatalf("notebook %s is %q: %v", number, paths, err)
	}
	n, err := notebook.Parse([]byte(read(t, paths[0])))
	check(t, err)
	for _, cell := range n.Cells {
		if cell.Runs() {
			cells = append(cells, cell.Code())
		}
	}
	return cells
}

// compileWithSlips returns a program whose arguments are a slip and the cell to run. It draws nothing.
func compileWithSlips(t *testing.T, cells []string, slips []slip) string {
	t.Helper()
	for i, s := range slips {
		if slips[i].cell = slices.IndexFunc(cells, func(c string) bool { return strings.Contains(c, s.right) }); slips[i].cell < 0 {
			t.Fatalf("no cell has %s", s.right)
		}
	}
	cells = slices.Clone(cells)
	for i, s := range slips {
		cells[s.cell] = strings.Replace(cells[s.cell], s.right, fmt.Sprintf(`slipped("%d", %s, %s)`, i, s.right, s.wrong), 1)
	}
	_, imports, _ := strings.Cut(cells[0], "%noautoget")
	var declarations, bodies strings.Builder
	for i, cell := range cells[1:] {
		before, body, _ := strings.Cut("\n"+cell, "\n%%\n")
		fmt.Fprintln(&declarations, before)
		fmt.Fprintf(&bodies, "case \"%d\":\n%s\n", i+1, body)
	}
	source := strings.NewReplacer("nb.Figure(", `undrawn("", `, "nb.Export(", "undrawn(").Replace(fmt.Sprintf(`package main
import "os"
%s
%s
func undrawn(string, *figure.Figure) nb.Item { return nb.Item{} }
func slipped[T any](slip string, right, wrong T) T { return map[bool]T{false: right, true: wrong}[slip == os.Args[1]] }
func main() { switch os.Args[2] { %s } }
`, imports, &declarations, &bodies))
	program := filepath.Join(t.TempDir(), "cells")
	check(t, os.WriteFile(program+".go", []byte(source), 0o600))
	run(t, checkout(t), "go", "build", "-ldflags=-s", "-o", program, program+".go")
	return program
}
