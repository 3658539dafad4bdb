package arrayfile

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/polarisac/isac/internal/property"
)

var fixtures = []string{"numpy.npz", "version3.npy", "scipy.mat", "version4.mat", "octave.mat", "letters6.mat", "letters7.mat", "plain.h5", "v73.mat"}

func fixture(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func pick(data []byte, selector string) (*Array, error) {
	file, err := Open(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, err
	}
	return file.Select(selector)
}

func read(data []byte, selector string) (string, []complex128, error) {
	a, err := pick(data, selector)
	if err != nil {
		return "", nil, err
	}
	entries, err := a.Numbers()
	return Dimensions(a.Shape), entries, err
}

// ramp returns the fixtures' entries at these row-major places; all 24 if none is given.
func ramp(factor complex128, places ...int) (entries []complex128) {
	for i := range 24 {
		entries = append(entries, complex(float64(i-5), 0)*factor)
	}
	if places == nil {
		return entries
	}
	picked := make([]complex128, len(places))
	for i, place := range places {
		picked[i] = entries[place]
	}
	return picked
}

func TestFilesOfOtherPrograms(t *testing.T) {
	const z = 1 - 2i
	for _, c := range []struct {
		file      string
		selectors []string
		shape     string
		want      []complex128
	}{
		{"numpy.npz", []string{"c16", "fortran", "c8", "big.c16", "c16[...]", "c16(:,:,:,1)"}, "2×3×4", ramp(z)},
		{"numpy.npz", []string{"f2", "f4", "i1", "i2", "i4", "i8", "big i2"}, "2×3×4", ramp(1)},
		{"numpy.npz", []string{"u1"}, "", []complex128{200}},
		{"version3.npy", []string{"H"}, "2×3×4", ramp(z)},
		{"version4.mat", []string{"z"}, "6×4", ramp(z)},
		{"scipy.mat", []string{"z", "single", "c{2}", "c{2,1}", "c{end}.inner", "c[1,0]", "users(2).H", "users.H{2}"}, "2×3×4", ramp(z)},
		{"scipy.mat", []string{"int16", "c{3}", "c{1, 2}", "c(:,2){1}"}, "2×3×4", ramp(1)},
		{"octave.mat", []string{"z", "s.runs{2}"}, "2×3×4", ramp(z)},
		{"octave.mat", []string{"s.runs{3}"}, "2×3×4", ramp(1)},
		{"letters6.mat", []string{"z", "c{3}.z", "c{4}"}, "2×3×4", ramp(z)},
		{"letters7.mat", []string{"z", "c{3}.z", "c{4}"}, "2×3×4", ramp(z)},
		{"plain.h5", []string{"z", "lzf", "train.csi", "train/csi", "/train/csi"}, "2×3×4", ramp(z)},
		{"plain.h5", []string{"train.deep.i2"}, "2×3×4", ramp(1)},
		{"v73.mat", []string{"z", "c{2}", "c{2,1}", "c{end}.inner", "users(2).H", "users.H{2}", "loop{1}"}, "2×3×4", ramp(z)},
		{"v73.mat", []string{"c{3}", "c{1,2}", "users(1).H"}, "2×3×4", ramp(1)},
		{"v73.mat", []string{"empty"}, "0×3", nil},

		{"version3.npy", []string{"H(2,[3 1],[end, 1:2])", "H[1:,[2,0]][...,[-1,0,1]]"}, "1×2×3", ramp(z, 23, 20, 21, 15, 12, 13)},
		{"plain.h5", []string{"train.csi[1,:,[3,3]]"}, "2×3", ramp(z, 15, 19, 23, 15, 19, 23)},
		{"v73.mat", []string{"z(1,3:-1:1,[2])", "c{[2 1],1}{1}(1,[3 2 1],2)"}, "1×3", ramp(z, 9, 5, 1)},
		{"octave.mat", []string{"z(:,:,2)", "z[...,1]", "z[:,:,-3]"}, "2×3", ramp(z, 1, 5, 9, 13, 17, 21)},
		{"numpy.npz", []string{"c16(2,1:2:end,end-1:end)", "fortran[1:,::2,2:]", "c8[1:2](1,1:2:3,3:4)"}, "1×2×2", ramp(z, 14, 15, 22, 23)},
		{"scipy.mat", []string{"z(1,3:-1:1,1)"}, "1×3", ramp(z, 8, 4, 0)},
		{"scipy.mat", []string{"z(8)"}, "1×1", ramp(z, 13)},
	} {
		for _, selector := range c.selectors {
			if shape, got, err := read(fixture(t, c.file), selector); err != nil || shape != c.shape || !slices.Equal(got, c.want) {
				t.Errorf("%s, %s: %s %v, %v", c.file, selector, shape, got, err)
			}
		}
	}
	for file, selector := range map[string]string{"numpy.npz": "text", "scipy.mat": "c{1}", "plain.h5": "text", "v73.mat": "c{1}"} {
		if a, err := pick(fixture(t, file), selector); err != nil || a.Text != "héllo" {
			t.Errorf("%s: %+v, %v", file, a, err)
		}
	}
}

func wantError(t *testing.T, data []byte, selector, want string) {
	t.Helper()
	if _, _, err := read(data, selector); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%.30q, %s: %v; want %q", data, selector, err, want)
	}
}

