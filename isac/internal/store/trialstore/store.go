// Package trialstore keeps the files of a folder of trials.
//
// A series is a manifest, whose hash names its files, and CSV files of several kinds with one row
// a seed. The package knows nothing of what the manifest or the columns mean. Any number of
// processes and accounts can share a folder: writers take its lock, readers need none, and a file
// that cannot be parsed is never overwritten.
package trialstore

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"example.com/polarisac/isac/internal/store/fingerprint"
)

const (
	// Format is the newest version of a folder's files.
	Format = 3
	// MaxSeed is the highest seed of a row.
	MaxSeed = 1_000_000
)

// Key is the place of a series in a folder.
type Key struct {
	Stem     string // the files' name without suffix: solver-scheme-hash
	Manifest []byte
}

// NewKey names the series that a manifest describes. A collision of hashes would be caught, since
// a manifest is compared in full before its trials are used.
func NewKey(solver, scheme string, manifest []byte) Key {
	return Key{fmt.Sprintf("%s-%s-%s", fileWord(solver), fileWord(scheme), fingerprint.Digest(manifest)), manifest}
}

func (k Key) manifestPath(dir string) string { return filepath.Join(dir, k.Stem+".json") }

// checkManifest reports whether the manifest is stored. One with other content is an error.
func (k Key) checkManifest(dir string) (stored bool, err error) {
	text, err := readText(k.manifestPath(dir))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return false, nil
	case err == nil && !bytes.Equal(text, k.Manifest):
		err = fmt.Errorf("%s was edited: it no longer holds the settings that its name stands for", k.manifestPath(dir))
	}
	return err == nil, err
}

// Read returns a series' rows of one kind by rising seed, each seed once.
func Read(dir string, k Key, kind Kind) ([]Row, error) {
	file := kind.In(dir, k.Stem)
	rows, _, err := file.read()
	if err != nil || len(rows) == 0 {
		return nil, err
	}
	stored, err := k.checkManifest(dir)
	if err == nil && !stored {
		err = fmt.Errorf("%s has no manifest %s.json", file.Path, k.Stem)
	}
	return rows, err
}

// readText returns a file's content with Unix line ends and without a byte-order mark.
func readText(path string) ([]byte, error) {
	text, err := os.ReadFile(path)
	text = bytes.ReplaceAll(bytes.TrimPrefix(text, byteOrderMark), []byte("\r\n"), []byte("\n"))
	return bytes.ReplaceAll(text, []byte("\r"), []byte("\n")), err
}

var byteOrderMark = []byte("\ufeff")

// fileWord makes a user's name safe in a file name on every system.
func fileWord(name string) string {
	const maxLength = 32
	word := strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || '0' <= r && r <= '9' || r == '-' {
			return r
		}
		return '_'
	}, strings.ToLower(name))
	return word[:min(len(word), maxLength)]
}

// Seeds is a set of seeds, one bit each.
type Seeds []uint64

// Has reports whether the seed is in the set.
func (s Seeds) Has(seed uint64) bool {
	return seed/64 < uint64(len(s)) && s[seed/64]>>(seed%64)&1 == 1
}

// Add puts the seed in the set.
func (s *Seeds) Add(seed uint64) {
	for uint64(len(*s)) <= seed/64 {
		*s = append(*s, 0)
	}
	(*s)[seed/64] |= 1 << (seed % 64)
}
