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

// CheckWritable reports, before a long solve on that channel, what would make [WriteResult] fail: the
// extension, the folder, the permissions or the size of the channel. It leaves no file behind.
func CheckWritable(path string, c *isac.Channel) error {
	if _, err := writerFor(path, c); err != nil {
		return err
	}
	return atomicfile.Check(path)
}

// save writes a channel and more variables, in the given format or a later one if the channel needs it.
func save(path string, format int, c *isac.Channel, more []arrayfile.Variable) error {
	write, err := writerFor(path, c)
	if err != nil {
		return err
	}
	channel, err := channelVariables(max(format, channelFormat(c)), c)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return atomicfile.Write(path, func(w io.Writer) error { return write(w, append(channel, more...)) })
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
	// These limits keep the file readable, and the dense copies made for writing below 2 GiB.
	h, g := channelShapes(channelFormat(c), c)
	for _, v := range []struct {
		name  string
		shape []int
		limit int
	}{{"G", g, arrayfile.MaxEntries}, {"H", h, arrayfile.MaxEntries / 2}} {
		if product(v.shape...) > v.limit {
			return nil, fmt.Errorf("cannot write %s: %s would be %s, and the limit is %d entries", path, v.name, arrayfile.Dimensions(v.shape), v.limit)
		}
	}
	return write, nil
}
