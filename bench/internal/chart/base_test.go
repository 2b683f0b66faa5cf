package chart

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"testing"

	"github.com/uepldpc/uepldpc/bench/errorrate"
)

func TestBaseShowsShiftsAndClasses(t *testing.T) {
	code := errorrate.CodeSummary{
		Hash: "h", N: 300, K: 200, Rate: 2.0 / 3, Lifting: 100,
		Classes: []errorrate.ClassSummary{{Name: "<a>", Size: 150, InfoBits: 150}, {Name: "b", Size: 150, InfoBits: 50}},
		Base:    &errorrate.BaseSummary{Classes: []int{0, -1, 1}, Columns: [][]int{{0, 2, 2}}, Shifts: [][]int{{77, 5, 31}}},
	}
	code.Base.Punctured = []int{100, 0, 20}
	var svg bytes.Buffer
	if err := Base(&svg, "svg", code); err != nil {
		t.Fatal(err)
	}
	texts := svgTexts(t, svg.Bytes())
	for _, want := range []string{"77", "5+31", "<a>", "b", "several classes", "punctured"} {
		if !slices.Contains(texts, want) {
			t.Errorf("%q lacks %q", texts, want)
		}
	}
	if code.Base.Punctured[0]++; Base(io.Discard, "svg", code) == nil {
		t.Error("drew more punctured bits than a block has")
	}
	if err := Base(io.Discard, "svg", sample(t).Code); !errors.Is(err, ErrInvalidPlot) {
		t.Errorf("without a base matrix: got %v", err)
	}
}
