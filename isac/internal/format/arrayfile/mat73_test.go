package arrayfile

import (
	"os"
	"slices"
	"testing"
)

// MATLAB wrote these files, for the tests of MAT.jl.
const matlabFiles = "../../../../../shared/outside/matjl-v7.3/"

func matlabFile(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(matlabFiles + name + ".mat")
	if err != nil {
		t.Skip("the files are not part of this repository")
	}
	return data
}

func TestMATLABsOwnFiles(t *testing.T) {
	for _, c := range []struct {
		file, selector, shape string
		want                  []complex128
	}{
		{"complex", "imaginary", "1×7", []complex128{1, -1, 1 + 1i, 1 - 1i, -1 + 1i, -1 - 1i, 1i}},
		{"array", "a2x2", "2×2", []complex128{1, 3, 4, 2}},
		{"array", "a2x2x2(:,:,2)", "2×2", []complex128{1, 2, 3, 4}},
		{"array", "empty", "0×0", nil},
		{"simple", "int16", "1×1", []complex128{1}},
		{"cell", "cell{2}", "1×1", []complex128{2.01}},
		{"struct", "s.c", "1×3", []complex128{1, 2, 3}},
		{"struct", "s2(2).a", "1×1", []complex128{2}},
		{"empty_cells", "empty_cells{1}", "0×0", nil},
	} {
		if shape, got, err := read(matlabFile(t, c.file), c.selector); err != nil || shape != c.shape || !slices.Equal(got, c.want) {
			t.Errorf("%s, %s: %s %v, %v", c.file, c.selector, shape, got, err)
		}
	}
	if a, err := pick(matlabFile(t, "cell"), "cell{4}{2}"); err != nil || a.Text != "string2" {
		t.Errorf("%+v, %v", a, err)
	}
	wantError(t, matlabFile(t, "sparse"), "sparse_eye", "full()")
	wantError(t, matlabFile(t, "function_handles"), "sin", "MATLAB function_handle")
	wantError(t, matlabFile(t, "struct_table_datetime"), "s.testTable", "MATLAB table: save a plain array")
}
