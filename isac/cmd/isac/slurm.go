package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

const slurmScript = `#!/bin/sh
#SBATCH --job-name=isac-sweep
#SBATCH --array=1-%[1]d
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=%[2]d
#SBATCH --output=isac-%%A-%%a.log

# Each task solves one shard into a folder of its own. Submit the script again
# to resume tasks that were cut short, then join the folders with 'isac merge'.
set -eu
task=${SLURM_ARRAY_TASK_ID:?submit this script with sbatch}
exec %[3]s \
	--shard "$task/%[1]d" --workers "${SLURM_CPUS_PER_TASK:-%[2]d}" \
	--data %[4]s/shard-"$task"
`

// usualArrayLimit is the highest task index that Slurm allows by default.
const usualArrayLimit = 1000

func newSlurmCommand() *cobra.Command {
	var (
		flags           sweepFlags
		shards, workers int
		program         string
	)
	cmd := &cobra.Command{
		Use:   "slurm NAME|FILE.toml --shards N --data DIR",
		Short: "Print a Slurm job-array script that runs a sweep in shards",
		Long: `Print a script for sbatch. Its task I runs 'isac sweep --shard I/N' and stores the
trials in DIR/shard-I. Every node must find DIR, this program, and any sweep file or
channel file at the same paths. Give the partition, the account and the time limit
to sbatch.`,
		Example: `  isac slurm all --shards 50 --data mine > sweep.sbatch
  sbatch --wait --time=30 sweep.sbatch
  isac merge --data mine mine/shard-*`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case shards < 1:
				return usagef("give the number of array tasks with --shards, at least 1")
			case workers < 1:
				return usagef("--workers is %d; want at least 1", workers)
			case flags.data == "":
				return usagef("name a folder that all nodes share with --data")
			}
			if _, err := flags.sweeps(cmd, args[0]); err != nil {
				return err
			}
			command, err := sweepCommandLine(program, args[0], flags)
			if err != nil {
				return err
			}
			data, err := filepath.Abs(flags.data)
			if err != nil {
				return err
			}
			if _, err := fmt.Fprintf(cmd.OutOrStdout(), slurmScript, shards, workers, command, shellWord(data)); err != nil {
				return err
			}
			if shards > usualArrayLimit {
				warner(cmd)(fmt.Sprintf("Slurm's usual MaxArraySize of %d allows %d tasks, so sbatch may refuse these %d; "+
					"see 'scontrol show config', or use fewer shards with more --workers", usualArrayLimit+1, usualArrayLimit, shards))
			}
			fmt.Fprintf(cmd.ErrOrStderr(), "when the array has finished: isac merge --data %[1]s %[1]s/shard-*\n", shellWord(data))
			return nil
		},
	}
	flags.register(cmd, solvingTrialsUsage, "the `FOLDER` for the shards, which all nodes share")
	cmd.Flags().IntVar(&shards, "shards", 0, "number `N` of array tasks")
	cmd.Flags().IntVar(&workers, "workers", 1, "number `N` of cores for each task")
	cmd.Flags().StringVar(&program, "isac", "", "the `PATH` of the isac program on the nodes (default: the path of this program)")
	return cmd
}

// sweepCommandLine returns the part of the shell command that is the same for every task.
func sweepCommandLine(program, sweep string, flags sweepFlags) (line string, err error) {
	if program == "" {
		if program, err = os.Executable(); err != nil {
			return "", err
		}
		if strings.Contains(program, "go-build") {
			return "", usagef("'go run' leaves no program for the nodes: install it with 'go install ./isac/cmd/isac' and run that, or give --isac PATH")
		}
	}
	if isSweepFile(sweep) {
		if sweep, err = filepath.Abs(sweep); err != nil {
			return "", err
		}
	}
	words := []string{program, "sweep", sweep}
	if flags.channel.path != "" {
		channel, err := filepath.Abs(flags.channel.path)
		if err != nil {
			return "", err
		}
		words = append(words, "--channel", channel)
	}
	for _, flag := range slices.Concat(given(flags.channel.reading), given(flags.choice), given(flags.problem)) {
		words = append(append(words, "--"+flag[0]), flag[1:]...)
	}
	for i, word := range words {
		words[i] = shellWord(word)
	}
	return strings.Join(words, " "), nil
}

// shellWord quotes text as one word of a POSIX shell.
func shellWord(text string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.,/"
	if text != "" && strings.Trim(text, plain) == "" {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
