//go:build linux

package main

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/uepldpc/uepldpc/cmd/uepldpc/internal/slurm"
)

func (u slurmUser) submit(line string) (jobs slurm.Jobs) {
	u.Helper()
	must(u.T, json.Unmarshal([]byte(u.do(line+" --json")), &jobs))
	return jobs
}

func (u slurmUser) text(name string) string {
	text, _ := os.ReadFile(u.path(name))
	return string(text)
}

// A failure is not fatal, so that one run shows every variable that gets through.
func (u slurmUser) wantRefusal(line, want string) {
	u.Helper()
	if _, message, err := u.try(line); err == nil || !strings.Contains(message, want) {
		u.Errorf("%s: want %q, got %v: %s", line, want, err, message)
	}
}

func (u slurmUser) variablesDoNotMislead() {
	const submit = " uepldpc submit code.json --ebn0 1 --frames 200 --shards 1 "
	u.wantRefusal("env SBATCH_CLUSTERS=other"+submit+"-o x.json", "SBATCH_CLUSTERS")

	held := u.submit(submit + "-o held.json --sbatch begin=now+1hour")
	for _, filter := range []string{"SQUEUE_PARTITION=low", "SQUEUE_NAMES=other", "SQUEUE_USERS=nobody", "SQUEUE_ACCOUNT=other"} {
		u.wantRefusal("env "+filter+submit+"-o held.json --sbatch begin=now+1hour", "still in the queue")
	}
	u.do(fmt.Sprint("scancel ", held.Array, held.Merge))

	u.wantRefusal("env SCANCEL_PARTITION=low"+submit+"-o x.json --sbatch begin=now+1hour --sbatch job-name=orphan --merge-sbatch partition=absent", "is cancelled")
	if orphans := u.do("squeue --noheader --name=orphan"); orphans != "" {
		u.Errorf("the array without a merge is still queued: %s", orphans)
	}

	// The merge goes where there is no GPU, and could not be submitted if it asked for one.
	gpus := "env SBATCH_GPUS_PER_SOCKET=1 SBATCH_MEM_PER_NODE=900" + submit + "-o gpus.json --partition low --sbatch sockets-per-node=1 --sbatch begin=now+1hour --merge-sbatch partition=test"
	jobs := u.submit(gpus)
	if merge := u.do(fmt.Sprint("scontrol show job ", jobs.Merge)); strings.Contains(merge, "gpu:") || strings.Contains(merge, "MinMemoryNode=900") {
		u.Errorf("the merge asks for the tasks' resources:\n%s", merge)
	}
	u.do(fmt.Sprint("scancel ", jobs.Array, jobs.Merge))

	// SLURM_JOB_GPUS is that of a job from which the user submits.
	u.do("env SLURM_JOB_GPUS=0 SBATCH_ERROR=elsewhere SBATCH_INPUT=absent SBATCH_WAIT=1" + submit + "-o out.json --wait --backend auto")
	if _, err := os.Stat(u.path("elsewhere")); err == nil {
		u.Error("the jobs' errors are not in their logs")
	}
	if command := u.results("out.json.shards/0-of-1.json").Command; !slices.Contains(command, "--backend=cpu") {
		u.Errorf("a task without a GPU ran %q", command)
	}
}

func (u slurmUser) cancellingPreemptionNeedsAResubmission() {
	// The scalar decoder makes the second point last for seconds.
	const plan = "code.json --ebn0 9,0 --frames 12000"
	const submit = "uepldpc submit " + plan + " --shards 1 --partition low --merge-sbatch partition=test -o out.json"
	jobs := u.submit(submit + " --backend scalar")
	u.until("the first point", func() bool { return strings.Contains(u.text("out.json.shards/task-0.log"), "\n9.0 ") })
	u.do("sbatch --partition=urgent --output=/dev/null --wrap=true")
	u.untilEnded(jobs.Merge)
	if log := u.text("out.json.shards/merge.log"); !strings.Contains(log, "did not finish: 0\n") {
		u.Fatalf("after the preemption, the merge said: %s", log)
	}
	u.do(submit + " --sbatch gres=gpu:1 --wait")
	if log := u.text("out.json.shards/task-0.log"); !strings.Contains(log, "PREEMPTION") || !strings.Contains(log, "Resuming") {
		u.Errorf("the task did not stop and resume:\n%s", log)
	}
	if command := u.results("out.json.shards/0-of-1.json").Command; slices.Contains(command, "--backend=cpu") {
		u.Errorf("a task with a GPU ran %q", command)
	}
	u.do("uepldpc ber " + plan + " -o local.json")
	u.wantSameCounts("local.json", "out.json")
}
