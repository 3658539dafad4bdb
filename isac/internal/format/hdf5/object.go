package hdf5

import (
	"cmp"
	"errors"
	"fmt"
)

// Object is a group, a dataset or an attribute. One place in the file always gives the same
// *Object, so a cycle of links or references shows as a repeated pointer.
type Object struct {
	Group bool
	Shape []int // the last axis runs fastest; a scalar has none
	Type  Type
	// Unreadable says why the elements cannot be read, though their shape may be known.
	Unreadable error

	file     *file
	messages []message
	storage  storage
	maxShape []uint64 // to which the dataset may grow; nil if the file does not say
}

func (f *file) object(address uint64) (*Object, error) {
	if o := f.objects[address]; o != nil {
		return o, nil
	}
	if len(f.objects) >= f.limits.Objects {
		return nil, f.tooMany()
	}
	messages, err := f.readHeader(address)
	if err != nil {
		return nil, err
	}
	o := &Object{file: f, messages: messages}
	switch {
	case o.message(symbolTableMessage) != nil || o.message(linkInfoMessage) != nil:
		o.Group, o.Unreadable = true, errors.New("it is a group, which has members and no elements")
	case o.message(datatypeMessage) == nil:
		o.Type.Name, o.Unreadable = "unknown object", damaged("the object at address %d is neither a group nor a dataset", address)
	case o.message(dataspaceMessage) == nil:
		o.Type.Name, o.Unreadable = "named datatype", errors.New("it is a named datatype, which holds no data")
	default:
		o.Unreadable = cmp.Or(o.describe(o.message(datatypeMessage), o.message(dataspaceMessage)), o.locate())
	}
	f.objects[address] = o
	return o, nil
}

func (f *file) tooMany() error {
	return fmt.Errorf("the file holds more than the limit of %d groups and datasets", f.limits.Objects)
}

// message returns the object's first message of a kind, or nil.
func (o *Object) message(kind int) *cursor {
	for _, m := range o.messages {
		if m.kind == kind {
			return o.file.overMessage(m.data, m.shared)
		}
	}
	return nil
}

func (f *file) overMessage(data []byte, shared bool) *cursor {
	if shared {
		return &cursor{file: f, err: notRead("a named datatype or other shared description", saveWithDefaults)}
	}
	return f.over(data)
}

// describe sets the type and the shape, as far as each is known.
func (o *Object) describe(datatype, dataspace *cursor) error {
	o.Type = datatype.datatype(0)
	if datatype.err != nil {
		o.Type = Type{Name: "unknown type"}
	}
	if err := cmp.Or(o.setShape(dataspace), datatype.err); err != nil {
		return err
	}
	if o.Type.Class == Other {
		return notRead("the type "+o.Type.Name, "save the numbers as a plain real or complex array")
	}
	return nil
}

func (o *Object) setShape(c *cursor) error {
	const null = 2 // a dataspace without elements
	version, axes := c.int(1), c.int(1)
	hasMaxShape := c.int(1)&1 != 0
	switch {
	case axes > o.file.limits.Axes:
		return fmt.Errorf("it has %d axes: the limit is %d", axes, o.file.limits.Axes)
	case version == 1:
		c.skip(5)
	case version != 2:
		c.fail("a dataspace of version %d", version)
	case c.int(1) == null:
		o.Shape = []int{0}
		return nil
	}
	for range axes {
		o.Shape = append(o.Shape, c.int(o.file.lengthSize))
	}
	for k := 0; hasMaxShape && k < axes; k++ {
		o.maxShape = append(o.maxShape, c.length())
	}
	return c.err
}

// Attribute returns the attribute of that name, which reads like a dataset, or nil if there is none.
// An attribute too large for its object's heap (above 4 KiB) is treated as absent.
func (o *Object) Attribute(name string) (*Object, error) {
	messages, skipped := o.collect(attributeMessage, attributeInfoMessage)
	for _, c := range messages {
		if errors.Is(c.err, errOutsized) {
			continue
		}
		version, flags := c.int(1), c.int(1)
		nameSize, typeSize, spaceSize := c.int(2), c.int(2), c.int(2)
		alignment := 1
		switch version {
		case 1:
			alignment, flags = 8, 0
		case 2:
		case 3:
			c.skip(1) // the name's encoding
		default:
			c.fail("an attribute of version %d", version)
		}
		if untilZero(c.padded(nameSize, alignment)) != name || c.err != nil {
			skipped = cmp.Or(skipped, c.err)
			continue
		}
		datatype := o.file.overMessage(c.padded(typeSize, alignment), flags&1 != 0)
		dataspace := o.file.overMessage(c.padded(spaceSize, alignment), flags&2 != 0)
		a := &Object{file: o.file, storage: storage{class: compact, data: c.data}}
		a.Unreadable = cmp.Or(c.err, a.describe(datatype, dataspace), a.checkSize(uint64(len(c.data))))
		return a, nil
	}
	return nil, skipped
}
