package exchange

import (
	"fmt"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/format/arrayfile"
	"example.com/polarisac/isac/internal/property"
)

// saved lays matrices out as a user might.
func saved(name string, all []cmat.Matrix, axisLast, inBlocks bool, singleton int) arrayfile.Variable {
	n, rows, cols := len(all), all[0].Rows, all[0].Cols
	order := func(ports int) (stored []int) {
		for port := range ports {
			stored = append(stored, port)
		}
		for antenna := 0; inBlocks && antenna < ports/2; antenna++ {
			stored[antenna], stored[ports/2+antenna] = 2*antenna, 2*antenna+1
		}
		return stored
	}
	v := arrayfile.Variable{Name: name, Shape: []int{n, rows, cols}, Data: make([]complex128, n*rows*cols)}
	if axisLast {
		v.Shape = []int{rows, cols, n}
	}
	for k, m := range all {
		for i, row := range order(rows) {
			for j, col := range order(cols) {
				if axisLast {
					v.Data[(i*cols+j)*n+k] = m.At(row, col)
				} else {
					v.Data[(k*rows+i)*cols+j] = m.At(row, col)
				}
			}
		}
	}
	if singleton <= 3 {
		v.Shape = append(append(append([]int{}, v.Shape[:singleton]...), 1), v.Shape[singleton:]...)
	}
	return v
}

// A file is read rightly with its flags; without them it is read rightly or refused with them.
func TestLayoutsAreNeverMisread(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		s := isac.DefaultScenario()
		size := func(name string) int { return rapid.IntRange(1, 4).Draw(t, name) }
		s.TxAntennas, s.RxAntennas, s.Users, s.Targets, s.Clutter = size("tx"), size("rx"), size("K"), size("T"), size("C")-1
		want := must(s.Draw(1))
		axisLast, inBlocks, singleton := rapid.Bool().Draw(t, "last"), rapid.Bool().Draw(t, "blocks"), rapid.IntRange(0, 6).Draw(t, "singleton")
		data := npz(saved("H", want.H(), axisLast, inBlocks, singleton), saved("G", want.G(), axisLast, inBlocks, singleton), scalar("T", s.Targets))
		for _, axis := range []string{"", map[bool]string{true: "columns", false: "rows"}[axisLast]} {
			got, err := parseChannel(data, Options{UserAxis: axis, Ports: map[bool]string{true: "blocks"}[inBlocks]})
			if err != nil && axis == "" && strings.Contains(err.Error(), "Axis: ") {
				continue
			}
			if err != nil {
				t.Fatal(err)
			}
			if c := got.Channel; c.Targets() != s.Targets || !reflect.DeepEqual(c.H(), want.H()) || !reflect.DeepEqual(c.G(), want.G()) {
				t.Fatalf("misread with --user-axis %q as\n%v", axis, got)
			}
		}
	})
}

// With 2·M_rx scatterers, the shape of G fits both ends; its ranks do not.
func TestEchoesOnTheOtherAxisThanUsersAreRefused(t *testing.T) {
	s := isac.DefaultScenario()
	s.TxAntennas, s.RxAntennas, s.Users, s.Targets, s.Clutter = 4, 4, 3, 4, 4
	c := must(s.Draw(1))
	for _, usersLast := range []bool{false, true} {
		for _, echoesLast := range []bool{false, true} {
			data := npz(saved("H", c.H(), usersLast, false, 9), saved("G", c.G(), echoesLast, false, 9), scalar("T", 4))
			got, err := parseChannel(data, Options{UserAxis: map[bool]string{true: "columns"}[usersLast]})
			if usersLast != echoesLast {
				wantError(t, "mixed axes", err, "--echo-axis last")
			} else if err != nil || len(got.Notes) > 0 || !reflect.DeepEqual(got.Channel.G(), c.G()) {
				t.Errorf("last axes: %t; %v, %v", usersLast, got, err)
			}
		}
	}
}

