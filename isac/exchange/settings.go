package exchange

import (
	"encoding/json"
	"errors"
	"slices"
	"strconv"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/format/arrayfile"
	"example.com/polarisac/isac/internal/settings/catalog"
	"example.com/polarisac/isac/internal/settings/description"
)

// A result file has a variable for each setting of the scenario, under the setting's name. These lists
// hold the exceptions. A setting that is in none of them is written if it differs from zero.
var (
	// Every result file has these settings, in this order.
	requiredSettings = []catalog.Name{"power_dbm", "user_noise_dbm", "radar_noise_dbm", "rho", "spacing", "radar_streams"}
	// The channel's own variables give these.
	channelSettings = []catalog.Name{"tx_antennas", "rx_antennas", "users", "targets", "clutter", subcarriersVariable}
	// These are written only for a channel that the scenario and the seed generate.
	modelSettings = []catalog.Name{"paths", "chi", "model", "delay_spread_ns"}
)

// sumRate stands in a file for the objective of a scheme that ignores the problem's objective.
const sumRate = "sum-rate"

// resultFormat returns the oldest format whose readers understand the problem. The channel may need a
// later format.
func resultFormat(p *isac.Problem, settings []arrayfile.Variable) int {
	isLaterSetting := func(v arrayfile.Variable) bool {
		setting, ok := catalog.Find(v.Name)
		return ok && setting.ZeroIsDefault // as all settings are that the first two formats lack
	}
	switch s, kind := p.Scheme(), p.Objective().Kind; {
	case kind == isac.KindPower || kind == isac.KindTerms || p.Variant().Robust != isac.NMSE{} || slices.ContainsFunc(settings, isLaterSetting):
		return extendedFormat
	case s.Elliptical || s.PolarizationBits > 0 || s.TiltedUsers || !p.Variant().IsZero():
		return variantFormat
	}
	return plainFormat
}

// settingVariables returns the scenario, the seed, the scheme, the objective and the solver.
func settingVariables(r *isac.Result) (all []arrayfile.Variable) {
	p := r.Problem
	stated, objective := description.Stated(p.Scenario()), p.Objective()
	if p.Scheme().SumRate {
		objective = isac.Objective{Kind: sumRate}
	}
	for _, name := range requiredSettings {
		all = append(all, settingVariable(name, stated))
	}
	seed := text("seed", strconv.FormatUint(p.Seed(), 10))
	if p.Seed() < 1<<53 { // a double holds it exactly
		seed = scalar("seed", int64(p.Seed()))
	}
	all = append(all, seed, text("scheme", p.Scheme().Name), text("solver", r.Solver.Name()), text("objective", string(objective.Kind)),
		scalar("numerics_version", isac.NumericsVersion))
	if objective.Kind == isac.KindFloor || objective.Kind == isac.KindPower {
		all = append(all, scalar("sinr_floor_db", objective.MinSINRdB))
	}
	if objective.Kind == isac.KindPower {
		all = append(all, scalar("scnr_floor_db", objective.MinSCNRdB), scalar("used_power_dbm", r.PowerDBm()))
	}
	if _, hasPaths := p.Channel().Scene(); !hasPaths {
		delete(stated, "bandwidth_mhz") // it had no effect on the channel
	}
	drawn := wasDrawn(p)
	for _, setting := range catalog.Scenario {
		name := setting.Name
		if stated.Has(name) && !slices.Contains(requiredSettings, name) && !slices.Contains(channelSettings, name) && (drawn || !slices.Contains(modelSettings, name)) {
			all = append(all, settingVariable(name, stated))
		}
	}
	if settings, err := json.Marshal(p.Scheme()); err == nil {
		all = append(all, text("scheme_settings", string(settings)))
	}
	if settings, err := json.Marshal(r.Solver); err == nil { // a user's solver may hold a func
		all = append(all, text("solver_settings", string(settings)))
	}
	return all
}

func settingVariable(name catalog.Name, stated description.Source) arrayfile.Variable {
	switch setting, _ := catalog.Find(string(name)); setting.Kind {
	case catalog.Word:
		return text(string(name), stated.Word(name))
	case catalog.Number:
		return scalar(string(name), stated[name].Number)
	}
	return scalar(string(name), int(stated[name].Number))
}

