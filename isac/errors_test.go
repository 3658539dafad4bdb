package isac_test

import (
	"context"
	"math"
	"reflect"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

func failure[T any](_ T, err error) error { return err }

func TestBadInputNamesCauseAndPlace(t *testing.T) {
	p, s, ctx, nan := small.problem(1), small.scenario(), t.Context(), math.NaN()
	draw := func(change func(*isac.Scenario)) error {
		bad := s
		change(&bad)
		return failure(bad.Draw(1))
	}
	build := func(change func(*isac.Scene)) error {
		scene := sceneOf(small, 1)
		change(&scene)
		c, err := s.Channel(scene)
		if err != nil {
			return err
		}
		return failure(isac.NewProblem(s, c))
	}
	evaluate := func(change func(*isac.Design)) error {
		d := p.Start()
		change(d)
		return failure(p.Certify(d))
	}
	H, G := p.Channel().H(), p.Channel().G()
	G[2].Data[21] = complex(nan, 0)
	unpolarized := must(isac.NewUnpolarizedChannel(H[0]))
	vertical := cmat.FromRows([]complex128{0, 1}, []complex128{1, 1})
	for want, err := range map[string]error{
		"user 1 is zero at the fixed":       failure(isac.NewProblem(s, must(isac.NewChannel([]cmat.Matrix{vertical}, nil, 0)), nil, isac.WithScheme(isac.WOP()))),
		"rho is NaN":                        draw(func(s *isac.Scenario) { s.Rho = nan }),
		"power_dbm is +Inf":                 draw(func(s *isac.Scenario) { s.PowerDBm = math.Inf(1) }),
		"users is -1":                       draw(func(s *isac.Scenario) { s.Users = -1 }),
		"from 1 to 4096":                    draw(func(s *isac.Scenario) { s.TxAntennas = math.MaxInt }),
		"the limit is 2 GiB":                draw(func(s *isac.Scenario) { s.TxAntennas, s.Users, s.RadarStreams = 4096, 256, 1024 }),
		"nothing to serve":                  draw(func(s *isac.Scenario) { s.Users, s.Targets = 0, 0 }),
		"nothing is transmitted":            draw(func(s *isac.Scenario) { s.Users, s.RadarStreams = 0, 0 }),
		"antennas is 2.5":                   failure(s.Set("antennas", 2.5)),
		`unknown setting "M"`:               failure(s.Set("M", 2)),
		"user 2, path 3: the angle is 45":   build(func(s *isac.Scene) { s.Users[1][2].Angle = 45 }),
		"target 1: J is":                    build(func(s *isac.Scene) { s.Targets[0].J = isac.Depolarization(-0.5, [2][2]float64{}) }),
		"the channel of target 2 is zero":   build(func(s *isac.Scene) { s.Targets[1].Gain = 0 }),
		"clutter source 1: power ×":         build(func(s *isac.Scene) { s.Clutter[0].Gain = 1e200 }),
		"G of clutter source 1: row 2, col": failure(isac.NewChannel(H, G, 2)),
		"H of user 2 is 2×3":                failure(isac.NewChannel([]cmat.Matrix{H[0], cmat.New(2, 3)}, nil, 0)),
		"T is 9":                            failure(isac.NewChannel(H, G, 9)),
		"needs a polarized channel":         failure(isac.NewProblem(s, unpolarized, isac.WithScheme(isac.DP2()))),
		"needs users and targets":           failure(isac.NewProblem(s, unpolarized, isac.WithObjective(isac.SINRFloor(3)))),
		"min_sinr_db is NaN":                failure(p.With(isac.WithObjective(isac.SINRFloor(nan)))),
		"the array is":                      failure(p.With(isac.WithScheme(isac.Scheme{}))),
		"the channel is nil":                failure(isac.NewProblem(s, nil)),
		"make it with NewProblem":           failure(isac.ALM{}.Solve(ctx, nil)),
		"W is 1×1: it must be 10×6":         evaluate(func(d *isac.Design) { d.W = cmat.New(1, 1) }),
		"Pu: row 3":                         evaluate(func(d *isac.Design) { d.Pu[2][0] = nan }),
		"F: column 1 is zero":               evaluate(func(d *isac.Design) { clear(d.F.Data) }),
		"overflow":                          evaluate(func(d *isac.Design) { d.W.Data[0], d.Ptx[0][0] = 1e150, 1e150 }),
		"this scheme holds it at":           failure(must(p.With(isac.WithScheme(isac.WOP()))).Metrics(p.Start())),
		"they must be finite":               failure(p.Phi(&isac.Point{Design: *p.Start(), A: nan}, 1, 1)),
		"smoothing is 0":                    failure(p.Phi(&isac.Point{Design: *p.Start()}, 1, 0)),
		"there must be 3 and 2":             failure(p.Gradient(p.Start(), nil, nil)),
		"needs fixed polarizations":         failure(p.SINRBound()),
		"ep-prmgd: smoothing_decay is 2":    failure(isac.EPPRMGD{SmoothingDecay: 2}.Solve(ctx, p)),
		"ep-prmgd: armijo beta is NaN":      failure(isac.EPPRMGD{Armijo: isac.Armijo{Beta: nan}}.Begin(p)),
		"more than the limit":               failure(isac.EPPRMGD{Rounds: 1e6, Steps: 1e6}.Solve(ctx, p)),
		"alm: starts is -1":                 failure(isac.ALM{Starts: -1}.Solve(ctx, p)),
		"start: W is 0×0":                   failure(isac.ALM{From: &isac.Design{}}.Solve(ctx, p)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %q, want one with %q", err, want)
		}
	}
}

func TestZeroValuesDoNotPanic(t *testing.T) {
	for _, zero := range []any{new(isac.Problem), new(isac.Descent), new(isac.Result), new(isac.Channel), new(isac.Design)} {
		value := reflect.ValueOf(zero)
		for method, call := range value.Methods() {
			var arguments []reflect.Value
			for in := range call.Type().Ins() {
				switch {
				case in == reflect.TypeFor[context.Context]():
					arguments = append(arguments, reflect.ValueOf(t.Context()))
				case in.Kind() == reflect.Pointer:
					arguments = append(arguments, reflect.New(in.Elem()))
				case !call.Type().IsVariadic():
					arguments = append(arguments, reflect.Zero(in))
				}
			}
			t.Run(value.Elem().Type().Name()+"."+method.Name, func(t *testing.T) {
				defer func() {
					if cause := recover(); cause != nil {
						t.Error(cause)
					}
				}()
				call.Call(arguments)
			})
		}
	}
}
