package main

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"

	"github.com/urfave/cli/v2"

	"github.com/uepldpc/uepldpc/cmd/uepldpc/internal/slurm"
)

const (
	maxTasks    = 10_000 // the merge takes all shards on one command line
	maxRestarts = 1000
)

// resourceOptions are what each task asks of Slurm, which checks the values.
type resourceOptions struct {
	partition, account, time, memory, gpus string
	cpus                                   int
	others                                 []string
}

func (o *resourceOptions) flags(job *slurm.Run) []cli.Flag {
	const theirs = "the cluster's"
	return []cli.Flag{
		parsedFlag("partition", "Slurm partition `NAME`", theirs, &o.partition, nonEmpty),
		parsedFlag("account", "charge the account `NAME`", theirs, &o.account, nonEmpty),
		parsedFlag("time", "time `LIMIT` of a task, such as 90, 4:00:00 or 2-12", theirs, &o.time, nonEmpty),
		parsedFlag("restarts", "requeue a task up to `N` times at its time limit", "never", &job.Restarts, upTo(maxRestarts)),
		parsedFlag("cpus", "`N` CPUs for each task", "--threads, or "+theirs, &o.cpus, upTo(maxThreads)),
		parsedFlag("mem", "memory `SIZE` of each task, such as 2G", theirs, &o.memory, nonEmpty),
		parsedFlag("gpus", "`[TYPE:]N` GPUs for each task; implies --backend cuda", "none", &o.gpus, parseGPUs),
		parsedFlag("parallel", "run at most `N` tasks at once", "no limit", &job.Parallel, upTo(maxTasks)),
		repeatedFlag("sbatch", "another `OPTION` of sbatch, such as qos=long; may be repeated", &o.others, slurm.ParseOption),
		repeatedFlag("merge-sbatch", "an `OPTION` for the merge alone, such as partition=short", &job.MergeOptions, slurm.ParseMergeOption),
		parsedFlag("program", "`PATH` of uepldpc on the nodes", "this program", &job.Program, nonEmpty),
	}
}

// repeatedFlag, unlike cli.StringSliceFlag, leaves commas in a value alone.
func repeatedFlag(name, usage string, into *[]string, parse func(string) (string, error)) cli.Flag {
	return parsedFlag(name, usage, "none", into, func(text string) ([]string, error) {
		value, err := parse(text)
		return append(*into, value), err
	})
}

var gpuRequest = regexp.MustCompile(`^([\w.-]+:)?[1-9][0-9]*$`)

func parseGPUs(text string) (string, error) {
	if !gpuRequest.MatchString(text) {
		return "", errors.New("give a number, or a type and a number such as a100:2")
	}
	return text, nil
}

func (o *resourceOptions) sbatchOptions(threads int) (options []string) {
	add := func(prefix, value string) {
		if value != "" {
			options = append(options, prefix+value)
		}
	}
	add("--partition=", o.partition)
	add("--account=", o.account)
	add("--time=", o.time)
	add("--mem=", o.memory)
	add("--gres=gpu:", o.gpus) // --gpus needs one particular scheduling plugin
	if cpus := cmp.Or(o.cpus, threads); cpus > 0 {
		add("--cpus-per-task=", fmt.Sprint(cpus))
	}
	return append(options, o.others...)
}
