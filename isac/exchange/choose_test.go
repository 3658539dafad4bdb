package exchange

import (
	"errors"
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/property"
)

// firstEntries returns each user's first entry, which in a filled variable is its place from 1.
func firstEntries(c *isac.Channel) (places []int) {
	for _, h := range c.H() {
		places = append(places, int(real(h.Data[0])))
	}
	return places
}

func TestPoolOrderIsAFrozenPermutation(t *testing.T) {
	if got := newPoolOrder(1000, 1).next(5); fmt.Sprint(got) != "[61 308 41 539 160]" {
		t.Errorf("seed 1 takes %v: stored trials would no longer match", got)
	}
	const size, seeds = 5, 2000
	var chosen [size][size]int // by place and candidate
	for seed := range uint64(seeds) {
		order := newPoolOrder(size, seed).next(size + 1)
		if !slices.Equal(slices.Sorted(slices.Values(order)), indices(size)) {
			t.Fatalf("seed %d: %v is no permutation", seed, order)
		}
		for place, candidate := range order {
			chosen[place][candidate]++
		}
	}
	for place, counts := range chosen { // the mean is 400, and the standard deviation 18
		if slices.Min(counts[:]) < 330 || slices.Max(counts[:]) > 470 {
			t.Errorf("place %d is not uniform: %v", place, counts)
		}
	}
}

// The pool is a grid of 3×4 candidates, and the subcarriers are 2 blocks of 3.
func TestPoolsAndSubcarriersOnSeveralAxes(t *testing.T) {
	path := writeFile(t, "f.npz", npz(filled("H", 2, 3, 2, 4, 3, 5)))
	const axes = "subcarrier,pool,draw,pool,subcarrier,antenna"
	draws := must(ReadDraws(path, Options{Axes: axes}))
	if draws.PoolSize() != 12 || draws.Subcarriers() != 6 || draws.Len() != 2 || must(draws.Channel(1)).Users() != 8 {
		t.Fatal(draws)
	}
	property.Check(t, func(t *rapid.T) {
		n, users, subcarriers := rapid.IntRange(1, 2).Draw(t, "n"), rapid.IntRange(1, 12).Draw(t, "K"), rapid.IntRange(1, 6).Draw(t, "S")
		f := must(ReadChannel(path, Options{Axes: axes, Draw: n, Seed: uint64(n), Users: users, Subcarriers: subcarriers}))
		if !slices.Equal(f.PoolUsers, newPoolOrder(12, uint64(n)).next(12)[:users]) || len(f.Subcarriers) != subcarriers {
			t.Fatalf("users %v, subcarriers %v", f.PoolUsers, f.Subcarriers)
		}
		check := func(c *isac.Channel, s int) {
			for k, candidate := range f.PoolUsers {
				if got, want := firstEntries(c)[k], 1+5*(s%3+3*(candidate%4+4*(n-1+2*(candidate/4+3*(s/3))))); got != want {
					t.Fatalf("subcarrier %d, candidate %d: entry %d, want %d", s, candidate, got, want)
				}
			}
		}
		var others []*isac.Channel
		for c, err := range f.OtherSubcarriers() {
			others = append(others, must(c, err))
		}
		for s := range 6 {
			if i := slices.Index(f.Subcarriers, s); i >= 0 {
				check(f.Channel.Subcarrier(i), s)
			} else {
				check(others[0], s)
				others = others[1:]
			}
		}
		if len(others) > 0 || must(draws.Realization(n, users, subcarriers)).Digest() != f.Channel.Digest() {
			t.Fatalf("%d subcarriers too many, or the sweep's channel differs", len(others))
		}
	})
}

func TestEvenlySpacedSubcarriers(t *testing.T) {
	for want, got := range map[string][]int{"[32]": evenlySpaced(1, 64), "[8 24 40 56]": evenlySpaced(4, 64), "[0 1 2]": evenlySpaced(3, 3), "[1 4 7]": evenlySpaced(3, 9)} {
		if fmt.Sprint(got) != want {
			t.Errorf("%v, want %s", got, want)
		}
	}
}

func TestBlockedCandidatesAreReplaced(t *testing.T) {
	v := filled("H", 40, 4)
	clear(v.Data[:4*35])
	path, o := writeFile(t, "f.npz", npz(v)), Options{Axes: "pool,antenna", SkipBlocked: true, Users: 3}
	draws := must(ReadDraws(path, o))
	for o.Seed = 1; o.Seed < 60; o.Seed += 9 { // without an axis draw, there is a realization for every seed
		f := must(ReadChannel(path, o))
		if slices.Min(f.PoolUsers) < 35 || len(f.Warnings) > 0 || !reflect.DeepEqual(must(draws.Channel(int(o.Seed))), f.Channel) {
			t.Errorf("seed %d takes %v, with %q", o.Seed, f.PoolUsers, f.Warnings)
		}
	}
	_, err := draws.Realization(1, 6, 0)
	wantError(t, "too few paths", err, "only 5 of the pool's 40 users have a path")
	if o.SkipBlocked = false; len(must(ReadChannel(path, o)).Diagnose().Of(WarnBlockedUsers)) != 1 {
		t.Error("blocked users are taken without a warning")
	}
}

