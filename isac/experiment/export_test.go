package experiment

import (
	"io"
	"math"
	"strings"
	"testing"

	"github.com/go-gota/gota/dataframe"
)

func awkwardFrame() dataframe.DataFrame {
	var t table
	for i, name := range []string{"=SUM(A1)", "[a|b] 5% & $x_1$", `ρ ≤ -2 <b>\`} {
		t.text("my_name", name)
		t.count("n", i)
		t.number("x", []float64{0.125, 1, 16}[i])
		t.number("gap", []float64{-1.0 / 3, 1e-9, math.Inf(1)}[i])
	}
	return t.frame()
}

func TestExports(t *testing.T) {
	for want, write := range map[string]func(io.Writer, dataframe.DataFrame) error{
		`my_name,n,x,gap
'=SUM(A1),0,0.125,-0.3333333333333333
[a|b] 5% & $x_1$,1,1,1e-09
ρ ≤ -2 <b>\,2,16,
`: WriteCSV,
		`| my_name | n | x | gap |
| --- | --: | --: | --: |
| =SUM(A1) | 0 | 0.125 | -0.33 |
| [a\|b] 5% \& \$x_1\$ | 1 | 1.000 | 1.0e-09 |
| ρ ≤ -2 \<b\>\\ | 2 | 16.000 | – |
`: WriteMarkdown,
		`\begin{tabular}{lrrr}
\toprule
my\_name & n & x & gap \\
\midrule
=SUM(A1) & 0 & $0.125$ & $-0.33$ \\
{}[a$|$b] 5\% \& $x_{1}$ & 1 & $1.000$ & $1.0\times10^{-9}$ \\
${\rho}$ ${\le}$ ${-}$2 ${<}$b${>}$\textbackslash{} & 2 & $16.000$ & -- \\
\bottomrule
\end{tabular}
`: WriteLaTeX,
	} {
		var got strings.Builder
		if err := write(&got, awkwardFrame()); err != nil || got.String() != want {
			t.Errorf("error %v, text\n%s\nwant\n%s", err, &got, want)
		}
	}
}

func TestSummaryAndGapFrames(t *testing.T) {
	ours, theirs := seriesOf(3, 5, 7, math.NaN()), seriesOf(1, 2, 3, 4)
	ours.Method.Name, theirs.Method.Name = "ours", "theirs"
	ours.Trials[0].Status, ours.Trials[1].StarvedTargets, ours.Trials[2].StarvedUsers, ours.Trials[3].Status = "stalled", 2, 1, Failed
	results := &Results{Series: []Series{ours, theirs}}

	summary, gaps := results.Summary(MeanDB), must(results.Gaps("ours", MeanDB))
	for column, want := range map[string]float64{"trials": 4, "min_sinr_db": 5, "stalled_share": 0.25, "starved_share": 0.5, "failed": 1} {
		if got := summary.Col(column).Float()[0]; got != want {
			t.Errorf("%s is %v, want %v", column, got, want)
		}
	}
	if gaps.Nrow() != 1 || gaps.Col("scnr_gap_db").Float()[0] != 3 || gaps.Col("pairs").Float()[0] != 3 {
		t.Errorf("gaps are %v", gaps)
	}
	_, err := results.Gaps("pr", MeanDB)
	wantError(t, err, `"pr"`, "ours, theirs")
	wantError(t, WriteCSV(io.Discard, results.PerRound(MeanDB)), "no rows")
}
