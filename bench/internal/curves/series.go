package curves

import (
	"fmt"
	"slices"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/internal/noise"
)

// A Scheme is one code, or several that share a channel and carry a class each.
type Scheme struct {
	Label   string
	Results []*errorrate.Results
	Series  []Series
}

// A Series is one class of a scheme.
type Series struct {
	Class string
	Of    *errorrate.Results
	// At picks the class from one of the points.
	At func(errorrate.Point) errorrate.ClassErrors
}

// SchemeOf returns the [Shown] classes of one code.
func SchemeOf(label string, r *errorrate.Results, all bool) Scheme {
	scheme := Scheme{Label: label, Results: []*errorrate.Results{r}}
	for _, c := range Shown(r.Code, all) {
		scheme.Series = append(scheme.Series, Series{r.Code.Classes[c].Name, r, func(p errorrate.Point) errorrate.ClassErrors { return p.Classes[c] }})
	}
	return scheme
}

// Schemes makes one of all results with the same label. Their information bits are then its
// classes C1, C2 and so on. Without labels, each result is a scheme, named as by [Labels].
func Schemes(results []*errorrate.Results, labels []string, show func(string) string, all, byEsN0 bool) (schemes []Scheme, err error) {
	if len(labels) == 0 {
		for i, label := range Labels(results, show) {
			schemes = append(schemes, SchemeOf(label, results[i], all))
		}
		return schemes, nil
	}
	if len(labels) != len(results) {
		return nil, fmt.Errorf("%d labels for %d results; give one for each, in their order", len(labels), len(results))
	}
	for i, r := range results {
		at := slices.IndexFunc(schemes, func(s Scheme) bool { return s.Label == show(labels[i]) })
		if at < 0 {
			schemes = append(schemes, SchemeOf(show(labels[i]), r, all))
			continue
		}
		switch first := schemes[at].Results[0]; {
		case !noise.Alike(first.Channel, r.Channel):
			return nil, fmt.Errorf("the results labelled %q must share a channel, but have %q and %q", labels[i], first.Channel, r.Channel)
		case !byEsN0 && !r.Channel.Discrete() && first.Code.Rate != r.Code.Rate:
			return nil, fmt.Errorf("the codes labelled %q differ in rate, so one Eb/N0 is another channel for each; compare them by Es/N0 (--esn0)", labels[i])
		}
		schemes[at].addCode(r)
	}
	return schemes, nil
}

func (s *Scheme) addCode(r *errorrate.Results) {
	s.Results, s.Series = append(s.Results, r), nil
	for i, part := range s.Results {
		s.Series = append(s.Series, Series{fmt.Sprintf("C%d", i+1), part, func(p errorrate.Point) errorrate.ClassErrors {
			info := errorrate.ClassErrors{Errors: p.Errors}
			// Settling is known for a class, so only if one is just the information bits.
			if c := slices.IndexFunc(part.Code.Classes, func(c errorrate.ClassSummary) bool { return c.InfoBits == part.Code.K && c.Size == c.InfoBits }); c >= 0 {
				info.Settling = p.Classes[c].Settling
			}
			return info
		}})
	}
}
