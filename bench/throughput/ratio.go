package throughput

import "slices"

// A Ratio compares two rows of a [Report] repeat by repeat, which cancels
// more of the machine's noise than dividing their medians does.
type Ratio struct {
	// Case and Baseline are indices of the results.
	Case     int `json:"case"`
	Baseline int `json:"baseline"`
	// Ratio is the median speed of the case over the baseline's. Low and High are the extremes.
	Ratio float64 `json:"ratio"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
}

// isBaselineOf reports whether b is a counterpart of s in AFF3CT, s on one thread,
// or the decoder alone of a simulation.
func (b Speed) isBaselineOf(s Speed) bool {
	if s.Backend == AFF3CT || s.Mode == BatchMode {
		return false
	}
	if b.Backend == AFF3CT {
		return b.Mode == s.Mode && b.Threads == s.Threads && s.Backend != "cuda" && slices.Contains(counterparts(s.Settings), b.Settings)
	}
	oneThread := b.Mode == s.Mode && b.Threads == 1 && s.Threads > 1
	decoderAlone := b.Mode == StreamMode && s.Mode == SimulationMode && b.Threads == s.Threads
	return b.Backend == s.Backend && b.Layout == s.Layout && b.Settings == s.Settings && (oneThread || decoderAlone)
}

func ratios(contenders []*contender) (all []Ratio) {
	for i, c := range contenders {
		for j, baseline := range contenders {
			if !baseline.isBaselineOf(c.Speed) {
				continue
			}
			var values []float64
			for round, t := range c.timings {
				values = append(values, t.framesPerMicrosecond()/baseline.timings[round].framesPerMicrosecond())
			}
			r := Ratio{Case: i, Baseline: j}
			r.Ratio, r.Low, r.High = spread(values)
			all = append(all, r)
		}
	}
	return all
}