func TestWhatIsUnderstood(t *testing.T) {
	type file = []arrayfile.Variable
	H := func(shape ...int) file { return file{filled("H", shape...)} }
	sensing := func(h, g []int) file { return file{filled("H", h...), filled("G", g...), scalar("T", 1)} }
	for _, c := range []struct {
		file    file
		options Options
		want    string // in the description, the notes or, after "error: ", the error
	}{
		{H(3, 2, 8), Options{}, "3 users, 4 transmit antennas, polarized"},
		{H(2, 8, 3), Options{}, "3 users, 4 transmit antennas, polarized"},
		{H(3, 8), Options{}, "3 users, 8 transmit antennas, unpolarized"},
		{H(3, 1, 8), Options{}, "3 users, 8 transmit antennas, unpolarized"},
		{H(8), Options{}, "1 user, 8 transmit antennas"},
		{H(4, 4), Options{}, "If its columns are the users, use --user-axis columns"},
		{H(8, 3), Options{}, "error: --user-axis columns:   3 users, 8 transmit"},
		{H(8, 3), Options{UserAxis: "rows"}, "8 users, 3 transmit antennas"},
		{H(2, 8), Options{}, "2 users, 8 transmit antennas, unpolarized"},
		{H(2, 8), Options{}, "use --ports adjacent"},
		{H(2, 8), Options{Ports: "adjacent"}, "1 user, 4 transmit antennas, polarized"},
		{H(1, 2, 8), Options{}, "1 user, 4 transmit antennas, polarized"},
		{H(1, 2, 8), Options{Ports: "none"}, "2 users, 8 transmit antennas"},
		{H(2, 8, 1), Options{}, "error: --ports none --user-axis rows"},
		{H(2, 2, 8), Options{}, "2 users, 4 transmit antennas, polarized"},
		{H(2, 2, 8), Options{}, "If it is 8 users, 1 transmit antenna, polarized, use --user-axis columns"},
		{H(2, 2, 2), Options{}, "error: more than one way"},
		{H(8, 2, 3), Options{}, "error: each axis of 8×2×3 holds with --axes"},
		{H(1, 8, 4, 2), Options{}, "error: K×M matrix. Say what each axis of 8×4×2 holds"},
		{H(3, 8, 2), Options{}, "error: user-pol, antenna-pol  holds H and V"},
		{H(3, 2, 8), Options{UserAxis: "columns"}, "error: contradicts"},
		{H(3, 8), Options{Ports: "blocks"}, "error: contradicts"},
		{H(3, 5, 7), Options{}, "error: H is 3×5×7 complex128, which is none of"},
		{H(5, 3, 2, 8), Options{Var: "[4]"}, "3 users"},
		{H(3, 8), Options{Targets: 2}, "error: need echo channels"},
		{H(0, 8), Options{}, "error: empty"},
		{H(300, 400), Options{}, "error: 300 users"},

		{sensing([]int{2, 2, 8}, []int{4, 8, 8}), Options{}, "1 target, 3 clutter sources, 4 receive antennas"},
		{sensing([]int{2, 8}, []int{6, 8}), Options{}, "1 user, 4 transmit antennas, polarized"},
		{sensing([]int{2, 8, 3}, []int{4, 8, 8}), Options{}, "error: --echo-axis last:  8 scatterers, 2 receive"},
		{sensing([]int{2, 8, 3}, []int{4, 8, 8}), Options{EchoAxis: "first"}, "3 clutter sources"},
		{sensing([]int{3, 2, 8}, []int{3, 6, 6}), Options{}, "error: must be Q×2N×8"},
		{sensing([]int{3, 2, 8}, []int{3, 6, 8}), Options{Targets: 2}, "error: the file's T is 1"},
		{sensing([]int{3, 2, 8}, []int{3, 6, 8}), Options{EchoVar: "G[1:]", Targets: 2}, "2 targets, 0 clutter"},
		{sensing([]int{3, 2, 8}, []int{3, 6, 8}), Options{EchoVar: "G[1:]"}, "If the slice changed that number, use --targets"},
		{sensing([]int{3, 2, 8}, []int{3, 6, 8}), Options{Var: "none"}, "sensing only"},
		{sensing([]int{2, 8}, []int{6, 8}), Options{Ports: "none"}, "2 users, 8 transmit antennas, unpolarized"},
		{sensing([]int{3, 8}, []int{8, 8}), Options{}, "1 target, 0 clutter sources, 8 receive antennas, unpolarized"},
		{sensing([]int{3, 7}, []int{2, 5, 7}), Options{}, "1 clutter source, 5 receive antennas"},
		{sensing([]int{3, 7}, []int{2, 1, 7}), Options{}, "1 clutter source, 1 receive antenna"},
		{sensing([]int{7, 3}, []int{5, 7, 2}), Options{}, "3 users, 7 transmit antennas"},
		{sensing([]int{3, 2, 7}, []int{2, 5, 7}), Options{Ports: "none"}, "3 users, 7 transmit antennas, two ports at each user"},
		{sensing([]int{3, 8}, []int{8, 6}), Options{}, "error: must be Q×N×8"},
		{sensing([]int{3, 8}, []int{2, 4, 8}), Options{EchoAxes: "rx-pol,rx-antenna,antenna"}, "error: G has H and V ports"},
		{file{filled("G", 2, 5, 5), scalar("T", 1)}, Options{}, "error: with --ports none"},
		{file{filled("G", 2, 5, 5), scalar("T", 1)}, Options{Ports: "none"}, "5 receive antennas, 5 transmit antennas, unpolarized"},
		{file{filled("H", 3, 8), filled("echo", 6, 8), filled("places", 3, 3)}, Options{}, "are among echo, select"},
		{sensing([]int{3, 8}, []int{8, 8}), Options{EchoVar: "none"}, "communication only"},
		{file{filled("H", 3, 2, 8), filled("G", 3, 6, 8)}, Options{}, "error: --targets"},
		{file{filled("H", 3, 2, 8), filled("G", 3, 6, 8)}, Options{Targets: 4}, "error: only 3 matrices"},
		{file{filled("H", 3, 2, 8), filled("G", 3, 6, 8), scalar("T", 1e-3)}, Options{Targets: 2}, "T is not a count"},
		{file{filled("H", 3, 2, 8), filled("echo", 3, 6, 8)}, Options{}, "are among echo"},
		{file{filled("H", 3, 2, 8), filled("echo", 3, 6, 8)}, Options{EchoVar: "echo", Targets: 3}, "3 targets"},
		{file{filled("G", 4, 8, 8), scalar("T", 1)}, Options{}, "3 clutter sources"},
		{file{filled("G", 6, 8, 4), scalar("T", 1)}, Options{}, "error: --echo-axis"},
		{file{filled("arr_0", 3, 8), scalar("snr", 3), text("by", "me")}, Options{}, "arr_0 is 3×8"},
		{file{filled("a", 3, 8), filled("b", 4, 8)}, Options{}, "error: --var 'NAME', among:\n  a: 3×8 complex128\n  b: 4×8"},
		{file{filled("H", 3, 8), scalar(formatVariable, 4)}, Options{}, "error: format version 4"},
	} {
		f, err := parseChannel(npz(c.file...), c.options)
		if want, ok := strings.CutPrefix(c.want, "error: "); ok {
			wantError(t, c.want, err, want)
		} else if err != nil || !strings.Contains(f.String()+strings.Join(f.Notes, ""), want) {
			t.Errorf("%v, %v; want %q", f, err, want)
		}
	}
}

