package gonb

import "syscall"

// endWithParent stops the child even when we are killed with no chance to stop it.
func endWithParent(attr *syscall.SysProcAttr) { attr.Pdeathsig = syscall.SIGTERM }
