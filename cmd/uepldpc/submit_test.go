//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc/codefile"
)

func TestSubmitNeedsSbatchAndALastingProgram(t *testing.T) {
	program, err := exec.LookPath("uepldpc")
	must(t, err)
	t.Chdir(t.TempDir())
	must(t, codefile.Write("code.json", testcode.Staircase(t, 1, 256, 128)))
	content, err := os.ReadFile(program)
	must(t, err)
	temporary := filepath.Join(t.TempDir(), "go-build123", "uepldpc")
	must(t, os.Mkdir(filepath.Dir(temporary), 0o700))
	must(t, os.WriteFile(temporary, content, 0o700))
	t.Setenv("PATH", t.TempDir())
	for path, want := range map[string]string{program: "sbatch is not on the PATH", temporary: "'go run'"} {
		message, err := exec.CommandContext(t.Context(), path, strings.Fields("submit code.json --ebn0 1 --frames 9 --shards 2 -o x.json")...).CombinedOutput()
		if err == nil || !strings.Contains(string(message), want) {
			t.Errorf("want %q, got %v: %s", want, err, message)
		}
	}
}

// A flag that ber gains must not be hidden by one that submit has for Slurm.
func TestSubmitFlagsAreDistinct(t *testing.T) {
	seen := map[string]bool{}
	for _, flag := range submitCommand().Flags {
		for _, name := range flag.Names() {
			if seen[name] {
				t.Errorf("--%s has two meanings", name)
			}
			seen[name] = true
		}
	}
}
