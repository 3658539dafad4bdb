// Package textfile reads the text files that people type and spreadsheets save: any common
// encoding, any letter case, and errors that name the line and suggest the nearest known word.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// MaxBytes is the size of the largest file that Read takes.
const MaxBytes = 64 << 20

// Read returns the file's text as [Decode] does. Errors name the file.
func Read(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close() //nolint:errcheck // only read
	text, err := ReadAll(file)
	if _, named := errors.AsType[*fs.PathError](err); err != nil && !named {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return text, err
}

// ReadAll returns the source's text as [Decode] does.
func ReadAll(source io.Reader) (string, error) {
	data, err := io.ReadAll(io.LimitReader(source, MaxBytes+1))
	if err != nil {
		return "", err
	}
	if len(data) > MaxBytes {
		return "", fmt.Errorf("a text file is limited to %d MiB", MaxBytes>>20)
	}
	return Decode(data)
}

// FailedFormula is the pattern of a line that starts with what a spreadsheet writes for a formula
// without a value, such as #REF!. Such a line is no comment.
const FailedFormula = `(?m)^#(N/?[AV]\b|[A-Z/0]+[!?])`

// ErrLFSPointer is the error for the short text that Git LFS leaves in place of a large file.
var ErrLFSPointer = errors.New(`this is a Git LFS pointer, not the data: run "git lfs pull" in its repository to download the file`)

// Decode returns UTF-8 text with "\n" line ends, from UTF-8, UTF-16 or UTF-32. Other bytes are
// taken as Windows-1252: keys and numbers are ASCII, so a wrong code page changes no value.
func Decode(data []byte) (string, error) {
	if bytes.HasPrefix(data, []byte("version https://git-lfs.")) {
		return "", ErrLFSPointer
	}
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		return "", errors.New("this is a workbook or an archive, not text: save a sheet as CSV")
	}
	data, err := encodingOf(data).NewDecoder().Bytes(data)
	if err != nil {
		return "", err
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", errors.New("this is a binary file, not text")
	}
	// Undo what editors and word processors do to line ends, spaces, minus signs and quotes.
	return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "", "\u200b", "", "\x1a", "",
		"\u00a0", " ", "\u202f", " ", "−", "-", "“", `"`, "”", `"`).Replace(string(data)), nil
}

func encodingOf(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00") || starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe") || len(data) > 1 && data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case starts("\xfe\xff") || len(data) > 1 && data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case utf8.Valid(data) || starts("\xef\xbb\xbf"):
		return unicode.UTF8
	}
	return charmap.Windows1252
}
