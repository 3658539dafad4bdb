package exchange

import (
	"errors"
	"fmt"
	"math"
	"os"

	"example.com/polarisac/isac/internal/format/arrayfile"
)

// The variable that marks our own files, and the versions that it holds.
const (
	formatVariable = "polarisac_format"
	plainFormat    = 1
	variantFormat  = 2 // adds what a reader of format 1 would take for the plain problem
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

// isOurs reports whether this package wrote the file, and refuses a version that it does not know.
func isOurs(file *arrayfile.Array) (bool, error) {
	if !file.Has(formatVariable) {
		return false, nil
	}
	version, err := readCount(file, formatVariable)
	if err == nil && version != plainFormat && version != variantFormat {
		err = fmt.Errorf("the file has format version %d, and this release reads versions %d and %d: update polarisac", version, plainFormat, variantFormat)
	}
	return true, err
}

func readNumbers(file *arrayfile.Array, name string) (shape []int, entries []complex128, err error) {
	a, err := file.Select(name)
	if err != nil {
		return nil, nil, err
	}
	if entries, err = a.Numbers(); err != nil {
		return nil, nil, fmt.Errorf("%s %w", name, err)
	}
	return a.Shape, entries, nil
}

func readScalar(file *arrayfile.Array, name string) (float64, error) {
	shape, entries, err := readNumbers(file, name)
	switch {
	case err != nil:
		return 0, err
	case len(entries) != 1:
		return 0, fmt.Errorf("%s is %s: it must be one number", name, arrayfile.Dimensions(shape))
	case imag(entries[0]) != 0:
		return 0, fmt.Errorf("%s is %v: it must be real", name, entries[0])
	}
	return real(entries[0]), nil
}

func readCount(file *arrayfile.Array, name string) (int, error) {
	value, err := readScalar(file, name)
	if err == nil && (value != math.Trunc(value) || value < 0 || value > math.MaxInt32) {
		return 0, fmt.Errorf("%s is %v: it must be a count", name, value)
	}
	return int(value), err
}

func readText(file *arrayfile.Array, name string) (string, error) {
	a, err := file.Select(name)
	if err != nil {
		return "", err
	}
	if a.Kind != arrayfile.Text {
		return "", errors.New(name + " is " + a.String() + ": it must be text")
	}
	return a.Text, nil
}
