//go:build !unix

package gonb

import "os/exec"

// isolate has nothing to do: Build refuses to start a kernel on Windows.
func isolate(*exec.Cmd) {}
