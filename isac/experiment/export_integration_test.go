//go:build integration

package experiment

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

func TestLaTeXTablesCompile(t *testing.T) {
	dir := t.TempDir()
	findings := paperWorld(untwisted).Judge(MeanDB)
	var scripts table
	scripts.text("text", "10⁻⁶ ą мощность 功率")
	const document = `\documentclass{article}\usepackage{booktabs}\begin{document}\input{awkward}\par\input{claims}\par\input{scripts}\end{document}`
	for _, err := range []error{
		ExportTable(awkwardFrame(), filepath.Join(dir, "awkward")),
		ExportTable(ClaimsFrame(findings), filepath.Join(dir, "claims")),
		ExportTable(scripts.frame(), filepath.Join(dir, "scripts")),
		os.WriteFile(filepath.Join(dir, "main.tex"), []byte(document), 0o666),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	cmd := exec.Command("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "main.tex")
	cmd.Dir = dir
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
}
