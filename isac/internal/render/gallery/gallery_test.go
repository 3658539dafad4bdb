package gallery

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"example.com/polarisac/isac/figure"
)

func written(t *testing.T, dir string) string {
	t.Helper()
	if err := Write(dir); err != nil {
		t.Fatal(err)
	}
	page, _ := os.ReadFile(filepath.Join(dir, "README.md"))
	return string(page)
}

func TestThePageShowsEachFigureWithItsCaption(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "a[1]")
	if page := written(t, dir); page != "" {
		t.Errorf("without figures: %s", page)
	}
	for _, name := range []string{"a b", "fig04", "fig04-converged", "fig04-lbfgs"} {
		f := figure.New("x", "y")
		f.Width, f.Height, f.Caption = 1, 1, "Of "+name+",\n\n$M$ <script>."
		if err := f.Export(filepath.Join(dir, name), figure.PNG, figure.CSV); err != nil {
			t.Fatal(err)
		}
	}
	page := written(t, dir)
	want := `(?s)<h2>fig04</h2>.*Of fig04-lbfgs, <i>M</i> &lt;script&gt;.*Of fig04,.*Of fig04-converged,.*<h2>a b</h2>.*"./a%20b.png"`
	if !regexp.MustCompile(want).MatchString(page) || strings.Contains(page, ".pdf") || written(t, dir) != page {
		t.Errorf("the page is\n%s", page)
	}
	if err := os.WriteFile(filepath.Join(dir, "README.md"), []byte("mine"), 0o666); err != nil {
		t.Fatal(err)
	}
	if page := written(t, dir); page != "mine" {
		t.Errorf("the user's page became\n%s", page)
	}
}
