package hdf5

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
)

var fixtures = []string{"arrays", "modern", "foreign", "latest", "indexed"}

func words(values ...uint64) []byte { return must(binary.Append(nil, binary.LittleEndian, values)) }

func TestDamageIsFoundAndSparesNeighbours(t *testing.T) {
	const userBlock, nodeHead, keySize = 1024, 24, 40 // of a tree over three axes
	sound := fixture("arrays")
	root := must(open(sound))
	tree := func(path string) int { return userBlock + int(must(find(root, path)).storage.address) }
	child := func(node int) int { return userBlock + int(binary.LittleEndian.Uint64(sound[node+nodeHead+keySize:])) }
	// inHeader returns where an object's first message of a kind starts.
	inHeader := func(path string, kind int) int {
		group, name, _ := strings.Cut(path, "/")
		links := must(must(find(root, group)).Members())
		link := links[slices.IndexFunc(links, func(l Link) bool { return l.Name == name })]
		start := userBlock + int(link.address)
		return start + bytes.Index(sound[start:], must(link.Open()).message(kind).data)
	}
	deep, space := tree("layout/deep"), inHeader("layout/contiguous", dataspaceMessage)
	var bomb bytes.Buffer
	w := zlib.NewWriter(&bomb)
	must(w.Write(make([]byte, 1<<16)))
	_ = w.Close()

	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for _, c := range []struct {
		path  string
		at    int
		bytes []byte
		want  string
	}{
		{"layout/deep", deep + nodeHead + keySize, words(uint64(deep - userBlock)), "out of place"},
		{"layout/deep", deep + nodeHead + 2*keySize + 8, words(uint64(child(deep) - userBlock)), "linked twice"},
		{"layout/deep", child(deep) + nodeHead + 8, words(1), "out of order"},
		{"layout/deep", child(deep) + nodeHead + 24, words(1), "off the grid"},
		{"layout/deep", child(deep) + nodeHead, []byte{8}, "8 bytes instead of 16"},
		{"layout/deep", child(deep) + nodeHead, []byte{255, 255, 255, 255}, "beyond its end"},
		{"layout/filtered", child(tree("layout/filtered")) + 9, []byte("xx"), "Fletcher-32"},
		{"layout/rows", child(tree("layout/rows")) + 40, []byte("xx"), "compressed chunk"},
		{"layout/rows", child(tree("layout/rows")), bomb.Bytes(), "inflates to more"},
		{"layout/rows", inHeader("layout/rows", layoutMessage) + 11, []byte{255, 255, 255, 255}, "smaller chunks"},
		{"layout/rows", inHeader("layout/rows", layoutMessage) + 11, []byte{0}, "do not fit"},
		{"layout/contiguous", space + 8, words(1<<40, 1<<40), "holds only 1680 bytes"},
		{"layout/contiguous", space + 16, words(4), "holds 1680 bytes"},
		{"layout/contiguous", space + 1, []byte{200}, "200 axes"},
		// A continuation that leads to itself.
		{"layout/contiguous", space - 8, words(continuationMessage|16<<16, uint64(space-8-userBlock), 24, 32<<16), "linked twice"},
	} {
		data := slices.Clone(sound)
		copy(data[c.at:], c.bytes)
		root := must(open(data))
		o, err := find(root, c.path)
		if err == nil {
			_, err = o.Read(nil)
		}
		wantError(t, c.path, err, c.want)
		if got := must(numbers(must(find(root, "scalar")), nil)); got[0] != 2.5 {
			t.Errorf("beside %q: %v", c.want, got)
		}
	}
	runtime.ReadMemStats(&after)
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 4<<20 {
		t.Errorf("allocated %d bytes", allocated)
	}
}

func TestTruncationIsFound(t *testing.T) {
	for _, name := range fixtures {
		data := fixture(name)
		for n := range len(data) {
			if _, err := open(data[:n]); err == nil {
				t.Fatalf("%s opens when cut to %d bytes", name, n)
			}
		}
		_, err := open(data[:len(data)-1])
		wantError(t, name, err, "truncated")
	}
}

