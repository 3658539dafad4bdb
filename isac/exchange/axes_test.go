package exchange

import (
	"fmt"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/format/arrayfile"
	"example.com/polarisac/isac/internal/property"
)

// spread saves the matrices of every draw with the axes in the order of the words. The words
// "counter", "row" and "row-pol" stand for a side's own. Each entry is split between two paths, and
// the second entry of the axis "first" is a decoy.
func spread(name string, draws [][]cmat.Matrix, words []string) arrayfile.Variable {
	m := draws[0][0]
	sizes := map[string]int{"draw": len(draws), "counter": len(draws[0]), "row": m.Rows / 2, "row-pol": 2, "antenna": m.Cols / 2, "antenna-pol": 2, "path": 2, "part": 2, "first": 2}
	v := arrayfile.Variable{Name: name, Type: arrayfile.Real}
	for _, word := range words {
		v.Shape = append(v.Shape, sizes[word])
	}
	for place := range (&arrayfile.Array{Shape: v.Shape}).Len() {
		at := map[string]int{}
		for _, word := range slices.Backward(words) {
			at[word], place = place%sizes[word], place/sizes[word]
		}
		z := draws[at["draw"]][at["counter"]].At(2*at["row"]+at["row-pol"], 2*at["antenna"]+at["antenna-pol"])
		v.Data = append(v.Data, complex([]float64{real(z), imag(z)}[at["part"]]*[]float64{2, -1}[at["path"]]+float64(at["first"]), 0))
	}
	return v
}

func TestNamedAxesInAnyOrder(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		s := isac.DefaultScenario()
		size := func(name string) int { return rapid.IntRange(1, 2).Draw(t, name) }
		s.TxAntennas, s.RxAntennas, s.Users, s.Targets, s.Clutter = size("tx")+1, size("rx"), size("K"), size("T"), 1
		var H, G [][]cmat.Matrix
		for seed := range size("draws") + 1 {
			c := must(s.Draw(uint64(seed)))
			H, G = append(H, c.H()), append(G, c.G())
		}
		words := []string{"row", "draw", "counter", "row-pol", "antenna", "antenna-pol", "path", "part", "first"}
		h, g := rapid.Permutation(words[1:]).Draw(t, "H"), rapid.Permutation(words).Draw(t, "G")
		draw := rapid.IntRange(1, len(H)).Draw(t, "draw")
		got, err := parseChannel(npz(spread("H", H, h), spread("G", G, g)), Options{
			Axes:     strings.NewReplacer("counter", "user", "row", "user").Replace(strings.Join(h, ",")),
			EchoAxes: strings.NewReplacer("counter", "scatterer", "row-pol", "rx-pol", "row", "rx-antenna").Replace(strings.Join(g, ",")),
			Draw:     draw, Targets: s.Targets,
		})
		if err != nil || !reflect.DeepEqual(got.Channel.H(), H[draw-1]) || !reflect.DeepEqual(got.Channel.G(), G[draw-1]) {
			t.Fatalf("%v, %v", got, err)
		}
	})
}

func TestReportedAxesEqualTheReading(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		shape := func(name string) []int {
			return rapid.SliceOfN(rapid.SampledFrom([]int{1, 1, 2, 2, 3, 4}), 1, 4).Draw(t, name)
		}
		file := []arrayfile.Variable{filled("H", shape("H")...)}
		o := Options{UserAxis: rapid.SampledFrom([]string{"", "rows", "columns"}).Draw(t, "axis"), Ports: rapid.SampledFrom([]string{"", "", "adjacent", "blocks", "none"}).Draw(t, "ports")}
		if rapid.Bool().Draw(t, "sensing") {
			file = append(file, filled("G", shape("G")...), scalar("T", 1))
		}
		want, err := parseChannel(npz(file...), o)
		if err != nil {
			return
		}
		named := Options{Axes: want.Axes, EchoAxes: want.EchoAxes}
		_, flags, _ := strings.Cut(want.String(), "Read as ")
		if flags, named.Ports, _ = strings.Cut(flags, " --ports "); flags != strings.TrimSuffix("--axes "+want.Axes+" --echo-axes "+want.EchoAxes, " --echo-axes ") {
			t.Fatal(want)
		}
		if got, err := parseChannel(npz(file...), named); err != nil || !reflect.DeepEqual(got.Channel, want.Channel) {
			t.Fatalf("%v\nbut %v, %v", want, got, err)
		}
	})
}

func realPart(name string, shape ...int) arrayfile.Variable {
	v := filled(name, shape...)
	v.Type = arrayfile.Real
	return v
}

