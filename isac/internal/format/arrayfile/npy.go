package arrayfile

import (
	"archive/zip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// NPY is a magic string, a version, a Python dictionary and the entries; NPZ is a zip file of those.
// We parse them here because npyio v0.14 allocates whatever size a header declares, panics on a
// header without a newline, and refuses version 3.

const npyMagic = "\x93NUMPY"

// npyPatterns find the entries of a header's dictionary.
type npyPatterns struct{ dtype, order, shape *regexp.Regexp }

func newNPYPatterns() *npyPatterns {
	return &npyPatterns{
		regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([<>|=]?)([A-Za-z])(\d{0,7})[^'"]*['"]|\[)`),
		regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`),
		regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^)]*)\)`),
	}
}

// An npySource is an NPY file, or a member of an NPZ file.
type npySource struct {
	open      func() (io.Reader, error)
	available int64       // the most bytes that it can give
	inPlace   io.ReaderAt // its bytes, if slices are to be read from them directly
	checked   bool        // open tests a checksum
}

// start returns the header, and a reader of the entries.
func (s npySource) start() (header string, entries io.Reader, offset int64, err error) {
	if entries, err = s.open(); err != nil {
		return "", nil, 0, damaged("%w", err)
	}
	header, offset, err = readNPYHeader(entries)
	return header, entries, offset, err
}

// largeMember is the size from which a slice of an uncompressed member is read without the rest,
// and so without a test of the checksum.
const largeMember = 16 << 20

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
		stored := int64(min(member.CompressedSize64, uint64(r.file.Size())))
		source := npySource{open: func() (io.Reader, error) { return member.Open() }, available: maxInflation * stored, checked: true}
		if offset, err := member.DataOffset(); err == nil && member.Method == zip.Store && stored >= largeMember {
			source.inPlace, source.available = io.NewSectionReader(r.file, offset, stored), stored
		}
		if err := r.listNPY(name, source); err != nil {
			return fmt.Errorf("%s: %w", printable(name), err)
		}
	}
	if len(r.root.Fields) == 0 && len(archive.File) > 0 {
		return errors.New("this is a zip archive without .npy members, such as a workbook or a PyTorch file: save the arrays with numpy.savez")
	}
	return nil
}

func (r *reader) listNPY(name string, source npySource) error {
	header, _, offset, err := source.start()
	if err != nil {
		return err
	}
	if r.npy == nil {
		r.npy = newNPYPatterns()
	}
	a, err := r.npy.parse(header)
	if err != nil {
		return err
	}
	if a.Kind == Unsupported {
		return r.add(name, a)
	}
	form, size := a.re, int64(a.Len())*int64(a.re.step)
	parts := func(data []byte, err error) (re, im numbers, _ error) {
		if re = (numbers{form.storage, form.order, form.step, data}); a.IsComplex() {
			im = re.from(form.size)
		}
		return re, im, err
	}
	loadAll := sync.OnceValues(func() ([]byte, error) {
		_, entries, _, err := source.start()
		if err != nil {
			return nil, err
		}
		return r.load(entries, size, source.available)
	})
	a.pending = func() (err error) {
		switch {
		case source.inPlace == nil || a.Kind == Text:
			if a.re, a.im, err = parts(loadAll()); err == nil && a.Kind == Text {
				a.Text = npyText(a.re)
			}
			return err
		case offset+size > source.available:
			return errTruncated
		case a.Len() == mostCounted:
			return fmt.Errorf("its size passes the limit of %d entries", mostCounted)
		}
		a.fetch = func(indices [][]int) (re, im numbers, err error) {
			if source.checked && slices.EqualFunc(indices, a.Shape, func(list []int, size int) bool { return len(list) == size }) {
				return parts(loadAll())
			}
			return parts(gather(io.NewSectionReader(source.inPlace, offset, size), a, form.step, indices))
		}
		return nil
	}
	return r.add(name, a)
}

// readNPYHeader also returns the offset of the entries.
func readNPYHeader(source io.Reader) (string, int64, error) {
	start := make([]byte, 8)
	if err := readFull(source, start); err != nil {
		return "", 0, err
	}
	version, length := start[6], make([]byte, 4)
	if string(start[:6]) != npyMagic || version < 1 || version > 3 {
		return "", 0, damaged("%q is not the start of an NPY array of version 1 to 3", start)
	}
	if err := readFull(source, length[:2*min(version, 2)]); err != nil {
		return "", 0, err
	}
	size := binary.LittleEndian.Uint32(length)
	if size > 1<<16 {
		return "", 0, damaged("its header declares %d bytes, and the limit is 65536", size)
	}
	header := make([]byte, size)
	err := readFull(source, header)
	return string(header), 8 + 2*int64(min(version, 2)) + int64(size), err
}

func (p *npyPatterns) parse(header string) (*Array, error) {
	dtype, fortran, shape := p.dtype.FindStringSubmatch(header), p.order.FindStringSubmatch(header), p.shape.FindStringSubmatch(header)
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
