//go:build unix && !linux

package gonb

import "syscall"

// endWithParent has no counterpart on macOS.
func endWithParent(*syscall.SysProcAttr) {}
