//go:build linux

package main

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/cmd/uepldpc/internal/slurm"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/codefile"
)

// oddName would make a file "injected" if a shell read it, and fail the job if sbatch did.
const oddName = "-a b'c\"%a%%$(touch injected)`touch injected`;*=\r\nEND\n#SBATCH --bad\n<é>"

// A slurmUser works in a folder of its own, on the cluster of scripts/with-slurm.sh.
type slurmUser struct {
	*testing.T
	ctx    context.Context
	folder string
}

func TestSlurm(t *testing.T) {
	if os.Getenv("UEPLDPC_TEST_SLURM") == "" {
		t.Skip("it needs the private cluster that 'make test-slurm' starts")
	}
	for name, test := range map[string]func(slurmUser){
		"requeue":     slurmUser.requeueResumes,
		"odd names":   func(u slurmUser) { u.namesStayText(oddName) },
		"backslash":   func(u slurmUser) { u.namesStayText(`a\b\\%j`) },
		"failed task": slurmUser.failureIsReported,
		"variables":   slurmUser.variablesDoNotMislead,
		"preemption":  slurmUser.cancellingPreemptionNeedsAResubmission,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
			defer cancel()
			u := slurmUser{t, ctx, t.TempDir()}
			must(t, codefile.Write(u.path("code.json"), testcode.Staircase(t, 1, 256, 128)))
			test(u)
		})
	}
}

func (u slurmUser) requeueResumes() {
	// The scalar decoder makes the second point last for seconds.
	const plan = "code.json --ebn0 9,0 --frames 12000"
	jobs := u.submit("uepldpc submit " + plan + " --shards 2 --backend scalar --restarts 1 --time 10 -o out.json")
	// Task 1 gets the signal that announces the time limit, and requeues itself.
	interrupts := []string{"scontrol requeue", "scancel --batch --signal=USR1"}
	log := func(task int) string { return u.text(fmt.Sprintf("out.json.shards/task-%d.log", task)) }
	u.until("both tasks to finish a point", func() bool {
		for task, command := range interrupts {
			if command != "" && strings.Contains(log(task), "\n9.0 ") {
				u.do(fmt.Sprintf("%s %d_%d", command, jobs.Array, task))
				interrupts[task] = ""
			}
		}
		return strings.Join(interrupts, "") == ""
	})
	if message := u.fail("uepldpc submit " + plan + " --shards 2 -o out.json"); !strings.Contains(message, "still in the queue") {
		u.Errorf("a second submission gave: %s", message)
	}
	u.do("uepldpc ber " + plan + " -o local.json")
	u.untilEnded(jobs.Merge)
	for task := range interrupts {
		if text := log(task); !strings.Contains(text, "interrupted") || !strings.Contains(text, "Resuming") {
			u.Errorf("task %d did not stop and resume:\n%s", task, text)
		}
	}
	u.wantSameCounts("local.json", "out.json")
}

// namesStayText gives the name to the working folder, the code, a class and the outputs.
func (u slurmUser) namesStayText(name string) {
	def := testcode.Staircase(u.T, 1, 256, 128).Definition()
	def.Classes = slices.Clone(def.Classes)
	def.Classes[0].Name = name
	code, err := ldpc.NewCode(def)
	must(u.T, err)
	top := u.folder
	u.folder = u.path(name)
	must(u.T, os.Mkdir(u.folder, 0o700))
	must(u.T, codefile.Write(u.path(name+".json"), code))
	output := name + " out.json"
	u.do("uepldpc submit --ebn0 1 --frames 200 --shards 2 --cpus 2 --wait", "--output="+output, "--plot="+name+".svg", "--sbatch=comment="+name, "--", name+".json")
	u.do("uepldpc ber --ebn0 1 --frames 200 -o local.json --", name+".json")
	u.wantSameCounts("local.json", output)
	if shard := u.results(output + ".shards/1-of-2.json"); !slices.Contains(shard.Command, "--threads=2") {
		u.Errorf("a task with two CPUs ran %q", shard.Command)
	}

	script := u.do("uepldpc submit --ebn0 1,2 --frames 500 --shards 2 --print", "--output="+output, "--", name+".json")
	must(u.T, os.WriteFile(u.path("run.sh"), []byte(script), 0o600))
	var jobs slurm.Jobs
	_, err = fmt.Sscan(u.do("sh run.sh"), &jobs.Array, &jobs.Merge)
	must(u.T, err)
	u.do("uepldpc ber --ebn0 1,2 --frames 500 -o longer.json --", name+".json")
	u.untilEnded(jobs.Merge)
	u.wantSameCounts("longer.json", output)
	_, err = os.Stat(u.path(name + ".svg"))
	must(u.T, err)
	must(u.T, filepath.WalkDir(top, func(path string, _ fs.DirEntry, err error) error {
		if filepath.Base(path) == "injected" {
			u.Errorf("a name was run as a command, and made %q", path)
		}
		return err
	}))
}