func TestColumnsAreTransposedAndConjugatedOnRequest(t *testing.T) {
	for conjugate, want := range map[bool]complex128{false: 6 + 1i, true: 6 - 1i} {
		f := must(parseChannel(npz(filled("H", 3, 2)), Options{UserAxis: "columns", Conjugate: conjugate}))
		if got := f.Channel.H()[1].At(0, 2*2); got != want {
			t.Errorf("user 2, antenna 3: %v, want %v", got, want)
		}
	}
}

func TestCellsAndStructs(t *testing.T) {
	want := must(ReadChannel(examples+"echoes.npz", Options{})).Channel
	for _, o := range []Options{{}, {Var: "users.H"}, {Var: "run"}, {Var: "run.H(:,:,:)"}} {
		got := must(ReadChannel("testdata/cells.mat", o)).Channel
		if !reflect.DeepEqual(got.H(), want.H()) || !reflect.DeepEqual(got.G(), want.G()) || got.Targets() != 2 {
			t.Errorf("%+v gave another channel", o)
		}
	}
	rows := must(ReadChannel("testdata/cells.mat", Options{Var: "vectors", EchoVar: "none"})).Channel
	if rows.Polarized() || rows.Users() != 3 || rows.H()[2].At(0, 2) != want.H()[2].At(0, 1) {
		t.Error("the cell of vectors was misread")
	}
	_, err := ReadChannel(examples+"campaign.mat", Options{})
	wantError(t, "a cell of structs", err, "campaign.mat: runs is 1×2 cell of 1×1 struct", "--var 'runs{N}'", "'runs{:}.FIELD'")
	_, err = ReadChannel("testdata/cells.mat", Options{Var: "users"})
	wantError(t, "a struct array", err, "fields (H)")
}

