package arrayfile

import (
	"archive/zip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
)

// NPY is a magic string, a version, a Python dictionary and the entries; NPZ is a zip file of those.
// We parse them here because npyio v0.14 allocates whatever size a header declares, panics on a
// header without a newline, and refuses version 3.

const npyMagic = "\x93NUMPY"

var (
	npyType  = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([<>|=]?)([A-Za-z])(\d{0,7})[^'"]*['"]|\[)`)
	npyOrder = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	npyShape = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^)]*)\)`)
)

func (r *reader) listNPZ() error {
	archive, err := zip.NewReader(r.file, r.file.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is extracted
		return fmt.Errorf("the NPZ file is truncated or damaged: %w", err)
	}
	for _, member := range archive.File {
		name, ok := strings.CutSuffix(member.Name, ".npy")
		if !ok || strings.HasPrefix(name, "__MACOSX/") {
			continue
		}
		available := maxInflation * int64(min(member.CompressedSize64, uint64(r.file.Size())))
		if err := r.listNPY(name, func() (io.Reader, error) { return member.Open() }, available); err != nil {
			return fmt.Errorf("%s: %w", printable(name), err)
		}
	}
	if len(r.root.Fields) == 0 && len(archive.File) > 0 {
		return errors.New("this is a zip archive without .npy members, such as a workbook or a PyTorch file: save the arrays with numpy.savez")
	}
	return nil
}

func (r *reader) listNPY(name string, open func() (io.Reader, error), available int64) error {
	start := func() (io.Reader, string, error) {
		source, err := open()
		if err != nil {
			return nil, "", damaged("%w", err)
		}
		header, err := readNPYHeader(source)
		return source, header, err
	}
	_, header, err := start()
	if err != nil {
		return err
	}
	a, err := parseNPYHeader(header)
	if err != nil {
		return err
	}
	if a.Kind == Unsupported {
		return r.add(name, a)
	}
	a.pending = func() error {
		source, _, err := start()
		if err != nil {
			return err
		}
		if a.re.data, err = r.load(source, int64(a.Len())*int64(a.re.step), available); err != nil {
			return err
		}
		if a.Kind == Text {
			a.Text = npyText(a.re)
		} else if a.im.size > 0 && a.Len() > 0 {
			a.im.data = a.re.data[a.re.size:]
		}
		return nil
	}
	return r.add(name, a)
}

func readNPYHeader(source io.Reader) (string, error) {
	start := make([]byte, 8)
	if err := readFull(source, start); err != nil {
		return "", err
	}
	version, length := start[6], make([]byte, 4)
	if string(start[:6]) != npyMagic || version < 1 || version > 3 {
		return "", damaged("%q is not the start of an NPY array of version 1 to 3", start)
	}
	if err := readFull(source, length[:2*min(version, 2)]); err != nil {
		return "", err
	}
	size := binary.LittleEndian.Uint32(length)
	if size > 1<<16 {
		return "", damaged("its header declares %d bytes, and the limit is 65536", size)
	}
	header := make([]byte, size)
	err := readFull(source, header)
	return string(header), err
}

func parseNPYHeader(header string) (*Array, error) {
	dtype, fortran, shape := npyType.FindStringSubmatch(header), npyOrder.FindStringSubmatch(header), npyShape.FindStringSubmatch(header)
	if dtype == nil || fortran == nil || shape == nil {
		return nil, damaged("its header lacks descr, fortran_order or shape")
	}
	a := &Array{}
	for word := range strings.FieldsSeq(strings.NewReplacer(",", " ", "L", "").Replace(shape[1])) {
		size, err := strconv.Atoi(word)
		if err != nil || size < 0 || len(a.Shape) == maxAxes {
			return nil, damaged("its header declares the shape (%.40s)", printable(shape[1]))
		}
		a.Shape = append(a.Shape, size)
	}
	a.setStrides(fortran[1] == "True")

	size, _ := strconv.Atoi(dtype[3]) // 0 for an object
	a.re = numbers{order: binary.LittleEndian, step: size}
	if dtype[1] == ">" {
		a.re.order = binary.BigEndian
	}
	a.Kind, a.Class = Numeric, fmt.Sprint(map[string]string{"f": "float", "c": "complex", "i": "int", "u": "uint", "b": "bool"}[dtype[2]], 8*size)
	switch dtype[2] {
	case "f", "i", "u":
		a.re.storage = storage{dtype[2][0], size}
	case "b":
		a.re.storage = storage{'u', size}
	case "c":
		a.re.storage = storage{'f', size / 2}
		a.im = a.re
	case "U":
		a.Kind, a.Class, a.re.storage, a.re.step = Text, "text", storage{'u', 4}, 4*size
	case "S":
		a.Kind, a.Class, a.re.storage = Text, "text", storage{'u', 1}
	case "O":
		return &Array{Class: "object", Shape: a.Shape, Text: "pickled objects are never loaded: save one numeric array, as from numpy.stack"}, nil
	}
	if !a.re.known() {
		return &Array{Class: "unusual dtype", Shape: a.Shape, Text: "save it as complex128"}, nil
	}
	return a, nil
}

func npyText(letters numbers) string {
	letters.step = letters.size
	text := make([]rune, min(len(letters.data), maxText)/letters.size)
	for i := range text {
		text[i] = rune(letters.at(i))
	}
	return strings.TrimRight(string(text), "\x00")
}
