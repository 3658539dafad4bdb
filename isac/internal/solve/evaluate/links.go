package evaluate

import (
	"math/cmplx"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/echo"
	"example.com/polarisac/isac/internal/solve/point"
)

// Channel is H and G, with each antenna's H and V port adjacent.
type Channel struct {
	Users   []cmat.Matrix // 2×2M_tx each
	Echoes  []echo.Echo   // targets first
	Targets int

	// Dense, if not nil, holds each G in full. The Echoes then need only point at their objects.
	Dense []cmat.Matrix

	// Separable says that each echo's vector 0 lies on the H ports and vector 1 on the V ports,
	// as in (11). That halves the products.
	Separable bool

	// UserGain and EchoGain are √(P/σ²). They scale the channel to P = σ² = 1, which makes every
	// solve independent of units and path loss.
	UserGain, EchoGain float64

	// A robust design adds noise that is proportional to the transmit power. These hold that noise at
	// the power P, divided by σ²: for each user (nil for none), and for the radar.
	UserErrors []float64
	EchoError  float64
}

// Wiring says how an antenna's two ports are connected to the RF chains.
type Wiring int

// The wirings.
const (
	Weighted Wiring = iota // one chain, through the weights of a point
	Separate               // a chain each
	Fixed                  // one chain, through the weights of Ports.Fixed
)

// Ports describes the base station.
type Ports struct {
	Wiring                 Wiring
	Fixed                  [2]float64
	TxAntennas, RxAntennas int  // how many of the channel's antennas are used, from the first
	Streams                int  // N = K+L_r
	Complex, Spare         bool // as in a point.Shape
}

// Links is a channel laid out for the kernels, as the ports see it. It never changes.
//
// Echo factors are stored in planes: plane i holds vector i of every object, side by side, so the
// small rank×rank algebra runs across all objects at once.
type Links struct {
	shape                            point.Shape
	users, targets, objects, streams int     // K, T, Q = T+C, N
	rank                             int     // of the echoes
	gain                             float64 // see Gain
	tx, rx                           arrayResponse

	userErrors []float64 // as in a Channel, but never nil
	echoError  float64
	robust     bool // whether any of them is not zero

	core  kernel.Mat   // row i·rank+j holds core[i,j] of every object
	dense *denseEchoes // nil if the factors are all of G

	// The channels to the users' H and V branch: ports×K, and their conjugates as K×ports.
	toUsers, fromUsers [2]kernel.Mat
}

// NewLinks lays out a channel.
func NewLinks(c Channel, p Ports) *Links {
	l := &Links{users: len(c.Users), targets: c.Targets, objects: len(c.Echoes), streams: p.Streams, rank: 1}
	for _, e := range c.Echoes {
		l.rank = max(l.rank, e.Rank())
	}
	l.tx = l.newArrayResponse(Layout{p.Wiring, p.TxAntennas}, p.Fixed, c.Separable, func(q int) [][]complex128 { return c.Echoes[q].Tx })
	l.rx = l.newArrayResponse(Layout{p.Wiring, p.RxAntennas}, p.Fixed, c.Separable, func(q int) [][]complex128 { return c.Echoes[q].Rx })
	l.shape = point.Shape{Streams: l.streams, Targets: l.targets, TxWidth: l.tx.width(), RxWidth: l.rx.width(),
		Antennas: [3]int{p.TxAntennas, p.RxAntennas, l.users}, Complex: p.Complex, Spare: p.Spare}
	if c.Dense != nil {
		l.dense = l.newDenseEchoes(c.Dense, p.Fixed, c.EchoGain)
	}

	l.userErrors, l.echoError, l.robust = make([]float64, l.users), c.EchoError, c.UserErrors != nil || c.EchoError > 0
	copy(l.userErrors, c.UserErrors)
	l.gain = l.meanGain(c, p.RxAntennas)

	l.core = kernel.NewMat(l.rank*l.rank, l.objects)
	for q, e := range c.Echoes {
		for i, z := range e.Core.Data {
			l.core.Set(i/e.Core.Cols*l.rank+i%e.Core.Cols, q, num.Scaled(z, c.EchoGain))
		}
	}
	for branch := range 2 {
		l.toUsers[branch], l.fromUsers[branch] = kernel.NewMat(l.tx.portWidth(), l.users), kernel.NewMat(l.users, l.tx.portWidth())
		for k, h := range c.Users {
			l.tx.overPorts(h.Data[branch*h.Cols:], p.Fixed, func(port int, z complex128) {
				l.toUsers[branch].Set(port, k, num.Scaled(z, c.UserGain))
				l.fromUsers[branch].Set(k, port, cmplx.Conj(num.Scaled(z, c.UserGain)))
			})
		}
	}
	return l
}

// MildGain is the [Links.Gain] of the paper's defaults.
const MildGain = 640

// stiffGain is the [Links.Gain] from which the nulls make a problem ill-conditioned. At the paper's sizes it
// is an SNR of 18 dB.
const stiffGain = 4000

// Gain returns the SNR of a single antenna that sends the whole power P. It is the mean over the users
// or the mean over the echoes, whichever is larger. It says how deep a design's nulls must be.
func (l *Links) Gain() float64 { return l.gain }

func (l *Links) meanGain(c Channel, rxAntennas int) float64 {
	var users, echoes float64
	for k, h := range c.Users {
		users += num.Energy(h.Data) / float64(len(c.Users)) / (1 + l.userErrors[k])
	}
	for _, e := range c.Echoes {
		echoes += e.Energy() / float64(len(c.Echoes)*rxAntennas)
	}
	return max(users*c.UserGain*c.UserGain, echoes*c.EchoGain*c.EchoGain/(1+l.echoError))
}

// Shape returns that of the points that an evaluator of l takes.
func (l *Links) Shape() point.Shape { return l.shape }

// Layouts returns where the chains lie in a beam and in a filter.
func (l *Links) Layouts() (tx, rx Layout) { return l.tx.Layout, l.rx.Layout }
