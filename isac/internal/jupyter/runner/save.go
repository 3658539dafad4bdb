package runner

import (
	"bytes"
	"errors"
	"os"

	"example.com/polarisac/isac/internal/store/atomicfile"
)

// save replaces the notebook's file in one step, unless someone has edited it meanwhile.
func (j *job) save() (outcome string, err error) {
	data, err := j.notebook.Bytes()
	if err != nil {
		return "", err
	}
	switch current, err := os.ReadFile(j.path); {
	case err != nil:
		return "", err
	case bytes.Equal(current, data):
		return "unchanged", nil
	case !bytes.Equal(current, j.original):
		return "", errors.New("the file was edited while it ran, so the outputs were not saved; run it again")
	}
	return "updated", atomicfile.WriteBytes(j.path, data)
}
