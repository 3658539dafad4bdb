package textfile

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/polarisac/isac/internal/property"
)

func TestMatricesAsProgramsWriteThem(t *testing.T) {
	want := []complex128{1.5 + 2i, -3 - 0.04i, 1i, 5, -2.5i, 0.001 - 1i}
	for by, text := range map[string]string{
		"savetxt":         "# H\n (1.5e+00+2e+00j)  (-3e+00-4e-02j)  (0e+00+1e+00j)\n (5e+00+0e+00j)  (0e+00+-2.5e+00j)  (1e-03-1e+00j)\n",
		"two formats":     "1.5 +2.0j -3.0 -0.04j 0.0 +1.0j\n5.0 +0.0j 0.0 -2.5j 0.001 -1.0j",
		"pandas":          ",0,1,2\n0,(1.5+2j),(-3-0.04j),1j\n1,(5+0j),-2.5j,(0.001-1j)\n",
		"no index":        "0,1,2\n(1.5+2j),(-3-0.04j),1j\n(5+0j),-2.5j,(0.001-1j)\n",
		"writematrix":     "1.5+2i,-3-0.04i,0+1i\n5+0i,0-2.5i,0.001-1i\n",
		"disp":            "H =\n\n   1.5000 + 2.0000i  -3.0000 - 0.0400i   0.0000 + 1.0000i\n   5.0000 + 0.0000i   0.0000 - 2.5000i   0.0010 - 1.0000i\n",
		"typed":           "% downlink\n1.5+j2, -3-0.04*i, j;\n5, -j2.5, 1e-3 - i;\n",
		"Julia":           "1.5 + 2.0im\t-3.0 - 0.04im\t0.0 + 1.0im\n5.0 + 0.0im\t0.0 - 2.5im\t0.001 - 1.0im\n",
		"C++":             "(1.5,2),(-3,-0.04),(0,1)\n(5,0),(0,-2.5),(0.001,-1)\n",
		"German Excel":    "sep=;\nKanal bei 3,5 GHz;;;\n;;;\nUser;A1;A2;A3;\nUE 1;1,5+2i;-3-0,04i;i;\nUE 2;5;-2,5i;1E-03-i;\n;;;\n",
		"quoted commas":   "\"1,5+2i\",\"-3-0,04i\",i\n5,\"-2,5i\",\"0,001-i\"\n",
		"numbered":        "user,1,2,3\n1,1.5+2i,-3-0.04i,i\n2,5,-2.5i,0.001-i\n",
		"identified":      "UE,a,b,c\n-,V,V,V\n17.0,1.5+2i,-3-0.04i,i\n4.0,5,-2.5i,0.001-i\n",
		"labelled":        ",1,2,3\nu1,1.5+2i,-3-0.04i,i\nu2,5,-2.5i,0.001-i\n",
		"all labelled":    "user,1,2,3\nu1,1.5+2i,-3-0.04i,i\nu2,5,-2.5i,0.001-i\n",
		"R":               "\"V1\" \"V2\" \"V3\"\n\"1\" 1.5+2i -3-0.04i 0+1i\n\"2\" 5+0i 0-2.5i 0.001-1i\n",
		"inch sign":       "user,a,b,c\nmast 12\",1.5+2i,-3-0.04i,i\nhall,5,-2.5i,0.001-i\n",
		"inches first":    "user,a,b,c\n12\" mast,1.5+2i,-3-0.04i,i\n5G hall,5,-2.5i,0.001-i\n",
		"open quote":      "\"roof,1.5+2i,-3-0.04i,i\n\"hall\",5,-2.5i,0.001-i\n",
		"doubled quote":   "\"mast 12\"\", north\",1.5+2i,-3-0.04i,i\nhall,5,-2.5i,0.001-i\n",
		"parenthesis":     "roof (north,(1.5+2j),(-3-0.04j),1j\nhall,5,-2.5i,0.001-i\n",
		"line breaks":     "user,\"port\n1\",b,c\n\"roof\n\n# north\",1.5+2i,-3-0.04i,i\n\"hall\nB\",5,-2.5i,0.001-i\n",
		"antenna numbers": "user,4,5,7\nroof,1.5+2i,-3-0.04i,i\nhall,5.0,-2.5i,0.001-i\n",
		"other language":  "Nutzer,4,5,7\n17,1.5+2i,-3-0.04i,i\n4,5.0,-2.5i,0.001-i\n",
		"one label":       "user,1.5+2i,-3-0.04i,i\nuser,5,-2.5i,0.001-i\n# yard,1i,2i,3i\n",
		"from cell B2":    ",,,\n,1.5+2i,-3-0.04i,i\n,5,-2.5i,0.001-i\n",
	} {
		if m, err := ParseMatrix(text); err != nil || m.Rows != 2 || !m.Complex || !slices.Equal(m.Data, want) || len(m.Doubts) > 0 {
			t.Errorf("%s: %+v, %v", by, m, err)
		}
	}
}

