// Package slurm hands a sharded measurement to Slurm, as a job array and a merge.
//
// One shell script does the submitting, so that a user who prints and runs it gets
// exactly what [Run.Submit] does.
package slurm

import (
	_ "embed"
	"path/filepath"
	"slices"
	"strings"
	"text/template"

	"al.essio.dev/pkg/shellescape"
)

// A Run is one measurement. Its relative paths start at Dir.
type Run struct {
	Dir     string // absolute
	Program string // as the nodes find it
	Code    string
	Output  string
	Plot    string // optional
	// Flags are those of ber, without --shard and --output.
	Flags []string
	// OwnThreads tells that Flags set the threads, which otherwise follow the allocation.
	OwnThreads bool
	// OwnGPUs tells that TaskOptions ask for GPUs, in place of the user's variables.
	OwnGPUs bool
	// AutoBackend tells that Flags leave the choice of a GPU to the program.
	AutoBackend bool
	Shards      int
	// Parallel limits the tasks that run at once; 0 leaves that to Slurm.
	Parallel int
	// Restarts is how often a task is requeued just before its time limit.
	Restarts int
	// TaskOptions and MergeOptions come from [ParseOption]. The merge also gets those
	// of the tasks' options that say where and for whom a job runs.
	TaskOptions, MergeOptions []string
}

//go:embed submit.sh.tmpl
var scriptText string

// Script returns the POSIX shell script that submits the run.
func (r Run) Script() (string, error) {
	script, err := template.New("submit").Funcs(template.FuncMap{
		"quote": shellescape.Quote, "words": shellescape.QuoteCommand,
	}).Parse(scriptText)
	if err != nil {
		return "", err
	}
	r.Output, r.Plot = notAFlag(r.Output), notAFlag(r.Plot)
	r.MergeOptions = slices.Concat(sharedOptions(r.TaskOptions), r.MergeOptions)
	var text strings.Builder
	err = script.Execute(&text, struct {
		Run
		Arguments         []string
		TaskLog, MergeLog string
	}{
		r, slices.Concat([]string{notAFlag(r.Code)}, r.Flags),
		logOption(r.path(""), "task-%a.log", "tasks.log"), logOption(r.path(""), mergeLog, mergeLog),
	})
	return text.String(), err
}

func notAFlag(path string) string {
	if strings.HasPrefix(path, "-") {
		return "./" + path
	}
	return path
}

// logOption keeps the folder's name from being read as one of Slurm's patterns. A relative
// name would not help, since Slurm puts the working folder before it and reads both.
// A backslash turns all patterns off, so the file is then called plain.
func logOption(folder, pattern, plain string) string {
	if strings.Contains(folder, `\`) {
		return "--output=" + strings.ReplaceAll(folder, `\`, `\\`) + plain
	}
	return "--output=" + strings.ReplaceAll(folder, "%", "%%") + pattern
}

// Folder holds the run's shards and logs.
func (r Run) Folder() string { return r.Output + ".shards" }

// path does not clean, which would be wrong for ".." after a linked folder.
func (r Run) path(name string) string {
	if filepath.IsAbs(r.Output) {
		return r.Folder() + "/" + name
	}
	return r.Dir + "/" + r.Folder() + "/" + name
}
