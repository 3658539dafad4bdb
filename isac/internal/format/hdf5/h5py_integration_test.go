//go:build integration

package hdf5

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// python runs Debian's interpreter, which has python3-h5py and python3-scipy.
func python(t *testing.T, arguments ...string) []byte {
	t.Helper()
	command := exec.Command("sh", append([]string{"-c", `"$(command -pv python3)" "$@"`, "sh"}, arguments...)...)
	command.Stderr = os.Stderr
	output, err := command.Output()
	if err != nil {
		t.Fatalf("python3 %q: %v", arguments, err)
	}
	return output
}

func compareWithH5py(t *testing.T, path string) {
	t.Helper()
	wantListing(t, filepath.Base(path), must(os.ReadFile(path)), python(t, "testdata/make.py", "list", path))
}

func TestDeepTreesAndRandomLayouts(t *testing.T) {
	for _, version := range []string{"earliest", "latest"} {
		path := filepath.Join(t.TempDir(), version+".h5")
		python(t, "testdata/make.py", "large", path, version)
		compareWithH5py(t, path)
	}
}

func TestFileOfMATLAB74(t *testing.T) {
	scipy := strings.TrimSpace(string(python(t, "-c", "import scipy; print(scipy.__path__[0])")))
	compareWithH5py(t, scipy+"/io/matlab/tests/data/testhdf5_7.4_GLNX86.mat")
}

func TestFilesOfLaterMATLABs(t *testing.T) {
	paths := must(filepath.Glob(matlabFiles + "*.mat"))
	if len(paths) == 0 {
		t.Skip(matlabFiles, "is absent")
	}
	for _, path := range paths {
		compareWithH5py(t, path)
	}
}
