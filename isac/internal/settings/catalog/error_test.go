package catalog

import (
	"errors"
	"fmt"
	"io"
	"testing"
)

func TestTheCommandNamesFlagsAndGoNamesSettings(t *testing.T) {
	inner := Errorf("%s is %q; set %s", Name("power_dbm"), "power_dbm", Spelled{Go: "Options.Axes", Command: "--axes"})
	const inGo, inCommand = `power_dbm is "power_dbm"; set Options.Axes`, `--power-dbm is "power_dbm"; set --axes`
	for _, c := range []struct {
		err  error
		want string
	}{
		{inner, inCommand},
		{fmt.Errorf("sweep: %w", inner), "sweep: " + inCommand},
		{Errorf("%s: %w", Spelled{Go: "a", Command: "b"}, inner), "b: " + inCommand},
		{errors.Join(io.EOF, inner), "EOF\n" + inCommand},
		{fmt.Errorf("sweep: %w", InFile{Err: inner}), "sweep: " + inGo},
	} {
		if got := ForCommand(c.err); got != c.want || !errors.Is(c.err, inner) {
			t.Errorf("%q, want %q", got, c.want)
		}
	}
	if about, ok := errors.AsType[*Error](inner); !ok || about.Setting != "power_dbm" || inner.Error() != inGo {
		t.Errorf("%#v", inner)
	}
}