func TestAxesAreChecked(t *testing.T) {
	data := npz(filled("H", 5, 3, 8), filled("odd", 3, 2, 7), realPart("re", 3, 8), realPart("im", 8, 3), filled("echo", 4, 3, 6, 8))
	for want, o := range map[string]Options{
		"--axes has 2 words. Say what each axis of 5×3×8": {Axes: "user,antenna"},
		`did you mean "antenna"?`:                         {Axes: "draw,user,antennas"},
		"user twice, and no antenna":                      {Axes: "draw,user,user"},
		"part twice":                                      {Axes: "part,part,antenna"},
		"has no antenna":                                  {Axes: "draw,user,path"},
		"user-pol to an axis of 3":                        {Axes: "user,user-pol,antenna"},
		"no axis can be a part":                           {Var: "odd", Axes: "user,part,antenna"},
		"H and V port, but it has 7 entries":              {Var: "odd", Axes: "user,user-pol,antenna"},
		"--ports none contradicts":                        {Var: "odd", Axes: "user,antenna-pol,antenna", Ports: "none"},
		"--ports blocks has no effect":                    {Var: "odd", Axes: "user,antenna-pol,antenna", Ports: "blocks"},
		"--user-axis contradicts":                         {Axes: "draw,user,antenna", UserAxis: "columns"},
		"the realizations are 1 to 5":                     {Axes: "draw,user,antenna", Draw: 6},
		"no axis counts realizations":                     {Var: "re", Draw: 2},
		"must have one shape":                             {Var: "re", ImagVar: "im"},
		"is for two real arrays":                          {ImagVar: "im"},
		"which holds the real parts":                      {Var: "re", ImagVar: "re"},
		"select them with --echo-var":                     {Var: "re", EchoAxes: "rx-antenna,antenna"},
		"with 5 realizations, but echo":                   {Axes: "draw,user,antenna", Ports: "adjacent", EchoVar: "echo", EchoAxes: "draw,scatterer,rx-antenna,antenna", Targets: 1},
		"the transmit antennas must agree":                {Axes: "draw,user,antenna", Ports: "adjacent", EchoVar: "echo", EchoAxes: "first,scatterer,antenna,rx-antenna", Targets: 1},
	} {
		_, err := parseChannel(data, o)
		wantError(t, fmt.Sprintf("%+v", o), err, want)
	}
	v := filled("H", 4, 2, 3)
	v.Data[2*6+4] = complex(math.NaN(), 0)
	must(parseChannel(npz(v), Options{Axes: "draw,user,antenna"}))
	_, err := parseChannel(npz(v), Options{Axes: "draw,user,antenna", Draw: 3})
	wantError(t, "a NaN in draw 3", err, "NaN at (3,2,2)")
}

func TestDoubtfulReadingsAreWarnedOf(t *testing.T) {
	type file = []arrayfile.Variable
	for _, c := range []struct {
		file    file
		options Options
		want    string // "" for no warning
	}{
		{file{filled("H", 3, 2, 8)}, Options{}, ""},
		{file{filled("h", 3, 2, 8)}, Options{}, "An axis of 2 in h"},
		{file{filled("H", 2, 8, 3)}, Options{}, "An axis of 2 in H"},
		{file{realPart("H", 3, 2, 8)}, Options{}, "An axis of 2 in H"},
		{file{filled("H", 5, 3, 2, 8)}, Options{Var: "H[0]"}, "An axis of 2 in H[0]"},
		{file{filled("h", 3, 2, 8)}, Options{Ports: "adjacent"}, ""},
		{file{filled("h", 3, 2, 8)}, Options{Axes: "user,user-pol,antenna"}, ""},
		{file{filled("h", 3, 2, 8), filled("G", 3, 6, 8)}, Options{Targets: 1}, ""},
		{file{filled("H", 2, 8), filled("G", 6, 8)}, Options{Targets: 1}, "If it is 2 users, 8 transmit antennas, unpolarized, use --ports none"},
		{file{filled("H", 2, 8), filled("G", 6, 8)}, Options{Targets: 1, Ports: "adjacent"}, ""},
		{file{filled("H", 1, 2, 8), filled("G", 6, 8)}, Options{Targets: 1}, ""},
		{file{filled("H", 3, 2, 8)}, Options{Ports: "none"}, "An axis of 2 in H"},
		{file{filled("H", 3, 2, 8), scalar("subcarriers", 3)}, Options{}, "If that axis counts subcarriers"},
		{file{filled("H", 5, 2, 8)}, Options{}, "5 users on 4 transmit antennas"},
		{file{filled("H", 3, 8)}, Options{Axes: "antenna,user"}, "8 users on 3 transmit antennas"},
		{file{filled("H", 5, 3, 2, 8), filled("G", 5, 6, 8)}, Options{Axes: "draw,user,user-pol,antenna", Targets: 1}, "If that axis counts the realizations"},
		{file{realPart("H", 3, 8), realPart("H_imag", 3, 8)}, Options{}, "use --imag-var 'H_imag'"},
		{file{realPart("Hr", 3, 8), realPart("Hi", 3, 8)}, Options{Var: "Hr[:2]"}, "use --imag-var 'Hi[:2]'"},
		{file{realPart("csi_I", 3, 8), realPart("csi_Q", 3, 8)}, Options{Var: "csi_I"}, "use --imag-var 'csi_Q'"},
		{file{realPart("chanRe", 3, 8), realPart("chanIm", 3, 8)}, Options{Var: "chanRe"}, "use --imag-var 'chanIm'"},
		{file{realPart("Hr", 3, 8), realPart("Hi", 3, 8)}, Options{Var: "Hr", ImagVar: "Hi"}, ""},
		{file{realPart("H", 3, 8), realPart("Hi", 8, 3), realPart("distance", 3, 8)}, Options{}, ""},
	} {
		f := must(parseChannel(npz(c.file...), c.options))
		if got := strings.Join(f.Warnings, "\n"); !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%v\nwarns %q; want %q", f, got, c.want)
		}
	}
	if f := must(parseChannel([]byte("1.5,2,3,4\n5,6,7,8\n"), Options{})); len(f.Warnings) != 1 || !strings.Contains(f.Warnings[0], "only real numbers") {
		t.Errorf("real text: %q", f.Warnings)
	}
}

