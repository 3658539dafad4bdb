package exchange

import (
	"bytes"
	"errors"
	"maps"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/format/arrayfile"
)

func solved(t *testing.T, s isac.Scenario, c *isac.Channel, options ...isac.Option) *isac.Result {
	if c == nil {
		c = must(s.Draw(3))
	}
	return must(isac.ALM{}.Solve(t.Context(), must(isac.NewProblem(s, c, options...))))
}

func sameRatios(a, b isac.Metrics) bool { return nearRatios(a, b, 1e-9) }

func sameChannel(a, b *isac.Channel) bool {
	same := a.Subcarriers() == b.Subcarriers() && a.ArrayPorts() == b.ArrayPorts() && a.UserPorts() == b.UserPorts() && a.Targets() == b.Targets()
	sameMatrix := func(x, y cmat.Matrix) bool { return slices.Equal(x.Data, y.Data) }
	for s := 0; same && s < a.Subcarriers(); s++ {
		x, y := a.Subcarrier(s), b.Subcarrier(s)
		same = slices.EqualFunc(x.H(), y.H(), sameMatrix) && slices.EqualFunc(x.G(), y.G(), sameMatrix)
	}
	return same
}

func TestResultsReadBack(t *testing.T) {
	s := smallScenario()
	with := func(name string, v float64) isac.Scenario { return must(s.Set(name, v)) }
	tilted := isac.FP()
	tilted.Name, tilted.Angle = "tilted χ", 0.3
	results := map[string]*isac.Result{
		"floor":       solved(t, s, nil, isac.WithObjective(isac.SINRFloor(3))),
		"own scheme":  solved(t, s, nil, isac.WithScheme(tilted), isac.WithSeed(math.MaxUint64)),
		"no users":    solved(t, with("users", 0), nil),
		"one user":    solved(t, with("users", 1), nil),
		"no targets":  solved(t, with("targets", 0), nil),
		"no echoes":   solved(t, must(with("targets", 0).Set("clutter", 0)), nil),
		"one antenna": solved(t, with("antennas", 1), nil),
		"unpolarized": solved(t, s, must(isac.NewUnpolarizedChannel(cmat.Matrix{Rows: 3, Cols: 2, Data: []complex128{1, 2i, -1, 1, 3, 1i}}))),
	}
	for name, options := range variants(s) {
		results[name] = solved(t, s, nil, options...)
	}
	maps.Copy(results, extendedResults(t))
	for _, scheme := range isac.Schemes() {
		results[scheme.Name] = solved(t, s, nil, isac.WithScheme(scheme))
	}
	for name, want := range results {
		for _, file := range []string{"r.mat", "r.NPZ"} {
			path := filepath.Join(t.TempDir(), file)
			must(0, WriteResult(path, want))
			written := must(os.ReadFile(path))
			if must(0, WriteResult(path, want)); !bytes.Equal(written, must(os.ReadFile(path))) {
				t.Errorf("%s, %s: a second write changed the bytes", name, file)
			}
			f, original := must(ReadChannel(path, Options{})), want.Problem.Channel()
			if c := f.Channel; len(f.Notes)+len(f.Warnings) > 0 || !sameChannel(c, original) {
				t.Errorf("%s, %s: another channel:\n%v %v", name, file, f, f.Notes)
			}
			got := must(must(ReadDesign(path)).Certify(f.Channel))
			if !sameRatios(want.Metrics, got.Metrics) || math.Abs(got.Value-want.Value) > 1e-8 || got.Status != want.Status || got.Problem.Scheme() != want.Problem.Scheme() || got.Scored {
				t.Errorf("%s, %s: %v %v %s; want %v %v %s", name, file, got.Metrics, got.Value, got.Status, want.Metrics, want.Value, want.Status)
			}
		}
	}
}

func TestVersion1StillOpens(t *testing.T) {
	for _, path := range []string{"testdata/result-v1.mat", "testdata/result-v1.npz"} {
		f := must(ReadDesign(path))
		r := must(f.Certify(must(ReadChannel(path, Options{})).Channel))
		if f.Solver != "alm" || f.Scheme.Name != "dp2" || f.Scenario.UserNoiseDBm != 18 || f.Objective != isac.SINRFloor(5) || r.Status != isac.Converged || math.Abs(r.MinSINRdB()-5) > 0.01 {
			t.Errorf("%s: %+v: %s at %v dB", path, f, r.Status, r.MinSINRdB())
		}
		_, err := ReadChannel(path, Options{Ports: "blocks"})
		wantError(t, path, err, "polarisac wrote this file")
	}
}

