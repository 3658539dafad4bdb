package exchange

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/format/arrayfile"
)

// DesignFile is a stored design, with the settings to hold it against: those of a result file, and
// the paper's for any other file. Change them before calling [DesignFile.Certify].
type DesignFile struct {
	Design    *isac.Design // what the file lacks is empty
	Scenario  isac.Scenario
	Scheme    isac.Scheme
	Objective isac.Objective
	Solver    string // the name that a result file gives; "" for any other file
	Seed      uint64 // of the problem; it sets the angles of tilted users

	// Variant is nil for the plain problem. Its terms and constraints have only their names: set their
	// At to certify with them, or see [DesignFile.Warnings].
	Variant *isac.Variant

	achieved *isac.Metrics // the ratios in a result file, to tell its channel from another
	scored   bool          // whether even that channel is not the one that the design was made for
}

// ReadDesign reads W, Ptx, Prx, Pu and F, as [WriteResult] describes them, from a result file or
// from a MAT or NPZ file of your own. Only W is required, and complex polarizations make the scheme
// elliptical. [ReadChannel] reads the channel of a result file.
func ReadDesign(path string) (*DesignFile, error) { return withArrays(path, readDesign) }

// ReadBlocks reads those of W, Ptx, Prx, Pu and F that a file has, such as for [isac.Variant.Hold].
func ReadBlocks(path string) (*isac.Design, error) {
	return withArrays(path, func(file *arrayfile.Array) (*isac.Design, error) {
		if _, err := isOurs(file); err != nil {
			return nil, err
		}
		return readBlocks(file, "")
	})
}

func readDesign(file *arrayfile.Array) (*DesignFile, error) {
	ours, err := isOurs(file)
	if err != nil {
		return nil, err
	}
	if !file.Has("W") {
		list, _ := file.Contents()
		return nil, fmt.Errorf("a design needs the variable W, but the file's variables begin with:\n%s", list)
	}
	d, err := readBlocks(file, "")
	if err != nil {
		return nil, err
	}
	f := &DesignFile{Design: d, Scenario: isac.DefaultScenario(), Scheme: isac.PR(), Objective: isac.Linear()}
	if ours && file.Has("solver") {
		if err := errors.Join(f.readSettings(file), f.readOutcome(file)); err != nil {
			return nil, err
		}
	}
	if len(d.PtxImag)+len(d.PrxImag)+len(d.PuImag) > 0 {
		f.Scheme.Elliptical = true
	}
	return f, nil
}

// readBlocks is the inverse of blockVariables. What the file lacks is empty.
func readBlocks(file *arrayfile.Array, prefix string) (*isac.Design, error) {
	d := &isac.Design{}
	var tx, rx, users [][2]complex128
	var errs [5]error
	d.W, errs[0] = readMatrix(file, prefix+"W")
	tx, errs[1] = readPolarizations(file, prefix+"Ptx")
	rx, errs[2] = readPolarizations(file, prefix+"Prx")
	users, errs[3] = readPolarizations(file, prefix+"Pu")
	d.F, errs[4] = readMatrix(file, prefix+"F")
	if err := errors.Join(errs[:]...); err != nil {
		return nil, err
	}
	d.SetWeights(tx, rx, users)
	return d, nil
}

func (f *DesignFile) readOutcome(file *arrayfile.Array) error {
	sinr, sinrErr := readReals(file, "sinr")
	scnr, scnrErr := readReals(file, "scnr")
	if f.scored = file.Has("scored"); len(sinr)+len(scnr) > 0 {
		f.achieved = &isac.Metrics{SINR: sinr, SCNR: scnr}
	}
	return errors.Join(sinrErr, scnrErr)
}

// readMatrix takes a vector of NumPy's as a column.
func readMatrix(file *arrayfile.Array, name string) (cmat.Matrix, error) {
	if !file.Has(name) {
		return cmat.Matrix{}, nil
	}
	shape, entries, err := readNumbers(file, name)
	if err != nil || len(entries) == 0 {
		return cmat.Matrix{}, err
	}
	d := squeezed(append(shape[:len(shape):len(shape)], 1), 2)
	if len(d) > 2 {
		return cmat.Matrix{}, fmt.Errorf("%s is %s: it must be a matrix", name, arrayfile.Dimensions(shape))
	}
	return cmat.Matrix{Rows: d[0], Cols: d[1], Data: entries}, nil
}

func readPolarizations(file *arrayfile.Array, name string) (all [][2]complex128, err error) {
	m, err := readMatrix(file, name)
	if err != nil {
		return nil, err
	}
	if m.Cols != 2 && len(m.Data) > 0 && len(m.Data) != 2 {
		return nil, fmt.Errorf("%s is %d×%d: it must have two columns, H and V, and a row for each RF chain or user", name, m.Rows, m.Cols)
	}
	for i := 0; i < len(m.Data); i += 2 {
		all = append(all, [2]complex128(m.Data[i:]))
	}
	return all, nil
}

