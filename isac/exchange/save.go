package exchange

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/format/arrayfile"
	"example.com/polarisac/isac/internal/store/atomicfile"
)

// ErrExtension is the error for a file to write whose name ends in neither .mat nor .npz.
var ErrExtension = errors.New("the name must end in .mat or .npz")

type writer func(io.Writer, []arrayfile.Variable) error

// CheckWritable reports now what would stop [WriteResult] after a long solve on that channel: the
// extension, the folder, the permissions or the size of G. It leaves no file behind.
func CheckWritable(path string, c *isac.Channel) error {
	if _, err := writerFor(path, c); err != nil {
		return err
	}
	return atomicfile.Check(path)
}

func save(path string, format int, c *isac.Channel, more []arrayfile.Variable) error {
	write, err := writerFor(path, c)
	if err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error { return write(w, append(channelVariables(format, c), more...)) })
}

// writerFor returns the writer of the path's format, if the channel fits in a file.
func writerFor(path string, c *isac.Channel) (writer, error) {
	write := map[string]writer{".mat": arrayfile.WriteMAT, ".npz": arrayfile.WriteNPZ}[strings.ToLower(filepath.Ext(path))]
	switch {
	case write == nil:
		return nil, fmt.Errorf("cannot write %s: %w", path, ErrExtension)
	case c == nil || c.TxAntennas() == 0:
		return nil, fmt.Errorf("cannot write %s: the channel is nil or empty", path)
	}
	if entries := 4 * float64(c.Targets()+c.Clutter()) * float64(c.TxAntennas()*c.RxAntennas()); entries > arrayfile.MaxEntries {
		return nil, fmt.Errorf("cannot write %s: G would have %.0f entries, and the limit is %d", path, entries, arrayfile.MaxEntries)
	}
	return write, nil
}
