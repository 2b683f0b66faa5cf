package slurm

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var (
	optionName = regexp.MustCompile(`^[a-z][a-z0-9-]+$`)
	// reserved options would break the script's hold on its jobs, folders or logs.
	reserved = []string{"array", "chdir", "clusters", "help", "output", "parsable", "quiet", "test-only", "usage", "version", "wait", "wrap"}
	// shared options ask for no resources, and a cluster may refuse any job without them.
	shared = []string{"account", "comment", "export", "mail-type", "mail-user", "partition", "qos", "reservation", "wckey"}
)

// ParseOption turns NAME or NAME=VALUE, with or without "--", into an option of sbatch.
func ParseOption(text string) (string, error) {
	name := nameOf(text)
	if !optionName.MatchString(name) {
		return "", errors.New("give one long option of sbatch, such as qos=long or exclusive")
	}
	for _, full := range reserved {
		if strings.HasPrefix(full, name) { // sbatch accepts abbreviations
			return "", fmt.Errorf("submit does not work with sbatch --%s; edit the script that --print gives", full)
		}
	}
	return "--" + strings.TrimPrefix(text, "--"), nil
}

// ParseMergeOption is [ParseOption] for the merge, which must keep its dependency.
func ParseMergeOption(text string) (string, error) {
	if name := nameOf(text); name != "" && strings.HasPrefix("dependency", name) {
		return "", errors.New("the merge depends on the tasks alone")
	}
	return ParseOption(text)
}

func nameOf(option string) string {
	name, _, _ := strings.Cut(strings.TrimPrefix(option, "--"), "=")
	return name
}

func sharedOptions(options []string) []string {
	return slices.DeleteFunc(slices.Clone(options), func(option string) bool { return !slices.Contains(shared, nameOf(option)) })
}