func TestOtherPeoplesFiles(t *testing.T) {
	if _, err := os.Stat(outside); err != nil {
		t.Skip("the files are not part of this repository")
	}
	s := isac.DefaultScenario()
	s.UserNoiseDBm = 30
	for selector, optimum := range map[string]float64{"H_total{1}": 47.479545, "H_total{2}": 79.497982, "H_total{3}": 124.946289} {
		_, err := ReadChannel(outside+"hybrid_precoding_channel.mat", Options{Var: selector})
		wantError(t, selector, err, "×4", "--user-axis columns")
		f := must(ReadChannel(outside+"hybrid_precoding_channel.mat", Options{Var: selector, UserAxis: "columns"}))
		p := must(isac.NewProblem(s, f.Channel))
		bound, reached := must(p.SINRBound()), must(isac.ALM{}.Solve(t.Context(), p)).MinSINRdB()
		if math.Abs(bound-optimum) > 1e-6 || math.Abs(reached-isac.DB(optimum)) > 0.001 {
			t.Errorf("%s: bound %v, alm %v dB; want %v", selector, bound, reached, optimum)
		}
	}
	_, err := ReadChannel(outside+"miso_downlink_channel.mat", Options{})
	wantError(t, "the whole array", err, "1×8×4×2", "--axes")
	c := must(ReadChannel(outside+"miso_downlink_channel.mat", Options{Var: "channel(:,:,:,1)", UserAxis: "columns"})).Channel
	if c.Users() != 4 || c.TxAntennas() != 8 {
		t.Errorf("%d users, %d antennas", c.Users(), c.TxAntennas())
	}
}

func FuzzReadChannel(f *testing.F) {
	f.Add(must(os.ReadFile("testdata/cells.mat")), "run", "", "")
	f.Add(must(os.ReadFile("testdata/ragged.mat")), "links.coeff", "", "user,antenna,path")
	f.Add(must(os.ReadFile("testdata/ragged.mat")), "runs{:}.user{:}.h", "", "draw,antenna-pol,antenna")
	f.Add(must(os.ReadFile("../internal/format/arrayfile/testdata/v73.mat")), "users.H", "none", "user,user-pol,draw,antenna")
	f.Add(must(os.ReadFile("testdata/result-v1.mat")), "", "", "")
	f.Add(must(os.ReadFile("testdata/result-v3.mat")), "H", "none", "subcarrier,pool,user-pol,antenna")
	f.Add(must(os.ReadFile("../cmd/isac/testdata/cases/group_per_snapshot.h5")), "snap_*.H", "", "subcarrier,pool,antenna")
	f.Add(must(os.ReadFile(examples+"unpolarized.mat")), "", "", "")
	f.Add(must(os.ReadFile(examples+"downlink.npy")), "(1:2,:)", "none", "")
	f.Fuzz(func(t *testing.T, data []byte, users, echoes, axes string) {
		if file, err := parseChannel(data, Options{Var: users, EchoVar: echoes, Axes: axes, SkipBlocked: true}); err == nil && file.Channel.Users()+file.Channel.Targets() == 0 {
			t.Errorf("accepted a channel with nothing to serve:\n%v", file)
		}
	})
}

func TestGitLFSPointersAreNamed(t *testing.T) {
	path := writeFile(t, "H.mat", []byte("version https://git-lfs.github.com/spec/v1\noid sha256:"+strings.Repeat("4d", 32)+"\nsize 12345\n"))
	failure := func(_ any, err error) error { return err }
	for _, err := range []error{failure(ReadChannel(path, Options{})), failure(ReadDesign(path)), failure(ReadScene(path)), failure(ReadScenario(path))} {
		wantError(t, "a pointer", err, "H.mat: this is a Git LFS pointer", "git lfs pull")
	}
}

func TestPatternsSelectInNaturalOrder(t *testing.T) {
	var file []arrayfile.Variable
	for _, n := range []int{10, 9, 100, 1} {
		v := filled(fmt.Sprintf("h_%d_dl", n), 2, 3, 4)
		v.Data[12] = complex(float64(n), 0)
		file = append(file, v)
	}
	data := npz(append(file, filled("h_2_ul", 5))...)
	for i, want := range []int{1, 9, 10, 100} { // the slice applies to each match
		if f := must(parseChannel(data, Options{Var: "h_*_dl[1]", Axes: "draw,user,antenna", Draw: i + 1})); f.Draws != 4 || firstEntries(f.Channel)[0] != want {
			t.Errorf("realization %d of %d starts with %v, want %d", i+1, f.Draws, firstEntries(f.Channel), want)
		}
	}
	for selector, want := range map[string]string{"g_*": "g_* matches no name", "h_*[1,2]": "at h_2_ul is 5 complex128: give at most 1"} {
		_, err := parseChannel(data, Options{Var: selector})
		wantError(t, selector, err, want)
	}
}
