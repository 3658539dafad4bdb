package isac

import (
	"errors"
	"fmt"
	"slices"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/echo"
)

// NewChannel copies channel matrices. H[k] is 2×2M_tx. G[q] is 2M_rx×2M_tx, with the targets before
// the clutter sources. The H and V ports of each antenna are adjacent. G may have any rank, but a
// solve is several times faster if the rank is low: see [Channel.Truncate]. Without G, the problem
// is communication only.
func NewChannel(H, G []cmat.Matrix, targets int) (*Channel, error) {
	return (&Channel{targets: targets}).fromMatrices(H, G)
}

// NewSinglePortChannel copies the channel matrices of a base station with one port for each antenna.
// Either every H[k] is 1×M_tx (the channel is unpolarized), or every H[k] is 2×M_tx (the users have
// an H and a V port). G[q] is M_rx×M_tx, with the targets before the clutter sources. H or G may be
// empty.
//
// The single ports become the H ports of (8) and (11), and a [Problem] fixes their polarization at H.
func NewSinglePortChannel(H, G []cmat.Matrix, targets int) (*Channel, error) {
	return (&Channel{targets: targets, singlePortArray: true, unpolarized: len(H) == 0 || H[0].Rows < 2}).fromMatrices(H, G)
}

// NewUnpolarizedChannel copies a K×M downlink channel without polarization, y = h·x + n.
// It becomes the H-to-H part of (8), and a [Problem] on it fixes every antenna at H.
func NewUnpolarizedChannel(h cmat.Matrix) (*Channel, error) {
	return NewUnpolarizedISACChannel(h, nil, 0)
}

// NewUnpolarizedISACChannel is [NewUnpolarizedChannel] with echo channels. G[q] is M_rx×M_tx, with
// the targets before the clutter sources. For sensing only, h is empty.
func NewUnpolarizedISACChannel(h cmat.Matrix, G []cmat.Matrix, targets int) (*Channel, error) {
	if len(G) > 0 && h.Rows == 0 {
		return NewSinglePortChannel(nil, G, targets)
	}
	if h.Rows < 1 || h.Rows > maxServed || h.Cols < 1 || h.Cols > maxAntennas {
		return nil, fmt.Errorf("the channel is %d×%d: it must have 1 to %d users and 1 to %d antennas", h.Rows, h.Cols, maxServed, maxAntennas)
	}
	if err := checkMatrix("the channel", h, h.Rows, h.Cols); err != nil {
		return nil, err
	}
	H := make([]cmat.Matrix, h.Rows)
	for k := range H {
		H[k] = h.Row(k)
	}
	return NewSinglePortChannel(H, G, targets)
}

// fromMatrices completes a new channel whose ports and number of targets are set.
func (c *Channel) fromMatrices(H, G []cmat.Matrix) (*Channel, error) {
	switch ports := c.ArrayPorts(); {
	case c.targets < 0 || c.targets > len(G):
		return nil, fmt.Errorf("T is %d: it must be from 0 to the %d matrices of G", c.targets, len(G))
	case len(G) > 0:
		c.tx, c.rx = G[0].Cols/ports, G[0].Rows/ports
	case len(H) > 0:
		c.tx, c.rx = H[0].Cols/ports, H[0].Cols/ports
	default:
		return nil, errors.New("H and G are both empty: there is nothing to serve")
	}
	c.echoes = make([]echo.Echo, len(G))
	if err := c.setUsers(H); err != nil {
		return nil, err
	}
	if err := c.setEchoes(G); err != nil {
		return nil, err
	}
	return c, nil
}

func (c *Channel) setUsers(H []cmat.Matrix) error {
	c.h = make([]cmat.Matrix, len(H))
	if err := c.checkSizes(); err != nil {
		return err
	}
	for k, h := range H {
		if err := checkMatrix(fmt.Sprintf("H of user %d", k+1), h, c.UserPorts(), c.ArrayPorts()*c.tx); err != nil {
			return err
		}
		c.h[k] = withBothPorts(h, c.UserPorts(), c.ArrayPorts())
	}
	return nil
}

func (c *Channel) setEchoes(G []cmat.Matrix) error {
	if err := c.checkDenseEchoes(2); err != nil {
		return err
	}
	ports := c.ArrayPorts()
	padded := make([]cmat.Matrix, len(G))
	for q, g := range G {
		if err := checkMatrix("G of "+c.objectName(q), g, ports*c.rx, ports*c.tx); err != nil {
			return err
		}
		padded[q] = withBothPorts(g, ports, ports)
	}
	c.factorEchoes(padded)
	return nil
}

// factorEchoes stores echo matrices that have both ports, and their factors.
func (c *Channel) factorEchoes(G []cmat.Matrix) {
	echoes, complete := echo.FactorAll(G)
	c.g, c.echoes, c.dense, c.scene = G, echoes, !complete, nil
}

