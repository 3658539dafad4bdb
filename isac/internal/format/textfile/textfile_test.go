package textfile

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"example.com/polarisac/isac"
)

func TestDecode(t *testing.T) {
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		data, _ := e.NewEncoder().String("a =\u00a030 # °\r\nb\rc")
		if got, err := Decode([]byte(data)); got != "a = 30 # °\nb\nc" || err != nil {
			t.Errorf("%v: %q, %v", e, got, err)
		}
	}
	for _, data := range []string{"PK\x03\x04", "MATLAB\x00\x01"} {
		if _, err := Decode([]byte(data)); err == nil {
			t.Errorf("%q passed as text", data)
		}
	}
}

func TestFillAndGet(t *testing.T) {
	table, err := ParseTOML("f", "x = [1, 2.5]\nnames = 'pr'\n[Solver]\nrounds = 3\nunguarded = true\narmijo.beta = 0.3\nstep = 1")
	if err != nil {
		t.Fatal(err)
	}
	var x []float64
	var names []string
	if Get(table, "x", &x) != nil || Get(table, "names", &names) != nil || !slices.Equal(x, []float64{1, 2.5}) || !slices.Equal(names, []string{"pr"}) {
		t.Errorf("x = %v, names = %v", x, names)
	}
	sub, _ := table.Table("solver")
	var s isac.EPPRMGD
	if err := sub.Fill(&s); err == nil || !strings.Contains(err.Error(), `line 7: unknown key "step": did you mean "steps"?`) {
		t.Error(err)
	}
	if s.Rounds != 3 || !s.Unguarded || s.Armijo.Beta != 0.3 {
		t.Errorf("%+v", s)
	}
}
