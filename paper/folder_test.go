package paper

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/ldpc"
)

// small has short codes and few frames, so that a run takes a fraction of a second.
func small(t *testing.T, plan Plan) *Experiment {
	t.Helper()
	plan.Effort, plan.Settings.Iterations = 2e-3, 8
	e, err := New(plan)
	if err != nil {
		t.Fatal(err)
	}
	e.Codes = e.Codes[:len(caps)]
	for _, c := range e.Codes {
		c.Spec.N = 512
	}
	return e
}

// following calls see with the frames that each report of progress adds.
func following(see func(added int64)) func(*ldpc.Code, int, []float64) func(errorrate.Progress) {
	return func(*ldpc.Code, int, []float64) func(errorrate.Progress) {
		last := int64(-1)
		return func(now errorrate.Progress) {
			if last >= 0 {
				see(now.Frames - last)
			}
			last = now.Frames
		}
	}
}

func allPoints(e *Experiment) (points []errorrate.Point) {
	for _, c := range e.Codes {
		for _, r := range slices.Concat([]*errorrate.Results{c.Curve}, c.Gaps[:], c.Limits) {
			points = append(points, r.Points...)
		}
	}
	return points
}

func TestAnInterruptedRunResumesToTheSameCounts(t *testing.T) {
	var wanted, decoded int64
	whole := small(t, Plan{Follow: following(func(added int64) { wanted += added })})
	if err := whole.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	folder, sittings := t.TempDir(), 0
	var resumed *Experiment
	for err := context.Canceled; err != nil; sittings++ {
		ctx, cancel := context.WithCancel(t.Context())
		until := decoded + wanted/4
		resumed = small(t, Plan{Folder: folder, Follow: following(func(added int64) {
			if decoded += added; decoded > until {
				cancel()
			}
		})})
		if err = resumed.Run(ctx); err != nil && !errors.Is(err, context.Canceled) || sittings > 4 {
			t.Fatalf("sitting %d: %v", sittings, err)
		}
		cancel()
	}
	got, _ := json.Marshal(allPoints(resumed))
	if want, _ := json.Marshal(allPoints(whole)); string(got) != string(want) || len(got) == 0 {
		t.Errorf("got %s\nwant %s", got, want)
	}
	if sittings < 3 || decoded > wanted {
		t.Errorf("%d sittings decoded %d frames, and one run %d", sittings, decoded, wanted)
	}
	if !reflect.DeepEqual(resumed.Codes[0].Report, whole.Codes[0].Report) {
		t.Errorf("the design's report came back as %+v", resumed.Codes[0].Report)
	}
}

func TestAnotherRunIsSetAside(t *testing.T) {
	folder, note := t.TempDir(), ""
	run := func(seed uint64) error {
		return small(t, Plan{Folder: folder, Seed: seed, Note: func(text string) { note = text }}).Run(t.Context())
	}
	// The first release wrote such files, and no record.
	released, _ := os.ReadFile("../bench/testdata/results-v1.json")
	names := []string{"cap-0.35.ber.json", "plain.gap-200.json", "report.html", "notes.txt"}
	for _, name := range names {
		if err := os.WriteFile(filepath.Join(folder, name), released, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if err := run(1); err != nil || !strings.Contains(note, "of another release") {
		t.Fatalf("got %v after %q", err, note)
	}
	for _, name := range []string{"earlier-1/" + names[0], "earlier-1/" + names[1], "earlier-1/" + names[2], names[3]} {
		if kept, err := fs.ReadFile(os.DirFS(folder), name); err != nil || string(kept) != string(released) {
			t.Errorf("%s is lost: %v", name, err)
		}
	}
	if err := run(2); err != nil || !strings.Contains(note, "seed 1, not 2") {
		t.Fatalf("got %v after %q", err, note)
	}
	folder = filepath.Join(folder, "earlier-2")
	if err := run(1); err != nil || !strings.HasPrefix(note, "Resuming") {
		t.Errorf("got %v after %q", err, note)
	}
}

func TestAFolderTakesOneRunAtATime(t *testing.T) {
	folder := t.TempDir()
	err := small(t, Plan{Folder: folder, Done: func(Stage) error { return small(t, Plan{Folder: folder}).Run(t.Context()) }}).Run(t.Context())
	if !errors.Is(err, ErrFolder) {
		t.Errorf("got %v", err)
	}
}
