package exchange

import (
	"bytes"
	"fmt"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/format/arrayfile"
)

func TestDrawsAreThoseOfReadChannel(t *testing.T) {
	path := writeFile(t, "f.npz", npz(filled("H", 2, 3, 2, 8, 4), filled("G", 3, 6, 8), scalar("T", 2)))
	o := Options{Axes: "draw,user,user-pol,antenna,draw", Ports: "blocks", Conjugate: true}
	draws := must(ReadDraws(path, o))
	if draws.Len() != 8 || !strings.Contains(draws.String(), "8 realizations") || !strings.Contains(draws.String(), "the same in every realization") {
		t.Fatal(draws)
	}
	var group sync.WaitGroup
	for n := 1; n <= 8; n++ {
		o.Draw = n
		want := must(ReadChannel(path, o)).Channel
		group.Go(func() {
			// The last axis runs fastest.
			if got := must(draws.Channel(n)); !reflect.DeepEqual(got, want) || got.H()[0].At(0, 0) != complex(float64((n-1)/4*192+(n-1)%4+1), -1) {
				t.Errorf("draw %d differs", n)
			}
		})
	}
	group.Wait()
	for _, n := range []int{0, 9} {
		_, err := draws.Channel(n)
		wantError(t, "a draw too far", err, "its realizations are 1 to 8")
	}
	_, err := ReadDraws(path, o)
	wantError(t, "a chosen draw", err, "--draw")
}

func TestDigestFollowsNumbersAndReading(t *testing.T) {
	v, o := filled("H", 3, 2, 4), Options{Axes: "draw,user,antenna"}
	digest := func(data []byte, o Options) string { return must(ReadDraws(writeFile(t, "f", data), o)).Digest() }
	want := digest(npz(v), o)
	if want != "aaf16bdc3ddd93349bf1c1a23958ca6aa643b9659c74eac0e7691459135042d4" {
		t.Errorf("the digest is %s: stored trials would no longer be found", want)
	}
	var mat bytes.Buffer
	must(0, arrayfile.WriteMAT(&mat, []arrayfile.Variable{v, scalar("other", 1)}))
	if digest(mat.Bytes(), o) != want {
		t.Error("the same channels in another file have another digest")
	}
	for _, other := range []Options{{Axes: "user,draw,antenna"}, {Axes: "user,user-pol,antenna"}, {Axes: o.Axes, Conjugate: true}, {Axes: o.Axes, Ports: "adjacent"}, {Axes: o.Axes, SkipBlocked: true}} {
		if digest(npz(v), other) == want {
			t.Errorf("%v has the same digest", other)
		}
	}
	if v.Data[23]++; digest(npz(v), o) == want {
		t.Error("a changed entry leaves the digest alone")
	}
}

func TestBlockedUsersOfDraws(t *testing.T) {
	v := filled("H", 3, 2, 4)
	clear(v.Data[:12]) // both users of draw 1, and the first of draw 2
	path, o := writeFile(t, "f.npz", npz(v)), Options{Axes: "draw,user,antenna"}
	if got := must(ReadDraws(path, o)).Warnings(); len(got) != 1 || !strings.Contains(got[0], "in realizations 1, 2. Options.SkipBlocked") {
		t.Errorf("warnings: %q", got)
	}
	o.SkipBlocked = true
	draws := must(ReadDraws(path, o))
	_, err := draws.Channel(1)
	wantError(t, "all blocked", err, "realization 1: every user's channel is zero")
	if c := must(draws.Channel(2)); c.Users() != 1 || c.H()[0].At(0, 0) != v.Data[12] || must(draws.Channel(3)).Users() != 2 {
		t.Error("the wrong users were left out")
	}
}

func TestZeroValuesDoNotPanic(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f.mat")
	failure := func(_ any, err error) error { return err }
	design := must(ReadDesign("testdata/result-v1.mat"))
	channel := must(ReadChannel("testdata/result-v1.mat", Options{})).Channel
	for i, err := range []error{
		failure(ReadChannel("", Options{})), failure(ReadDraws("", Options{})), failure(ReadDesign("")), failure(ReadScene("")), failure(ReadScenario("")), failure(List("")),
		failure(new(Draws).Channel(0)), failure((*Draws)(nil).Channel(1)),
		failure(new(DesignFile).Certify(channel)), failure((*DesignFile)(nil).Certify(channel)), failure(design.Certify(nil)), failure(design.Certify(&isac.Channel{})),
		failure((&DesignFile{Design: &isac.Design{}}).Certify(channel)), failure((&DesignFile{Design: design.Design}).Certify(channel)),
		WriteChannel(path, nil), WriteChannel(path, &isac.Channel{}), CheckWritable(path, nil), CheckWritable(path, &isac.Channel{}),
		WriteResult(path, nil), WriteResult(path, &isac.Result{}), WriteResult(path, &isac.Result{Problem: &isac.Problem{}, Solver: isac.ALM{}}),
	} {
		if err == nil {
			t.Errorf("call %d gave no error", i+1)
		}
	}
	for _, d := range []*Draws{nil, {}} {
		if got := fmt.Sprint(d.Len(), d.Digest(), d.Path(), d.String(), d.Notes(), d.Warnings()); got != "0[] []" {
			t.Errorf("no draws: %q", got)
		}
	}
	if got := new(ChannelFile).String() + (*ChannelFile)(nil).String() + (Variable{}).String(); got != ": " {
		t.Errorf("%q", got)
	}
}
