package chart

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/bench/internal/curves"
	"github.com/uepldpc/uepldpc/internal/testing/proptest"
)

// sample has errors at 1 dB and none at 2 dB.
func sample(t *testing.T) *errorrate.Results {
	results, err := errorrate.Read("../../testdata/results-v1.json")
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func render(t *testing.T, format string, options Options, results ...*errorrate.Results) []byte {
	var file bytes.Buffer
	if err := ErrorRates(&file, format, results, options); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func svgTexts(t *testing.T, svg []byte) []string {
	var page struct {
		Texts []string `xml:"g>text"`
	}
	if err := xml.Unmarshal(svg, &page); err != nil {
		t.Fatal(err)
	}
	return page.Texts
}

func TestFormats(t *testing.T) {
	if config, err := png.DecodeConfig(bytes.NewReader(render(t, "png", Options{}, sample(t)))); err != nil || config.Width != 1440 {
		t.Errorf("PNG: %+v, %v", config, err)
	}
	if !bytes.Contains(render(t, "pdf", Options{}, sample(t)), []byte("/FontFile2")) {
		t.Error("the PDF embeds no font")
	}
	for _, format := range []string{"svg", "pdf"} {
		if first, second := render(t, format, Options{}, sample(t)), render(t, format, Options{}, sample(t)); !bytes.Equal(first, second) {
			t.Errorf("two %s files of one figure differ", format)
		}
	}
}

func TestAnSVGHoldsOtherFontsToItsWidths(t *testing.T) {
	var page struct {
		Texts []struct {
			Text  string  `xml:",chardata"`
			Width float64 `xml:"textLength,attr"`
		} `xml:"g>text"`
	}
	if err := xml.Unmarshal(render(t, "svg", Options{}, sample(t)), &page); err != nil {
		t.Fatal(err)
	}
	widths := map[string]float64{}
	for _, text := range page.Texts {
		widths[text.Text] = text.Width
	}
	if want := plain("upper bound").width(legendSize).Points(); math.Abs(widths["upper bound"]-want) > 0.01 {
		t.Errorf("got %v, want %.2f for the last key", widths, want)
	}
}

func TestOptionsChooseTheCurves(t *testing.T) {
	for want, options := range map[string]Options{
		"C1|C2|upper bound":                       {},
		"C1|C2|C3|upper bound":                    {AllClasses: true},
		"C1 BER|C2 BER|FER|upper bound":           {FER: true},
		"peer|C1|C2|information bits|upper bound": {References: []Reference{peer}},
	} {
		if texts := svgTexts(t, render(t, "svg", options, sample(t))); !strings.Contains(strings.Join(texts, "|"), want) {
			t.Errorf("%+v: got %q, want %q", options, texts, want)
		}
	}
}

func TestNoErrorsAreDrawnAsABound(t *testing.T) {
	results := sample(t)
	fig, err := errorRateFigure([]*errorrate.Results{results}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	l := fig.layout()
	for c, trace := range l.traces {
		if len(trace.markers) != 1 || len(trace.bounds) != 1 || trace.bounds[0].Y != l.at(2, results.Points[1].Classes[c].BERHigh).Y {
			t.Fatalf("class %d: %+v", c, trace)
		}
	}
	if l.traces[0].bounds[0] == l.traces[1].bounds[0] {
		t.Error("one bound hides the other")
	}
}

func TestOddNamesStayText(t *testing.T) {
	results := sample(t)
	results.Code.Name = "</text><script>$x^2$ & (ρ\\\x01\n😀"
	want := `</text><script>$x^2$ & (ρ\[U+0001] [U+1F600]`
	if texts := svgTexts(t, render(t, "svg", Options{}, results)); !slices.Contains(texts, want) {
		t.Errorf("got %q, want %q", texts, want)
	}
	render(t, "pdf", Options{Title: results.Code.Name}, results)
}

func TestLabelsSayOnlyWhatDiffers(t *testing.T) {
	results := []*errorrate.Results{sample(t), sample(t), sample(t), sample(t)}
	for i, name := range []string{"a", "a", "a", ""} {
		results[i].Code.Name = name
	}
	results[0].Settings.Iterations = 200
	want := []string{"a, 200 iterations", "a, 50 iterations, run 2", "a, 50 iterations, run 3", "(4096, 2048) code"}
	if got := curves.Labels(results, displayable); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestBadInputIsRefused(t *testing.T) {
	broken := sample(t)
	broken.Points[0].Classes = nil
	for i, results := range [][]*errorrate.Results{nil, {nil}, {{}}, {broken}, slices.Repeat([]*errorrate.Results{sample(t)}, 13)} {
		if err := ErrorRates(io.Discard, "svg", results, Options{}); !errors.Is(err, ErrInvalidPlot) {
			t.Errorf("case %d: got %v", i, err)
		}
	}
	if err := ErrorRates(io.Discard, "gif", []*errorrate.Results{sample(t)}, Options{}); !errors.Is(err, ErrInvalidPlot) {
		t.Errorf("gif: got %v", err)
	}
}

func TestDataStayInTheFrameAndClearOfTheLegend(t *testing.T) {
	inside := func(r vg.Rectangle, p vg.Point) bool {
		const slack = 1e-6
		return p.X >= r.Min.X-slack && p.X <= r.Max.X+slack && p.Y >= r.Min.Y-slack && p.Y <= r.Max.Y+slack
	}
	proptest.Check(t, func(t *rapid.T) {
		var line curve
		for x := range rapid.IntRange(1, 12).Draw(t, "points") {
			y := math.Pow(10, -rapid.Float64Range(0, 14).Draw(t, "decades"))
			line.data = append(line.data, datum{float64(x), y, y, y})
		}
		keys := make([]legendKey, rapid.IntRange(1, 25).Draw(t, "keys"))
		keys[0].label = strings.Repeat("m", rapid.IntRange(1, 60).Draw(t, "letters"))
		l := (&figure{logY: rapid.Bool().Draw(t, "log"), curves: []curve{line}, legend: legend{keys}}).layout()
		points := l.traces[0].markers
		for i, from := range points {
			for step := range 100 {
				p := from.Add(points[min(i+1, len(points)-1)].Sub(from).Scale(vg.Length(step) / 100))
				if !inside(l.frame, p) || inside(l.legend, p) {
					t.Fatalf("%v; frame %v, legend %v", p, l.frame, l.legend)
				}
			}
		}
		if page := (vg.Rectangle{Max: l.page}); !inside(page, l.legend.Min) || !inside(page, l.legend.Max) {
			t.Fatalf("legend %v is off the page %v", l.legend, l.page)
		}
	})
}