func TestLimits(t *testing.T) {
	data := fixture("arrays")
	for want, limits := range map[string]Limits{
		"limit of 2 KiB read from one file": {Bytes: 2 << 10, Entries: 999, Objects: 99, Axes: 3, Text: 99},
		"limit of 209 entries":              {Bytes: 1 << 20, Entries: 209, Objects: 99, Axes: 3, Text: 99},
		"limit of 5 groups":                 {Bytes: 1 << 20, Entries: 999, Objects: 5, Axes: 3, Text: 99},
		"3 axes: the limit is 2":            {Bytes: 1 << 20, Entries: 999, Objects: 99, Axes: 2, Text: 99},
		"text passes the limit of 6 bytes":  {Bytes: 1 << 20, Entries: 999, Objects: 99, Axes: 3, Text: 6},
	} {
		root := must(Open(bytes.NewReader(data), int64(len(data)), limits))
		o, err := find(root, "layout/contiguous")
		for i := 0; i < 2 && err == nil; i++ {
			_, err = o.Read(nil)
		}
		if err == nil {
			_, err = must(find(root, "texts")).Strings()
		}
		wantError(t, "limits", err, want)
	}
}

func TestRereadingHasAnEnd(t *testing.T) {
	root := must(open(fixture("arrays")))
	root.file.allowance = 1 << 14
	var err error
	for i := 0; i < 100 && err == nil; i++ {
		_, err = root.Members()
	}
	wantError(t, "listing a group again and again", err, "more often than the limit")
}

// readAll panics or hangs on a fault, and checks that what is read has the size of its shape.
func readAll(t *testing.T, data []byte) {
	small := Limits{Bytes: 1 << 18, Entries: 1 << 12, Objects: 1 << 8, Axes: 32, Text: 1 << 10}
	root, err := Open(bytes.NewReader(data), int64(len(data)), small)
	if err != nil {
		return
	}
	seen := map[*Object]bool{root: true}
	for queue := []*Object{root}; len(queue) > 0; queue = queue[1:] {
		o := queue[0]
		if elements, err := o.Read(nil); err == nil && len(elements) != o.bytes() {
			t.Fatalf("%d bytes for %v of %+v", len(elements), o.Shape, o.Type)
		}
		_, _ = numbers(o, slices.Repeat([][]int{{1, 0}}, min(len(o.Shape), 4)))
		_, _ = o.Strings()
		for _, name := range []string{"MATLAB_class", "MATLAB_fields"} {
			if a, _ := o.Attribute(name); a != nil {
				queue = append(queue, a)
			}
		}
		members, _ := o.Members()
		references, _ := o.References(nil)
		for _, link := range append(members, references...) {
			if next, err := link.Open(); err == nil && !seen[next] {
				seen[next], queue = true, append(queue, next)
			}
		}
	}
}

// FuzzEdits changes a fixture, since a fuzzer finds little by itself in so many bytes. An edit is
// three bytes of place, among the bytes at or after one that is not zero, and the new value.
func FuzzEdits(f *testing.F) {
	var files [][]byte
	var places [][]int
	for _, name := range fixtures {
		data, used := fixture(name), []int{}
		for i := range data {
			if slices.Max(data[max(0, i-7):i+1]) != 0 {
				used = append(used, i)
			}
		}
		files, places = append(files, data), append(places, used)
	}
	random := rand.NewChaCha8([32]byte{})
	for i := range 400 {
		edits := make([]byte, 4*(1+i%23))
		must(random.Read(edits))
		f.Add(uint8(i), edits)
	}
	f.Fuzz(func(t *testing.T, which uint8, edits []byte) {
		i := int(which) % len(files)
		data := slices.Clone(files[i])
		for ; len(edits) >= 4; edits = edits[4:] {
			data[places[i][int(binary.LittleEndian.Uint32(edits)&0xffffff)%len(places[i])]] = edits[3]
		}
		readAll(t, data)
	})
}
