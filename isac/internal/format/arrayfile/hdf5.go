package arrayfile

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"example.com/polarisac/isac/internal/format/hdf5"
)

// groupClass is the class of the Struct that stands for an HDF5 group.
const groupClass = "group"

// A node is an HDF5 object, with the groups that lead to it.
type node struct {
	*reader
	object *hdf5.Object
	parent *node
	depth  int
	matlab bool // MATLAB wrote it, and so reversed its axes
}

func (r *reader) listHDF5(matlab bool) error {
	root, err := hdf5.Open(r.file, r.file.Size(), hdf5.Limits{Bytes: MaxBytes, Entries: MaxEntries, Objects: MaxArrays, Axes: maxAxes, Text: maxText})
	if err != nil {
		return err
	}
	return (&node{reader: r, object: root, matlab: matlab}).loadMembers(r.root)
}

// child returns the array behind a link. Nothing is read until its heading is asked for, and what
// cannot be read is an Unsupported that says why.
func (n *node) child(link hdf5.Link) *Array {
	a := &Array{}
	a.describe = func() {
		if err := n.describeChild(a, link); err != nil {
			*a = Array{Class: cmp.Or(a.Class, "unreadable"), Shape: a.Shape, Text: printable(err.Error())}
		}
		a.setStrides(a.columnMajor)
	}
	return a
}

func (n *node) describeChild(a *Array, link hdf5.Link) error {
	object, err := link.Open()
	if err != nil {
		return err
	}
	for above := n; above != nil; above = above.parent {
		if above.object == object {
			return errors.New("it leads back to a group, cell or struct that holds it")
		}
	}
	if n.depth > maxDepth {
		return tooDeep()
	}
	child := &node{n.reader, object, n, n.depth + 1, n.matlab}
	class, err := child.text("MATLAB_class")
	if err != nil {
		return err
	}
	child.matlab = child.matlab || class != ""
	if a.Shape, a.columnMajor = slices.Clone(object.Shape), child.matlab; child.matlab {
		slices.Reverse(a.Shape)
	}
	if class != "" {
		return child.describeMATLAB(a, class)
	}
	return child.describe(a)
}

// text returns an attribute that is one string, or "" if there is none.
func (n *node) text(name string) (string, error) {
	attribute, err := n.object.Attribute(name)
	if err != nil || attribute == nil {
		return "", err
	}
	texts, err := attribute.Strings()
	return strings.Join(texts, ""), err
}

// marked reports whether the object has that attribute. Damaged attributes were reported earlier,
// when MATLAB_class was looked for.
func (n *node) marked(name string) bool {
	attribute, _ := n.object.Attribute(name)
	return attribute != nil
}

// describe fills the heading of a group or dataset, and says how to load the rest.
func (n *node) describe(a *Array) error {
	switch object := n.object; {
	case object.Group && n.marked("OCTAVE_NEW_FORMAT"):
		a.Class = "Octave variable"
		return errors.New(resaveInOctave)
	case object.Group:
		a.Kind, a.Class, a.pending = Struct, groupClass, func() error { return n.loadMembers(a) }
	case object.Unreadable != nil:
		a.Class = cmp.Or(a.Class, printable(object.Type.Name))
		return object.Unreadable
	case object.Type.Class == hdf5.Reference:
		a.Kind, a.Class, a.pending = Cell, "cell", func() (err error) {
			a.items, err = n.referenced(object)
			return err
		}
	case object.Type.Class == hdf5.Text:
		a.Kind, a.Class, a.pending = Text, "text", func() error {
			texts, err := object.Strings()
			a.Text = strings.Join(texts, "\n")
			return err
		}
	case object.Type.Class == hdf5.Real || object.Type.Class == hdf5.Complex:
		a.Kind, a.Class, a.fetch = Numeric, cmp.Or(a.Class, printable(object.Type.Name)), n.fetch
		if object.Type.Class == hdf5.Complex && !a.IsComplex() {
			a.Class = "complex " + a.Class
		}
	default:
		a.Class = printable(object.Type.Name)
		return errors.New("save it as a real or complex array")
	}
	return nil
}

func (n *node) loadMembers(a *Array) error {
	links, err := n.object.Members()
	if err != nil {
		return err
	}
	for _, link := range links {
		if link.Name != "#refs#" && link.Name != "#subsystem#" { // where MATLAB keeps cells' and objects' contents
			a.Fields, a.items = append(a.Fields, printable(link.Name)), append(a.items, n.child(link))
		}
	}
	return n.reserve(int64(len(links)))
}

// referenced returns the arrays that a dataset of references leads to, in the order of storage.
func (n *node) referenced(dataset *hdf5.Object) (items []*Array, err error) {
	if err := n.reserve(int64(count(dataset.Shape))); err != nil {
		return nil, err
	}
	links, err := dataset.References(nil)
	for _, link := range links {
		items = append(items, n.child(link))
	}
	return items, err
}

func (n *node) fetch(indices [][]int) (re, im numbers, err error) {
	if indices = slices.Clone(indices); n.matlab {
		slices.Reverse(indices)
	}
	return n.read(indices)
}

func (n *node) read(selection [][]int) (re, im numbers, err error) {
	data, err := n.object.Read(selection)
	element := n.object.Type
	part := func(form hdf5.Number) numbers {
		return numbers{storage{form.Kind, form.Size}, form.Order, element.Size, data}.from(form.Offset)
	}
	if element.Class == hdf5.Complex {
		im = part(element.Im)
	}
	return part(element.Re), im, err
}
