package errorrate

import (
	"errors"
	"fmt"
	"slices"

	"github.com/uepldpc/uepldpc/bench/internal/interval"
	"github.com/uepldpc/uepldpc/internal/sim"
	"github.com/uepldpc/uepldpc/ldpc"
)

// Settling says after how many iterations all bits of a class were right, and stayed so.
// It rests on a sample: the first 4096 frames, and every 61st block of 64 frames.
type Settling struct {
	// Frames is the size of the sample. It can be 0 in a shard.
	Frames int64 `json:"frames"`
	// RightAfter[i] counts the frames that took i + 1 iterations. The rest of Frames ended wrong.
	RightAfter []int64 `json:"right_after,omitempty"`
	// Mean is over the frames that ended right, and 0 without any.
	Mean float64 `json:"mean_iterations,omitempty"`
}

// Measured reports whether there is a sample. s may be nil.
func (s *Settling) Measured() bool { return s != nil && s.Frames > 0 }

// RightBy returns the share of a measured sample that took at most so many iterations.
func (s *Settling) RightBy(iterations int) float64 {
	var right int64
	for _, frames := range s.RightAfter[:min(max(iterations, 0), len(s.RightAfter))] {
		right += frames
	}
	return float64(right) / float64(s.Frames)
}

func (s *Settling) mean() float64 {
	var right, total float64
	for i, frames := range s.RightAfter {
		right, total = right+float64(frames), total+float64(frames*int64(i+1))
	}
	return total / max(right, 1)
}

func (s *Settling) add(iterations int, frames int64) {
	if missing := iterations - len(s.RightAfter); missing > 0 {
		s.RightAfter = append(s.RightAfter, make([]int64, missing)...)
	}
	s.RightAfter[iterations-1] += frames
}

func (s *Settling) check(p Point, class Errors, limit int) error {
	switch {
	case s == nil:
		return nil
	case s.Frames < 0 || s.Frames > p.Frames:
		return fmt.Errorf("frames is %d, of the point's %d", s.Frames, p.Frames)
	case len(s.RightAfter) > limit:
		return fmt.Errorf("right_after has %d counts, for at most %d iterations", len(s.RightAfter), limit)
	}
	wrong := s.Frames
	for _, frames := range s.RightAfter {
		if frames < 0 || frames > wrong {
			return fmt.Errorf("right_after does not fit %d frames", s.Frames)
		}
		wrong -= frames
	}
	if wrong > class.FrameErrors {
		return fmt.Errorf("right_after leaves %d frames wrong, but frame_errors is %d", wrong, class.FrameErrors)
	}
	if !interval.Near(s.Mean, s.mean()) {
		return errors.New("mean_iterations does not fit right_after")
	}
	return nil
}

// A settlingTally has each class's Settling. It is nil once a part of the sample was not
// measured, since the rest would depend on how the run was split.
type settlingTally []Settling

// count takes frame f of the outcomes.
func (t *settlingTally) count(outcomes *sim.Outcomes, f int) {
	// The default channel has the whole sample, so one without it counts as not measured.
	if *t == nil || !sim.Watched(ldpc.Channel{}, outcomes.First) {
		return
	}
	classes := len(*t)
	if len(outcomes.Settled) == 0 || slices.Min(outcomes.Settled[f*classes:][:classes]) < 1 {
		*t = nil
		return
	}
	for c := range *t {
		class, at := &(*t)[c], f*classes+c
		if class.Frames++; outcomes.ClassErrors[at] == 0 {
			class.add(int(outcomes.Settled[at]), 1)
		}
	}
}

func (t *settlingTally) include(point Point) {
	if slices.ContainsFunc(point.Classes, func(class ClassErrors) bool { return class.Settling == nil }) {
		*t = nil
	}
	for c := range min(len(*t), len(point.Classes)) {
		other := point.Classes[c].Settling
		(*t)[c].Frames += other.Frames
		for i, frames := range other.RightAfter {
			(*t)[c].add(i+1, frames)
		}
	}
}

func (t *settlingTally) result(class int) *Settling {
	if *t == nil {
		return nil
	}
	s := (*t)[class]
	return &Settling{s.Frames, slices.Clone(s.RightAfter), s.mean()}
}
