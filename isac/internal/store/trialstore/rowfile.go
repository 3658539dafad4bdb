package trialstore

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// Kind is a kind of CSV file. Each row is one line and one trial, and starts with its seed.
type Kind struct {
	Suffix, Header string
	Check          func(Row) error // reports a damaged row
}

// Row is one line of a stored CSV file, without its line end.
type Row struct {
	Seed uint64
	Text string
	Line int
}

// File is a CSV file that grows by whole lines. A last line without its line end
// is what a crash left behind: readers skip it and writers cut it off.
type File struct {
	Kind
	Path string
}

// In returns the file of this kind that belongs to a series.
func (k Kind) In(dir, stem string) File { return File{k, filepath.Join(dir, stem+k.Suffix)} }

// ErrorAt names the place of a damaged row.
func (f File) ErrorAt(line int, err error) error {
	return fmt.Errorf("%s:%d: %w; delete the line to have its trial solved again", f.Path, line, err)
}

// scan advances the bookmark over the whole rows, and calls visit for each with text that is valid
// only during the call. It reports whether a torn row follows. A missing file has no rows.
func (f File) scan(at *bookmark, visit func(seed uint64, text []byte)) (torn bool, err error) {
	file, err := os.Open(f.Path)
	if errors.Is(err, fs.ErrNotExist) {
		*at = bookmark{}
		return false, nil
	} else if err != nil {
		return false, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	if err := at.resume(file); err != nil {
		return false, err
	}
	const maxLine = 64 << 20
	lines := bufio.NewScanner(file)
	lines.Buffer(nil, maxLine)
	lines.Split(splitLines)
	for lines.Scan() {
		whole := lines.Bytes()
		text := bytes.TrimRight(whole, "\r\n")
		if len(text) == len(whole) {
			return true, f.checkTorn(text, at.lines+1)
		}
		seed, err := f.seedOf(text, at.lines+1)
		if err != nil {
			return false, err
		}
		at.advance(whole, seed)
		if seed > 0 {
			visit(seed, text)
		}
	}
	if err := lines.Err(); err != nil {
		return false, fmt.Errorf("%s: %w", f.Path, err)
	}
	return false, nil
}

// splitLines yields each line with its LF, CRLF or CR, and then the rest.
func splitLines(data []byte, atEOF bool) (int, []byte, error) {
	end := bytes.IndexAny(data, "\r\n") + 1
	switch {
	case len(data) == 0 || !atEOF && (end == 0 || end == len(data) && data[end-1] == '\r'):
		return 0, nil, nil
	case end == 0:
		end = len(data)
	case bytes.HasPrefix(data[end-1:], []byte("\r\n")):
		end++
	}
	return end, data[:end], nil
}

// seedOf returns the seed that starts a line, or 0 for the header and a blank line.
func (f File) seedOf(text []byte, line int) (uint64, error) {
	if line == 1 && string(bytes.TrimPrefix(text, byteOrderMark)) != f.Header {
		return 0, fmt.Errorf("%s:1: the header is %.40q, want %q; was the file saved by another program?", f.Path, text, f.Header)
	}
	if line == 1 || len(text) == 0 {
		return 0, nil
	}
	field, _, _ := bytes.Cut(text, []byte(","))
	seed, err := strconv.ParseUint(string(field), 10, 64)
	if err != nil || seed < 1 || seed > MaxSeed {
		return 0, f.ErrorAt(line, fmt.Errorf("seed is %.40q, not a number from 1 to %d", field, MaxSeed))
	}
	return seed, nil
}

// checkTorn accepts what a crash can leave: the start of one line, and perhaps the zeros of blocks
// that never reached the disk. Anything else is someone's data, and must not be cut off.
func (f File) checkTorn(text []byte, line int) error {
	text = bytes.TrimRight(text, "\x00")
	if len(text) == 0 || line == 1 && strings.HasPrefix(f.Header, string(text)) {
		return nil
	}
	if _, err := f.seedOf(text, line); err != nil {
		return err
	}
	unquoted, _, _ := bytes.Cut(text, []byte(`"`))
	if bytes.Count(unquoted, []byte(",")) > strings.Count(f.Header, ",") {
		return fmt.Errorf("%s:%d: the line has more fields than the header; was the file saved by another program?", f.Path, line)
	}
	return nil
}

// read returns the rows by rising seed, each seed once, and whether the file
// already is in that canonical form.
func (f File) read() (rows []Row, canonical bool, err error) {
	var at bookmark
	torn, err := f.scan(&at, func(seed uint64, text []byte) { rows = append(rows, Row{seed, string(text), at.lines}) })
	if err != nil {
		return nil, false, err
	}
	count, sorted := len(rows), slices.IsSortedFunc(rows, bySeed)
	if rows, err = uniqueRows(rows); err != nil {
		return nil, false, fmt.Errorf("%s: %w", f.Path, err)
	}
	return rows, sorted && !torn && len(rows) == count, nil
}

func bySeed(a, b Row) int { return cmp.Compare(a.Seed, b.Seed) }

// Find returns the row of a seed among rows that [Read] returned.
func Find(rows []Row, seed uint64) (Row, bool) {
	i, found := slices.BinarySearchFunc(rows, Row{Seed: seed}, bySeed)
	if !found {
		return Row{}, false
	}
	return rows[i], true
}

// uniqueRows sorts rows and drops repeats, which must be exact.
func uniqueRows(rows []Row) ([]Row, error) {
	slices.SortStableFunc(rows, bySeed)
	for i := 1; i < len(rows); i++ {
		if a, b := rows[i-1], rows[i]; a.Seed == b.Seed && a.Text != b.Text {
			return nil, fmt.Errorf("trial %d has two different outcomes, %.120q and %.120q", a.Seed, a.Text, b.Text)
		}
	}
	return slices.CompactFunc(rows, func(a, b Row) bool { return a.Seed == b.Seed }), nil
}

// add appends a row unless the file has its seed, as it does when another
// process solved the same trial. It reads only what follows the bookmark.
func (f File) add(at *bookmark, seed uint64, text string) error {
	torn, err := f.scan(at, func(uint64, []byte) {})
	if err != nil || at.seeds.Has(seed) {
		return err
	}
	if at.size() == 0 {
		text = f.Header + "\n" + text
	}
	file, err := openToAppend(f.Path)
	if err != nil {
		return err
	}
	if torn {
		err = os.Truncate(f.Path, at.size())
	}
	if err == nil {
		if _, err = file.WriteString(text + "\n"); err != nil {
			_ = os.Truncate(f.Path, at.size()) // a torn line is harmless if this fails too
		}
	}
	return errors.Join(err, file.Close())
}

// replace makes rows the file's whole content, in one step.
func (f File) replace(rows []Row) error {
	var text strings.Builder
	text.WriteString(f.Header + "\n")
	for _, r := range rows {
		text.WriteString(r.Text)
		text.WriteByte('\n')
	}
	return writeAtomically(f.Path, []byte(text.String()))
}