func TestNoRowIsLostInSilence(t *testing.T) {
	for text, want := range map[string]string{
		"1+2k,3,4\n5,6,7":                        `line 1: cell 1 is "1+2k"`,
		"1.5,oops\n5,6":                          `line 1: cell 2 is "oops"`,
		"1.5,oops,oops\n5,6,7":                   `line 1: cell 2 is "oops"`,
		"oops,1.5,2\n5,6,7":                      `line 1: cell 1 is "oops"`,
		"1,,3\n4,5,6":                            "line 1: cell 2 is empty",
		",2.5,3\n4,5,6":                          "line 2 has 3 numbers, and line 1 has 2",
		"1.5,2\n#NUM!,4":                         `line 2: cell 1 is "#NUM!"`,
		"#N/A,#N/A\n3,4":                         `line 1: cell 1 is "#N/A"`,
		"1.5,2,3\n\n4,5":                         "line 3 has 2 numbers, and line 1 has 3",
		"1.5,2\nsecond draw\n3,4":                "line 2: cell 1",
		"1,5;2\n3.5;4":                           "line 2 has a decimal point, and line 1 a decimal comma",
		"1.0e-03 *\n1 + 2i  3 + 4i\n":            "scale factor",
		"(0.5),1\n2,3":                           `line 1: cell 1 is "(0.5)"`,
		"（1+2j）,（3+4j）\n5,6":                     "line 1: cell 1",
		"user,antenna,re,im\n1,1,0.5,0.5":        `column 2 is headed "antenna"`,
		"3 dB,4 dB":                              "without a unit",
		"user,a,b,c\nroof,1i,,3i\nhall,4i,5i,6i": "line 2: cell 3 is empty",
		"roof,1i,,3i":                            "line 1: cell 3 is empty",
		"roof,1i,2i,\nhall,4i,5i,6i":             "line 1: cell 4 is empty",
		"roof,1i,2i\nhall,4i,":                   "line 2: cell 3 is empty",
		"roof,1i,2i\n,4i,5i":                     "line 2: cell 1 is empty",
		",1i,2i\nhall,4i,5i":                     "line 1: cell 1 is empty",
		"Nutzer,4,5\nhall,4i,5i":                 `line 1, "Nutzer,4,5", may be a header`,
		"user,3.5,3.6\nhall,4i,5i":               `line 1, "user,3.5,3.6", may be a header`,
		"user,4,5\nhall,7,2":                     `line 1, "user,4,5", may be a header`,
		"#1,1i,2i\nhall,4i,5i":                   `line 1, "#1,1i,2i", may be a comment`,
		"a,b,c,d,1i,2i\nhall,4i,5i":              "line 1, \"a,b,c,d,1i,2i\", ends in a full row",
		"\"roof,1i,2i\nhall\",4i,5i":             "line 1 opens a quote",
		"roof,1i,2i\nTotal,1i,2i":                `line 2, labelled "Total", may be a summary`,
		"words\nalone":                           "no line holds",
	} {
		if m, err := ParseMatrix(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %+v, %v; want %q", text, m, err, want)
		}
	}
	for _, text := range []string{"1,2,3\n4i,5i,6i", "1,4i,5i\n2,6i,7i", "4,5,7\n4i,5i,6i", "Nutzer,a,b\n17,4i,5i\n4,6i,7i"} {
		if m, err := ParseMatrix(text); err != nil || len(m.Data) != 6 || len(m.Doubts) != 1 {
			t.Errorf("%q, whose counting cells may be labels: %+v, %v", text, m, err)
		}
	}
}

func TestPrintedMatricesReadBack(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		rows, cols := rapid.IntRange(1, 3).Draw(t, "rows"), rapid.IntRange(1, 4).Draw(t, "cols")
		format := rapid.SampledFrom([]string{"%g%+gi", "(%.17e%+.17ej)", "(%g,%g)", `"%G%+Gj"`}).Draw(t, "format")
		separator := rapid.SampledFrom([]string{",", ", ", ";", "\t", "  ", " | "}).Draw(t, "separator")
		var want []complex128
		text := ""
		for i := range rows * cols {
			want = append(want, complex(rapid.Float64().Draw(t, "re"), rapid.Float64().Draw(t, "im")))
			text += fmt.Sprintf(format, real(want[i]), imag(want[i])) + map[bool]string{true: "\n", false: separator}[(i+1)%cols == 0]
		}
		if m, err := ParseMatrix(text); err != nil || m.Rows != rows || !slices.Equal(m.Data, want) {
			t.Fatalf("%q: %+v, %v", text, m, err)
		}
	})
}

// Whatever bytes a label holds, the file gives its two rows, or an error that names a line.
func TestLabelsNeverLoseOrAddARow(t *testing.T) {
	pieces := []string{"a", "12", `"`, `""`, "\n", " ", "(", ")", "|", ";", "'", "#", "%", "\x93", "\x94", "\x8e\xd4", "\x83|", "\xa0", "屋根"}
	property.Check(t, func(t *rapid.T) {
		text := rapid.SampledFrom([]string{"", "user,a,b\n", "Title\nuser,4,5\n"}).Draw(t, "header")
		for _, numbers := range []string{",1.5+2i,3i\n", ",4i,5.5\n"} {
			label := strings.Join(rapid.SliceOfN(rapid.SampledFrom(pieces), 0, 3).Draw(t, "label"), "") + "x"
			if strings.Contains(label, "\n") || strings.ContainsAny(label, "#%") || rapid.Bool().Draw(t, "quoted") {
				label = `"` + strings.ReplaceAll(label, `"`, `""`) + `"`
			}
			text += label + numbers
		}
		decoded, _ := Decode([]byte(text))
		if m, err := ParseMatrix(decoded); err != nil && !strings.HasPrefix(err.Error(), "line ") || err == nil && !slices.Equal(m.Data, []complex128{1.5 + 2i, 3i, 4i, 5.5}) {
			t.Fatalf("%q: %+v, %v", text, m, err)
		}
	})
}

func FuzzParseMatrix(f *testing.F) {
	for _, text := range []string{",0,1\n0,(1+2j),3j\n1,4,5", "T;\nu;1,5+i;2\n", "1 + 2i  3 - 4i\n", "(1,2)\t\"3\"\n"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if m, err := ParseMatrix(text); err == nil && (len(m.Data) == 0 || len(m.Data) != m.Rows*m.Cols) {
			t.Errorf("%+v", m)
		}
	})
}
