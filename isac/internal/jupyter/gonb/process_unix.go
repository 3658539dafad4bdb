//go:build unix

package gonb

import (
	"os/exec"
	"syscall"
)

// isolate gives cmd a process group of its own, and makes cancelling it end the whole
// group: the kernel, the compiler and the running cell.
func isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	endWithParent(cmd.SysProcAttr)
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}
