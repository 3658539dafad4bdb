package isac

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/echo"
)

// Channel holds the users' channels H (8) and the echo channels G (11). It never changes.
type Channel struct {
	h           []cmat.Matrix // K matrices, 2×2M_tx
	echoes      []echo.Echo   // T+C, targets first
	g           []cmat.Matrix // as given to NewChannel; nil for a scene
	scene       *Scene
	spacing     float64 // of a scene's arrays
	targets     int
	tx, rx      int
	unpolarized bool
	dense       bool // whether the echoes are only the leading terms of g
	seed        uint64
}

// Channel builds (8) and (11) from the given paths, for the arrays of s.
// The numbers of users, targets and clutter sources are the scene's.
func (s Scenario) Channel(scene Scene) (*Channel, error) {
	s.Users, s.Targets, s.Clutter = len(scene.Users), len(scene.Targets), len(scene.Clutter)
	if err := s.Validate(); err != nil {
		return nil, err
	}
	if err := scene.validate(); err != nil {
		return nil, err
	}
	scene = scene.clone()
	c := &Channel{scene: &scene, spacing: s.Spacing, targets: s.Targets, tx: s.TxAntennas, rx: s.RxAntennas}
	for _, paths := range scene.Users {
		h := cmat.New(2, 2*c.tx)
		for _, path := range paths {
			gain := num.Scaled(path.Gain, 1/math.Sqrt(float64(len(paths))))
			for m, a := range steering(path.Angle, s.Spacing, c.tx) {
				for port := range 2 {
					h.Data[2*m+port] += elementary.Mul(elementary.Mul(gain, a), path.J[0][port])
					h.Data[h.Cols+2*m+port] += elementary.Mul(elementary.Mul(gain, a), path.J[1][port])
				}
			}
		}
		c.h = append(c.h, h)
	}
	for _, path := range slices.Concat(scene.Targets, scene.Clutter) {
		c.echoes = append(c.echoes, echo.OfPath(path.Gain, path.J, steering(path.Angle, s.Spacing, c.tx), steering(path.Angle, s.Spacing, c.rx)))
	}
	return c, nil
}

// NewChannel copies dense channels: H[k] is 2×2M_tx and G[q] is 2M_rx×2M_tx, targets first, with
// each antenna's H and V port adjacent. G may have any rank, but a low one is several times faster: see
// [Channel.Truncate]. Without G the job is communication only.
func NewChannel(H, G []cmat.Matrix, targets int) (*Channel, error) {
	c := &Channel{targets: targets}
	switch {
	case targets < 0 || targets > len(G):
		return nil, fmt.Errorf("T is %d: it must be from 0 to the %d matrices of G", targets, len(G))
	case len(G) > 0:
		c.tx, c.rx = G[0].Cols/2, G[0].Rows/2
	case len(H) > 0:
		c.tx, c.rx = H[0].Cols/2, H[0].Cols/2
	default:
		return nil, errors.New("H and G are both empty: there is nothing to serve")
	}
	size := DefaultScenario()
	size.TxAntennas, size.RxAntennas, size.RadarStreams = c.tx, c.rx, 1
	size.Users, size.Targets, size.Clutter = len(H), targets, len(G)-targets
	if err := size.Validate(); err != nil {
		return nil, fmt.Errorf("channel: %w", err)
	}
	for k, h := range H {
		if err := checkMatrix(fmt.Sprintf("H of user %d", k+1), h, 2, 2*c.tx); err != nil {
			return nil, err
		}
	}
	for q, g := range G {
		if err := checkMatrix(fmt.Sprintf("G of %s", c.objectName(q)), g, 2*c.rx, 2*c.tx); err != nil {
			return nil, err
		}
	}
	var complete bool
	c.echoes, complete = echo.FactorAll(G)
	c.dense = !complete
	c.h, c.g = cloneMatrices(H), cloneMatrices(G)
	return c, nil
}

