package arrayfile

import (
	"archive/zip"
	"bytes"
	"io"
	"slices"
	"strings"
	"testing"
)

// A paddedFile is its head and then zeros, and counts the bytes that are read.
type paddedFile struct {
	head []byte
	read int
}

func (f *paddedFile) ReadAt(p []byte, offset int64) (int, error) {
	clear(p)
	copy(p, f.head[min(offset, int64(len(f.head))):])
	f.read += len(p)
	return len(p), nil
}

func TestSliceOfNPYReadsLittle(t *testing.T) {
	for _, selector := range []string{"H[4999999]", "H[::5000,3,7]", "H([1 4000000],1:8,:)"} {
		source := &paddedFile{head: npyFile("<c16", "5000000, 16, 64")} // 82 GB
		file, err := Open(source, 1<<40)
		if err != nil {
			t.Fatal(err)
		}
		a, err := file.Select(selector)
		if err != nil {
			t.Fatal(err)
		}
		if entries, err := a.Numbers(); err != nil || len(entries) < 1000 || source.read > 16*len(entries)+1024 {
			t.Errorf("%s: %d entries from %d bytes, %v", selector, len(entries), source.read, err)
		}
	}
}

func TestLargeMemberIsSlicedInPlaceAndCheckedWhole(t *testing.T) {
	entries := make([]byte, largeMember)
	entries[len(entries)-1] = 7
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	member, err := archive.CreateHeader(&zip.FileHeader{Name: "H.npy"})
	if err != nil {
		t.Fatal(err)
	}
	_, _ = io.Copy(member, bytes.NewReader(slices.Concat(bytes.TrimRight(npyFile("|u1", "4096, 4096"), " "), entries)))
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	data := file.Bytes()
	data[len(data)/2]++
	if _, got, err := read(data, "H[-1,-2:]"); err != nil || !slices.Equal(got, []complex128{0, 7}) {
		t.Errorf("%v, %v", got, err)
	}
	if _, _, err := read(data, "H"); err == nil || !strings.Contains(err.Error(), "checksum") {
		t.Errorf("the damaged whole: %v", err)
	}
}
