//go:build integration

package arrayfile

import (
	"encoding/json"
	"os"
	"os/exec"
	"slices"
	"testing"
)

// slicing saves one array in every format, and prints what NumPy makes of random selectors. Then it
// prints what h5py reads of the numbers in MATLAB's own files, transposed.
const slicing = `
import glob, json, random, sys, h5py, numpy as np, scipy.io

folder, cases = sys.argv[1] + "/", []
def case(path, selector, a):
    a = a["real"] + 1j * a["imag"] if a.dtype.names else a + 0j
    cases.append(dict(Path=path, Selector=selector, Shape=a.shape, Re=a.real.ravel().tolist(), Im=a.imag.ravel().tolist()))

random.seed(1)
H = np.arange(5 * 4 * 3 * 300).reshape(5, 4, 3, 300) * (1 - 2j)
np.save(folder + "c.npy", H), np.save(folder + "f.npy", np.asfortranarray(H)), scipy.io.savemat(folder + "v5.mat", dict(H=H))
with h5py.File(folder + "plain.h5", "w") as file:
    file.create_dataset("H", data=H, chunks=(2, 3, 2, 70), compression="gzip", shuffle=True)
with h5py.File(folder + "matlab.h5", "w") as file:
    file.create_dataset("H", data=H.T, chunks=(70, 2, 3, 2)).attrs["MATLAB_class"] = np.bytes_("double")
for _ in range(100):
    indices = [random.choice([str(random.randrange(-n, n)), "%d::%d" % (random.randrange(n), n // 4 + 1)]) for n in H.shape]
    axis = random.randrange(4)
    indices[axis] = str(random.choices(range(-H.shape[axis], H.shape[axis]), k=3))
    selector = "H[%s]" % ",".join(indices)
    for name in "c.npy f.npy v5.mat plain.h5 matlab.h5".split():
        case(folder + name, selector, eval(selector))

def walk(path, selector, item):
    kind = item.attrs.get("MATLAB_class", b"").decode()
    if "MATLAB_empty" in item.attrs or "MATLAB_sparse" in item.attrs:
        return
    if kind == "struct":
        for name in item:
            walk(path, selector + "." + name, item[name])
    elif kind in ("cell", ""):
        for i, reference in enumerate(item[()].ravel()):
            walk(path, "%s{%d}" % (selector, i + 1), item.file[reference])
    elif kind in ("double", "single", "logical") or "int" in kind:
        case(path, selector, item[()].T)
for path in glob.glob(sys.argv[2] + "*.mat"):
    for name, item in h5py.File(path).items():
        if name[0] != "#":
            walk(path, name, item)
print(json.dumps(cases))
`

func TestSelectionsMatchNumPyAndH5py(t *testing.T) {
	output, err := exec.Command("sh", "-c", `"$(command -pv python3)" -c "$0" "$@"`, slicing, t.TempDir(), matlabFiles).Output()
	if err != nil {
		t.Fatalf("Debian's python3-scipy and python3-h5py: %v", err)
	}
	var cases []struct {
		Path, Selector string
		Shape          []int
		Re, Im         []float64
	}
	if err := json.Unmarshal(output, &cases); err != nil || len(cases) < 500 {
		t.Fatalf("%d cases, %v", len(cases), err)
	}
	t.Log(len(cases), "cases")
	for _, c := range cases {
		data, err := os.ReadFile(c.Path)
		if err != nil {
			t.Fatal(err)
		}
		want := make([]complex128, len(c.Re))
		for i := range want {
			want[i] = complex(c.Re[i], c.Im[i])
		}
		if shape, got, err := read(data, c.Selector); err != nil || shape != Dimensions(c.Shape) || !slices.Equal(got, want) {
			t.Errorf("%s, %s: %s, want %v; %v", c.Path, c.Selector, shape, c.Shape, err)
		}
	}
}