// NewUnpolarizedChannel copies a K×M downlink channel without polarization, y = h·x + n.
// It becomes the H-to-H part of (8), and a [Problem] on it holds every antenna at H.
func NewUnpolarizedChannel(h cmat.Matrix) (*Channel, error) {
	if h.Rows < 1 || h.Rows > maxServed || h.Cols < 1 || h.Cols > maxAntennas {
		return nil, fmt.Errorf("the channel is %d×%d: it must have 1 to %d users and 1 to %d antennas", h.Rows, h.Cols, maxServed, maxAntennas)
	}
	if err := checkMatrix("the channel", h, h.Rows, h.Cols); err != nil {
		return nil, err
	}
	c := &Channel{tx: h.Cols, rx: h.Cols, unpolarized: true}
	for k := range h.Rows {
		ports := cmat.New(2, 2*h.Cols)
		for m := range h.Cols {
			ports.Set(0, 2*m, h.At(k, m))
		}
		c.h = append(c.h, ports)
	}
	return c, nil
}

// Users returns K.
func (c *Channel) Users() int { return len(c.h) }

// Targets returns T.
func (c *Channel) Targets() int { return c.targets }

// Clutter returns C.
func (c *Channel) Clutter() int { return len(c.echoes) - c.targets }

// TxAntennas returns M_tx.
func (c *Channel) TxAntennas() int { return c.tx }

// RxAntennas returns M_rx; a dense channel without G reports M_tx.
func (c *Channel) RxAntennas() int { return c.rx }

// Polarized is false for a channel from [NewUnpolarizedChannel].
func (c *Channel) Polarized() bool { return !c.unpolarized }

// Scene returns a copy of the paths, and false for a channel that was given as matrices.
func (c *Channel) Scene() (Scene, bool) {
	if c.scene == nil {
		return Scene{}, false
	}
	return c.scene.clone(), true
}

// H returns a copy of the users' channels (8): K matrices of 2×2M_tx.
func (c *Channel) H() []cmat.Matrix { return cloneMatrices(c.h) }

// G forms the echo channels (11): T+C matrices of 2M_rx×2M_tx, targets first. They take
// 64·M_rx·M_tx bytes each; the solvers never form them.
func (c *Channel) G() []cmat.Matrix {
	if c.scene == nil {
		return cloneMatrices(c.g)
	}
	g := make([]cmat.Matrix, len(c.echoes))
	for q, e := range c.echoes {
		g[q] = e.Dense()
	}
	return g
}

// echoEnergy returns ‖G‖² of object q.
func (c *Channel) echoEnergy(q int) float64 {
	if c.dense {
		return num.Energy(c.g[q].Data)
	}
	return c.echoes[q].Energy()
}

// EchoRank returns the highest rank that the solvers see among the G: the numerical rank where that
// is low enough to factor G, and otherwise the full one.
func (c *Channel) EchoRank() (rank int) {
	if c.dense {
		return 2 * min(c.tx, c.rx)
	}
	for _, e := range c.echoes {
		rank = max(rank, e.Rank())
	}
	return rank
}

func (c *Channel) objectName(q int) string {
	if q < c.targets {
		return fmt.Sprintf("target %d", q+1)
	}
	return fmt.Sprintf("clutter source %d", q-c.targets+1)
}

func cloneMatrices(all []cmat.Matrix) []cmat.Matrix {
	clones := make([]cmat.Matrix, len(all))
	for i, m := range all {
		clones[i] = m.Clone()
	}
	return clones
}

// checkMatrix requires the shape, where any two empty shapes agree, and finite entries.
func checkMatrix(name string, m cmat.Matrix, rows, cols int) error {
	if rows*cols == 0 && len(m.Data) == 0 {
		return nil
	}
	if m.Rows != rows || m.Cols != cols {
		return fmt.Errorf("%s is %d×%d: it must be %d×%d", name, m.Rows, m.Cols, rows, cols)
	}
	if len(m.Data) != rows*cols {
		return fmt.Errorf("%s is %d×%d but holds %d entries", name, rows, cols, len(m.Data))
	}
	if i := slices.IndexFunc(m.Data, func(z complex128) bool { return !num.Finite(num.Abs2(z)) }); i >= 0 {
		return fmt.Errorf("%s: row %d, column %d is %v: it must be finite and below 1e154", name, i/cols+1, i%cols+1, m.Data[i])
	}
	return nil
}
