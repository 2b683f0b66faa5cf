package main

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/internal/noise"
)

const barSteps = 1000

// A progress shows one task at a time: as a bar on a terminal, and in a log as a line
// when the task ends. Errors in drawing the bar are no reason to stop a run.
type progress struct {
	to       io.Writer
	terminal bool
	terse    bool  // a log gets no line for each point
	frames   int64 // newly decoded in the points that have ended
	bar      *progressbar.ProgressBar
	task     string
	started  time.Time
}

func newProgress(to io.Writer) *progress {
	file, isFile := to.(*os.File)
	return &progress{to: to, terminal: isFile && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"}
}

func (p *progress) update(task string, fraction float64) {
	if task != p.task {
		p.clear()
		p.task, p.started = task, time.Now()
	}
	if !p.terminal {
		return
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions(barSteps,
			progressbar.OptionSetWriter(p.to), progressbar.OptionSetDescription(task), progressbar.OptionSetWidth(24),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
	}
	_ = p.bar.Set(min(int(fraction*barSteps), barSteps-1))
}

// clear frees the terminal's line for other output.
func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Finish()
	}
	p.bar, p.task = nil, ""
}

// follow returns a [errorrate.Plan.Progress] that shows each point under the label, and
// passes it to done, if that is not nil, when it ends.
func (p *progress) follow(label string, scale noise.Scale, points []float64, done func(errorrate.Point)) func(errorrate.Progress) {
	point, stored := -1, int64(0)
	return func(now errorrate.Progress) {
		if now.Point != point {
			point, stored = now.Point, now.Frames
		}
		p.update(label+namePoints(scale, points[now.Point]), now.Fraction)
		if now.Result == nil {
			return
		}
		if p.frames += now.Frames - stored; !p.terminal && !p.terse {
			more := ""
			if stored > 0 {
				more = fmt.Sprintf(", after %d stored", stored)
			}
			fmt.Fprintf(p.to, "%s: %d frames in %.1f s%s\n", p.task, now.Frames-stored, time.Since(p.started).Seconds(), more)
		}
		p.clear()
		if done != nil {
			done(*now.Result)
		}
	}
}