func (u slurmUser) failureIsReported() {
	const submit = "uepldpc submit code.json --ebn0 1 --frames 200 --shards 2 -o out.json --wait"
	if message := u.fail(submit + " --partition absent"); !strings.Contains(message, "invalid partition") {
		u.Errorf("got: %s", message)
	}
	if message := u.fail(submit + " --sbatch hold --merge-sbatch partition=absent"); !strings.Contains(message, "is cancelled") {
		u.Errorf("got: %s", message)
	}
	if held := u.do("squeue --noheader --format=%r"); strings.Contains(held, "Held") {
		u.Errorf("the array without a merge is still queued: %s", held)
	}
	must(u.T, os.WriteFile(u.path("flaky"), []byte("#!/bin/sh\n[ \"$SLURM_ARRAY_TASK_ID\" != 1 ] && exec uepldpc \"$@\"\n"), 0o700))
	if message := u.fail(submit + " --program ./flaky"); !strings.Contains(message, "did not finish: 1\n") {
		u.Errorf("got: %s", message)
	}
	if _, err := os.Stat(u.path("out.json")); err == nil {
		u.Error("half a run was merged")
	}
	u.do(submit)
	u.do("uepldpc ber code.json --ebn0 1 --frames 200 -o local.json")
	u.wantSameCounts("local.json", "out.json")
}

func (u slurmUser) path(name string) string { return filepath.Join(u.folder, name) }

// try splits line at spaces, and adds the other words as they are.
func (u slurmUser) try(line string, words ...string) (stdout, stderr string, err error) {
	args := append(strings.Fields(line), words...)
	command := exec.CommandContext(u.ctx, args[0], args[1:]...)
	var notes strings.Builder
	command.Dir, command.Stderr = u.folder, &notes
	output, err := command.Output()
	return string(output), notes.String(), err
}

func (u slurmUser) do(line string, words ...string) string {
	u.Helper()
	stdout, stderr, err := u.try(line, words...)
	if err != nil {
		u.Fatalf("%s %q: %v\n%s", line, words, err, stderr)
	}
	return stdout
}

func (u slurmUser) fail(line string) string {
	u.Helper()
	_, stderr, err := u.try(line)
	if err == nil {
		u.Fatalf("%s succeeded", line)
	}
	return stderr
}

func (u slurmUser) until(what string, holds func() bool) {
	u.Helper()
	for !holds() {
		if u.ctx.Err() != nil {
			u.Fatalf("gave up waiting for %s", what)
		}
		time.Sleep(50 * time.Millisecond)
	}
}

func (u slurmUser) untilEnded(job int64) {
	u.Helper()
	u.until("the merge", func() bool {
		time.Sleep(300 * time.Millisecond)
		return u.do(fmt.Sprint("squeue --noheader --jobs=", job)) == ""
	})
}

func (u slurmUser) results(name string) *errorrate.Results {
	u.Helper()
	results, err := errorrate.Read(u.path(name))
	must(u.T, err)
	return results
}

func (u slurmUser) wantSameCounts(local, merged string) {
	u.Helper()
	want, got := u.results(local).Points, u.results(merged).Points
	if !reflect.DeepEqual(got, want) || want[len(want)-1].FrameErrors == 0 {
		u.Errorf("the cluster counted\n%+v\nand a local run\n%+v", got, want)
	}
}
