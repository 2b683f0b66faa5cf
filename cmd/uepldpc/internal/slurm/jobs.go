package slurm

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	mergeLog  = "merge.log"
	mergeMark = "merge.done"

	// Looks at the queue grow rarer, to spare a controller that many users share.
	firstPause   = 200 * time.Millisecond
	longestPause = time.Minute
	// maxFailedLooks lets a wait outlast a restart of the controller.
	maxFailedLooks = 10
)

// Jobs are Slurm's numbers for a run.
type Jobs struct {
	Array int64 `json:"array_job"`
	Merge int64 `json:"merge_job"`
}

// SavedShard returns one of the shard files that earlier submissions left, or "". It refuses
// those of another number of shards, which this run could not continue.
func (r Run) SavedShard() (path string, err error) {
	entries, err := os.ReadDir(r.Folder())
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", err
	}
	const pattern = "%d-of-%d.json"
	for _, entry := range entries {
		var index, count int
		if _, err := fmt.Sscanf(entry.Name(), pattern, &index, &count); err != nil || entry.Name() != fmt.Sprintf(pattern, index, count) {
			continue
		}
		if count != r.Shards {
			return "", fmt.Errorf("%s holds a run of %d shards; give --shards %[2]d, or another output", r.Folder(), count)
		}
		path = r.Folder() + "/" + entry.Name()
	}
	return path, nil
}

// Submit runs the script. What sbatch has to say goes to notes.
func (r Run) Submit(notes io.Writer) (jobs Jobs, err error) {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return jobs, errors.New("sbatch is not on the PATH; submit from the cluster's login node, or see the script with --print")
	}
	script, err := r.Script()
	if err != nil {
		return jobs, err
	}
	// No context: killing the script could leave an array without its merge.
	shell := exec.Command("/bin/sh")
	shell.Stdin, shell.Stderr = strings.NewReader(script), notes
	numbers, err := shell.Output()
	if err != nil {
		return jobs, fmt.Errorf("the run was not submitted, for the reason above (%w)", err)
	}
	if _, err := fmt.Sscanf(string(numbers), "%d %d\n", &jobs.Array, &jobs.Merge); err != nil {
		return jobs, fmt.Errorf("sbatch answered %q in place of two job numbers; see squeue for what it submitted", numbers)
	}
	return jobs, nil
}

// Wait returns the merge's log once it has left the queue, or an error if it did not succeed.
func (r Run) Wait(ctx context.Context, jobs Jobs) (string, error) {
	merge := strconv.FormatInt(jobs.Merge, 10)
	if err := waitFor(ctx, merge); err != nil {
		return "", err
	}
	// Slurm soon forgets how a job ended, so the job leaves a mark.
	mark, _ := os.ReadFile(r.path(mergeMark))
	log, err := os.ReadFile(r.path(mergeLog))
	switch {
	case strings.TrimSpace(string(mark)) == merge:
		return string(log), err
	case len(log) == 0:
		return "", fmt.Errorf("the merge, job %s, was cancelled or could not start", merge)
	}
	return "", fmt.Errorf("the merge failed; the logs are in %s\n%s", r.Folder(), strings.TrimSpace(string(log)))
}

func waitFor(ctx context.Context, job string) error {
	for pause, failures := firstPause, 0; ; pause = min(pause+pause/8, longestPause) {
		queued, err := isQueued(ctx, job)
		switch {
		case err == nil && !queued:
			return nil
		case err == nil:
			failures = 0
		case failures == maxFailedLooks:
			return err
		default:
			failures++
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
	}
}

func isQueued(ctx context.Context, job string) (bool, error) {
	query := exec.CommandContext(ctx, "squeue", "--noheader", "--all", "--format=%i", "--jobs="+job)
	// The user's default filters could hide the job.
	query.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool { return strings.HasPrefix(entry, "SQUEUE_") })
	var complaint strings.Builder
	query.Stderr = &complaint
	listed, err := query.Output()
	if err != nil && !strings.Contains(complaint.String(), "Invalid job id") {
		return false, fmt.Errorf("squeue cannot tell whether job %s has ended: %w: %s", job, err, strings.TrimSpace(complaint.String()))
	}
	return len(listed) > 0, nil
}
