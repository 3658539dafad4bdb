package experiment

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// row is one line of a stored CSV file, without its line end.
type row struct {
	seed uint64
	text string
	line int
}

// rowFile is a CSV file that grows by whole lines. A last line without its
// newline is what a crash left behind: readers skip it and writers cut it off.
// Writers hold the folder's lock; readers need none.
type rowFile struct {
	path   string
	header string
}

func (k rowKind) in(dir, stem string) rowFile {
	return rowFile{filepath.Join(dir, stem+k.suffix), k.header}
}

// errorAt names the place of a damaged row.
func (f rowFile) errorAt(line int, err error) error {
	return fmt.Errorf("%s:%d: %w; delete the line to have its trial solved again", f.path, line, err)
}

// scan calls visit for each whole row, with text that is valid only during the
// call. It returns the length of the whole lines and whether a torn one follows.
// A missing file has no rows.
func (f rowFile) scan(visit func(seed uint64, text []byte, line int)) (size int64, torn bool, err error) {
	file, err := os.Open(f.path)
	if errors.Is(err, fs.ErrNotExist) {
		return 0, false, nil
	} else if err != nil {
		return 0, false, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()

	const maxLine = 64 << 20
	lines := bufio.NewScanner(file)
	lines.Buffer(make([]byte, 16<<10), maxLine)
	lines.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		end := bytes.IndexByte(data, '\n') + 1
		if end == 0 {
			torn = atEOF && len(data) > 0
			return 0, nil, nil
		}
		return end, data[:end], nil
	})
	for line := 1; lines.Scan(); line++ {
		size += int64(len(lines.Bytes()))
		text := bytes.TrimRight(lines.Bytes(), "\r\n")
		if line == 1 {
			if string(bytes.TrimPrefix(text, []byte("\ufeff"))) != f.header {
				return 0, false, fmt.Errorf("%s:1: the header is %.40q, want %q; was the file saved by another program?", f.path, text, f.header)
			}
			continue
		}
		if len(text) == 0 {
			continue
		}
		field, _, _ := bytes.Cut(text, []byte(","))
		seed, err := strconv.ParseUint(string(field), 10, 64)
		if err != nil || seed < 1 || seed > MaxTrials {
			return 0, false, f.errorAt(line, fmt.Errorf("seed is %.40q, not a number from 1 to %d", field, MaxTrials))
		}
		visit(seed, text, line)
	}
	if err := lines.Err(); err != nil {
		return 0, false, fmt.Errorf("%s: %w", f.path, err)
	}
	return size, torn, nil
}

// read returns the rows by rising seed, each seed once, and whether the file
// already is in that canonical form.
func (f rowFile) read() (rows []row, canonical bool, err error) {
	_, torn, err := f.scan(func(seed uint64, text []byte, line int) {
		rows = append(rows, row{seed, string(text), line})
	})
	if err != nil {
		return nil, false, err
	}
	count, sorted := len(rows), slices.IsSortedFunc(rows, bySeed)
	if rows, err = uniqueRows(rows); err != nil {
		return nil, false, fmt.Errorf("%s: %w", f.path, err)
	}
	return rows, sorted && !torn && len(rows) == count, nil
}

func bySeed(a, b row) int { return cmp.Compare(a.seed, b.seed) }

// uniqueRows sorts rows and drops repeats, which must be exact.
func uniqueRows(rows []row) ([]row, error) {
	slices.SortStableFunc(rows, bySeed)
	for i := 1; i < len(rows); i++ {
		if a, b := rows[i-1], rows[i]; a.seed == b.seed && a.text != b.text {
			return nil, fmt.Errorf("trial %d has two different outcomes, %.120q and %.120q", a.seed, a.text, b.text)
		}
	}
	return slices.CompactFunc(rows, func(a, b row) bool { return a.seed == b.seed }), nil
}

// add appends a row unless the file has its seed, as it does when another
// process solved the same trial.
func (f rowFile) add(seed uint64, text string) error {
	present := false
	size, _, err := f.scan(func(s uint64, _ []byte, _ int) { present = present || s == seed })
	if err != nil || present {
		return err
	}
	if size == 0 {
		text = f.header + "\n" + text
	}
	file, err := os.OpenFile(f.path, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	err = file.Truncate(size)
	if err == nil {
		_, err = file.Seek(size, io.SeekStart)
	}
	if err == nil {
		if _, err = file.WriteString(text + "\n"); err != nil {
			_ = file.Truncate(size) // a torn line is harmless if this fails too
		}
	}
	return errors.Join(err, file.Close())
}

// replace makes rows the file's whole content, in one step.
func (f rowFile) replace(rows []row) error {
	var text strings.Builder
	text.WriteString(f.header + "\n")
	for _, r := range rows {
		text.WriteString(r.text)
		text.WriteByte('\n')
	}
	return writeAtomically(f.path, []byte(text.String()))
}
