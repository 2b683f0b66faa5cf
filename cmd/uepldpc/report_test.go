package main

import (
	"io"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"

	"github.com/uepldpc/uepldpc/backend"
	"github.com/uepldpc/uepldpc/bench/crosscheck"
	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

func TestFindingsFollowTheMeasurements(t *testing.T) {
	rate := func(ber float64) errorrate.Errors {
		return errorrate.Errors{BitErrors: int64(ber), BER: ber, BERLow: 0.9 * ber, BERHigh: 1.1 * ber}
	}
	gaps := func(c1, c2 float64) []gap {
		return []gap{{"a", rate(10), rate(80)}, {"b", rate(20), rate(40)}, {"c", rate(c1), rate(c2)}, {"plain", rate(90), rate(99)}, {"qc", rate(70), rate(70)}}
	}
	for want, measured := range map[string][]gap{
		"narrows as the cap rises: 8.00, 2.00, 1.50 (plain: 1.10)": gaps(40, 60),
		"does not narrow":              gaps(20, 60),
		"wholly below C2's for: a, b.": gaps(60, 60),
		"C1 is lowest with c.":         gaps(2, 60),
		"C2 is lowest with b, but its interval overlaps with: c": gaps(30, 42),
		"cannot be compared": gaps(0, 60),
	} {
		if got := strings.Join(findings(measured), "\n"); !strings.Contains(got, want) {
			t.Errorf("want %q in\n%s", want, got)
		}
	}
}

func TestMismatchIsAFailure(t *testing.T) {
	reference, err := backend.Open(testcode.Staircase(t, 1, 256, 128), ldpc.Settings{Iterations: 2}, backend.Options{Name: backend.Scalar})
	must(t, err)
	o := crosscheckOptions{decoder: decoderOptions{backend: backend.Scalar}, plan: crosscheck.Plan{Frames: 5}}
	report, err := o.compareAll(&cli.Context{Context: t.Context(), App: newApp(io.Discard, io.Discard)}, reference)
	must(t, err)
	must(t, reference.Close())
	var text strings.Builder
	must(t, report.print(&text))
	if err := report.verdict(); err == nil || exitStatus(err) != exitFailure || !strings.Contains(text.String(), "DIFFERS") {
		t.Errorf("got %v after\n%s", err, &text)
	}
}

func TestComparingNothingIsNoSuccess(t *testing.T) {
	report := crosscheckReport{Skipped: []skippedBackend{{"avx2", "not an x86 processor"}}}
	if err := report.verdict(); err == nil || exitStatus(err) != exitUsage {
		t.Errorf("got %v", err)
	}
}
