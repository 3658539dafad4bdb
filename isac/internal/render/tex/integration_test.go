//go:build integration

package tex

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestEveryCharacterCompilesInATable(t *testing.T) {
	rows := []string{Escape("10⁻⁶ Dąbrowski") + " & " + Escape("Жук 天线 $x_{天ą}$ 🙂\u202e\ufeff\xff")}
	for char := rune(1); char < 0x500; char += 2 {
		rows = append(rows, "{}"+Escape(string(char))+" & "+Escape(string(char+1)))
	}
	dir := t.TempDir()
	document := `\documentclass{article}\begin{document}\begin{tabular}{ll}` + strings.Join(rows, "\\\\\n") + `\end{tabular}\end{document}`
	if err := os.WriteFile(filepath.Join(dir, "main.tex"), []byte(document), 0o666); err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), "pdflatex", "-draftmode", "-interaction=nonstopmode", "-halt-on-error", "main.tex")
	cmd.Dir = dir
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
}
