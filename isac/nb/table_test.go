package nb

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"pgregory.net/rapid"

	"example.com/polarisac/isac/internal/property"
)

func TestFormatFloats(t *testing.T) {
	for want, values := range map[string][]float64{
		"25.31 -3.14 0.0031":   {25.3141, -3.14159, 0.0031415},
		"0.0 0.1 0.3 1.0":      {0, 0.1, 0.30000000000000004, 1},
		"8 16 320":             {8, 16, 320},
		"1.00e-09 2.50e-16 0":  {1e-9, 2.5e-16, 0},
		"1.500 1.00e-09 – – –": {1.5, 1e-9, math.NaN(), math.Inf(1), math.Inf(-1)},
		"3.00e+08":             {3e8},
		"0":                    {math.Copysign(0, -1)},
	} {
		if got := strings.Join(formatFloats(values), " "); got != want {
			t.Errorf("formatFloats(%v) = %s, want %s", values, got, want)
		}
	}
}

func TestEveryFloatKeepsTwoDigits(t *testing.T) {
	value := rapid.Custom(func(t *rapid.T) float64 {
		return rapid.Float64Range(-10, 10).Draw(t, "mantissa") * math.Pow10(rapid.IntRange(-12, 12).Draw(t, "exponent"))
	})
	property.Check(t, func(t *rapid.T) {
		values := rapid.SliceOf(value).Draw(t, "column")
		for i, cell := range formatFloats(values) {
			if shown, err := strconv.ParseFloat(cell, 64); err != nil || math.Abs(shown-values[i]) > 0.0501*math.Abs(values[i]) {
				t.Fatalf("%v is shown as %s", values[i], cell)
			}
		}
	})
}

func TestTableKeepsTextAsText(t *testing.T) {
	markup := Table(Frame(Column("<i>name", []string{"<b>R&D</b>"}))).html
	if strings.Contains(markup, "<i>") || !strings.Contains(markup, "&lt;b&gt;R&amp;D&lt;/b&gt;") {
		t.Error(markup)
	}
}

func TestLongTableShowsItsEnds(t *testing.T) {
	rows := NewRows("trial")
	if got := rows.Table().String(); got != "trial" {
		t.Errorf("an empty table is %q", got)
	}
	for i := range 1000 {
		rows.Add(i)
	}
	text := rows.Table().String()
	for _, want := range []string{"trial\n0\n", "\n24\n⋮\n975\n", "\n999\nThe first and last 25 of 1000 rows."} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
}

func TestRowsKeepTypesAndPrecision(t *testing.T) {
	rows := NewRows("int", "float", "bool", "mixed", "complex", "named")
	rows.Add(uint64(7), 1, true, math.Pi, 1-2i, time.March)
	rows.Add(-1, 1e-9/3, false, "none", 0.5i, time.May)
	frame := rows.Frame()
	if got := fmt.Sprint(frame.Types(), frame.Records()[1][3:]); got != "[int float bool string string string] [3.142 1-2j March]" {
		t.Error(got)
	}
	if got := frame.Col("float").Float()[1]; got != 1e-9/3 {
		t.Errorf("stored %v", got)
	}
}

func TestMisshapenTablesFailTheCell(t *testing.T) {
	for want, build := range map[string]func(){
		"row 1 has 1 values":      func() { NewRows("a", "b").Add(1) },
		`column "b" has 0 values`: func() { Frame(Column("a", []int{1}), Column("b", []int{})) },
		"column name":             func() { Table(Frame(Column("a", []int{1})).Select("b")) },
	} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, want) {
					t.Errorf("got %s, want %s", got, want)
				}
			}()
			build()
		}()
	}
}

func TestEmptyTables(t *testing.T) {
	for i, item := range []Item{
		Table(dataframe.DataFrame{}), Table(dataframe.New()), Table(dataframe.ReadCSV(strings.NewReader("a,b\n"))),
		Table(Frame()), NewRows().Table(), new(Rows).Table(),
	} {
		if got := fmt.Sprint(item); !strings.Contains(got, "empty") {
			t.Errorf("table %d without columns reads %q", i, got)
		}
	}
	for i, item := range []Item{
		NewRows("a", "b").Table(), Table(Frame(Column[float64]("a", nil), series.Series{Name: "b"})),
	} {
		if got := strings.TrimSpace(fmt.Sprint(item)); got != "a  b" {
			t.Errorf("table %d without rows reads %q", i, got)
		}
	}
}
