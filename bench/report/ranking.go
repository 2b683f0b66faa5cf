package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/bench/internal/chart"
	"github.com/uepldpc/uepldpc/bench/internal/curves"
	"github.com/uepldpc/uepldpc/bench/internal/interval"
)

// A contender is one curve's rate at the point of a comparison.
type contender struct {
	name        string
	rate        curves.Estimate
	frameErrors int64
}

func (c contender) firm() bool { return c.frameErrors >= curves.EnoughErrors }

// rankFinding compares results on one axis by each class that they share, and by their
// frame error rates, which other programs' curves have too.
func rankFinding(results []*errorrate.Results, options chart.Options) Finding {
	peers := func(level float64) []contender { return peersAt(options.References, results[0], level) }
	level := tellingPoint(results, options.AllClasses, func(level float64) int { return len(peers(level)) })
	var f Finding
	var classes, absent []string
	var frames []contender
	byClass := map[string][]contender{}
	for _, r := range results {
		at := curves.PointAt(r, level)
		if at < 0 {
			absent = append(absent, r.Code.Name)
			continue
		}
		p := r.Points[at]
		f.Subject = cmp.Or(f.Subject, "Curve against curve, at "+pointName(r, level))
		frames = append(frames, contender{r.Code.Name, curves.FER(p.Errors), p.FrameErrors})
		for _, c := range curves.Shown(r.Code, options.AllClasses) {
			class := p.Classes[c]
			if byClass[class.Name] == nil {
				classes = append(classes, class.Name)
			}
			byClass[class.Name] = append(byClass[class.Name], contender{r.Code.Name, curves.BER(class.Errors), class.FrameErrors})
		}
	}
	for _, class := range classes {
		f.Statements = append(f.Statements, rank(visible(class)+"'s BER", byClass[class])...)
	}
	f.Statements = append(f.Statements, rank("The FER", append(frames, peers(level)...))...)
	if f.Statements != nil && absent != nil {
		f.Statements = append(f.Statements, "Not measured at this point: "+strings.Join(absent, "; ")+".")
	}
	return f
}

func peersAt(references []chart.Reference, ours *errorrate.Results, level float64) (peers []contender) {
	for _, reference := range references {
		at := slices.IndexFunc(reference.Points, func(p chart.ReferencePoint) bool { return curves.Scale(ours).Same(p.EbN0, level) })
		if at < 0 {
			continue
		}
		p := reference.Points[at]
		if p.FrameErrors < 0 || p.FrameErrors > p.Frames || p.FrameErrors == 0 && p.FER > 0 {
			continue
		}
		failed := float64(p.FrameErrors)
		fer, low, high := interval.Estimate(float64(p.Frames), failed, failed, 1)
		peers = append(peers, contender{visible(reference.Name), curves.Estimate{Value: fer, Low: low, High: high}, p.FrameErrors})
	}
	return peers
}

// rank names a winner only if the interval of its ratio to each other leaves out 1. It says nothing of a lone contender.
func rank(measure string, all []contender) []string {
	if len(all) < 2 {
		return nil
	}
	slices.SortStableFunc(all, func(a, b contender) int { return cmp.Compare(a.rate.Value, b.rate.Value) })
	best, tied := all[0], []string{all[0].name}
	for _, c := range all[1:] {
		if c.rate.Over(best.rate).Low <= 1 || !c.firm() {
			tied = append(tied, c.name)
		}
	}
	var text string
	switch {
	case !slices.ContainsFunc(all, contender.firm):
		text = measure + " rests on too few errors for a comparison."
	case len(tied) == len(all):
		text = measure + " does not differ clearly enough to name a lowest."
	case len(tied) > 1:
		text = fmt.Sprintf("%s is lowest with one of these, which the counts do not tell apart: %s.", measure, strings.Join(tied, "; "))
	default:
		rate := scientific(best.rate.Value, 1)
		if !best.firm() {
			rate = "under " + scientific(best.rate.High, 1)
		}
		text = fmt.Sprintf("%s is lowest with %s: %s, which is %s lower than with %s.",
			measure, best.name, rate, times(all[1].rate.Over(best.rate), best.firm()), all[1].name)
	}
	return []string{text}
}
