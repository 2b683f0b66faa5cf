package report

import (
	"bytes"
	"encoding/base64"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/bench/internal/chart"
	"github.com/uepldpc/uepldpc/bench/throughput"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// sample has errors at 1 dB and none at 2 dB.
func sample(name string, iterations int) *errorrate.Results {
	r := must(errorrate.Read("../testdata/results-v1.json"))
	r.Code.Name, r.Settings.Iterations = name, iterations
	return r
}

var peer = chart.Reference{Name: "peer", Points: []chart.ReferencePoint{{EbN0: 1, Frames: 100, FrameErrors: 10, BER: 0.01, FER: 0.1}}}

// A document lists the elements and texts of a page or a figure.
type document struct {
	elements []string
	texts    map[string][]string // by the element that they follow
	figures  []document
}

func parse(markup []byte) document {
	d, last := document{texts: map[string][]string{}}, ""
	decoder := xml.NewDecoder(bytes.NewReader(markup))
	decoder.Strict, decoder.AutoClose, decoder.Entity = false, xml.HTMLAutoClose, xml.HTMLEntity
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return d
		}
		switch token := must(token, err).(type) {
		case xml.StartElement:
			last = token.Name.Local
			d.elements = append(d.elements, last)
			if last == "img" {
				d.figures = append(d.figures, parse(must(base64.StdEncoding.DecodeString(strings.TrimPrefix(token.Attr[0].Value, "data:image/svg+xml;base64,")))))
			}
		case xml.CharData:
			if text := strings.TrimSpace(string(token)); text != "" {
				d.texts[last] = append(d.texts[last], text)
			}
		}
	}
}

func render(t *testing.T, page Page) document {
	t.Helper()
	var html bytes.Buffer
	if err := page.WriteHTML(&html); err != nil {
		t.Fatal(err)
	}
	return parse(html.Bytes())
}

// pageNamed has data for every section, and the name wherever a user's text can stand.
func pageNamed(name string) Page {
	speeds, reference := must(throughput.Read("../testdata/throughput-v1.json")), peer
	page := Page{Results: []*errorrate.Results{sample(name, 50), sample(name, 100)}, Throughput: []*throughput.Report{speeds}, Command: []string{"echo", name}}
	for _, r := range page.Results {
		r.Hardware, r.Backend, r.Tool, r.Code.Hash, r.Code.Classes[0].Name = name, name, name, name, name
		for _, p := range r.Points {
			p.Classes[0].Name = name
		}
	}
	speeds.Code, speeds.Results[0].Backend, speeds.Results[0].Hardware = page.Results[0].Code, name, name
	reference.Name, reference.Command = name, name
	page.Options = chart.Options{Title: name, References: []chart.Reference{reference}}
	return page
}

var oddNames = []string{"=cmd|' /C calc'!A0", "$(echo no) `echo no`", "</text></pre><script>alert(1)</script>", `a "b" 'c', \d&amp;`, "two\nlines\r", "-1\u202e", "@{{.Title}}"}

func TestOddNamesStayTextInThePage(t *testing.T) {
	plain := render(t, pageNamed("plain"))
	for _, name := range oddNames {
		page := render(t, pageNamed(name))
		if !slices.Equal(page.elements, plain.elements) || len(page.figures) != 4 {
			t.Fatalf("%q changed the page's elements", name)
		}
		shown := name
		if strings.ContainsAny(name, "\n\u202e") {
			shown = strconv.Quote(name)
		}
		if !slices.Contains(page.texts["b"], shown) {
			t.Errorf("no table is headed %q: %q", shown, page.texts["b"])
		}
		for i, figure := range page.figures {
			named := slices.ContainsFunc(figure.texts["text"], func(text string) bool { return strings.HasPrefix(text, shown) })
			if !named || !slices.Equal(figure.elements, plain.figures[i].elements) {
				t.Errorf("%q in figure %d: %q", name, i, figure.texts["text"])
			}
		}
	}
}