// With a chain on each port, the array is an unpolarized one of twice the antennas.
func TestSinglePortUsersBeforeADualPolarizedArray(t *testing.T) {
	s := isac.DefaultScenario()
	plain := must(ReadChannel(examples+"downlink.npy", Options{Axes: "antenna,user"})).Channel
	optimum := isac.DB(must(must(isac.NewProblem(s, plain)).SINRBound()))
	for _, ports := range []string{"adjacent", "blocks"} {
		c := must(ReadChannel(examples+"downlink.npy", Options{Axes: "antenna,user", Ports: ports})).Channel
		if stored := map[string]int{"adjacent": 1, "blocks": 8}[ports]; c.TxAntennas() != 8 || c.H()[3].At(0, 1) != plain.H()[3].At(0, 2*stored) {
			t.Errorf("%s: the first antenna's V port is not entry %d", ports, stored)
		}
		p := must(isac.NewProblem(s, c, isac.WithScheme(must(isac.SchemeByName("dp2")))))
		if got := must(isac.ALM{}.Solve(t.Context(), p)).MinSINRdB(); math.Abs(got-optimum) > 0.01 {
			t.Errorf("%s: %v dB, want %v", ports, got, optimum)
		}
	}
}

// make.py describes the cells.
func TestCellsAddAxes(t *testing.T) {
	const path = "testdata/ragged.mat"
	entry := func(o Options, user, antenna int) complex128 {
		return must(ReadChannel(path, o)).Channel.H()[user].At(0, 2*antenna)
	}
	for want, o := range map[complex128]Options{
		3 * 23: {Var: "links.coeff", Axes: "user,antenna,path", SkipBlocked: true},
		23:     {Var: "links(:).coeff", Axes: "user,antenna,first", SkipBlocked: true},
		213:    {Var: "grid", Axes: "user,draw,antenna", Draw: 3},
		113:    {Var: "runs{:}.user{:}.h", Axes: "draw,user,antenna", Draw: 2},
		13:     {Var: "runs{1}.user{:}.h(:,[1 2 3 4])"},
	} {
		if got := entry(o, 1, 3); got != want {
			t.Errorf("%+v: %v, want %v", o, got, want)
		}
	}
	if f := must(ReadChannel(path, Options{Var: "links.coeff", Axes: "user,antenna,path", SkipBlocked: true})); !slices.Equal(f.Skipped, []int{1}) {
		t.Errorf("skipped %v", f.Skipped)
	}
	for want, o := range map[string]Options{
		"links.coeff{2} is empty":         {Var: "links.coeff", Axes: "user,antenna,path"},
		"They differ along the axis draw": {Var: "links.coeff", Axes: "user,antenna,draw", SkipBlocked: true},
		"each axis of 3×4×3":              {Var: "links.coeff", SkipBlocked: true},
		"each axis of 2×3×4":              {Var: "grid"},
	} {
		_, err := ReadChannel(path, o)
		wantError(t, o.Var, err, want)
	}
}

func TestOtherPeoplesDraws(t *testing.T) {
	if _, err := os.Stat(outside); err != nil {
		t.Skip("the files are not part of this repository")
	}
	for _, c := range []struct {
		file    string
		options Options
		optimum float64
	}{
		{"raytracing_first20.mat", Options{Axes: "draw,user,antenna"}, -2.9505},
		{"raytracing_first20.mat", Options{Axes: "draw,user,antenna", Draw: 2}, -2.9450},
		{"raytracing_first20.mat", Options{Axes: "draw,user,antenna", Draw: 3}, 5.9776},
		{"swipt_mimo_subband_2.mat", Options{Var: "Channel{1}.subbandGain", Axes: "draw,antenna,user"}, 4.4945},
	} {
		p := must(isac.NewProblem(isac.DefaultScenario(), must(ReadChannel(outside+c.file, c.options)).Channel))
		if bound, reached := isac.DB(must(p.SINRBound())), must(isac.ALM{}.Solve(t.Context(), p)).MinSINRdB(); math.Abs(bound-c.optimum) > 1e-4 || math.Abs(reached-c.optimum) > 0.002 {
			t.Errorf("%s %+v: bound %v dB, alm %v dB; want %v", c.file, c.options, bound, reached, c.optimum)
		}
	}
}
