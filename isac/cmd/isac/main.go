// Command isac executes the polarisac notebooks, solves single designs and runs the
// paper's experiments. Results go to standard output, progress and warnings to standard
// error. It exits with 0 on success, 1 on failure and 2 on a usage error.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/settings/catalog"
)

func commands() []*cobra.Command {
	return []*cobra.Command{
		// Notebooks.
		newRunCommand(),
		newLabCommand(),
		newInitCommand(),
		newKernelCommand(),
		newTextCommand(),

		// One design.
		newSolveCommand(),

		// Derivations.
		newCheckCommand(),

		// Experiments.
		newSweepCommand(),
		newTableCommand(),
		newFiguresCommand(),
		newClaimsCommand(),
		newReproduceCommand(),
		newSlurmCommand(),
		newMergeCommand(),
	}
}

func main() {
	// The handlers end with the process: removing them first would only take time.
	ctx, _ := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	os.Exit(execute(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// usageError marks a mistake on the command line. The command then exits with status 2.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

// usagef formats a usageError.
func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// execute runs one command line and returns its exit status.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := &cobra.Command{
		Use:           "isac",
		Short:         "Max-min beamforming for polarimetric integrated sensing and communication",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	cobra.EnableCommandSorting = false
	root.AddCommand(commands()...)
	root.SetArgs(append([]string{}, args...)) // cobra reads os.Args when given nil
	root.SetOut(stdout)
	root.SetErr(stderr)

	// Cobra's own errors have no type. They are recognized because they occur before a command starts.
	started := false
	onStart(root, func() { started = true })

	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return 0
	case !started || errors.As(err, new(usageError)):
		fmt.Fprintf(stderr, "isac: %v\nRun '%s --help' for usage.\n", catalog.ForCommand(err), cmd.CommandPath())
		return 2
	case ctx.Err() != nil && err.Error() == ctx.Err().Error():
		fmt.Fprintln(stderr, "isac: interrupted")
	default:
		fmt.Fprintf(stderr, "isac: %v\n", catalog.ForCommand(err))
	}
	return 1
}

// onStart makes cmd and every command below it call notify before it runs.
func onStart(cmd *cobra.Command, notify func()) {
	if run := cmd.RunE; run != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			notify()
			return run(cmd, args)
		}
	}
	for _, child := range cmd.Commands() {
		onStart(child, notify)
	}
}

func version() string {
	release := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		release = info.Main.Version
	}
	kernel, err := isac.Kernel()
	if err != nil {
		kernel = err.Error()
	}
	return fmt.Sprintf("%s, numerics %d, kernel %s", release, isac.NumericsVersion, kernel)
}