// checkDenseEchoes reports echo matrices that would exceed the memory limit with that many ports for
// each antenna.
func (c *Channel) checkDenseEchoes(ports int) error {
	if bytes := 16 * float64(ports*c.rx) * float64(ports*c.tx) * float64(len(c.echoes)); bytes > maxBytes {
		return fmt.Errorf("the %d echo channels G of %d transmit and %d receive antennas need %.1f GiB as matrices: the limit is %d GiB",
			len(c.echoes), c.tx, c.rx, bytes/(1<<30), maxBytes>>30)
	}
	return nil
}

// H returns a copy of the users' channels (8): K matrices of 2×2M_tx, with zeros for a port that
// does not exist. It returns nil for a channel of several subcarriers: call Subcarrier(s).H().
func (c *Channel) H() []cmat.Matrix {
	if c.parts != nil {
		return nil
	}
	return c.userMatrices(2, 2)
}

// G returns the echo channels (11): T+C matrices of 2M_rx×2M_tx, targets first, with zeros for a
// port that does not exist. Each takes 64·M_rx·M_tx bytes; the solvers use smaller factors instead.
//
// G returns nil if the matrices would need more than 2 GiB, and for a channel of several
// subcarriers. [Channel.EchoMatrices] returns an error in these cases.
func (c *Channel) G() []cmat.Matrix {
	G, _ := c.echoMatrices(2)
	return G
}

// UserMatrices returns a copy of the users' channels without the ports that do not exist: K matrices
// of UserPorts × ArrayPorts·M_tx. It returns an error for a channel of several subcarriers.
func (c *Channel) UserMatrices() ([]cmat.Matrix, error) {
	if err := c.checkOneSubcarrier("UserMatrices"); err != nil {
		return nil, err
	}
	return c.userMatrices(c.UserPorts(), c.ArrayPorts()), nil
}

func (c *Channel) userMatrices(userPorts, arrayPorts int) []cmat.Matrix {
	H := make([]cmat.Matrix, len(c.h))
	for k, h := range c.h {
		H[k] = withPorts(h, userPorts, arrayPorts)
	}
	return H
}

// EchoMatrices returns the echo channels without the ports that do not exist: T+C matrices of
// ArrayPorts·M_rx × ArrayPorts·M_tx, targets first. It returns an error for a channel of several
// subcarriers, and, before it allocates anything, if the matrices would need more than 2 GiB.
func (c *Channel) EchoMatrices() ([]cmat.Matrix, error) {
	if c == nil {
		return nil, errNoChannel
	}
	return c.echoMatrices(c.ArrayPorts())
}

func (c *Channel) echoMatrices(ports int) ([]cmat.Matrix, error) {
	if err := c.checkOneSubcarrier("EchoMatrices"); err != nil {
		return nil, err
	}
	if err := c.checkDenseEchoes(ports); err != nil {
		return nil, err
	}
	G := make([]cmat.Matrix, len(c.echoes))
	for q, e := range c.echoes {
		switch {
		case c.g != nil: // only such a channel can have single ports
			G[q] = withPorts(c.g[q], ports, ports)
		case e.Rank() == 0:
			G[q] = cmat.New(2*c.rx, 2*c.tx)
		default:
			G[q] = e.Dense()
		}
	}
	return G, nil
}

// WithUserMatrices returns the channel with other users. H may hold any number of matrices, in the
// shape of [Channel.UserMatrices]. The new channel shares the echo channels of c, so G is neither
// copied nor formed from its factors. It has no [Scene].
func (c *Channel) WithUserMatrices(H []cmat.Matrix) (*Channel, error) {
	if err := c.checkOneSubcarrier("WithUserMatrices"); err != nil {
		return nil, err
	}
	changed := *c
	if c.scene != nil {
		origin := *c.scene
		origin.paths.Users, origin.echoesOnly = nil, true
		changed.scene = &origin
	}
	if err := changed.setUsers(H); err != nil {
		return nil, err
	}
	return &changed, nil
}

// withBothPorts copies a matrix whose rows and columns have 1 or 2 ports for each antenna. The copy
// has 2 ports for each antenna; a V port that was missing holds zeros.
func withBothPorts(m cmat.Matrix, rowPorts, colPorts int) cmat.Matrix {
	rowStep, colStep := 2/rowPorts, 2/colPorts
	padded := cmat.New(m.Rows*rowStep, m.Cols*colStep)
	for i := range m.Rows {
		for j, z := range m.Data[i*m.Cols:][:m.Cols] {
			padded.Data[i*rowStep*padded.Cols+j*colStep] = z
		}
	}
	return padded
}

// withPorts is the inverse of withBothPorts: where an antenna has 1 port, the copy omits its V port.
func withPorts(padded cmat.Matrix, rowPorts, colPorts int) cmat.Matrix {
	rowStep, colStep := 2/rowPorts, 2/colPorts
	m := cmat.New(padded.Rows/rowStep, padded.Cols/colStep)
	for i := range m.Rows {
		for j := range m.Cols {
			m.Data[i*m.Cols+j] = padded.Data[i*rowStep*padded.Cols+j*colStep]
		}
	}
	return m
}

// checkMatrix reports a wrong shape or an entry that is not finite. All empty shapes are equal.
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
