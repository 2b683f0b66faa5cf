package slurm

import (
	"context"
	"fmt"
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
	// staleTime is a little longer than NFS remembers a folder, by default.
	staleTime = 70 * time.Second
)

// Wait returns the merge's log once it has left the queue, or an error if it did not succeed.
func (r Run) Wait(ctx context.Context, jobs Jobs) (string, error) {
	merge := strconv.FormatInt(jobs.Merge, 10)
	if err := waitFor(ctx, merge); err != nil {
		return "", err
	}
	// Slurm soon forgets how a job ended, so the job also leaves a mark.
	state, _ := stateOf(ctx, merge, "--states=all")
	mayHaveMerged := state == "COMPLETED" || state == ""
	for deadline := time.Now().Add(staleTime); ; {
		log, marked := r.look(merge)
		filesDue := time.Now().Before(deadline) && (mayHaveMerged || state == "FAILED" && log == "")
		switch {
		case marked && log != "":
			return log, nil
		case filesDue:
		case state == "COMPLETED":
			return "", fmt.Errorf("the merge, job %s, completed, but this machine does not see its files in %s", merge, r.Folder())
		case log == "":
			return "", fmt.Errorf("the merge, job %s, was cancelled or could not start", merge)
		default:
			return "", fmt.Errorf("the merge failed; the logs are in %s\n%s", r.Folder(), strings.TrimSpace(log))
		}
		if err := sleep(ctx, firstPause); err != nil {
			return "", err
		}
	}
}

// look reads what a merge has left. Listing a folder makes NFS drop what it remembers of
// it, also for the command that reads the results next.
func (r Run) look(merge string) (log string, marked bool) {
	_, _ = os.ReadDir(r.path(""))
	mark, _ := os.ReadFile(r.path(mergeMark))
	text, _ := os.ReadFile(r.path(mergeLog))
	_, _ = os.ReadDir(r.path(".."))
	return string(text), strings.TrimSpace(string(mark)) == merge
}

func waitFor(ctx context.Context, job string) error {
	for pause, failures := firstPause, 0; ; pause = min(pause+pause/8, longestPause) {
		state, err := stateOf(ctx, job)
		switch {
		case err == nil && state == "":
			return nil
		case err == nil:
			failures = 0
		case failures == maxFailedLooks:
			return err
		default:
			failures++
		}
		if err := sleep(ctx, pause); err != nil {
			return err
		}
	}
}

func sleep(ctx context.Context, pause time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(pause):
		return nil
	}
}

// stateOf returns "" for a job that squeue does not list.
func stateOf(ctx context.Context, job string, options ...string) (string, error) {
	query := exec.CommandContext(ctx, "squeue", append(options, "--noheader", "--all", "--format=%T", "--jobs="+job)...)
	// The user's default filters could hide the job.
	query.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return strings.HasPrefix(entry, "SQUEUE_") || strings.HasPrefix(entry, "SLURM_CLUSTERS=")
	})
	var complaint strings.Builder
	query.Stderr = &complaint
	listed, err := query.Output()
	if err != nil && !strings.Contains(complaint.String(), "Invalid job id") {
		return "", fmt.Errorf("squeue cannot tell whether job %s has ended: %w: %s", job, err, strings.TrimSpace(complaint.String()))
	}
	return strings.TrimSpace(string(listed)), nil
}