func TestEchoesOnSubcarriers(t *testing.T) {
	H := filled("H", 4, 3, 2, 6)
	for _, c := range []struct {
		shape []int
		vary  bool
	}{{[]int{2, 4, 6}, false}, {[]int{4, 2, 4, 6}, true}} {
		// The variable subcarriers replaces the options.
		f := must(ReadChannel(writeFile(t, "f.npz", npz(H, filled("G", c.shape...), scalar("T", 1), scalar("subcarriers", 4))), Options{Subcarriers: 2}))
		firsts := []complex128{f.Channel.Subcarrier(0).G()[0].Data[0], f.Channel.Subcarrier(1).G()[0].Data[0]}
		for other, err := range f.OtherSubcarriers() {
			firsts = append(firsts, must(other, err).G()[0].Data[0])
		}
		want := []complex128{1 + 1i, 1 + 1i, 1 + 1i, 1 + 1i}
		if c.vary {
			want = []complex128{49 + 1i, 145 + 1i, 1 + 1i, 97 + 1i}
		}
		if f.Channel.EchoesVary() != c.vary || !slices.Equal(firsts, want) {
			t.Errorf("G of %v starts with %v, want %v", c.shape, firsts, want)
		}
	}
}

func TestEmptySubcarriersAreNamed(t *testing.T) {
	v := filled("H", 5, 2, 4)
	clear(v.Data[16:24])
	path := writeFile(t, "f.npz", npz(v))
	if f := must(ReadChannel(path, Options{Axes: "subcarrier,user,antenna"})); len(f.Warnings) != 1 || !strings.Contains(f.Warnings[0], "zero on subcarrier 3") {
		t.Errorf("warnings: %q", f.Warnings)
	}
	var firsts []int
	for c, err := range must(ReadChannel(path, Options{Axes: "subcarrier,user,antenna", Subcarriers: 2})).OtherSubcarriers() {
		firsts = append(firsts, firstEntries(must(c, err))[0])
	}
	if !slices.Equal(firsts, []int{1, 33}) {
		t.Errorf("the other subcarriers start with %v", firsts)
	}
}

func TestOnlyChosenSubcarriersAreHeld(t *testing.T) {
	const entries = 1024 * 8 * 128 // 16 MiB, from which an NPZ member is read in slices
	path := writeFile(t, "f.npz", npz(filled("H", 1024, 8, 128)))
	liveBytes := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	before, n := liveBytes(), 0
	for c, err := range must(ReadChannel(path, Options{Axes: "subcarrier,user,antenna", Subcarriers: 8})).OtherSubcarriers() {
		if n++; must(c, err).Users() != 8 || n%1000 == 0 && liveBytes()-before > 16*entries/2 {
			t.Fatalf("subcarrier %d: %d bytes are held", n, liveBytes()-before)
		}
	}
	if n != 1016 {
		t.Errorf("%d other subcarriers", n)
	}
}

func TestPoolsAndSubcarriersAreChecked(t *testing.T) {
	data := npz(filled("H", 5, 3, 8), filled("echo", 4, 2, 6, 8))
	for want, o := range map[string]Options{
		"has both pool and user":                  {Axes: "pool,user,antenna"},
		"--users is 6, but the pool has 5":        {Axes: "pool,draw,antenna", Users: 6},
		"--subcarriers is 6, but the file has 5":  {Axes: "subcarrier,user,antenna", Subcarriers: 6},
		"no axis counts subcarriers":              {Axes: "draw,user,antenna", Subcarriers: 2},
		"--subcarriers is -1: it must not be neg": {Subcarriers: -1},
		"with 5 subcarriers, but echo":            {Axes: "subcarrier,user,antenna", EchoVar: "echo", EchoAxes: "subcarrier,scatterer,rx-antenna,antenna", Targets: 1},
	} {
		_, err := parseChannel(data, o)
		wantError(t, o.Axes, err, want)
	}
	_, err := must(ReadDraws(writeFile(t, "f.npz", data), Options{Axes: "subcarrier,user,antenna", Subcarriers: 3})).Realization(1, 0, 2)
	wantError(t, "a subset of a subset", err, "read the file without --subcarriers")
}

func TestGoCallersReadFieldsAndNoFlags(t *testing.T) {
	path := writeFile(t, "f.npz", npz(filled("H", 8, 3), filled("grid", 3, 5, 7), realPart("re", 4, 4), realPart("im", 4, 4)))
	for setting, o := range map[string]Options{
		"Options.UserAxis": {}, "Options.Axes": {Var: "grid"}, "Options.Ports": {Ports: "both"}, "Options.Targets": {Var: "re", EchoVar: "im"}, "Options.Draw": {Var: "re", Draw: 2},
	} {
		_, err := ReadChannel(path, o)
		if typed, ok := errors.AsType[*isac.SettingError](err); !ok || typed.Setting != setting || strings.Contains(err.Error(), "--") {
			t.Errorf("want %s in a SettingError: %#v", setting, err)
		}
	}
	f := must(ReadChannel(path, Options{Var: "re"}))
	if text := fmt.Sprint(f, f.Notes, f.Warnings); strings.Contains(text, "--") || !strings.Contains(text, `use Options{ImagVar: "im"}`) || !strings.Contains(text, `Options{UserAxis: "columns"}`) {
		t.Error(text)
	}
}
