package runner

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
)

// save replaces the notebook's file in one step, unless someone has edited it meanwhile.
func (j *job) save() (outcome string, err error) {
	data, err := j.notebook.Bytes()
	if err != nil {
		return "", err
	}
	path, err := filepath.EvalSymlinks(j.path)
	if err != nil {
		return "", err
	}
	switch current, err := os.ReadFile(path); {
	case err != nil:
		return "", err
	case bytes.Equal(current, data):
		return "unchanged", nil
	case !bytes.Equal(current, j.original):
		return "", errors.New("the file was edited while it ran, so the outputs were not saved; run it again")
	}
	return "updated", replace(path, data)
}

func replace(path string, data []byte) error {
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	file, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".")
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	if err = errors.Join(err, file.Chmod(info.Mode().Perm()), file.Sync(), file.Close()); err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(file.Name()))
	}
	return nil
}
