package exchange

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/format/arrayfile"
)

// heldPrefix stands before the names of the blocks that a variant holds.
const heldPrefix = "held_"

// resultFormat returns the oldest format whose readers understand the problem.
func resultFormat(p *isac.Problem) int {
	if s := p.Scheme(); s.Elliptical || s.PolarizationBits > 0 || s.TiltedUsers || !p.Variant().IsZero() {
		return variantFormat
	}
	return plainFormat
}

// variantVariables returns one for each thing that the problem's variant sets.
func variantVariables(p *isac.Problem) []arrayfile.Variable {
	v := p.Variant()
	all := []arrayfile.Variable{vector("user_weights", v.UserWeights), vector("target_weights", v.TargetWeights)}
	if v.AntennaPowerDBm != nil {
		all = append(all, scalar("antenna_power_dbm", *v.AntennaPowerDBm))
	}
	if v.Hold != nil {
		all = append(all, blockVariables(heldPrefix, v.Hold, p.Scheme().Elliptical)...)
	}
	all = slices.DeleteFunc(all, func(v arrayfile.Variable) bool { return len(v.Data) == 0 })
	for i, functions := range [2][]isac.Function{v.Terms, v.Constraints} {
		var names []string
		for _, f := range functions {
			names = append(names, f.Name)
		}
		if list, err := json.Marshal(names); err == nil && names != nil {
			all = append(all, text([2]string{"own_terms", "own_constraints"}[i], string(list)))
		}
	}
	return all
}

// readVariant returns nil for the plain problem.
func readVariant(file *arrayfile.Array) (*isac.Variant, error) {
	var v isac.Variant
	var errs [6]error
	v.UserWeights, errs[0] = readReals(file, "user_weights")
	v.TargetWeights, errs[1] = readReals(file, "target_weights")
	v.Hold, errs[2] = readBlocks(file, heldPrefix)
	v.Terms, errs[3] = readFunctions(file, "own_terms")
	v.Constraints, errs[4] = readFunctions(file, "own_constraints")
	if file.Has("antenna_power_dbm") {
		v.AntennaPowerDBm = new(float64)
		*v.AntennaPowerDBm, errs[5] = readScalar(file, "antenna_power_dbm")
	}
	if err := errors.Join(errs[:]...); err != nil || v.IsZero() {
		return nil, err
	}
	if (isac.Variant{Hold: v.Hold}).IsZero() {
		v.Hold = nil
	}
	return &v, nil
}

// readReals returns nil if the file has no such variable.
func readReals(file *arrayfile.Array, name string) (values []float64, err error) {
	m, err := readMatrix(file, name)
	for i, entry := range m.Data {
		if imag(entry) != 0 {
			return nil, fmt.Errorf("%s: entry %d is %v: it must be real", name, i+1, entry)
		}
		values = append(values, real(entry))
	}
	return values, err
}

func readFunctions(file *arrayfile.Array, name string) (functions []isac.Function, err error) {
	if !file.Has(name) {
		return nil, nil
	}
	list, err := readText(file, name)
	if err != nil {
		return nil, err
	}
	var names []string
	if err := json.Unmarshal([]byte(list), &names); err != nil {
		return nil, fmt.Errorf("%s must be a JSON list of names: %w", name, err)
	}
	for _, name := range names {
		functions = append(functions, isac.Function{Name: name})
	}
	return functions, nil
}

// Warnings says which own terms and constraints [DesignFile.Certify] has to do without, since a file
// holds only their names.
func (f *DesignFile) Warnings() []string {
	if f == nil || f.Variant == nil {
		return nil
	}
	var lacking []string
	for i, functions := range [2][]isac.Function{f.Variant.Terms, f.Variant.Constraints} {
		var names []string
		count := 0
		for _, function := range functions {
			if name := strconv.Quote(function.Name); function.At == nil {
				if count++; function.Name != "" && !slices.Contains(names, name) {
					names = append(names, name)
				}
			}
		}
		if len(names) > 3 {
			names = append(names[:3], "…")
		}
		if words := counted(count, [2]string{"own term", "own constraint"}[i]); names != nil {
			lacking = append(lacking, words+" ("+strings.Join(names, ", ")+")")
		} else if count > 0 {
			lacking = append(lacking, words)
		}
	}
	if lacking == nil {
		return nil
	}
	return []string{"The design was solved with " + strings.Join(lacking, " and ") + ", whose Go code no file holds. " +
		"The ratios are right, but the objective and the certificate are those of the problem without that code."}
}

// usableVariant returns the variant with a function of no effect for each that is only a name. The
// names then reach the next file, and ‖W‖² may still lie below P.
func (f *DesignFile) usableVariant() (v isac.Variant) {
	if f.Variant == nil {
		return v
	}
	filled := func(functions []isac.Function, value float64) []isac.Function {
		functions = slices.Clone(functions)
		for i := range functions {
			if functions[i].At == nil {
				functions[i].At = func(*isac.Problem, *isac.Design) (float64, *isac.Design) { return value, &isac.Design{} }
			}
		}
		return functions
	}
	v = *f.Variant
	v.Terms, v.Constraints = filled(v.Terms, 0), filled(v.Constraints, -1)
	return v
}
