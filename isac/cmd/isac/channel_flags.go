package main

import (
	"fmt"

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
	flags.StringVar(&c.path, "channel", "", "MAT, NPZ or NPY `FILE` with H, and for sensing G and T")
	o, reading := &c.options, &pflag.FlagSet{}
	reading.StringVar(&o.Var, "var", "", "channel file: the users' channels, as a `NAME`, 'c{2}', 's.H', 'H(:,:,1)' or 'H[0]'")
	reading.StringVar(&o.EchoVar, "echo-var", "", "channel file: the echo channels' `NAME`, likewise, or none")
	reading.StringVar(&o.UserAxis, "user-axis", "", "channel file: users are rows (the first axis) or columns (the last)")
	reading.StringVar(&o.EchoAxis, "echo-axis", "", "channel file: the first or the last axis of G counts the scatterers")
	reading.StringVar(&o.Ports, "ports", "", "channel file: H and V ports are adjacent, in two blocks, or none if unpolarized")
	reading.BoolVar(&o.Conjugate, "conjugate", false, "channel file: it holds the h of y = hᴴx")
	c.reading = reading
	flags.AddFlagSet(reading)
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
		}
	})
	if err != nil {
		return err
	}
	return c.options.Validate()
}
