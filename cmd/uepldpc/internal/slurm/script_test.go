//go:build unix

package slurm

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/internal/testing/proptest"
)

// standIn puts a program before any real one.
func standIn(t *testing.T, name, script string) {
	t.Helper()
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, name), []byte("#!/bin/sh\n"+script+"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", folder+":"+os.Getenv("PATH"))
}

func TestNamesReachSbatchUnchanged(t *testing.T) {
	standIn(t, "sbatch", `printf '%s\0' "$@" >>arguments; echo 1`)
	standIn(t, "squeue", "")
	pieces := rapid.SampledFrom([]string{" ", "'", `"`, "\n", "\r", `\`, "%a", "$(exit 1)", "`", "$x", "*", "~", "-", "#", ";", "\nEND\n", "é", "{{", "a"})
	names := rapid.Map(rapid.SliceOfN(pieces, 1, 6), func(parts []string) string { return strings.Join(parts, "") })
	proptest.Check(t, func(rt *rapid.T) {
		name := names.Draw(rt, "name")
		run := Run{
			Dir: t.TempDir(), Program: "/" + name, Code: name + ".alist", Output: name + ".json", Plot: name + ".svg", Shards: 2,
			Flags: []string{"--classes=" + name}, TaskOptions: []string{"--comment=" + name},
		}
		if _, err := run.Submit(io.Discard); err != nil {
			rt.Fatal(err)
		}
		recorded, err := os.ReadFile(filepath.Join(run.Dir, "arguments"))
		if err != nil {
			rt.Fatal(err)
		}
		got := strings.Split(string(recorded), "\x00")
		for _, want := range []string{run.Program, notAFlag(run.Code), notAFlag(run.Output), notAFlag(run.Plot), run.Flags[0], run.TaskOptions[0]} {
			if !slices.Contains(got, want) {
				rt.Fatalf("%q is not among %q", want, got)
			}
		}
	})
}

func TestWaitTellsAFailingSqueueFromAnEndedJob(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("SQUEUE_PARTITION", "other")
	standIn(t, "squeue", `[ -z "$SQUEUE_PARTITION" ] || exit 0
printf x >>looks
case $(cat looks) in
x) echo 'Unable to contact slurm controller' >&2; exit 1 ;;
xx) echo RUNNING ;;
xxxx) echo CANCELLED ;;
*) echo 'slurm_load_jobs error: Invalid job id specified' >&2; exit 1 ;;
esac`)
	_, err := Run{Dir: t.TempDir(), Output: "out.json"}.Wait(t.Context(), Jobs{Merge: 7})
	if looks, _ := os.ReadFile("looks"); string(looks) != "xxxx" || err == nil || !strings.Contains(err.Error(), "cancelled") {
		t.Errorf("after %d looks: %v", len(looks), err)
	}
}

func FuzzParseOption(f *testing.F) {
	for _, seed := range []string{"qos=long", "--exclusive", "arr=1", "-p", "--", ":", "comment=a\nb"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		option, err := ParseOption(text)
		if err != nil {
			return
		}
		if again, _ := ParseOption(option); again != option || !strings.HasPrefix(option, "--") || slices.Contains(reserved, nameOf(option)) {
			t.Errorf("%q became %q", text, option)
		}
	})
}
