package trialstore

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
)

// The test binary runs a second time, as the account nobody, on a folder that root has used.
func TestSecondAccountSharesAFolder(t *testing.T) {
	const variable, nobody = "TRIALSTORE_TEST_DIR", 65534
	if dir := os.Getenv(variable); dir != "" {
		f := &Folder{Dir: dir}
		if err := errors.Join(add(t.Context(), f, 1), f.Tidy(t.Context(), series, []Kind{numbers})); err != nil {
			t.Fatal(err)
		}
		return
	}
	if os.Getuid() != 0 {
		t.Skip("only root can act as a second account")
	}
	dir := t.TempDir()
	err := errors.Join(add(t.Context(), &Folder{Dir: dir}, 2), os.Chmod(filepath.Join(dir, ".lock"), 0o644),
		os.Chmod(dir, 0o777), os.Chmod(filepath.Dir(dir), 0o755))
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), "/proc/self/exe", "-test.run=^"+t.Name()+"$")
	cmd.Env, cmd.Dir = append(os.Environ(), variable+"="+dir), dir
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	output, err := cmd.CombinedOutput()
	if cmd.ProcessState == nil {
		t.Skipf("cannot start a process as a second account: %v", err)
	}
	if seeds, _ := storedSeeds(dir); err != nil || !slices.Equal(seeds, []uint64{1, 2}) {
		t.Errorf("the folder has seeds %v: %v\n%s", seeds, err, output)
	}
}
