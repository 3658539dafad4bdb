package exchange

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/format/arrayfile"
	"example.com/polarisac/isac/internal/settings/catalog"
)

const (
	examples = "../../data/examples/"
	outside  = "../../../shared/outside/" // other people's files, where they are at hand
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// wantError looks for the parts in the message that the command would print.
func wantError(t *testing.T, what string, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(catalog.ForCommand(err), part) {
			t.Errorf("%s: %v; want %q", what, err, part)
		}
	}
}

func writeFile(t *testing.T, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func npz(variables ...arrayfile.Variable) []byte {
	var file bytes.Buffer
	must(0, arrayfile.WriteNPZ(&file, variables))
	return file.Bytes()
}

func parseChannel(data []byte, o Options) (*ChannelFile, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	file, err := arrayfile.Open(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, err
	}
	o.NameFlags = true
	r, err := newChannelReader(file, o)
	if err != nil {
		return nil, err
	}
	return r.readChannel()
}

// filled returns a variable whose entries are 1, 2, 3, …
func filled(name string, shape ...int) arrayfile.Variable {
	v := arrayfile.Variable{Name: name, Shape: shape}
	for i := range (&arrayfile.Array{Shape: shape}).Len() {
		v.Data = append(v.Data, complex(float64(i+1), 1))
	}
	return v
}

func smallScenario() isac.Scenario {
	s := isac.DefaultScenario()
	s.TxAntennas, s.RxAntennas, s.Users, s.Targets, s.Clutter, s.RadarStreams = 5, 4, 2, 2, 1, 1
	s.PowerDBm, s.UserNoiseDBm, s.RadarNoiseDBm, s.Rho = 33, 18, 21, 0.4
	return s
}
