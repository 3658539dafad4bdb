package isac

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/num"
)

// Path is one plane wave: towards a user, or to a target or clutter source and back.
type Path struct {
	Angle float64          // θ from broadside, in radians
	Gain  complex128       // β
	J     [2][2]complex128 // the depolarization matrix (9), H before V
}

// Depolarization returns the matrix of (9) for the leakage χ and the phases α, in radians:
//
//	J = [e^jαᴴᴴ, √χ e^jαᴴⱽ; √χ e^jαⱽᴴ, e^jαⱽⱽ] / √(1+χ)
func Depolarization(chi float64, phases [2][2]float64) [2][2]complex128 {
	co, cross := math.Sqrt(1/(1+chi)), math.Sqrt(chi/(1+chi))
	return [2][2]complex128{
		{elementary.Rect(co, phases[0][0]), elementary.Rect(cross, phases[0][1])},
		{elementary.Rect(cross, phases[1][0]), elementary.Rect(co, phases[1][1])},
	}
}

// Scene holds the paths of one realization. It does not depend on the arrays.
type Scene struct {
	Users            [][]Path // the L_k paths of each user
	Targets, Clutter []Path
}

// Draw returns the channel of one seeded realization, with the distributions of Section IV.
// A seed gives the same paths in every release and for every array; adding users, paths, targets
// or clutter keeps the earlier ones.
func (s Scenario) Draw(seed uint64) (*Channel, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	var scene Scene
	for k := range s.Users {
		random, paths := newStream(seed, streamUser, k), make([]Path, s.Paths)
		for l := range paths {
			paths[l] = random.path(s.Chi)
		}
		scene.Users = append(scene.Users, paths)
	}
	for t := range s.Targets {
		scene.Targets = append(scene.Targets, newStream(seed, streamTarget, t).path(s.Chi))
	}
	for c := range s.Clutter {
		scene.Clutter = append(scene.Clutter, newStream(seed, streamClutter, c).path(s.Chi))
	}
	channel, err := s.Channel(scene)
	if err != nil {
		return nil, err
	}
	channel.seed = seed
	return channel, nil
}

func (s randomStream) path(chi float64) Path {
	return Path{
		Angle: math.Pi * (s.uniform() - 0.5),
		Gain:  s.gaussian(),
		J:     Depolarization(chi, [2][2]float64{{s.phase(), s.phase()}, {s.phase(), s.phase()}}),
	}
}

func (s Scene) clone() Scene {
	users := slices.Clone(s.Users)
	for k := range users {
		users[k] = slices.Clone(users[k])
	}
	return Scene{users, slices.Clone(s.Targets), slices.Clone(s.Clutter)}
}

func (s Scene) validate() error {
	for k, paths := range s.Users {
		if len(paths) == 0 || len(paths) > maxOthers {
			return fmt.Errorf("user %d has %d paths: it must have 1 to %d", k+1, len(paths), maxOthers)
		}
		if err := checkPaths(fmt.Sprintf("user %d, path", k+1), paths); err != nil {
			return err
		}
	}
	if err := checkPaths("target", s.Targets); err != nil {
		return err
	}
	return checkPaths("clutter source", s.Clutter)
}

func checkPaths(what string, paths []Path) error {
	for i, p := range paths {
		switch {
		case !(math.Abs(p.Angle) <= 2*math.Pi):
			return fmt.Errorf("%s %d: the angle is %v: it must be in radians, from -2π to 2π", what, i+1, p.Angle)
		case cmplx.IsNaN(p.Gain) || cmplx.IsInf(p.Gain):
			return fmt.Errorf("%s %d: the gain is %v: it must be finite", what, i+1, p.Gain)
		case !num.Finite(num.Energy(p.J[0][:]) + num.Energy(p.J[1][:])):
			return fmt.Errorf("%s %d: J is %v: it must be finite, and χ not negative", what, i+1, p.J)
		case p.J == [2][2]complex128{}:
			return fmt.Errorf("%s %d: J is zero: set it with Depolarization", what, i+1)
		}
	}
	return nil
}

// steering returns a(θ) of (7): entry m is exp(−j2π(d/λ) m sin θ).
func steering(angle, spacing float64, antennas int) []complex128 {
	a, step := make([]complex128, antennas), -2*math.Pi*spacing*elementary.Sin(angle)
	for m := range a {
		a[m] = elementary.Rect(1, step*float64(m))
	}
	return a
}
