package nb_test

import (
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"example.com/polarisac/isac/nb"
)

func ExampleShow() {
	users := nb.Must(strconv.Atoi("2"))
	nb.Show(
		nb.Markdown("$K$ = %d", users),
		nb.Table(nb.Frame(nb.Column("user", []int{1, 2}), nb.Column("SINR (dB)", []float64{12.3456, -0.789}))),
	)
	// Output:
	// $K$ = 2
	// user  SINR (dB)
	// 1     12.35
	// 2     -0.79
}

func ExampleRows() {
	rows := nb.NewRows("step", "error")
	for _, step := range []float64{1e-4, 1e-6} {
		rows.Add(step, step*step/2)
	}
	nb.Show(rows.Table())
	// Output:
	// step      error
	// 1.00e-04  5.00e-09
	// 1.00e-06  5.00e-13
}

func TestPathStartsAtTheWorkspace(t *testing.T) {
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	if got := nb.Path("figures", "x"); got != filepath.Join(root, "figures", "x") {
		t.Error(got)
	}
	if got := nb.Path(os.TempDir(), "x"); got != filepath.Join(os.TempDir(), "x") {
		t.Error(got)
	}
}
