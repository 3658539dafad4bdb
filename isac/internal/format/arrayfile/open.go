package arrayfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"example.com/polarisac/isac/internal/format/hdf5"
)

var errTruncated = errors.New("the file is truncated or damaged: it holds less data than it declares")

func tooMany() error {
	return fmt.Errorf("the file holds more than the limit of %d variables, cell elements and fields", MaxArrays)
}

func tooDeep() error {
	return fmt.Errorf("cells and structs are nested deeper than the limit of %d", maxDepth)
}

const resaveInOctave = "this is Octave's own format, which is not read. Resave it in Octave: " +
	"s = load('old.mat'); save('-v7', 'new.mat', '-struct', 's')"

func damaged(format string, args ...any) error {
	return fmt.Errorf("the file is damaged: %w", fmt.Errorf(format, args...))
}

// A reader lists a file's variables, and counts what they take against the limits.
type reader struct {
	file          *io.SectionReader
	root          *Array
	bytes, arrays int64

	npy    *npyPatterns
	octave bool // wrote this MAT file
	tags   int  // read to correct its sizes
}

// Open lists the variables of a file, whose format it tells from the content. They are read from
// file when they are selected. The array of an NPY or text file is named [Unnamed].
func Open(file io.ReaderAt, size int64) (*Array, error) {
	r := &reader{file: io.NewSectionReader(file, 0, size), root: &Array{Kind: Struct, Class: "file"}}
	head := make([]byte, min(size, 512))
	if err := readFull(r.section(0, size), head); err != nil {
		return nil, err
	}
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	order := matOrder(head)
	var err error
	switch {
	case size == 0:
		err = errors.New("the file is empty")
	case starts(npyMagic):
		r.root.Nameless = true
		err = r.listNPY(Unnamed, npySource{open: func() (io.Reader, error) { return r.section(0, size), nil }, available: size, inPlace: r.file})
	case starts("PK") && (size < 4 || head[2] < '\t' && head[2] > 0):
		err = r.listNPZ()
	case starts("MATLAB 7.3") || order != nil && order.Uint16(head[124:]) == 0x0200:
		err = r.listHDF5(true)
	case starts("# Created by Octave") || starts("Octave-1-"):
		err = errors.New(resaveInOctave)
	case mat4Order(head) != nil:
		err = r.listMAT4(mat4Order(head))
	case order != nil:
		r.octave = bytes.Contains(head[:matHeaderBytes], []byte("Octave"))
		err = r.listMAT(order)
	case starts("MATLAB 5") && size < matHeaderBytes:
		err = errTruncated
	case hdf5.Is(file, size):
		err = r.listHDF5(false)
	default:
		r.root.Nameless = true
		err = r.listText(head)
	}
	if err != nil {
		return nil, err
	}
	return r.root, nil
}

func (r *reader) section(offset, size int64) io.Reader {
	return io.NewSectionReader(r.file, offset, size)
}

func (r *reader) add(name string, a *Array) error {
	r.root.Fields, r.root.items = append(r.root.Fields, printable(name)), append(r.root.items, a)
	return r.reserve(1)
}

// printable keeps a file's control characters off the terminal.
func printable(name string) string {
	if strings.ContainsFunc(name, unicode.IsControl) {
		return strconv.Quote(name)
	}
	return name
}

func (r *reader) reserve(arrays int64) error {
	if r.arrays += arrays; r.arrays > MaxArrays {
		return tooMany()
	}
	return nil
}

// maxInflation is the most that DEFLATE can expand its input.
const maxInflation = 1032

// load reads a variable of the declared size from a source that can give at most available bytes.
func (r *reader) load(source io.Reader, size, available int64) ([]byte, error) {
	data, err := r.loadAtMost(source, size, available)
	if err == nil && int64(len(data)) < size {
		return nil, errTruncated
	}
	return data, err
}

// loadAtMost is load for a source that may end early.
func (r *reader) loadAtMost(source io.Reader, size, available int64) ([]byte, error) {
	switch {
	case size > MaxBytes-r.bytes:
		return nil, fmt.Errorf("its declared size passes the limit of %d GiB read from one file; save the part you need", MaxBytes>>30)
	case size > available:
		return nil, errTruncated
	}
	r.bytes += size
	data, err := readAtMost(source, size)
	if err != nil {
		return nil, err
	}
	// A decompressor tests its checksum at the end of the stream, after any padding.
	if _, err := io.CopyN(io.Discard, source, 8); err != nil && !errors.Is(err, io.EOF) {
		return nil, damaged("%w", err)
	}
	return data, nil
}

func readAtMost(source io.Reader, size int64) ([]byte, error) {
	data := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead)) // so that it never grows
	_, err := data.ReadFrom(io.LimitReader(source, size))
	return data.Bytes(), readError(err)
}

func readFull(source io.Reader, data []byte) error {
	_, err := io.ReadFull(source, data)
	return readError(err)
}

func readError(err error) error {
	switch {
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		return errTruncated
	case err != nil:
		return damaged("%w", err)
	}
	return nil
}
