package hdf5

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
)

// Class says what the elements of an object are.
type Class int

// The classes of element.
const (
	Other     Class = iota // named, but not read
	Real                   // integers, floats, enumerations and booleans
	Complex                // a compound of a real and an imaginary part
	Text                   // see Object.Strings
	Reference              // see Object.References
)

// Type describes one element.
type Type struct {
	Class  Class
	Name   string // such as "float64", "complex64" or "bool"
	Size   int    // bytes
	Re, Im Number // Re of a Real, both of a Complex

	inHeap      bool // a Text of variable length
	spacePadded bool
}

// Number is a number's place and form in an element.
type Number struct {
	Kind         byte // 'f' for IEEE 754, 'i' for two's complement, 'u' for unsigned
	Size, Offset int  // bytes
	Order        binary.ByteOrder
}

// The format's classes of datatype.
const (
	integerType = iota
	floatType
	timeType
	stringType
	bitfieldType
	opaqueType
	compoundType
	referenceType
	enumType
	variableType
	arrayType
)

// datatype decodes a type that is nested in depth others. After a type of class Other, the cursor
// may stand anywhere within it.
func (c *cursor) datatype(depth int) Type {
	first, flags, size := c.int(1), c.int(3), c.int(4)
	class, version := first&15, first>>4
	if size == 0 {
		c.fail("a datatype of no size")
	}
	t := Type{Size: size}
	if c.err != nil || depth > 2 {
		return Type{Name: "nested type"}
	}
	switch class {
	case integerType:
		t = c.integer(flags, size)
	case floatType:
		t = c.float(flags, size)
	case stringType:
		t.Class, t.Name, t.spacePadded = Text, "string", flags&15 == 2
	case compoundType:
		t = c.compound(version, flags&0xffff, size, depth)
	case referenceType:
		if t.Name = "region or external reference"; flags&15 == 0 && size >= c.file.addressSize {
			t.Class, t.Name = Reference, "reference"
		}
	case enumType:
		t = c.enum(version, flags&0xffff, size, depth)
	case variableType:
		// MATLAB writes the names of fields as sequences of one-letter strings.
		base := c.datatype(depth + 1)
		t.Name = "variable-length sequence of " + base.Name
		if (flags&15 == 1 || base.Class == Text) && base.Size == 1 && size == 8+c.file.addressSize {
			t.Class, t.Name, t.inHeap = Text, "string", true
		}
	default:
		names := map[int]string{timeType: "time", bitfieldType: "bit field", opaqueType: "opaque", arrayType: "array within an element"}
		if t.Name = names[class]; t.Name == "" {
			t.Name = fmt.Sprint("HDF5 class ", class)
		}
	}
	return t
}

func realType(name string, kind byte, flags, size int) Type {
	number := Number{Kind: kind, Size: size, Order: binary.LittleEndian}
	if flags&1 != 0 {
		number.Order = binary.BigEndian
	}
	return Type{Class: Real, Name: fmt.Sprint(name, 8*size), Size: size, Re: number}
}

func (c *cursor) integer(flags, size int) Type {
	offset, precision := c.int(2), c.int(2)
	switch {
	case offset != 0 || precision != 8*size || !slices.Contains([]int{1, 2, 4, 8}, size):
		return Type{Name: fmt.Sprintf("integer of %d bits in %d bytes", precision, size), Size: size}
	case flags&8 != 0:
		return realType("int", 'i', flags, size)
	}
	return realType("uint", 'u', flags, size)
}

func (c *cursor) float(flags, size int) Type {
	// The offset and precision; the place and width of the exponent and of the fraction; the bias.
	fields := [...]int{c.int(2), c.int(2), c.int(1), c.int(1), c.int(1), c.int(1), c.int(4)}
	exponent, known := map[int]int{2: 5, 4: 8, 8: 11}[size]
	sign := 8*size - 1
	fraction := sign - exponent
	const vaxAndNormalization, impliedOne = 0x70, 0x20
	if !known || flags&vaxAndNormalization != impliedOne || flags>>8&0xff != sign ||
		fields != [...]int{0, 8 * size, fraction, exponent, 0, fraction, 1<<(exponent-1) - 1} {
		return Type{Name: fmt.Sprintf("extended or non-IEEE float of %d bits", fields[1]), Size: size}
	}
	return realType("float", 'f', flags, size)
}

// nameAlignment is the multiple of bytes to which a datatype pads its members' names.
func nameAlignment(version int) int {
	if version < 3 {
		return 8
	}
	return 1
}

func (c *cursor) enum(version, members, size, depth int) Type {
	t := c.datatype(depth + 1)
	if t.Class != Real || t.Size != size {
		return Type{Name: "enum of " + t.Name, Size: size}
	}
	var names []string
	for i := 0; i < members && c.err == nil; i++ {
		names = append(names, c.name(nameAlignment(version)))
	}
	c.skip(members * size) // their values
	if t.Name = "enum"; slices.Equal(names, []string{"FALSE", "TRUE"}) {
		t.Name = "bool"
	}
	return t
}

// partNames are the members of a complex number as h5py, MATLAB and others name them.
var partNames = [][2]string{{"r", "i"}, {"real", "imag"}, {"re", "im"}}

func (c *cursor) compound(version, members, size, depth int) Type {
	const named = 4 // members, in an error
	var names []string
	parts := map[string]Type{}
	for range min(members, named) {
		name := c.name(nameAlignment(version))
		names = append(names, fmt.Sprintf("%.40q", name))
		offsetSize, axes := 4, 0
		if version >= 3 {
			offsetSize = widthOf(uint64(size))
		}
		offset := c.int(offsetSize)
		if version == 1 {
			axes = c.int(1)
			c.skip(27) // their order and lengths
		}
		part := c.datatype(depth + 1)
		if part.Class != Real || axes != 0 {
			break
		}
		if offset+part.Size > size {
			c.fail("a member lies outside its compound")
		}
		part.Re.Offset = offset
		parts[strings.ToLower(name)] = part
	}
	for _, pair := range partNames {
		re, im := parts[pair[0]], parts[pair[1]]
		if members == 2 && re.Class == Real && im.Class == Real {
			name := "complex " + re.Name
			if re.Re.Kind == 'f' {
				name = fmt.Sprint("complex", 16*re.Size)
			}
			return Type{Class: Complex, Name: name, Size: size, Re: re.Re, Im: im.Re}
		}
	}
	if len(names) < members {
		names = append(names, "…")
	}
	return Type{Name: "compound of " + strings.Join(names, ", "), Size: size}
}
