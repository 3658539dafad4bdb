package arrayfile

import (
	"errors"
	"math"
	"slices"

	"example.com/polarisac/isac/internal/format/hdf5"
)

// MAT v7.3 is HDF5 with the axes reversed, and each variable's class in an attribute. A cell is a
// dataset of references. A struct is a group; in that of a struct array, each field is a dataset of
// references without a class. An empty array is a dataset of its sizes.

func (n *node) describeMATLAB(a *Array, class string) error {
	object, numeric := n.object, class == "logical" || slices.Contains(numericClasses[:], class)
	a.Class = printable(class)
	switch {
	case n.marked("MATLAB_sparse"):
		a.Class = "sparse"
		return errors.New(saveFull)
	case n.marked("MATLAB_empty") && !object.Group:
		return n.describeEmpty(a, class)
	case class == "struct" && object.Group:
		return n.describeStruct(a)
	case class == "char" && !object.Group && object.Type.Class == hdf5.Real:
		a.Kind, a.pending = Text, func() error {
			letters, _, err := n.read(nil)
			if err == nil {
				a.Text = matText(letters, a.Len())
			}
			return err
		}
		return nil
	case (numeric || class == "cell") && !object.Group:
		return n.describe(a)
	}
	a.Class, a.Shape = "MATLAB "+a.Class, nil
	return errors.New(savePlain)
}

func (n *node) describeEmpty(a *Array, class string) error {
	axes := count(n.object.Shape)
	if a.Shape = nil; axes > maxAxes || n.object.Type.Class != hdf5.Real {
		return damaged("an empty array has no list of sizes")
	}
	sizes, _, err := n.read(nil)
	if err != nil {
		return err
	}
	for i := range axes {
		if size := sizes.at(i); size >= 0 && size <= math.MaxInt32 {
			a.Shape = append(a.Shape, int(size))
		}
	}
	switch {
	case class == "struct" && len(a.Shape) == axes && a.Len() <= 1: // empty, or without fields
		a.Kind = Struct
	case len(a.Shape) < axes || a.Len() > 0:
		return damaged("an empty array declares entries")
	case class == "cell":
		a.Kind = Cell
	case class == "char":
		a.Kind = Text
	case class == "canonical empty": // [] in a cell
		a.Kind, a.Class = Numeric, "double"
	default:
		a.Kind = Numeric
	}
	return nil
}

func (n *node) describeStruct(a *Array) error {
	links, err := n.object.Members()
	if err != nil {
		return err
	}
	a.Kind, a.Shape, a.pending = Struct, []int{1, 1}, func() error { return n.loadMembers(a) }
	if len(links) == 0 {
		return nil
	}
	first, err := links[0].Open()
	if err == nil && !first.Group && first.Type.Class == hdf5.Reference && !(&node{object: first}).marked("MATLAB_class") {
		a.Shape, a.pending = slices.Clone(first.Shape), func() error { return n.loadStructs(a, links, first.Shape) }
		slices.Reverse(a.Shape)
	}
	return nil // a field that cannot be opened says so when it is selected
}

// loadStructs loads a struct array, each of whose fields is a dataset of that shape.
func (n *node) loadStructs(a *Array, links []hdf5.Link, shape []int) error {
	var names []string
	var fields [][]*Array
	for _, link := range links {
		dataset, err := link.Open()
		if err != nil {
			return err
		}
		if dataset.Group || !slices.Equal(dataset.Shape, shape) {
			return damaged("the fields of a struct array differ in size")
		}
		items, err := n.referenced(dataset)
		if err != nil {
			return err
		}
		names, fields = append(names, printable(link.Name)), append(fields, items)
	}
	a.Fields = names
	for element := range a.Len() {
		for _, items := range fields {
			a.items = append(a.items, items[element])
		}
	}
	return nil
}
