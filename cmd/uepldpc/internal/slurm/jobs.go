package slurm

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"strings"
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
