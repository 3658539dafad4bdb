package exchange

import (
	"fmt"
	"os"

	"example.com/polarisac/isac/internal/format/arrayfile"
)

// The variable that marks our own files, and the versions that it holds.
const (
	formatVariable = "polarisac_format"
	plainFormat    = 1
	variantFormat  = 2 // adds what a reader of format 1 would mistake for the plain problem
	// Format 3 adds subcarriers, single-port arrays with G or with dual-polarized users, planar arrays,
	// other channel models, robust designs, and the objectives power and terms.
	extendedFormat = 3
)

// Variables that say how H and G are laid out.
const (
	subcarriersVariable = "subcarriers" // S, the length of their first axis
	userPortsVariable   = "user_ports"  // present if users with two ports face single-port antennas
)

// Variable describes one variable of a channel or result file.
type Variable struct {
	Name  string
	Shape []int
	Class string // as MATLAB or NumPy calls it, such as "complex single" or "cell"
}

// String returns the name, the shape and the class.
func (v Variable) String() string {
	return fmt.Sprintf("%s: %v", v.Name, &arrayfile.Array{Shape: v.Shape, Class: v.Class})
}

// List returns the variables of a channel or result file, without reading their entries.
// The array of an NPY or text file is named H, and a dataset in an HDF5 group as group.name.
func List(path string) ([]Variable, error) {
	return withArrays(path, func(file *arrayfile.Array) (variables []Variable, _ error) {
		for name, heading := range file.Headings() {
			variables = append(variables, Variable{name, heading.Shape, heading.Class})
		}
		return variables, nil
	})
}

// withArrays calls read while the file is open, and puts the path before any error.
func withArrays[T any](path string, read func(file *arrayfile.Array) (T, error)) (value T, err error) {
	info, err := os.Stat(path)
	if err != nil {
		return value, err
	}
	if !info.Mode().IsRegular() {
		return value, fmt.Errorf("%s is a folder, a pipe or a device, not a file", path)
	}
	handle, err := os.Open(path)
	if err != nil {
		return value, err
	}
	defer handle.Close() //nolint:errcheck // only read
	file, err := arrayfile.Open(handle, info.Size())
	if err == nil {
		value, err = read(file)
	}
	if err != nil {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return value, err
}

// formatOf returns the format version of a file that this package wrote, and 0 for any other file.
// It refuses a version that it does not know.
func formatOf(file *arrayfile.Array) (int, error) {
	if !file.Has(formatVariable) {
		return 0, nil
	}
	version, err := readCount(file, formatVariable)
	if err == nil && (version < plainFormat || version > extendedFormat) {
		err = fmt.Errorf("the file has format version %d, and this release reads versions %d to %d: update polarisac", version, plainFormat, extendedFormat)
	}
	return version, err
}