func TestOwnDesigns(t *testing.T) {
	s := smallScenario()
	certify := func(r *isac.Result, variables ...arrayfile.Variable) (*isac.Result, error) {
		f, err := ReadDesign(writeFile(t, "own.npz", npz(variables...)))
		if err != nil {
			return nil, err
		}
		f.Scenario, f.Scheme, f.Objective = s, r.Problem.Scheme(), r.Problem.Objective()
		return f.Certify(r.Problem.Channel())
	}
	pr, fp := solved(t, s, nil), solved(t, s, nil, isac.WithScheme(isac.FP()))
	d := pr.Design
	blocks := blockVariables("", d, false)
	W, ptx, prx, pu := blocks[0], blocks[1], blocks[2], blocks[3]
	if got := must(certify(pr, W, ptx, prx, pu)); !sameRatios(got.Metrics, pr.Metrics) || !got.Certificate.Holds() {
		t.Errorf("without F: %+v", got.Certificate)
	}
	if got := must(certify(fp, matrix("W", fp.Design.W))); !sameRatios(got.Metrics, fp.Metrics) {
		t.Errorf("W alone: %v", got.Metrics)
	}
	if got := must(certify(pr, matrix("W", cmat.Scale(2, d.W)), ptx, prx, pu)); math.Abs(got.Certificate.Infeasibility-3) > 1e-9 {
		t.Errorf("four times the power: %+v", got.Certificate)
	}
	for want, variables := range map[string][]arrayfile.Variable{
		"needs the variable W":  {ptx},
		"Ptx has 0 rows":        {W},
		"Ptx is 2×5":            {W, filled("Ptx", 2, 5)},
		"Ptx is complex":        {W, filled("Ptx", 5, 2), prx, pu},
		"has 5 transmit chains": {filled("W", 3, 5)},
		"each of the 2 users":   {filled("W", 5)},
		"F is 4×3":              {W, ptx, prx, pu, filled("F", 4, 3)},
	} {
		_, err := certify(pr, variables...)
		wantError(t, want, err, want)
	}
}

func TestFailedWritesLeaveNothing(t *testing.T) {
	r := solved(t, smallScenario(), nil)
	c, path := r.Problem.Channel(), writeFile(t, "r.mat", []byte("earlier"))
	folder := filepath.Dir(path)
	must(0, CheckWritable(path, c))
	if err := CheckWritable(path+".csv", c); !errors.Is(err, ErrExtension) {
		t.Error(err)
	}
	wantError(t, "no folder", CheckWritable(filepath.Join(folder, "no", "r.mat"), c), "there is no folder")
	wantError(t, "large G", CheckWritable(path, must(must(smallScenario().Set("antennas", 2000)).Draw(1))), "limit")
	wantError(t, "no result", WriteResult(path, nil), "empty")
	r.Design.Pu = nil
	wantError(t, "bad design", WriteResult(path, r), "Pu has 0 rows")
	must(0, os.Chmod(path, 0o400))
	wantError(t, "read-only", WriteChannel(path, c), "read-only")
	if entries := must(os.ReadDir(folder)); len(entries) != 1 || string(must(os.ReadFile(path))) != "earlier" {
		t.Errorf("the folder holds %v", entries)
	}
}

func TestWritingKeepsLinksAndPermissions(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("links need a privilege")
	}
	c, path, link := must(smallScenario().Draw(1)), writeFile(t, "c.npz", nil), filepath.Join(t.TempDir(), "link.npz")
	must(0, os.Symlink(path, link))
	must(0, WriteChannel(link, c))
	if got := must(ReadChannel(path, Options{})).Channel; !reflect.DeepEqual(got.H(), c.H()) || must(os.Stat(path)).Mode() != 0o600 {
		t.Error("the linked file was not replaced as it was")
	}
}
