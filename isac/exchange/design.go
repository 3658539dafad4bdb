package exchange

import (
	"cmp"
	"errors"
	"fmt"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/format/arrayfile"
	"example.com/polarisac/isac/internal/settings/description"
)

// DesignFile is a stored design, with the settings of the problem to evaluate it on. A result file
// gives its own settings; any other file gets the paper's. You may change them before you call
// [DesignFile.Certify].
type DesignFile struct {
	Design    *isac.Design // what the file lacks is empty; a joint design has only its polarizations here
	Scenario  isac.Scenario
	Scheme    isac.Scheme
	Objective isac.Objective
	Solver    string // the name that a result file gives; "" for any other file
	Seed      uint64 // of the problem; it sets the angles of tilted users

	// Variant is nil for the plain problem. Its terms and constraints have only their names: set their
	// At to certify with them, or see [DesignFile.Diagnose].
	Variant *isac.Variant

	outcome *storedOutcome // nil unless ReadDesign made the DesignFile
}

// A storedOutcome holds what a file has beside the exported fields of a DesignFile.
type storedOutcome struct {
	subcarriers []*isac.Design // W and F of each; nil for a single channel

	problem            description.Description // as it was written
	ratios             isac.Metrics            // of all subcarriers in turn; they tell the file's channel from another
	terms, constraints []float64               // the values of the user-defined functions
	scored             bool                    // the design was not made for the file's channel either
}

// ReadDesign reads W, Ptx, Prx, Pu and F, as [WriteResult] describes them, from a result file or
// from your own MAT or NPZ file. Only W is required. Complex polarizations make the scheme elliptical.
// If W has three axes, the first counts subcarriers. [ReadChannel] reads the channel of a result file.
func ReadDesign(path string) (*DesignFile, error) { return withArrays(path, readDesign) }

// ReadBlocks reads those of W, Ptx, Prx, Pu and F that a file has, for example for
// [isac.Variant.Hold]. Of a joint design it reads only the polarizations, which all subcarriers share.
func ReadBlocks(path string) (*isac.Design, error) {
	return withArrays(path, func(file *arrayfile.Array) (*isac.Design, error) {
		if _, err := formatOf(file); err != nil {
			return nil, err
		}
		d, _, err := readJointBlocks(file)
		return d, err
	})
}

// Designs returns a copy of the complete design of each subcarrier: its own W and F, with the
// polarizations of f.Design. For a single channel, that is one copy of f.Design.
func (f *DesignFile) Designs() (designs []*isac.Design) {
	if f == nil || f.Design == nil {
		return nil
	}
	if f.stored().subcarriers == nil {
		return []*isac.Design{f.Design.Clone()}
	}
	for _, own := range f.outcome.subcarriers {
		d := f.Design.Clone()
		d.W, d.F = own.W.Clone(), own.F.Clone()
		designs = append(designs, d)
	}
	return designs
}

func (f *DesignFile) stored() *storedOutcome { return cmp.Or(f.outcome, &storedOutcome{}) }

func readDesign(file *arrayfile.Array) (*DesignFile, error) {
	format, err := formatOf(file)
	if err != nil {
		return nil, err
	}
	if !file.Has("W") {
		list, _ := file.Contents()
		return nil, fmt.Errorf("a design needs the variable W, but the file's variables begin with:\n%s", list)
	}
	f := &DesignFile{outcome: &storedOutcome{}}
	if f.Design, f.outcome.subcarriers, err = readJointBlocks(file); err != nil {
		return nil, err
	}
	d := description.Default()
	if d.Objective = isac.Linear(); f.outcome.subcarriers != nil {
		d.Objective, d.Scenario.Subcarriers = isac.Decibel(), len(f.outcome.subcarriers) // as for a joint solve
	}
	if format != 0 && file.Has("solver") {
		d, err = readDescription(file, format, f.Designs()[0])
		if err := errors.Join(err, f.readOutcome(file)); err != nil {
			return nil, err
		}
	}
	if len(f.Design.PtxImag)+len(f.Design.PrxImag)+len(f.Design.PuImag) > 0 {
		d.Scheme.Elliptical = true
	}
	f.Scenario, f.Scheme, f.Objective, f.outcome.problem = d.Scenario, d.Scheme, d.Objective, d
	if !d.Variant.IsZero() {
		f.Variant = &d.Variant
	}
	return f, nil
}

