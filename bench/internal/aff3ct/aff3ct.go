// Package aff3ct runs a user's AFF3CT program, and reads what that prints.
package aff3ct

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/uepldpc/uepldpc/internal/bitmat"
	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/codefile"
)

// A Peer is the program, with the files that give it a code.
type Peer struct {
	program, folder string
	code            *ldpc.Code
}

// New prepares the program to send the given packed codewords in turn. They stand in
// for its own encoder, which is slow, and for its all-zero word, which flatters an
// integer decoder.
func New(program string, code *ldpc.Code, words []byte) (*Peer, error) {
	if code.Transmitted() != code.N() || code.Repeats() {
		return nil, errors.New("AFF3CT cannot be given a code with punctured, shortened or repeated bits")
	}
	program, err := exec.LookPath(program)
	if err != nil {
		return nil, fmt.Errorf("AFF3CT: %w", err)
	}
	p := &Peer{program: program, code: code}
	if p.folder, err = os.MkdirTemp("", "uepldpc-aff3ct-"); err != nil {
		return nil, err
	}
	if err := p.writeFiles(words); err != nil {
		return nil, errors.Join(err, p.Close())
	}
	return p, nil
}

// Close removes the files.
func (p *Peer) Close() error { return os.RemoveAll(p.folder) }

func (p *Peer) path(name string) string { return filepath.Join(p.folder, name) }

func (p *Peer) writeFiles(words []byte) error {
	code, count := p.code, len(words)/p.code.WordBytes()
	data, encoded := fmt.Appendf(nil, "%d\n%d\n", count, code.K()), fmt.Appendf(nil, "%d\n%d\n%d\n", count, code.N(), code.K())
	for ; len(words) > 0; words = words[code.WordBytes():] {
		for _, j := range code.Info() {
			data = append(data, '0'+bitmat.Get(words, j), ' ')
		}
		for j := range code.N() {
			encoded = append(encoded, '0'+bitmat.Get(words, j), ' ')
		}
	}
	encoded = fmt.Appendf(encoded, "\n# Positions of the information bits in the codewords:\n%d\n%s\n",
		code.K(), strings.Trim(fmt.Sprint(code.Info()), "[]"))
	return errors.Join(
		codefile.Write(p.path("h.alist"), code),
		os.WriteFile(p.path("data"), data, 0o600),
		os.WriteFile(p.path("words"), encoded, 0o600))
}

// A Job is one run of the program.
type Job struct {
	Settings ldpc.Settings // resolved, and not amin
	Type     string        // one of Types(Settings)
	Threads  int
	EbN0     float64
	Seed     int
	Frames   int64 // rounded up to whole vectors
}

// Types lists AFF3CT's inter-frame decoders for some settings. Which is the faster
// depends on the machine.
func Types(s ldpc.Settings) []string {
	switch {
	case s.Schedule == ldpc.Flooding:
		return []string{"BP_FLOODING"}
	case s.Rule == ldpc.SPA || s.Bits == 8:
		return []string{"BP_HORIZONTAL_LAYERED"}
	}
	return []string{"BP_HORIZONTAL_LAYERED", "BP_HORIZONTAL_LAYERED_LEGACY"}
}

// unitsPerLLR is the scale of AFF3CT's fixed-point LDPC decoders.
const unitsPerLLR = 4

// Nearest returns the settings closest to s that AFF3CT has.
func Nearest(s ldpc.Settings) ldpc.Settings {
	if s.Bits != 32 && s.Rule == ldpc.NMS {
		s.Factor = max(1, math.Round(8*s.Factor)) / 8
	}
	return s
}

func (p *Peer) arguments(job Job) []string {
	s := job.Settings
	text := fmt.Sprintf(`-C LDPC -K %d -N %d -m %f -M %[3]f -p %d -t %d --sim-seed %d --sim-max-fra %d --mnt-max-fe %d
		--sim-stats --sim-no-colors --ter-freq 0 --chn-implem FAST --mdm-implem FAST --src-type USER --enc-type USER
		--dec-type %s --dec-implem %s --dec-simd INTER --dec-ite %d`,
		p.code.K(), p.code.N(), job.EbN0, s.Bits, job.Threads, job.Seed, job.Frames, math.MaxInt32,
		job.Type, strings.ToUpper(string(s.Rule)), s.Iterations)
	if s.Bits != 32 {
		text += " --qnt-implem FAST"
		s.Offset *= unitsPerLLR
	}
	if s.Rule == ldpc.OMS {
		text += fmt.Sprintf(" --dec-off %f", s.Offset)
	}
	if s.Rule == ldpc.NMS {
		text += fmt.Sprintf(" --dec-norm %f", s.Factor)
	}
	if s.NoEarlyStop {
		text += " --dec-no-synd"
	}
	return append(strings.Fields(text), "--dec-h-path", p.path("h.alist"), "--src-path", p.path("data"), "--enc-path", p.path("words"))
}

// A Timing is what one run measured.
type Timing struct {
	Frames, FrameErrors int64
	// Decoding is the mean of the threads' time in the decoder, and Simulation the whole.
	Decoding, Simulation time.Duration
}

// Run runs the program and waits for it.
func (p *Peer) Run(ctx context.Context, job Job) (Timing, error) {
	var printed, complaints bytes.Buffer
	command := exec.CommandContext(ctx, p.program, p.arguments(job)...)
	command.Stdout, command.Stderr, command.WaitDelay = &printed, &complaints, time.Second
	err := command.Run()
	if ctx.Err() != nil {
		return Timing{}, ctx.Err()
	}
	var t Timing
	if err == nil {
		t, err = readTiming(printed.String(), p.code.K(), job.Threads)
	}
	if err != nil {
		first, _, _ := strings.Cut(strings.TrimSpace(complaints.String()), "\n")
		return t, fmt.Errorf("%s: %w; it said %.300q. It must be AFF3CT 3 or later, built with -march=native -faligned-new", p.program, err, first)
	}
	return t, nil
}
