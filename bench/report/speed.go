package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/uepldpc/uepldpc/bench/throughput"
	"github.com/uepldpc/uepldpc/internal/noise"
)

func (p Page) speedSection() section {
	s := section{ID: "throughput", Title: "Throughput"}
	if len(p.Throughput) == 0 {
		s.Lack, s.Remedy = "No timings were given. Make them with", "uepldpc throughput CODE -o speed.json"
		return s
	}
	s.Intro = "From LLRs in memory to bits in memory; a simulation also makes the data and noise and counts the errors. " +
		"Speeds are medians, above the slowest and fastest repeat. They depend on the machine's load, so compare them within one table."
	for _, r := range p.Throughput {
		s.Tables = append(s.Tables, speedTable(r))
		if len(r.Ratios) > 0 {
			s.Tables = append(s.Tables, speedRatioTable(r))
		}
	}
	return s
}

func caseCell(s throughput.Speed) cell {
	limit := "up to " + counted(s.Iterations, "iteration")
	if s.NoEarlyStop {
		limit = "always " + counted(s.Iterations, "iteration")
	}
	if s.Layers != "" {
		limit += ", layers: " + string(s.Layers)
	}
	return words(visible(s.String()), limit)
}

func speedTable(r *throughput.Report) table {
	point := noise.Scale{Channel: r.Channel, Rate: r.Code.Rate}.Setting(inFull, r.Noise())
	t := table{
		Caption: codeName(r.Code), Note: fmt.Sprintf("at %s, %s, %s", visible(point), counted(r.Repeats, "repeat"), machines(r)),
		Head: []cell{words("Case"), value("Coded", "Mbit/s"), value("Information", "Mbit/s"), value("FER"), value("Iterations", "mean"), value("Latency", "ms")},
	}
	var fastest float64
	for _, s := range r.Results {
		fastest = max(fastest, s.CodedMbps)
	}
	for _, s := range r.Results {
		speed := value(rounded(s.CodedMbps), rounded(s.CodedMbpsLow)+" to "+rounded(s.CodedMbpsHigh))
		speed.Bar = max(1, 100*(s.CodedMbps/fastest))
		var iterations, latency cell
		if s.MeanIterations > 0 {
			iterations = value(fmt.Sprintf("%.1f", s.MeanIterations))
		}
		if s.Latency != nil {
			latency = value(rounded(s.Latency.P50/1e3), "99%: "+rounded(s.Latency.P99/1e3))
		}
		t.Rows = append(t.Rows, []cell{caseCell(s), speed, value(rounded(s.InfoMbps)), rateCell(s.FER, s.FERLow, s.FERHigh), iterations, latency})
	}
	return t
}

func speedRatioTable(r *throughput.Report) table {
	t := table{Caption: codeName(r.Code), Note: "speeds compared repeat by repeat", Head: []cell{words("Case"), value("Times as fast"), words("Against")}}
	for _, ratio := range r.Ratios {
		t.Rows = append(t.Rows, []cell{
			words(visible(r.Results[ratio.Case].String())), value(rounded(ratio.Ratio), rounded(ratio.Low)+" to "+rounded(ratio.High)),
			words(visible(r.Results[ratio.Baseline].String())),
		})
	}
	return t
}

func machines(r *throughput.Report) string {
	var names []string
	for _, s := range r.Results {
		if s.Hardware != "" && !slices.Contains(names, s.Hardware) {
			names = append(names, s.Hardware)
		}
	}
	return visible(strings.Join(names, "; "))
}
