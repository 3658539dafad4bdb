package trialstore

import (
	"bytes"
	"io"
	"os"
	"slices"
)

// bookmark is how far a file has been read, so that the next scan takes only what is new.
//
// Another writer may rewrite the file meanwhile. A rewrite keeps every seed and leaves the rows in
// rising order, each once, with LF line ends and no blank line. If the part read was already so, a
// row that a rewrite puts into it moves its last line. If it was not, that line can land where it
// was, but the untidy lines are gone. So the two excerpts stand only while the part is unchanged.
type bookmark struct {
	last     excerpt // the last whole line
	untidy   excerpt // the first two lines that no rewrite leaves side by side, if any
	lastSeed uint64
	lines    int
	seeds    Seeds
}

// excerpt is whole lines of a file, and the offset in bytes at which they end.
type excerpt struct {
	text []byte
	end  int64
}

func (e excerpt) standsIn(file *os.File) bool {
	found := make([]byte, len(e.text))
	_, err := file.ReadAt(found, e.end-int64(len(found)))
	return err == nil && bytes.Equal(found, e.text)
}

// size is the bytes of the whole lines read.
func (b *bookmark) size() int64 { return b.last.end }

// advance passes a line, given with its line end. Seed is 0 for the header and a blank line.
func (b *bookmark) advance(line []byte, seed uint64) {
	end := b.size() + int64(len(line))
	if b.untidy.text == nil && (b.lines > 0 && seed <= b.lastSeed || bytes.ContainsRune(line, '\r')) {
		b.untidy = excerpt{slices.Concat(b.last.text, line), end}
	}
	b.last, b.lastSeed, b.lines = excerpt{append(b.last.text[:0], line...), end}, seed, b.lines+1
	if seed > 0 {
		b.seeds.Add(seed)
	}
}

// resume moves to the bookmark, or resets it if the file has been rewritten since.
func (b *bookmark) resume(file *os.File) error {
	if !b.last.standsIn(file) || !b.untidy.standsIn(file) {
		*b = bookmark{}
	}
	_, err := file.Seek(b.size(), io.SeekStart)
	return err
}
