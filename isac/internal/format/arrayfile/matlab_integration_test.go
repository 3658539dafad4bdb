//go:build integration

package arrayfile

import (
	"encoding/json"
	"os"
	"os/exec"
	"testing"
)

// listing prints, for the files that MATLAB wrote for SciPy's tests, every array as SciPy reads it.
const listing = `
import glob, json, os, scipy.io

def arrays(selector, a):
    if a.dtype.names:
        return [x for name in a.dtype.names for x in arrays(selector + "." + name, a[name][0, 0])]
    if a.dtype == object:
        return [x for i, e in enumerate(a.ravel("F")) for x in arrays("%s{%d}" % (selector, i + 1), e)]
    if a.dtype.kind == "U":
        return [dict(Selector=selector, Text=str(a[0]))]
    return [dict(Selector=selector, Shape=a.shape, Re=a.real.ravel().tolist(), Im=a.imag.ravel().tolist())]

folder, files = os.path.join(os.path.dirname(scipy.io.__file__), "matlab", "tests", "data"), {}
for kind in "complex double matrix 3dmatrix cell struct multi hdf5".split():
    for path in glob.glob(os.path.join(folder, "test%s_*.mat" % kind)):
        variables = scipy.io.loadmat(path.replace("testhdf5", "testdouble"))  # the same variable, in a form that SciPy reads
        files[path] = [x for name, a in variables.items() if name[0] != "_" for x in arrays(name, a)]
print(json.dumps(files))
`

func TestFilesThatMATLABWrote(t *testing.T) {
	output, err := exec.Command("sh", "-c", `"$(command -pv python3)" -c "$0"`, listing).Output()
	if err != nil {
		t.Fatalf("Debian's python3-scipy: %v", err)
	}
	var files map[string][]struct {
		Selector, Text string
		Shape          []int
		Re, Im         []float64
	}
	if err := json.Unmarshal(output, &files); err != nil || len(files) < 30 {
		t.Fatalf("%d files, %v", len(files), err)
	}
	for path, arrays := range files {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, want := range arrays {
			if want.Text != "" {
				if a, err := pick(data, want.Selector); err != nil || a.Text != want.Text {
					t.Errorf("%s, %s: %+v, %v", path, want.Selector, a, err)
				}
				continue
			}
			shape, got, err := read(data, want.Selector)
			if err != nil || shape != Dimensions(want.Shape) {
				t.Fatalf("%s, %s: %s, %v", path, want.Selector, shape, err)
			}
			for i, z := range got {
				if z != complex(want.Re[i], want.Im[i]) {
					t.Errorf("%s, %s: entry %d is %v", path, want.Selector, i, z)
				}
			}
		}
	}
}