// wasDrawn reports whether the scenario and the seed generate the problem's channel.
func wasDrawn(p *isac.Problem) bool {
	if _, ok := p.Channel().Scene(); !ok {
		return false
	}
	drawn, err := p.Scenario().Draw(p.Seed())
	return err == nil && drawn.Digest() == p.Channel().Digest()
}

// readDescription returns the problem that a result file describes.
func readDescription(file *arrayfile.Array, format int, design *isac.Design) (d description.Description, err error) {
	stated, err := readScenarioSettings(file, format)
	if err != nil {
		return d, err
	}
	if d, err = description.Default().Apply(stated); err != nil {
		return d, catalog.InFile{Err: err}
	}
	if !stated.Has("bandwidth_mhz") { // the defaults for generated subcarriers say nothing about this channel
		d.Scenario.BandwidthMHz, d.Scenario.DelaySpreadNs = 0, 0
	}
	scheme, schemeErr := readScheme(file)
	objective, objectiveErr := readObjective(file)
	variant, variantErr := readVariant(file)
	return description.New(withStoredSizes(d.Scenario, file, format, design), scheme, objective, variant), errors.Join(schemeErr, objectiveErr, variantErr)
}

func readScenarioSettings(file *arrayfile.Array, format int) (description.Source, error) {
	stated := description.Source{}
	for _, setting := range catalog.Scenario {
		name := string(setting.Name)
		stored := file.Has(name) && setting.Sets == nil && (format >= extendedFormat || !setting.ZeroIsDefault) &&
			(name == subcarriersVariable || !slices.Contains(channelSettings, setting.Name))
		if !stored && !slices.Contains(requiredSettings, setting.Name) {
			continue
		}
		value, err := readScalar(file, name)
		if word, wordErr := readText(file, name); setting.Kind == catalog.Word && wordErr == nil {
			value, err = setting.Index(word)
		}
		if err != nil {
			return nil, catalog.InFile{Err: err}
		}
		stated[setting.Name] = description.Value{Number: value}
	}
	return stated, nil
}

// withStoredSizes takes the sizes from a subcarrier's design and the shape of G, without loading G.
func withStoredSizes(s isac.Scenario, file *arrayfile.Array, format int, design *isac.Design) isac.Scenario {
	i := slices.Index(file.Fields, "G")
	if i < 0 || len(file.Heading(i).Shape) < 3 {
		return s
	}
	shape := file.Heading(i).Shape
	shape = shape[len(shape)-3:]
	polarized, _ := readCount(file, "polarized") // ReadChannel reports a wrong value
	array := layout{singlePort: format >= extendedFormat && polarized == 0}
	s.Users, s.Targets = len(design.Pu), design.F.Cols
	s.Clutter, s.RxAntennas, s.TxAntennas = max(0, shape[0]-s.Targets), array.antennasOf(shape[1]), array.antennasOf(shape[2])
	return s
}

func readScheme(file *arrayfile.Array) (isac.Scheme, error) {
	name, nameErr := readText(file, "scheme")
	settings, settingsErr := readText(file, "scheme_settings")
	scheme := isac.PR()
	if err := errors.Join(nameErr, settingsErr); err != nil {
		return scheme, err
	}
	if json.Unmarshal([]byte(settings), &scheme) != nil || scheme.Name != name { // someone edited the name
		return isac.SchemeByName(name)
	}
	return scheme, nil
}

func readObjective(file *arrayfile.Array) (isac.Objective, error) {
	kind, err := readText(file, "objective")
	if err != nil || kind == sumRate {
		return isac.Linear(), err
	}
	o := isac.Objective{Kind: isac.ObjectiveKind(kind)}
	if o.Kind == isac.KindFloor || o.Kind == isac.KindPower {
		o.MinSINRdB, err = readScalar(file, "sinr_floor_db")
	}
	if o.Kind == isac.KindPower && err == nil {
		o.MinSCNRdB, err = readScalar(file, "scnr_floor_db")
	}
	return o, err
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
