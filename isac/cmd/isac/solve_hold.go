package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/exchange"
)

// holdFlags fix blocks of the design at given values.
type holdFlags struct {
	blocks []string
	from   string
}

// holdable names the blocks that can be held: the three groups of polarizations, then the filters.
var holdable = [4]string{"ptx", "prx", "pu", "f"}

func (h *holdFlags) register(flags *pflag.FlagSet) {
	flags.StringSliceVar(&h.blocks, "hold", nil, "fix these `BLOCKS` of ptx,prx,pu,f at their values in --hold-from, and optimize the rest; pu=45 fixes all users at 45° from H")
	flags.StringVar(&h.from, "hold-from", "", "the result `FILE`, or any MAT or NPZ file, that has the Ptx, Prx, Pu or F for --hold")
}

// design returns what to hold, or nil. Without --hold-from the values come from fallback, if there is one.
func (h *holdFlags) design(fallback *isac.Design) (_ *isac.Design, err error) {
	angles, fromFile, err := h.parse()
	source, name := fallback, "the design"
	switch wanted := slices.Index(fromFile[:], true); {
	case err != nil:
		return nil, usageError{err}
	case wanted < 0 && h.from != "":
		return nil, usagef("--hold-from needs --hold with the blocks to take from it, such as --hold ptx,prx")
	case len(h.blocks) == 0:
		return nil, nil
	case h.from != "":
		if source, err = exchange.ReadBlocks(h.from); err != nil {
			return nil, err
		}
		name = h.from
	case wanted >= 0 && source == nil:
		return nil, usagef("--hold %s needs values: give --hold-from FILE or, for polarizations, an angle such as ptx=45", holdable[wanted])
	case source == nil:
		source = &isac.Design{}
	}
	var groups [3][][2]complex128
	groups[0], groups[1], groups[2] = source.Weights()
	has, held := blocksOf(source), &isac.Design{}
	for i, block := range holdable {
		switch {
		case fromFile[i] && !slices.Contains(has, block):
			return nil, usagef("--hold %s: %s has no %s", block, name, strings.ToUpper(block[:1])+block[1:])
		case !fromFile[i] && i < len(groups):
			groups[i] = angles[i]
		case block == "f" && fromFile[i]:
			held.F = source.F
		}
	}
	held.SetWeights(groups[0], groups[1], groups[2])
	return held, nil
}

// parse returns, in the order of holdable, the polarizations that are given as angles, and which
// blocks are named without one.
func (h *holdFlags) parse() (angles [4][][2]complex128, fromFile [4]bool, err error) {
	for _, word := range h.blocks {
		name, value, hasAngle := strings.Cut(strings.TrimSpace(word), "=")
		i := slices.Index(holdable[:], strings.ToLower(name))
		degrees, err := strconv.ParseFloat(value, 64)
		switch {
		case i < 0:
			return angles, fromFile, fmt.Errorf("--hold has %q: choose from %s", name, strings.Join(holdable[:], ", "))
		case fromFile[i] || angles[i] != nil:
			return angles, fromFile, fmt.Errorf("--hold has %s twice", holdable[i])
		case !hasAngle:
			fromFile[i] = true
		case holdable[i] == "f":
			return angles, fromFile, fmt.Errorf("--hold has %s: filters have no angle, so take them from --hold-from", word)
		case err != nil || !(math.Abs(degrees) <= 360):
			return angles, fromFile, fmt.Errorf("--hold has %s: the angle must be from -360 to 360 degrees", word)
		default:
			p := isac.Polarized(degrees * math.Pi / 180)
			angles[i] = [][2]complex128{{complex(p[0], 0), complex(p[1], 0)}}
		}
	}
	return angles, fromFile, nil
}

// blocksOf returns the names of the blocks that d has.
func blocksOf(d *isac.Design) []string {
	names := []string{}
	if d == nil {
		return names
	}
	for i, size := range [4]int{len(d.Ptx), len(d.Prx), len(d.Pu), len(d.F.Data)} {
		if size > 0 {
			names = append(names, holdable[i])
		}
	}
	return names
}