func (f *DesignFile) readOutcome(file *arrayfile.Array) error {
	o := f.outcome
	var errs [6]error
	f.Solver, errs[0] = readText(file, "solver")
	f.Seed, errs[1] = readSeed(file)
	o.ratios.SINR, errs[2] = readReals(file, "sinr")
	o.ratios.SCNR, errs[3] = readReals(file, "scnr")
	o.terms, errs[4] = readReals(file, "own_term_values")
	o.constraints, errs[5] = readReals(file, "own_constraint_values")
	o.scored = file.Has("scored")
	return errors.Join(errs[:]...)
}

// readJointBlocks returns the file's design and nil. If W has an axis of subcarriers, it returns the
// polarizations, and W and F for each subcarrier.
func readJointBlocks(file *arrayfile.Array) (shared *isac.Design, subcarriers []*isac.Design, err error) {
	count := storedSubcarriers(file)
	if count == 1 {
		shared, err = readBlocks(file, "")
		return shared, nil, err
	}
	shared, polarizationErr := readPolarizations(file, "")
	W, beamErr := readMatrices(file, "W", count)
	F, filterErr := readMatrices(file, "F", count)
	if err := errors.Join(polarizationErr, beamErr, filterErr); err != nil {
		return nil, nil, err
	}
	for s := range count {
		subcarriers = append(subcarriers, &isac.Design{W: W[s], F: F[s]})
	}
	return shared, subcarriers, nil
}

// storedSubcarriers returns the length of the first axis of W if that axis counts subcarriers, and
// otherwise 1.
func storedSubcarriers(file *arrayfile.Array) int {
	W, err := file.Select("W")
	if err != nil || len(W.Shape) < 2 || W.Len() == 0 || W.Len() > arrayfile.MaxEntries {
		return 1 // readMatrix reports an error
	}
	stated, _ := readCount(file, subcarriersVariable)
	if stated == W.Shape[0] && (len(W.Shape) == 3 || file.Has(formatVariable)) || len(W.Shape) == 3 && len(squeezed(W.Shape, 0)) == 3 {
		return W.Shape[0]
	}
	return 1
}

// readMatrices returns the count matrices along the first axis, which are empty if the file lacks them.
func readMatrices(file *arrayfile.Array, name string, count int) ([]cmat.Matrix, error) {
	all := make([]cmat.Matrix, count)
	if !file.Has(name) {
		return all, nil
	}
	shape, entries, err := readNumbers(file, name)
	if err != nil || len(entries) == 0 {
		return all, err
	}
	if len(shape) < 2 || len(shape) > 3 || shape[0] != count {
		return nil, fmt.Errorf("%s is %s: it must hold a matrix for each of the %d subcarriers, along its first axis", name, arrayfile.Dimensions(shape), count)
	}
	size := len(entries) / count
	for s := range all {
		all[s] = cmat.Matrix{Rows: shape[1], Cols: size / shape[1], Data: entries[s*size:][:size]}
	}
	return all, nil
}

// readBlocks is the inverse of blockVariables. What the file lacks is empty.
func readBlocks(file *arrayfile.Array, prefix string) (*isac.Design, error) {
	d, polarizationErr := readPolarizations(file, prefix)
	W, beamErr := readMatrix(file, prefix+"W")
	F, filterErr := readMatrix(file, prefix+"F")
	if err := errors.Join(beamErr, polarizationErr, filterErr); err != nil {
		return nil, err
	}
	d.W, d.F = W, F
	return d, nil
}

// readPolarizations returns a design that has only Ptx, Prx and Pu.
func readPolarizations(file *arrayfile.Array, prefix string) (*isac.Design, error) {
	var groups [3][][2]complex128
	for i, name := range []string{prefix + "Ptx", prefix + "Prx", prefix + "Pu"} {
		m, err := readMatrix(file, name)
		if err != nil {
			return nil, err
		}
		if m.Cols != 2 && len(m.Data) > 0 && len(m.Data) != 2 {
			return nil, fmt.Errorf("%s is %d×%d: it must have two columns, H and V, and a row for each RF chain or user", name, m.Rows, m.Cols)
		}
		for at := 0; at < len(m.Data); at += 2 {
			groups[i] = append(groups[i], [2]complex128(m.Data[at:]))
		}
	}
	d := &isac.Design{}
	d.SetWeights(groups[0], groups[1], groups[2])
	return d, nil
}
