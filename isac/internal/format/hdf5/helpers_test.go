package hdf5

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
)

var testLimits = Limits{Bytes: 16 << 20, Entries: 1 << 20, Objects: 1 << 13, Axes: 32, Text: 1 << 10}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func fixture(name string) []byte {
	packed := must(os.ReadFile("testdata/" + name + ".h5.gz"))
	return must(io.ReadAll(must(gzip.NewReader(bytes.NewReader(packed)))))
}

func open(data []byte) (*Object, error) {
	return Open(bytes.NewReader(data), int64(len(data)), testLimits)
}

func find(o *Object, path string) (*Object, error) {
	for name := range strings.SplitSeq(path, "/") {
		links, err := o.Members()
		if err != nil {
			return nil, err
		}
		i := slices.IndexFunc(links, func(l Link) bool { return l.Name == name })
		if i < 0 {
			return nil, fmt.Errorf("no member %q", name)
		}
		if o, err = links[i].Open(); err != nil {
			return nil, err
		}
	}
	return o, nil
}

// value decodes a number by its description alone.
func value(n Number, element []byte) float64 {
	if n.Size == 0 {
		return 0
	}
	var word [8]byte
	if copy(word[:], element[n.Offset:][:n.Size]); n.Order == binary.BigEndian {
		slices.Reverse(word[:n.Size])
	}
	bits, unused := binary.LittleEndian.Uint64(word[:]), 64-8*n.Size
	switch {
	case n.Kind == 'u':
		return float64(bits)
	case n.Kind == 'i':
		return float64(int64(bits<<unused) >> unused)
	case n.Size == 2: // widened to 32 bits, whose exponent's bias is larger by 112
		return float64(math.Float32frombits(uint32(bits>>15<<31|bits&0x7fff<<13))) * 0x1p112
	case n.Size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

func numbers(o *Object, selection [][]int) (entries []complex128, err error) {
	data, err := o.Read(selection)
	for ; len(data) > 0; data = data[o.Type.Size:] {
		entries = append(entries, complex(value(o.Type.Re, data)+0, value(o.Type.Im, data)+0))
	}
	return entries, err
}

// contents and listing write what their namesakes in testdata/make.py write.
func contents(o *Object) string {
	var words []string
	var err error
	switch o.Type.Class {
	case Text:
		words, err = o.Strings()
	case Reference:
		var links []Link
		links, err = o.References(nil)
		for _, link := range links {
			_, _ = link.Open()
			words = append(words, fmt.Sprint(link.address))
		}
	default:
		var entries []complex128
		entries, err = numbers(o, nil)
		words = []string{string(must(binary.Append(nil, binary.LittleEndian, entries)))}
	}
	if err != nil {
		return "error: " + err.Error()
	}
	return fmt.Sprintf("%v %.6x", o.Shape, sha256.Sum256([]byte(strings.Join(words, "\n"))))
}

func listing(data []byte) string {
	root, err := open(data)
	if err != nil {
		return "error: " + err.Error()
	}
	var text strings.Builder
	seen := map[*Object]bool{}
	var visit func(path string, o *Object)
	visit = func(path string, o *Object) {
		seen[o] = true
		var links []Link
		if !o.Group {
			fmt.Fprintln(&text, path, contents(o))
		} else if links, err = o.Members(); err != nil {
			fmt.Fprintln(&text, path, "error:", err)
		} else {
			fmt.Fprintln(&text, path, "group")
		}
		for _, name := range strings.Fields("class empty fields int_decode object_decode sparse") {
			if a, err := o.Attribute("MATLAB_" + name); err != nil {
				fmt.Fprintln(&text, path+"@"+name, "error:", err)
			} else if a != nil {
				fmt.Fprintln(&text, path+"@"+name, contents(a))
			}
		}
		for _, link := range links {
			path := path + "/" + link.Name
			if member, err := link.Open(); err != nil {
				fmt.Fprintln(&text, path, "error:", err)
			} else if seen[member] {
				fmt.Fprintln(&text, path, "is", link.address)
			} else {
				visit(path, member)
			}
		}
	}
	visit("", root)
	return text.String()
}

func wantListing(t *testing.T, name string, data, want []byte) {
	t.Helper()
	got, lines := strings.Split(listing(data), "\n"), strings.Split(string(want), "\n")
	if len(got) != len(lines) {
		t.Errorf("%s: %d lines, and h5py has %d", name, len(got), len(lines))
	}
	for i := range min(len(got), len(lines)) {
		if got[i] != lines[i] {
			t.Errorf("%s: %s\nh5py: %s", name, got[i], lines[i])
			return
		}
	}
}

func wantError(t *testing.T, what string, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%s: %v; want %q", what, err, want)
	}
}

// matlabFiles holds the files of MAT.jl's tests, which MATLAB wrote. Tests skip where it is absent.
const matlabFiles = "../../../../../shared/outside/matjl-v7.3/"
