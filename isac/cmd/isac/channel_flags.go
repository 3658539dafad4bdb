package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/pflag"

	"example.com/polarisac/isac/exchange"
)

// channelFlags are --channel and the flags that say how to read its file.
type channelFlags struct {
	path    string
	options exchange.Options

	reading *pflag.FlagSet // all but --channel
}

// register adds the flags to a command's.
func (c *channelFlags) register(flags *pflag.FlagSet) {
	flags.StringVar(&c.path, "channel", "", "MAT, HDF5, NPZ, NPY or CSV `FILE` with H, and for sensing G and T")
	o, reading := &c.options, &pflag.FlagSet{}
	o.NameFlags = true
	reading.StringVar(&o.Var, "var", "", "channel file: the users' channels, as a `NAME`, 'c{2}', 's.H', 'user{:}.h', 'snap_*.H', 'H([1 3],:,1)' or 'H[0]'")
	reading.StringVar(&o.Axes, "axes", "", "channel file: `WORDS` for its axes, between commas: user, antenna, pool, user-pol, antenna-pol, subcarrier, draw, path, part or first")
	reading.StringVar(&o.ImagVar, "imag-var", "", "channel file: the imaginary parts' `NAME`, if --var holds the real ones")
	reading.BoolVar(&o.SkipBlocked, "skip-blocked", false, "channel file: leave out users whose channel is zero")
	reading.StringVar(&o.EchoVar, "echo-var", "", "channel file: the echo channels' `NAME`, written as for --var, or none")
	reading.StringVar(&o.EchoAxes, "echo-axes", "", "channel file: `WORDS` for the axes of G, with scatterer, rx-antenna and rx-pol in place of user and user-pol")
	reading.StringVar(&o.EchoImagVar, "echo-imag-var", "", "channel file: the `NAME` of the echo channels' imaginary parts")
	reading.StringVar(&o.UserAxis, "user-axis", "", "channel file: users are rows (the first axis) or columns (the last)")
	reading.StringVar(&o.EchoAxis, "echo-axis", "", "channel file: the first or the last axis of G counts the scatterers")
	reading.StringVar(&o.Ports, "ports", "", "channel file: the H and V ports are adjacent or in two blocks; none if each antenna has one port")
	reading.BoolVar(&o.Conjugate, "conjugate", false, "channel file: it holds the h of y = hᴴx")
	c.reading = reading
	flags.AddFlagSet(reading)
}

// registerDraw adds --draw, after register, to a command that reads one channel.
func (c *channelFlags) registerDraw(flags *pflag.FlagSet) {
	flags.IntVar(&c.options.Draw, "draw", 1, "channel file: read realization `N`, counted from 1, of the axes that --axes calls draw")
	c.reading.AddFlag(flags.Lookup("draw"))
}

// check reports flags that are empty, contradict each other, or have no file to act on.
// otherFile says that the command reads a channel from a file that another flag names.
func (c *channelFlags) check(otherFile bool) (err error) {
	c.reading.VisitAll(func(flag *pflag.Flag) {
		switch {
		case err != nil || !flag.Changed:
		case flag.Value.String() == "":
			err = fmt.Errorf("--%s is empty", flag.Name)
		case c.path == "" && !otherFile:
			err = fmt.Errorf("--%s needs --channel", flag.Name)
		case flag.Name == "draw" && c.options.Draw == 0: // the library would take it for its default
			err = errors.New("--draw is 0: realizations are counted from 1")
		}
	})
	if err != nil {
		return err
	}
	return c.options.Validate()
}

// draws reads every realization of the file, and says how it was read. Without --channel it returns nil.
func (c *channelFlags) draws(stderr io.Writer) (*exchange.Draws, error) {
	if c.path == "" {
		return nil, nil
	}
	draws, err := exchange.ReadDraws(c.path, c.options)
	if err != nil {
		return nil, err
	}
	fmt.Fprintf(stderr, "%s\n%v\n", c.path, draws)
	warn(stderr, "Note", draws.Notes())
	warn(stderr, "Warning", draws.Warnings())
	return draws, nil
}

// readingReport is how a channel file was read, in the output of --json. Numbers count from 1.
type readingReport struct {
	Axes         string `json:"axes"`
	EchoAxes     string `json:"echo_axes"`
	Draw         int    `json:"draw"`
	Draws        int    `json:"draws"`
	SkippedUsers []int  `json:"skipped_users"`

	PoolUsers       []int `json:"pool_users,omitempty"`
	SubcarriersRead []int `json:"subcarriers_read,omitempty"`
	FileSubcarriers int   `json:"file_subcarriers,omitempty"`
}

func reportReading(f *exchange.ChannelFile) *readingReport {
	fromOne := func(indices []int) []int { return converted(indices, func(i int) int { return i + 1 }) }
	return &readingReport{f.Axes, f.EchoAxes, f.Draw, f.Draws, fromOne(f.Skipped), fromOne(f.PoolUsers), fromOne(f.Subcarriers), f.FileSubcarriers}
}
