package nb

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"example.com/polarisac/isac/figure"
)

// Column is a named column for [Frame].
func Column[T float64 | int | string | bool](name string, values []T) series.Series {
	kind := series.String
	switch any(values).(type) {
	case []float64:
		kind = series.Float
	case []int:
		kind = series.Int
	case []bool:
		kind = series.Bool
	}
	return series.New(values, kind, name)
}

// Frame joins columns of one length into a DataFrame, or fails the cell.
func Frame(columns ...series.Series) dataframe.DataFrame {
	if len(columns) == 0 {
		return dataframe.DataFrame{}
	}
	columns = slices.Clone(columns)
	for i := range columns {
		if Check(columns[i].Err); columns[i].Type() == "" { // gota panics on a zero Series
			columns[i] = Column[string](columns[i].Name, nil)
		}
	}
	for _, column := range columns {
		if first := columns[0]; column.Len() != first.Len() {
			Check(fmt.Errorf("column %q has %d values, but %q has %d", column.Name, column.Len(), first.Name, first.Len()))
		}
	}
	frame := dataframe.New(columns...)
	Check(frame.Err)
	return frame
}

// Rows builds a DataFrame a row at a time.
type Rows struct {
	names []string
	rows  [][]any
}

// NewRows starts a table with these column names.
func NewRows(names ...string) *Rows { return &Rows{names: slices.Clone(names)} }

// Add appends a row with one value for each column, or fails the cell. A column of integers or
// floats stays numeric at full precision; any other column becomes text.
func (r *Rows) Add(values ...any) {
	if len(values) != len(r.names) {
		Check(fmt.Errorf("row %d has %d values for the %d columns %q", len(r.rows)+1, len(values), len(r.names), r.names))
	}
	r.rows = append(r.rows, slices.Clone(values))
}

// Frame returns the rows added so far.
func (r *Rows) Frame() dataframe.DataFrame {
	columns := make([]series.Series, len(r.names))
	for j := range columns {
		columns[j] = r.column(j)
	}
	return Frame(columns...)
}

// Table is short for Table(r.Frame()).
func (r *Rows) Table() Item { return Table(r.Frame()) }

// Plot draws the named columns, or else all the others, against the first. Several curves are
// labelled by their columns' names. A column that is missing or holds text fails the cell.
func (r *Rows) Plot(yLabel string, columns ...string) *figure.Figure {
	if len(r.names) < 2 {
		Check(fmt.Errorf("a plot needs two columns, and there are %q", r.names))
	}
	if columns == nil {
		columns = r.names[1:]
	}
	numbers := func(name string) []float64 {
		j := slices.Index(r.names, name)
		if j < 0 || r.column(j).Type() == series.String {
			Check(fmt.Errorf("no column of numbers is called %q; the columns are %q", name, r.names))
		}
		return r.column(j).Float()
	}
	curves := make([]figure.Series, len(columns))
	for i, name := range columns {
		if curves[i].X, curves[i].Y = numbers(r.names[0]), numbers(name); len(columns) > 1 {
			curves[i].Label = name
		}
	}
	return figure.New(r.names[0], yLabel, curves...)
}

// column returns column j in the narrowest type that holds all of its values.
func (r *Rows) column(j int) series.Series {
	var (
		ints   []int
		floats []float64
		bools  []bool
		texts  []string
	)
	for _, row := range r.rows {
		text := fmt.Sprint(row[j])
		_, named := row[j].(fmt.Stringer)
		switch v := reflect.ValueOf(row[j]); {
		case named:
		case v.CanInt():
			ints, floats = append(ints, int(v.Int())), append(floats, float64(v.Int()))
		case v.CanUint() && int(v.Uint()) >= 0:
			ints, floats = append(ints, int(v.Uint())), append(floats, float64(v.Uint()))
		case v.CanFloat():
			floats, text = append(floats, v.Float()), formatFloats([]float64{v.Float()})[0]
		case v.CanComplex():
			text = fmt.Sprintf("%.4g%+.4gj", real(v.Complex()), imag(v.Complex()))
		case v.Kind() == reflect.Bool:
			bools = append(bools, v.Bool())
		}
		texts = append(texts, text)
	}
	switch len(r.rows) {
	case len(ints):
		return Column(r.names[j], ints)
	case len(floats):
		return Column(r.names[j], floats)
	case len(bools):
		return Column(r.names[j], bools)
	}
	return Column(r.names[j], texts)
}
