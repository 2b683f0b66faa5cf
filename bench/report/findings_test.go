package report

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/bench/internal/chart"
	"github.com/uepldpc/uepldpc/bench/internal/interval"
	"github.com/uepldpc/uepldpc/bench/throughput"
)

// counts has a point at 1, 2, … dB for each pair of frame errors in C1 and C2, of 10,000 frames.
func counts(name string, iterations int, points ...[2]int64) *errorrate.Results {
	const frames = 10_000
	errors := func(n int64) errorrate.Errors {
		rate, low, high := interval.Estimate(frames, float64(n), float64(n), 1)
		return errorrate.Errors{FrameErrors: n, FER: rate, FERLow: low, FERHigh: high, BER: rate, BERLow: low, BERHigh: high}
	}
	r := sample(name, iterations)
	r.Points = nil
	for i, p := range points {
		r.Points = append(r.Points, errorrate.Point{EbN0: float64(i + 1), Frames: frames, Errors: errors(max(p[0], p[1])), Classes: []errorrate.ClassErrors{
			{Name: "C1", Errors: errors(p[0])}, {Name: "C2", Errors: errors(p[1])}, {Name: "C3"},
		}})
	}
	return r
}

func TestFindingsGoNoFurtherThanTheCounts(t *testing.T) {
	type point = [2]int64
	one := func(points ...point) []*errorrate.Results { return []*errorrate.Results{counts("a", 50, points...)} }
	with := func(a point, others ...*errorrate.Results) []*errorrate.Results { return append(one(a), others...) }
	for want, results := range map[string][]*errorrate.Results{
		"at 2.0 dB [a: C1's BER is 4.00 times (":  one(point{900, 1000}, point{100, 400}, point{10, 90}),
		"at 2.0 dB [a: C2's BER is 9.00 times (":  one(point{50, 90}, point{90, 10}, point{9, 90}),
		"do not tell apart the BERs of C1 and C2": one(point{100, 115}),
		"C1's BER is at least":                    one(point{0, 400}),
		"too few errors to compare C1 and C2":     one(point{0, 9}),

		"C1's BER is lowest with b: 1.0e-2, which is 3.00 times (": with(point{300, 400}, counts("b", 50, point{100, 400})),
		"C2's BER does not differ clearly":                         with(point{300, 400}, counts("b", 50, point{100, 380})),
		"do not tell apart: b; a.":                                 with(point{110, 400}, counts("b", 50, point{100, 400}), counts("c", 50, point{300, 400})),
		"lowest with b: under 3.7e-4, which is at least":           with(point{300, 400}, counts("b", 50, point{0, 0})),
		"C1's BER rests on too few errors":                         with(point{9, 9}, counts("b", 50, point{0, 0})),

		"200 in place of 50, the FER is 2.00 times (": with(point{300, 400}, counts("a", 200, point{100, 200})),
		"200 in place of 50, the counts show no gain": with(point{300, 400}, counts("a", 200, point{300, 390})),
	} {
		if got := fmt.Sprint(Page{}.findings(arrange(results))); !strings.Contains(got, want) {
			t.Errorf("want %q in %s", want, got)
		}
	}
	page := Page{Options: chart.Options{References: []chart.Reference{peer}}}
	if got := fmt.Sprint(page.findings(arrange(one(point{50, 100})))); !strings.Contains(got, "The FER is lowest with a: 1.0e-2, which is 10.0 times") {
		t.Errorf("beside a peer: %s", got)
	}
	lone := counts("a", 50, point{100, 400})
	lone.Code.Classes[1].InfoBits = 0
	if got := (Page{}).findings(arrange([]*errorrate.Results{lone})); len(got) > 0 {
		t.Errorf("one class of one code gave %v", got)
	}
}

func TestTheFasterCaseComesFirst(t *testing.T) {
	speeds := &throughput.Report{Results: []throughput.Speed{{Backend: "quick"}, {Backend: "slow"}, {Mode: throughput.SimulationMode}}}
	for want, high := range map[string]float64{"quick .* is 2.00 times as fast as slow": 0.6, "within the spread": 1.1} {
		speeds.Ratios = []throughput.Ratio{{Case: 1, Ratio: 0.5, Low: 0.4, High: high}, {Case: 2, Ratio: 0.1, Low: 0.1, High: 0.1}}
		if got := fmt.Sprint(Page{Throughput: []*throughput.Report{speeds}}.speedFinding()); !regexp.MustCompile(want).MatchString(got) {
			t.Errorf("want %q in %s", want, got)
		}
	}
}
