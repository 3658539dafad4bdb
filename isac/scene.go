package isac

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/echo"
)

// Path is one plane wave: towards a user, or to a target or clutter source and back.
type Path struct {
	Angle float64          // the azimuth θ from broadside, in radians
	Gain  complex128       // β, at the centre of the band
	J     [2][2]complex128 // the depolarization matrix (9), H before V

	// Elevation is the angle above the horizontal plane, in radians from −π/2 to π/2.
	Elevation float64 `json:",omitzero"`
	// DelayNs is the delay τ in nanoseconds. A subcarrier at the distance f from the centre of the band
	// multiplies a user's path by exp(−j2πfτ). The delay of a target or clutter source is ignored,
	// because a common phase of an echo changes no SCNR.
	DelayNs float64 `json:",omitzero"`
}

// Depolarization returns the matrix of (9) for the cross-polar leakage χ and the phases α, in radians:
//
//	J = [e^jαᴴᴴ, √χ e^jαᴴⱽ; √χ e^jαⱽᴴ, e^jαⱽⱽ] / √(1+χ)
func Depolarization(chi float64, phases [2][2]float64) [2][2]complex128 {
	return polarizationMatrix(math.Sqrt(1/(1+chi)), math.Sqrt(chi/(1+chi)), phases)
}

// polarizationMatrix returns a matrix with the given co-polar and cross-polar magnitudes.
func polarizationMatrix(co, cross float64, phases [2][2]float64) [2][2]complex128 {
	return [2][2]complex128{
		{elementary.Rect(co, phases[0][0]), elementary.Rect(cross, phases[0][1])},
		{elementary.Rect(cross, phases[1][0]), elementary.Rect(co, phases[1][1])},
	}
}

// Scene holds the path parameters of one channel realization. It does not depend on the number of
// antennas or subcarriers. As in (8), the sum of a user's L_k paths is divided by √L_k.
type Scene struct {
	Users            [][]Path // the L_k paths of each user
	Targets, Clutter []Path
}

// A sceneOrigin records from what a channel was computed.
type sceneOrigin struct {
	geometry
	paths        Scene   // with the gains at the centre of the band
	echoesOnly   bool    // the paths do not describe the users' channels
	bandwidthMHz float64 // of a channel of several subcarriers
	offsetMHz    float64 // of one subcarrier, from the centre of the band
}

// Scene returns a copy of the path parameters, and false if they are not known, as for a channel
// that was given as matrices or made by [JoinSubcarriers]. The gains of a channel of several
// subcarriers are those at the centre of the band. The gains of one of its subcarriers include the
// phases that the delays cause on that subcarrier.
func (c *Channel) Scene() (Scene, bool) {
	if c.scene == nil || c.scene.echoesOnly {
		return Scene{}, false
	}
	scene := c.scene.paths.clone()
	if c.scene.offsetMHz != 0 {
		for _, paths := range scene.Users {
			for l, path := range paths {
				paths[l].Gain = elementary.Mul(path.Gain, delayFactor(c.scene.offsetMHz, path.DelayNs))
			}
		}
	}
	return scene, true
}

// Channel computes (8) and (11) from the given paths, for the arrays and the subcarriers of s.
// The scene determines the numbers of users, targets and clutter sources.
func (s Scenario) Channel(scene Scene) (*Channel, error) { return s.channelOf(scene, 0) }

func (s Scenario) channelOf(scene Scene, seed uint64) (*Channel, error) {
	s.Users, s.Targets, s.Clutter = len(scene.Users), len(scene.Targets), len(scene.Clutter)
	if err := s.Validate(); err != nil {
		return nil, err
	}
	if err := s.checkBandwidth(); err != nil {
		return nil, err
	}
	if err := scene.validate(); err != nil {
		return nil, err
	}
	origin := sceneOrigin{geometry: s.geometry(), paths: scene.clone()}
	var echoes []echo.Echo
	for _, path := range slices.Concat(scene.Targets, scene.Clutter) {
		tx := origin.steer(make([]complex128, s.TxAntennas), path.Angle, path.Elevation)
		rx := origin.steer(make([]complex128, s.RxAntennas), path.Angle, path.Elevation)
		echoes = append(echoes, echo.OfPath(path.Gain, path.J, tx, rx))
	}
	parts := make([]*Channel, max(1, s.Subcarriers))
	offsetsMHz := make([]float64, len(parts))
	for i := range parts {
		own := origin
		own.offsetMHz = subcarrierOffsetMHz(i, len(parts), s.BandwidthMHz)
		parts[i] = &Channel{scene: &own, echoes: echoes, targets: s.Targets, tx: s.TxAntennas, rx: s.RxAntennas, seed: seed}
		offsetsMHz[i] = own.offsetMHz
	}
	for _, paths := range scene.Users {
		for i, h := range origin.userChannels(paths, s.TxAntennas, offsetsMHz) {
			parts[i].h = append(parts[i].h, h)
		}
	}
	c := join(parts)
	if len(parts) > 1 {
		origin.bandwidthMHz = s.BandwidthMHz
		c.scene = &origin
	}
	return c, nil
}

// userChannels returns one user's channel (8) at each distance f from the centre of the band:
//
//	H(f) = Σₗ βₗ·exp(−j2πfτₗ)·Jₗ·Aᵀ(θₗ) / √L
//
// Consecutive paths of equal delay, such as the rays of a cluster, are summed once for all subcarriers.
func (g geometry) userChannels(paths []Path, antennas int, offsetsMHz []float64) []cmat.Matrix {
	channels := make([]cmat.Matrix, len(offsetsMHz))
	for i := range channels {
		channels[i] = cmat.New(2, 2*antennas)
	}
	scale, a, tap := 1/math.Sqrt(float64(len(paths))), make([]complex128, antennas), cmat.New(2, 2*antennas)
	for l, path := range paths {
		gain := num.Scaled(path.Gain, scale)
		for m, z := range g.steer(a, path.Angle, path.Elevation) {
			z = elementary.Mul(gain, z)
			for port := range 2 {
				tap.Data[2*m+port] += elementary.Mul(z, path.J[0][port])
				tap.Data[tap.Cols+2*m+port] += elementary.Mul(z, path.J[1][port])
			}
		}
		if len(channels) > 1 && (l+1 == len(paths) || paths[l+1].DelayNs != path.DelayNs) {
			for i, h := range channels {
				elementary.AddMultiple(h.Data, delayFactor(offsetsMHz[i], path.DelayNs), tap.Data)
			}
			clear(tap.Data)
		}
	}
	if len(channels) == 1 { // at the centre of the band, delays have no effect
		channels[0] = tap
	}
	return channels
}

// delayFactor returns exp(−j2πfτ).
func delayFactor(offsetMHz, delayNs float64) complex128 {
	return elementary.Rect(1, float64(-2e-3*math.Pi*offsetMHz*delayNs))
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
	const longestDelayNs = 1e12
	for i, p := range paths {
		switch {
		case !(math.Abs(p.Angle) <= 2*math.Pi):
			return fmt.Errorf("%s %d: the angle is %v: it must be in radians, from -2π to 2π", what, i+1, p.Angle)
		case !(math.Abs(p.Elevation) <= math.Pi/2+1e-6):
			return fmt.Errorf("%s %d: the elevation is %v: it must be in radians, from -π/2 to π/2", what, i+1, p.Elevation)
		case !(math.Abs(p.DelayNs) <= longestDelayNs):
			return fmt.Errorf("%s %d: the delay is %v ns: its magnitude must be at most %g ns", what, i+1, p.DelayNs, longestDelayNs)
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
