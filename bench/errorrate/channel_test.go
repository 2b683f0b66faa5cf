package errorrate

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/ldpc"
)

// planOn has one point at which the small code fails now and then.
func planOn(channel ldpc.Channel, level float64) Plan {
	plan := Plan{Channel: channel, EbN0: []float64{level}, Frames: 300, Seed: 1}
	if channel.Discrete() {
		plan.EbN0, plan.Probability = nil, plan.EbN0
	}
	return plan
}

// If the pins fail, stored counts can no longer be extended: raise revision.
func TestEveryChannelGivesItsCountsEverywhere(t *testing.T) {
	measure := measurer(t)
	for _, c := range []struct {
		channel ldpc.Channel
		level   float64
		pinned  string // frame errors/bit errors/iterations
	}{
		{ldpc.Channel{Modulation: ldpc.QPSK}, 2, "65/309/1713"},
		{ldpc.Channel{Modulation: ldpc.PSK8, Mapping: ldpc.Random}, 3, "106/514/2340"},
		{ldpc.Channel{Modulation: ldpc.QAM16, Mapping: "C1,C2,C3"}, 4, "82/273/2041"},
		{ldpc.Channel{Modulation: ldpc.QAM64, MaxLog: true}, 7, "71/340/1892"},
		{ldpc.Channel{Modulation: ldpc.QAM256, Mapping: "C3,C1,C2"}, 10, "48/428/1674"},
		{ldpc.Channel{Kind: ldpc.Rayleigh}, 4, "54/315/1641"},
		{ldpc.Channel{Kind: ldpc.Rayleigh, Modulation: ldpc.PSK8, MaxLog: true}, 6, "74/343/1813"},
		{ldpc.Channel{Kind: ldpc.Rayleigh, Modulation: ldpc.QAM16, Mapping: ldpc.Random, FadingLength: 7}, 8, "52/392/1364"},
		{ldpc.Channel{Kind: ldpc.Rayleigh, Modulation: ldpc.QAM256}, 12, "106/483/2265"},
		{ldpc.Channel{Kind: ldpc.BSC}, 0.06, "55/251/1495"},
		{ldpc.Channel{Kind: ldpc.BEC}, 0.36, "73/654/1962"},
	} {
		t.Run(c.channel.String(), func(t *testing.T) {
			plan := planOn(c.channel, c.level)
			want := measure(plan)
			point := want.Points[0]
			if got := fmt.Sprintf("%d/%d/%d", point.FrameErrors, point.BitErrors, point.Iterations); got != c.pinned {
				t.Errorf("got %s, want %s", got, c.pinned)
			}
			for _, backend := range cpu.Backends() {
				for _, threads := range []int{1, 3} {
					if backend.Unavailable == nil {
						samePoints(t, must(Run(t.Context(), smallDecoder(t, cpu.Options{Backend: backend.Name, Threads: threads}), plan)), want)
					}
				}
			}
			for _, count := range []int{2, 3} {
				samePoints(t, must(Merge(shardsOf(measure, plan, count)...)), want)
			}
			shorter := plan
			shorter.Frames = 77
			plan.Resume = measure(shorter)
			samePoints(t, measure(plan), want)
		})
	}
}

func TestUnlikeChannelsAreNotAdded(t *testing.T) {
	measure := measurer(t)
	channels := []ldpc.Channel{
		{}, {Kind: ldpc.BSC}, {Kind: ldpc.BEC}, {Kind: ldpc.Rayleigh}, {Kind: ldpc.Rayleigh, FadingLength: 2},
		{Modulation: ldpc.QAM16}, {Modulation: ldpc.QAM16, MaxLog: true}, {Modulation: ldpc.QAM16, Mapping: ldpc.Random},
	}
	half := func(channel ldpc.Channel, index int) Plan {
		plan := planOn(channel, 0.25)
		plan.Frames, plan.Shard = 2, Shard{index, 2}
		return plan
	}
	for i, first := range channels {
		old := measure(half(first, 0))
		for _, second := range channels[i+1:] {
			_, mergeErr := Merge(old, measure(half(second, 1)))
			plan := half(second, 0)
			plan.Resume = old
			_, resumeErr := Run(t.Context(), smallDecoder(t, cpu.Options{}), plan)
			for _, err := range []error{mergeErr, resumeErr} {
				if !errors.Is(err, ErrMismatch) || !strings.Contains(err.Error(), "channel") {
					t.Errorf("%s and %s: got %v", first, second, err)
				}
			}
		}
	}
}

func TestBadChannelsInAFileAreExplained(t *testing.T) {
	for c := range slices.Chunk([]string{
		qamSamplePath, `"16qam",
    "mapping"`, `"32qam", "mapping"`, "unknown modulation",
		qamSamplePath, `"kind": "rayleigh"`, `"kind": "awgn"`, "fading length",
		qamSamplePath, `"esn0": `, `"esn0": 1`, "but ebn0",
		becSamplePath, `"probability": 0`, `"probability": 1`, "from 0 to 1",
		becSamplePath, `"probability"`, `"ebn0"`, "probability is missing",
		becSamplePath, `"kind": "bec"`, `"kind": "awgn"`, "ebn0 is missing",
	}, 4) {
		_, err := readText(t, strings.Replace(string(must(os.ReadFile(c[0]))), c[1], c[2], 1))
		if !errors.Is(err, ErrInvalidResults) || !strings.Contains(err.Error(), c[3]) {
			t.Errorf("got %v, want %q", err, c[3])
		}
	}
}
