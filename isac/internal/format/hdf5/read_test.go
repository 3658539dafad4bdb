package hdf5

import (
	"bytes"
	"io"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"example.com/polarisac/isac/internal/property"
)

func TestReadsWhatH5pyReads(t *testing.T) {
	for _, name := range []string{"arrays", "modern", "indexed"} {
		wantListing(t, name, fixture(name), must(os.ReadFile("testdata/"+name+".txt")))
	}
}

func TestComplexArrayOfMATLAB(t *testing.T) {
	data, err := os.ReadFile(matlabFiles + "complex.mat")
	if err != nil {
		t.Skip(err)
	}
	o := must(find(must(open(data)), "imaginary"))
	got, class := must(numbers(o, nil)), must(must(o.Attribute("MATLAB_class")).Strings())
	if !slices.Equal(got, []complex128{1, -1, 1 + 1i, 1 - 1i, -1 + 1i, -1 - 1i, 1i}) || !slices.Equal(class, []string{"double"}) {
		t.Errorf("%v of class %q", got, class)
	}
}

func TestTypesAreNamed(t *testing.T) {
	root := must(open(fixture("arrays")))
	for path, want := range map[string]string{
		"big/c8": "complex64", "parts/matlab": "complex128", "parts/whole": "complex int16", "little/u2": "uint16",
		"little/f2": "float16", "bool": "bool", "enum": "enum", "text": "string", "cell": "reference",
	} {
		if got := must(find(root, path)).Type.Name; got != want {
			t.Errorf("%s is %s, not %s", path, got, want)
		}
	}
}

func TestReferencesLeadToTheirObjects(t *testing.T) {
	root := must(open(fixture("arrays")))
	cell := must(find(root, "cell"))
	links := must(cell.References(nil))
	for i, path := range []string{"scalar", "parts", "parts/cycle/cell"} {
		if must(links[i].Open()) != must(find(root, path)) {
			t.Errorf("reference %d does not lead to %s", i, path)
		}
	}
	_, err := must(cell.References([][]int{{1}, {1}}))[0].Open()
	wantError(t, "an unset reference", err, "points to nothing")
	_, err = cell.Strings()
	wantError(t, "strings of a cell", err, "holds reference, not strings")
}

func TestSelectionsAgreeWithTheWhole(t *testing.T) {
	compareSelections(t, fixture("arrays"))
	compareSelections(t, fixture("indexed"))
}

func compareSelections(t *testing.T, data []byte) {
	for _, link := range must(must(find(must(open(data)), "layout")).Members()) {
		whole := must(numbers(must(link.Open()), nil))
		property.Check(t, func(t *rapid.T) {
			o := must(find(must(open(data)), "layout/"+link.Name)) // anew, since the limits count all reads of a file
			selection, places := make([][]int, len(o.Shape)), []int{0}
			for k, length := range o.Shape {
				var indices, next []int
				if rapid.Bool().Draw(t, "all") {
					for i := range length {
						indices = append(indices, i)
					}
				} else {
					indices = append([]int{}, rapid.SliceOfN(rapid.IntRange(0, length-1), 0, 6).Draw(t, "indices")...)
					selection[k] = indices
				}
				for _, place := range places {
					for _, i := range indices {
						next = append(next, place*length+i)
					}
				}
				places = next
			}
			got := must(numbers(o, selection))
			if !slices.EqualFunc(got, places, func(z complex128, place int) bool { return z == whole[place] }) {
				t.Fatalf("%s%v: %v", link.Name, selection, got)
			}
		})
	}
}

// A watched source lists the sizes of what is read from it.
type watched struct {
	io.ReaderAt
	sizes []int
}

func (w *watched) ReadAt(p []byte, offset int64) (int, error) {
	w.sizes = append(w.sizes, len(p))
	return w.ReaderAt.ReadAt(p, offset)
}

func TestOnlySelectedChunksAreRead(t *testing.T) {
	data := fixture("arrays")
	source := &watched{ReaderAt: bytes.NewReader(data)}
	o := must(find(must(Open(source, int64(len(data)), testLimits)), "layout/deep"))
	source.sizes = nil
	must(o.Read([][]int{{6}, {4, 0}, {3, 2}}))
	// The root and one of its two children, each as a head and a body, and two chunks of 16 bytes.
	if len(source.sizes) != 6 || !slices.Equal(source.sizes[4:], []int{16, 16}) {
		t.Errorf("read blocks of %v bytes", source.sizes)
	}
}

func TestASliceOfAVastDataset(t *testing.T) {
	o := must(find(must(open(fixture("foreign"))), "vast"))
	if got := must(numbers(o, [][]int{{0, 1 << 39}, {4, 5}})); !slices.Equal(got, []complex128{2, 2, 2, 3}) {
		t.Error(got)
	}
	for want, selection := range map[string][][]int{
		"limit of 1048576 entries":      nil,
		"axis 2: index -1 is outside 0": {{0}, {-1}},
		"1 axes does not fit":           {{0}},
	} {
		_, err := o.Read(selection)
		wantError(t, "vast", err, want)
	}
}

func TestWhatIsNotReadIsNamed(t *testing.T) {
	for file, objects := range map[string]map[string]string{
		"foreign": {
			"plugin": `(number 32001)`, "scaled": `filter "scaleoffset"`, "outside": "external files",
			"ragged": "variable-length sequence of float64", "region": "region", "record": `compound of "x", "y"`,
			"opaque": "opaque", "long": "extended or non-IEEE float", "type": "holds no data", "typed": "a named datatype or",
			"soft": `soft link to "/H"`, "links/soft": `soft link to "/H"`, "links/other": `external link to the file "other.h5"`,
			"links": "it is a group",
		},
		"latest": {"virtual": "virtual dataset"},
	} {
		root := must(open(fixture(file)))
		for path, want := range objects {
			o, err := find(root, path)
			if err == nil {
				_, err = o.Read(nil)
			}
			wantError(t, path, err, want)
		}
		if got := must(numbers(must(find(root, "H")), nil)); !slices.Equal(got, []complex128{-5, -4, -3, -2, -1, 0}) {
			t.Errorf("%s: their neighbour is %v", file, got)
		}
	}
}