func TestSelectorErrors(t *testing.T) {
	for selector, want := range map[string]string{
		"Z":            `unknown variable "Z": did you mean "z"?`,
		"c{4}.iner":    `c{4} has an unknown field "iner": did you mean "inner"?`,
		"c{5}":         "outside 1 to 4",
		"z(0,1,1)":     "axis 1: 0 is outside 1 to 2",
		"z(:,:)":       "z is 2×3×4 complex double: give 3 indices",
		"z(:,3:1,1)":   "picks nothing",
		"z(:,a,1)":     `"a" is none of`,
		"z(1,1,1":      "without its )",
		"z{1}":         "not a cell",
		"z.x":          "no fields",
		"z[2]":         "from 0 to 1",
		"z[0,0,0,0]":   "at most 3",
		"z x":          "expected",
		"z([],1,1)":    "not a list",
		"z([1 3],1,1)": "3 is outside 1 to 2",
		"z[[0],[1]]":   "pair the entries",
		"c{:}.inner":   "c{:} in element 1 is 1×5 char, which has no fields",
		"sparse":       "full()",
	} {
		wantError(t, fixture(t, "scipy.mat"), selector, want)
	}
	wantError(t, fixture(t, "numpy.npz"), "pickle", "never loaded")
	wantError(t, fixture(t, "numpy.npz"), "record", "complex128")
}

func TestUnreadableObjectsAreNamed(t *testing.T) {
	for selector, want := range map[string]string{"record": "compound", "broken": "soft link", "train.up.csi": "leads back"} {
		wantError(t, fixture(t, "plain.h5"), selector, want)
	}
	wantError(t, fixture(t, "v73.mat"), "loop{2}{1}", "leads back")
	wantError(t, fixture(t, "v73.mat"), "false", "an empty array declares entries")

	data := fixture(t, "plain.h5")
	file, err := Open(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	if got, _ := file.Contents(); !strings.Contains(got, "  train.csi: 2×3×4 complex64\n  train.deep.i2: 2×3×4 int16\n  train.up: unreadable\n  z: ") {
		t.Error(got)
	}
}

func TestOtherFormatsAreNamed(t *testing.T) {
	for data, want := range map[string]string{
		"": "empty",
		fmt.Sprintf("%-124s\x00\x02IM", "MATLAB 7.3 MAT-file"): "HDF5",
		"\x89HDF\r\n\x1a\n":       "damaged",
		"# Created by Octave 7.3": "save('-v7'",
		"version https://git-lfs": "no line holds",
		"\x7fELF\x02\x01\x01\x00": `starts with "\x7fELF`,
	} {
		wantError(t, []byte(data), "H", want)
	}
}

// matFile builds a file of one double variable H whose entries are stored as int16, as MATLAB does
// for small whole numbers.
func matFile(order binary.ByteOrder, shape []int32, entries []int16) []byte {
	pack := func(values ...any) (data []byte) {
		for _, v := range values {
			data, _ = binary.Append(data, order, v)
		}
		return append(data, make([]byte, -len(data)&7)...)
	}
	content := slices.Concat(pack([]uint32{miUint32, 8, mxDouble, 0}), pack(uint32(miInt32), uint32(4*len(shape)), shape),
		pack(uint32(1<<16|miInt8), []byte("H")), pack(uint32(3), uint32(2*len(entries)), entries))
	return pack([]byte(fmt.Sprintf("%-124s", "MATLAB 5.0")), uint16(0x100), uint16('M'<<8|'I'), uint32(miMatrix), uint32(len(content)), content)
}

func compressed(file []byte) []byte {
	var stream bytes.Buffer
	w := zlib.NewWriter(&stream)
	_, _ = w.Write(file[128:])
	_ = w.Close()
	return slices.Concat(file[:128], encode([]uint32{miCompressed, uint32(stream.Len())}), stream.Bytes())
}

func TestByteOrders(t *testing.T) {
	for _, order := range []binary.ByteOrder{binary.BigEndian, binary.LittleEndian} {
		_, got, err := read(matFile(order, []int32{2, 3}, []int16{1, 4, 2, 5, 3, -300}), "H")
		if err != nil || !slices.Equal(got, []complex128{1, 2, 3, 4, 5, -300}) {
			t.Errorf("%v: %v, %v", order, got, err)
		}
	}
}

func npyFile(dtype, shape string) []byte {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s)}\n", dtype, shape)
	return fmt.Appendf(nil, "%s\x01\x00%s%s%32s", npyMagic, encode([]uint16{uint16(len(header))}), header, "")
}

