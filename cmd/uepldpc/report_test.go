package main

import (
	"io"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"

	"github.com/uepldpc/uepldpc/backend"
	"github.com/uepldpc/uepldpc/bench/crosscheck"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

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
