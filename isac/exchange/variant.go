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

// variantVariables returns one variable for each thing that the problem's variant sets.
func variantVariables(r *isac.Result) []arrayfile.Variable {
	p := r.Problem
	v := p.Variant()
	all := []arrayfile.Variable{vector("user_weights", v.UserWeights), vector("target_weights", v.TargetWeights)}
	if v.AntennaPowerDBm != nil {
		all = append(all, scalar("antenna_power_dbm", *v.AntennaPowerDBm))
	}
	if v.Robust != (isac.NMSE{}) {
		all = append(all, scalar("robust_user_nmse", v.Robust.Users), scalar("robust_echo_nmse", v.Robust.Echoes))
	}
	all = append(all, vector("own_term_values", r.Terms), vector("own_constraint_values", r.Constraints))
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

func readVariant(file *arrayfile.Array) (v isac.Variant, _ error) {
	var errs [8]error
	v.UserWeights, errs[0] = readReals(file, "user_weights")
	v.TargetWeights, errs[1] = readReals(file, "target_weights")
	v.Hold, errs[2] = readBlocks(file, heldPrefix)
	v.Terms, errs[3] = readFunctions(file, "own_terms")
	v.Constraints, errs[4] = readFunctions(file, "own_constraints")
	if file.Has("antenna_power_dbm") {
		v.AntennaPowerDBm = new(float64)
		*v.AntennaPowerDBm, errs[5] = readScalar(file, "antenna_power_dbm")
	}
	if file.Has("robust_user_nmse") || file.Has("robust_echo_nmse") {
		v.Robust.Users, errs[6] = readScalar(file, "robust_user_nmse")
		v.Robust.Echoes, errs[7] = readScalar(file, "robust_echo_nmse")
	}
	if (isac.Variant{Hold: v.Hold}).IsZero() {
		v.Hold = nil
	}
	return v, errors.Join(errs[:]...)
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

// Diagnose says which user-defined terms and constraints [DesignFile.Certify] must leave out, because a
// file holds only their names and values.
func (f *DesignFile) Diagnose() isac.Warnings {
	if f == nil || f.Variant == nil {
		return nil
	}
	var lacking []string
	for i, functions := range [2][]isac.Function{f.Variant.Terms, f.Variant.Constraints} {
		var names []string
		count := 0
		for _, function := range functions {
			if name := strconv.Quote(function.Name); !hasCode(function) {
				if count++; function.Name != "" && !slices.Contains(names, name) {
					names = append(names, name)
				}
			}
		}
		if len(names) > 3 {
			names = append(names[:3], "…")
		}
		if words := counted(count, [2]string{"user-defined term", "user-defined constraint"}[i]); names != nil {
			lacking = append(lacking, words+" ("+strings.Join(names, ", ")+")")
		} else if count > 0 {
			lacking = append(lacking, words)
		}
	}
	if lacking == nil {
		return nil
	}
	problem := "the problem without that code"
	if lacksWholeObjective(f.Objective, *f.Variant) {
		problem = "the objective db, which takes the place of those terms"
	}
	return isac.Warnings{{Kind: WarnMissingCode, Text: "The design was solved with " + strings.Join(lacking, " and ") + ", whose Go code is not in the file. " +
		"The SINRs and SCNRs are correct, but the objective value and the certificate refer to " + problem + "."}}
}

// Warnings returns the texts of [DesignFile.Diagnose].
func (f *DesignFile) Warnings() []string { return f.Diagnose().Texts() }

func hasCode(f isac.Function) bool { return f.At != nil }

// lacksWholeObjective reports an objective that consists of terms, none of which has its code.
func lacksWholeObjective(o isac.Objective, v isac.Variant) bool {
	return o.Kind == isac.KindTerms && len(v.Terms) > 0 && !slices.ContainsFunc(v.Terms, hasCode)
}

// withPlaceholders gives each function without code a constant that has no effect. The names then
// reach the next file, and ‖W‖² may still lie below P.
func withPlaceholders(v isac.Variant) isac.Variant {
	filled := func(functions []isac.Function, value float64) []isac.Function {
		functions = slices.Clone(functions)
		for i := range functions {
			if !hasCode(functions[i]) {
				functions[i].At = func(*isac.Problem, *isac.Design) (float64, *isac.Design) { return value, &isac.Design{} }
			}
		}
		return functions
	}
	v.Terms, v.Constraints = filled(v.Terms, 0), filled(v.Constraints, -1)
	return v
}

// knownValues replaces the computed values of placeholders by the stored values, which hold only
// while the channel and the design are unchanged. It returns nil if any value is unknown.
func knownValues(functions []isac.Function, computed, stored []float64, unchanged bool) []float64 {
	for i, f := range functions {
		switch {
		case hasCode(f):
		case !unchanged || len(stored) != len(computed):
			return nil
		default:
			computed[i] = stored[i]
		}
	}
	return computed
}