func TestDeclaredSizesAreNotAllocated(t *testing.T) {
	declaring := func(size uint32) []byte {
		file := matFile(little, []int32{1, 1024}, make([]int16, 1024))
		little.PutUint32(file[132:], size)
		return file
	}
	hugeCell := matFile(little, []int32{1 << 20, 1 << 20}, nil)
	hugeCell[144] = mxCell

	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	wantError(t, npyFile("<c16", "100000, 100000, 100000"), "H", "truncated")
	wantError(t, npyFile("<c16", "4000, 4000"), "H", "truncated")
	wantError(t, npyFile("<c16", "-1,"), "H", "shape (-1,)")
	wantError(t, []byte(npyMagic+"\x02\x00\xff\xff\xff\x7f"), "H", "limit")
	wantError(t, matFile(little, []int32{1 << 30, 1 << 30}, nil), "H", "limit of 1 GiB")
	wantError(t, matFile(little, []int32{5000, 5000}, nil), "H", "declares 25000000 entries and holds 0")
	wantError(t, declaring(1<<29), "H", "truncated")
	wantError(t, compressed(declaring(1<<29)), "H", "truncated")
	wantError(t, compressed(declaring(1<<31)), "H", "limit of 1 GiB")
	wantError(t, hugeCell, "H", "limit of 262144")
	runtime.ReadMemStats(&after)
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 4<<20 {
		t.Errorf("allocated %d bytes", allocated)
	}
}

func TestDamageIsFound(t *testing.T) {
	for file, selector := range map[string]string{"numpy.npz": "c16", "version3.npy": "H", "scipy.mat": "sparse(1)", "version4.mat": "z", "octave.mat": "s.runs{2}", "letters6.mat": "z", "letters7.mat": "z"} {
		data := fixture(t, file)
		for n := range len(data) {
			if _, _, err := read(data[:n], selector); err == nil || strings.Contains(err.Error(), "full()") {
				t.Fatalf("%s cut to %d bytes: %v", file, n, err)
			}
		}
	}
	data := compressed(matFile(little, []int32{1, 1024}, make([]int16, 1024)))
	data[len(data)-1]++
	wantError(t, data, "H", "checksum")

	var file bytes.Buffer
	if err := WriteMAT(&file, []Variable{{Name: "H", Shape: []int{2, 2}, Data: []complex128{1, 2, complex(0, math.NaN()), 4}}}); err != nil {
		t.Fatal(err)
	}
	wantError(t, file.Bytes(), "H", "NaN at (2,1)")
}

func TestWrittenArraysReadBack(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		v := Variable{Name: "x", Shape: rapid.SliceOfN(rapid.IntRange(0, 4), 2, 4).Draw(t, "shape")}
		for range count(v.Shape) {
			v.Data = append(v.Data, complex(rapid.Float64().Draw(t, "re"), rapid.Float64().Draw(t, "im")))
		}
		text := Variable{Name: "name", Type: String, Text: rapid.StringMatching(`[a-zχ𝐇]{0,9}`).Draw(t, "text")}
		for _, write := range []func(io.Writer, []Variable) error{WriteMAT, WriteNPZ} {
			var file bytes.Buffer
			if err := write(&file, []Variable{text, v}); err != nil {
				t.Fatal(err)
			}
			if shape, got, err := read(file.Bytes(), "x"); err != nil || shape != Dimensions(v.Shape) || !slices.Equal(got, v.Data) {
				t.Fatalf("%s %v, %v", shape, got, err)
			}
			if a, err := pick(file.Bytes(), "name"); err != nil || a.Text != text.Text {
				t.Fatalf("%+v, %v", a, err)
			}
		}
	})
}

// walk decodes everything below a, and fails if an array's entries disagree with its shape.
func walk(t *testing.T, a *Array) {
	switch {
	case a.Len() > 1<<16:
	case a.Kind == Cell:
		elements, _ := a.Elements()
		for _, element := range elements {
			walk(t, element)
		}
	case a.Kind == Struct:
		for _, name := range a.Fields {
			if field, err := a.field(name); err == nil {
				walk(t, field)
			}
		}
	default:
		if entries, err := a.Numbers(); err == nil && len(entries) != a.Len() {
			t.Errorf("%v gave %d entries", a, len(entries))
		}
	}
}

func FuzzOpen(f *testing.F) {
	for _, name := range fixtures {
		f.Add(fixture(f, name))
	}
	f.Add(matFile(binary.BigEndian, []int32{1, 2}, []int16{1, 2}))
	f.Add([]byte("H\n1+2i,3\n4,5j\n"))
	f.Add(npyFile("<U2", "2, 2"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if file, err := Open(bytes.NewReader(data), int64(len(data))); err == nil {
			walk(t, file)
		}
	})
}

func FuzzSelect(f *testing.F) {
	data := fixture(f, "scipy.mat")
	for _, selector := range []string{"z(1,end-1:-1:1,:)", "c{2,2}.inner[...,-1]", "users(2).H[0,::2](3)", "c[0][1]", "c{[4 4]}.inner([2 1],:,[1:2 end])", "z[0,:,[1,-1]]"} {
		f.Add(selector)
	}
	f.Fuzz(func(t *testing.T, selector string) {
		if a, err := pick(data, selector); err == nil {
			walk(t, a)
		}
	})
}