func (f *DesignFile) readSettings(file *arrayfile.Array) (err error) {
	f.readSizes(file)
	names := []string{"power_dbm", "user_noise_dbm", "radar_noise_dbm", "rho", "spacing", "radar_streams"}
	if file.Has("chi") { // of a drawn channel
		names = append(names, "paths", "chi")
	}
	for _, name := range names {
		value, err := readScalar(file, name)
		if err != nil {
			return err
		}
		if f.Scenario, err = f.Scenario.Set(name, value); err != nil {
			return err
		}
	}
	var scheme, settings, objective string
	var errs [5]error
	f.Solver, errs[0] = readText(file, "solver")
	scheme, errs[1] = readText(file, "scheme")
	settings, errs[2] = readText(file, "scheme_settings")
	objective, errs[3] = readText(file, "objective")
	f.Variant, errs[4] = readVariant(file)
	if err := errors.Join(errs[:]...); err != nil {
		return err
	}
	if json.Unmarshal([]byte(settings), &f.Scheme) != nil || f.Scheme.Name != scheme { // someone edited the name
		if f.Scheme, err = isac.SchemeByName(scheme); err != nil {
			return err
		}
	}
	if f.Seed, err = readSeed(file); err != nil {
		return err
	}
	if objective != sumRate {
		f.Objective.Kind = isac.ObjectiveKind(objective)
	}
	if f.Objective.Kind == isac.KindFloor {
		f.Objective.MinSINRdB, err = readScalar(file, "sinr_floor_db")
	}
	return err
}

// readSeed reads a number, or the text that stands for one above 2⁵³.
func readSeed(file *arrayfile.Array) (uint64, error) {
	if !file.Has("seed") {
		return 0, nil
	}
	if digits, err := readText(file, "seed"); err == nil {
		return strconv.ParseUint(digits, 10, 64)
	}
	seed, err := readScalar(file, "seed")
	return uint64(max(0, min(seed, 1<<53))), err
}

// readSizes takes the sizes from the design and the shape of G, without loading G.
func (f *DesignFile) readSizes(file *arrayfile.Array) {
	i := slices.Index(file.Fields, "G")
	if i < 0 || len(file.Heading(i).Shape) != 3 {
		return
	}
	s, shape := &f.Scenario, file.Heading(i).Shape
	s.Users, s.Targets = len(f.Design.Pu), f.Design.F.Cols
	s.Clutter, s.RxAntennas, s.TxAntennas = max(0, shape[0]-s.Targets), shape[1]/2, shape[2]/2
}

// Certify evaluates the design on a channel and tests the KKT conditions; it optimizes nothing.
// The columns of W set the number of radar streams. Without F the best filters are used, and
// polarizations that the scheme holds fixed may be absent too. The result's solver is "stored".
//
// The result is [isac.Result.Scored], and so gives no advice about solvers, if the ratios are not
// those in the file, as on another channel, or if an own function is lacking.
func (f *DesignFile) Certify(c *isac.Channel) (*isac.Result, error) {
	if c == nil || f == nil || f.Design == nil {
		return nil, errors.New("the channel or the design is nil")
	}
	d, s := f.Design.Clone(), f.Scenario
	if s.RadarStreams = d.W.Cols - c.Users(); s.RadarStreams < 0 {
		return nil, fmt.Errorf("W is %d×%d: it must have a column for each of the %d users, and then the radar streams", d.W.Rows, d.W.Cols, c.Users())
	}
	p, err := isac.NewProblem(s, c, isac.WithScheme(f.Scheme), isac.WithObjective(f.Objective), isac.WithSeed(f.Seed), isac.WithVariant(f.usableVariant()))
	if err != nil {
		return nil, err
	}
	if tx, _ := p.RFChains(); d.W.Rows != tx {
		return nil, fmt.Errorf("W is %d×%d, but the scheme %s has %d transmit chains on this channel", d.W.Rows, d.W.Cols, f.Scheme.Name, tx)
	}
	start, fixed := p.Start(), f.Scheme.Array == isac.FixedPolarized || !c.Polarized()
	fixedArrays := fixed || f.Scheme.Array == isac.DualPolarized
	if len(d.Ptx) == 0 && fixedArrays {
		d.Ptx = start.Ptx
	}
	if len(d.Prx) == 0 && fixedArrays || c.Targets() == 0 && len(d.Prx) != len(start.Prx) {
		d.Prx, d.PrxImag = start.Prx, start.PrxImag
	}
	if len(d.Pu) == 0 && fixed {
		d.Pu = start.Pu
	}
	if len(d.F.Data) == 0 {
		if d.F, err = p.BestFilters(d); err != nil {
			return nil, err
		}
	}
	r, err := stored{d}.Solve(context.Background(), p)
	if err != nil {
		return nil, err
	}
	r.Scored = f.scored || f.Warnings() != nil || f.achieved != nil && !nearRatios(*f.achieved, r.Metrics, 1e-4)
	return r, nil
}

func nearRatios(a, b isac.Metrics, tolerance float64) bool {
	near := func(x, y float64) bool { return math.Abs(x-y) <= tolerance*x }
	return slices.EqualFunc(a.SINR, b.SINR, near) && slices.EqualFunc(a.SCNR, b.SCNR, near)
}

// stored is the solver that returns a design as it is.
type stored struct{ design *isac.Design }

func (stored) Name() string { return "stored" }

func (s stored) Solve(_ context.Context, p *isac.Problem) (*isac.Result, error) {
	return p.NewResult(s, s.design)
}
