package nb

import (
	"fmt"
	"math"
	"math/cmplx"
	"reflect"
	"strconv"
	"strings"

	"github.com/go-gota/gota/dataframe"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/check"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/experiment"
	"example.com/polarisac/isac/figure"
	"example.com/polarisac/isac/internal/settings/catalog"
)

// A displayed matrix is cut to this size.
const maxMatrixRows, maxMatrixCols = 12, 8

// Display shows each value below the cell, in the form that suits its type. It is the counterpart
// of leaving out the semicolon in MATLAB:
//
//	nb.Display(scenario, "The transmit beamformer:", result.Design.W, result)
//
// A scenario, problem, channel, matrix, design, result, check or data frame becomes a table. The
// results of a sweep become their [SweepSummary], with means in dB. A figure becomes a picture, and an
// [Item] is shown as by [Show]. Any other value is printed as text.
//
// Of a large matrix, the first 12 rows and 8 columns are shown; fmt.Println prints all of it.
func Display(values ...any) {
	items := make([]Item, len(values))
	for i, value := range values {
		items[i] = itemOf(value)
	}
	Show(items...)
}

func itemOf(value any) Item {
	if v := reflect.ValueOf(value); v.Kind() == reflect.Pointer && v.IsNil() {
		return Text("nil (%T)", value)
	}
	switch v := value.(type) {
	case Item:
		return v
	case isac.Scenario:
		return scenarioItem(v)
	case *isac.Problem:
		return problemItem(v)
	case *isac.Channel:
		return channelItem(v)
	case cmat.Matrix:
		return matrixItem("Matrix", v)
	case *isac.Design:
		return designItem(v)
	case isac.Design:
		return designItem(&v)
	case *isac.Point:
		return Group(designItem(&v.Design), Text("Auxiliary variables: a = %.4g, b = %.4g", v.A, v.B))
	case *isac.Result:
		return resultItem(v)
	case *experiment.Results:
		return SweepSummary(v, experiment.MeanDB)
	case check.Result:
		return Checks(v)
	case isac.Metrics:
		return Text("SINR (linear): %.4g\nSCNR (linear): %.4g", v.SINR, v.SCNR)
	case isac.Result:
		return resultItem(&v)
	case []check.Result:
		return Checks(v...)
	case *figure.Figure:
		return Figure(v)
	case dataframe.DataFrame:
		return Table(v)
	case *Rows:
		return v.Table()
	case float64, complex128, []float64, []complex128:
		return Text("%.4g", v)
	case error, fmt.Stringer:
		return Text("%v", v)
	}
	if v := reflect.ValueOf(value); v.Kind() == reflect.Pointer {
		return itemOf(v.Elem().Interface())
	}
	return Text("%+v", value)
}

// withoutTeX turns the label of a setting into plain text.
var withoutTeX = strings.NewReplacer("$", "", `\mathrm`, "", "{", "", "}", "", "^2", "²", `\lambda`, "λ", `\sigma`, "σ", `\chi`, "χ", `\rho`, "ρ")

// scenarioItem has a row for each field, except for the optional fields that are not set.
func scenarioItem(s isac.Scenario) Item {
	rows := NewRows("field", "value", "meaning")
	for field, value := range reflect.ValueOf(s).Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		setting, _ := catalog.Find(name)
		flatChannel := field.Name == "DelaySpreadNs" && s.Subcarriers > 1 // its 0 is a value, not a default
		if !value.IsZero() || !setting.ZeroIsDefault || flatChannel {
			rows.Add(field.Name, fmt.Sprint(value), withoutTeX.Replace(setting.Label))
		}
	}
	return rows.Table()
}

func problemItem(p *isac.Problem) Item {
	if p.Channel() == nil {
		return Text("An empty problem. Make one with nb.Problem or isac.NewProblem.")
	}
	objective := "that of the solver"
	if p.Objective().Kind != "" {
		objective = p.Objective().String()
	}
	return Group(Text("Scheme: %s. Objective: %s.", withChanges(p.Scheme().Name, p), objective), scenarioItem(p.Scenario()))
}

func channelItem(c *isac.Channel) Item {
	rows := NewRows("transmit antennas", "receive antennas", "users", "targets", "clutter sources", "subcarriers",
		"ports per array antenna", "ports per user")
	rows.Add(c.TxAntennas(), c.RxAntennas(), c.Users(), c.Targets(), c.Clutter(), c.Subcarriers(), c.ArrayPorts(), c.UserPorts())
	return rows.Table()
}

func resultItem(r *isac.Result) Item {
	if len(r.Subcarriers) > 0 {
		return Group(Summary(r), Text("The minima are means in dB over %d subcarriers. Display Subcarriers[s] for one subcarrier.", len(r.Subcarriers)))
	}
	return Group(Summary(r), Table(Receivers(r)))
}

// designItem shows the blocks that d has. A gradient may leave some of them empty.
func designItem(d *isac.Design) Item {
	var items []Item
	if len(d.W.Data) > 0 {
		items = append(items, matrixItem("W, the transmit beamformer", d.W))
	}
	tx, rx, users := d.Weights()
	names := []string{"Ptx, the transmit polarizations", "Prx, the receive polarizations", "Pu, the users' polarizations"}
	for i, group := range [][][2]complex128{tx, rx, users} {
		m := cmat.New(2, len(group))
		for j, p := range group {
			m.SetCol(j, cmat.Column(p[0], p[1]))
		}
		if len(group) > 0 {
			items = append(items, matrixItem(names[i]+" (row 0 is H, row 1 is V)", m))
		}
	}
	if len(d.F.Data) > 0 {
		items = append(items, matrixItem("F, the receive filters", d.F))
	}
	if items == nil {
		return Text("An empty design.")
	}
	return Group(items...)
}

// matrixItem labels rows and columns with their indices in Go, which count from 0.
func matrixItem(name string, m cmat.Matrix) Item {
	if len(m.Data) == 0 || len(m.Data) != m.Rows*m.Cols {
		return Text("%s: %v with %d entries", name, m.Shape(), len(m.Data))
	}
	title := fmt.Sprintf("%s: %v", name, m.Shape())
	shown := m.Block(0, 0, min(m.Rows, maxMatrixRows), min(m.Cols, maxMatrixCols))
	if shown.Shape() != m.Shape() {
		title += fmt.Sprintf(", of which the first %v entries are shown", shown.Shape())
	}
	isReal, header, numeric := shown.Im().Norm() == 0, []string{"row"}, []bool{true}
	for j := range shown.Cols {
		header, numeric = append(header, "column "+strconv.Itoa(j)), append(numeric, true)
	}
	cells := [][]string{header}
	for i := range shown.Rows {
		row := []string{strconv.Itoa(i)}
		for _, z := range shown.Row(i).Data {
			row = append(row, formatEntry(z, isReal))
		}
		cells = append(cells, row)
	}
	return Group(Text("%s", title), HTML(htmlTable(cells, numeric, ""), plainTable(cells, "")))
}

// formatEntry writes a part that is only rounding error beside the other part as 0.
func formatEntry(z complex128, isReal bool) string {
	re, im := real(z), imag(z)
	if cmplx.IsInf(z) {
		return fmt.Sprint(z)
	}
	if math.Abs(re) <= 1e-14*math.Abs(im) {
		re = 0
	}
	if math.Abs(im) <= 1e-14*math.Abs(re) {
		im = 0
	}
	if isReal {
		return fmt.Sprintf("%.4g", re)
	}
	return fmt.Sprintf("%.3g%+.3gj", re, im)
}
