package exchange

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/format/arrayfile"
)

// This file converts single variables to and from Go values.

func matrix(name string, m cmat.Matrix) arrayfile.Variable {
	return arrayfile.Variable{Name: name, Shape: []int{m.Rows, m.Cols}, Data: slices.Clip(m.Data)}
}

func vector[T int | int64 | float64](name string, values []T) arrayfile.Variable {
	v := arrayfile.Variable{Name: name, Type: arrayfile.Integer, Shape: []int{len(values)}}
	if reflect.TypeFor[T]().Kind() == reflect.Float64 {
		v.Type = arrayfile.Real
	}
	for _, value := range values {
		v.Data = append(v.Data, complex(float64(value), 0))
	}
	return v
}

func scalar[T int | int64 | float64](name string, value T) arrayfile.Variable {
	v := vector(name, []T{value})
	v.Shape = nil
	return v
}

func text(name, value string) arrayfile.Variable {
	return arrayfile.Variable{Name: name, Type: arrayfile.String, Text: value}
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

// readMatrix reads a NumPy vector as a column.
func readMatrix(file *arrayfile.Array, name string) (cmat.Matrix, error) {
	if !file.Has(name) {
		return cmat.Matrix{}, nil
	}
	shape, entries, err := readNumbers(file, name)
	if err != nil || len(entries) == 0 {
		return cmat.Matrix{}, err
	}
	d := squeezed(append(shape[:len(shape):len(shape)], 1), 2)
	if len(d) > 2 {
		return cmat.Matrix{}, fmt.Errorf("%s is %s: it must be a matrix", name, arrayfile.Dimensions(shape))
	}
	return cmat.Matrix{Rows: d[0], Cols: d[1], Data: entries}, nil
}

// readReals returns nil if the file has no such variable.
func readReals(file *arrayfile.Array, name string) (values []float64, err error) {
	m, err := readMatrix(file, name)
	for i, entry := range m.Data {
		if imag(entry) != 0 {
			return nil, fmt.Errorf("%s: entry %d is %v: it must be real", name, i+1, entry)
		}
		values = append(values, real(entry))
	}
	return values, err
}