func TestThePageOpensWithItsFindings(t *testing.T) {
	page := render(t, pageNamed("a"))
	if page.texts["h2"][0] != "Findings" || !strings.HasPrefix(page.texts["li"][0], "a, 50 iterations: a's BER is 19.3 times") {
		t.Errorf("the headings are %q, and the findings %q", page.texts["h2"], page.texts["li"])
	}
	if slices.Index(page.elements, "table") < slices.Index(page.elements, "img") {
		t.Error("a table comes before the first figure")
	}
	if headings := render(t, Page{}).texts["h2"]; slices.Contains(headings, "Findings") {
		t.Errorf("an empty page has %q", headings)
	}
}

func TestCommandsSurviveAShell(t *testing.T) {
	bash, err := exec.LookPath("bash")
	if err != nil {
		t.Skip("there is no bash")
	}
	arguments := append([]string{"", "*", "~", "caf\xE9", "it's\t\\7"}, oddNames...)
	line := render(t, Page{Command: append([]string{"printf", `%s\0`}, arguments...)}).texts["pre"][0]
	if got := must(exec.CommandContext(t.Context(), bash, "-c", line).Output()); string(got) != strings.Join(arguments, "\x00")+"\x00" {
		t.Errorf("%s printed %q", line, got)
	}
}

func TestCSV(t *testing.T) {
	for _, name := range oddNames {
		results := pageNamed(name).Results
		var file bytes.Buffer
		if err := WriteCSV(&file, results); err != nil {
			t.Fatal(err)
		}
		rows, p := must(csv.NewReader(&file).ReadAll()), results[0].Points[0]
		if strings.ContainsAny(name[:1], "=-@") {
			name = "'" + name
		}
		for column, want := range map[string]any{
			"code": name, "class": name, "hardware": name, "hash": name, "ebn0": 1, "frames": p.Frames, "iterations": 50,
			"ber": p.Classes[0].BER, "ber_high": p.Classes[0].BERHigh, "info_fer": p.FER, "shard_count": 1,
		} {
			if got := rows[1][slices.Index(rows[0], column)]; got != fmt.Sprint(want) || len(rows) != 1+2*2*3 {
				t.Errorf("%s is %q, not %q, in %d rows", column, got, want, len(rows))
			}
		}
	}
}

func TestSectionsWithoutDataNameACommand(t *testing.T) {
	for want, page := range map[int]Page{4: {}, 2: {Results: []*errorrate.Results{sample("a", 50)}}, 0: pageNamed("a")} {
		if got := render(t, page).texts["code"]; len(got) != want {
			t.Errorf("got %q, want %d commands", got, want)
		}
	}
}

func TestManyCurvesTakeSeveralFigures(t *testing.T) {
	page := Page{Options: chart.Options{References: []chart.Reference{peer}}}
	for i := range chart.MaxResults + 1 {
		short := sample(fmt.Sprint("code ", i), 100)
		short.Points = short.Points[:1]
		page.Results = append(page.Results, sample(short.Code.Name, 50), short)
	}
	var legends []string
	for _, figure := range render(t, page).figures {
		legends = append(legends, figure.texts["text"]...)
	}
	// Each code stands once in each of four sections, and the reference in all three figures of rates.
	for name, want := range map[string]int{"code 0": 4, "code 6": 4, "code 12": 4, "peer": 3} {
		if got := strings.Count("|"+strings.Join(legends, "||")+"|", "|"+name+"|"); got != want {
			t.Errorf("%s is in %d figures", name, got)
		}
	}
}

func TestBrokenInputIsRefused(t *testing.T) {
	for i, page := range []Page{{Results: []*errorrate.Results{nil}}, {Results: []*errorrate.Results{{}}}, {Throughput: []*throughput.Report{nil}}, {Throughput: []*throughput.Report{{}}}} {
		if err := page.WriteHTML(io.Discard); !errors.Is(err, errorrate.ErrInvalidResults) {
			t.Errorf("case %d: got %v", i, err)
		}
	}
}

func TestPuncturedColumnsAreNamed(t *testing.T) {
	if got := punctured(&errorrate.BaseSummary{Punctured: []int{8, 8, 0, 3, 0, 1}}); !strings.HasSuffix(got, ": 0 to 1, 3, 5") {
		t.Errorf("got %q", got)
	}
}
