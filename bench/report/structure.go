package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/bench/internal/chart"
)

// structureSection has no figures unless a code is quasi-cyclic.
func (p Page) structureSection() (section, error) {
	s := section{ID: "structure", Title: "Base matrices", Wide: true}
	s.Intro = "Each filled cell is an identity matrix of Z rows with its ones moved to the right, cyclically, by the shift " +
		"that the cell shows if there is room. Its colour is the class of its block column. Shaded columns are not sent."
	for _, r := range p.distinctCodes() {
		base := r.Code.Base
		if base == nil {
			continue
		}
		caption := fmt.Sprintf("%s: %s × %s blocks, Z = %d", r.Code.Name, count(len(base.Columns)), count(len(base.Classes)), r.Code.Lifting)
		caption += punctured(base)
		if err := s.addFigure(caption, func(w io.Writer) error { return chart.Base(w, "svg", r.Code) }); err != nil {
			return s, err
		}
	}
	return s, nil
}

// punctured names the runs of block columns with such bits, since a dense column hides its shading.
func punctured(base *errorrate.BaseSummary) string {
	var runs []string
	for first := 0; first < len(base.Punctured); first++ {
		if base.Punctured[first] == 0 {
			continue
		}
		run, last := fmt.Sprint(first), first
		for last+1 < len(base.Punctured) && base.Punctured[last+1] > 0 {
			last++
		}
		if last > first {
			run += fmt.Sprint(" to ", last)
		}
		runs, first = append(runs, run), last
	}
	if runs == nil {
		return ""
	}
	return ". Block columns with punctured bits: " + strings.Join(runs, ", ")
}
