package paper

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/uepldpc/uepldpc/design"
)

func sampleRecord(t testing.TB, e *Experiment) string {
	t.Helper()
	var text bytes.Buffer
	if err := e.writeRecord(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestADamagedRecordIsNamedAndKept(t *testing.T) {
	whole := sampleRecord(t, small(t, Plan{}))
	for text, want := range map[string]string{
		"\ufeff" + strings.ReplaceAll(whole, "\n", "\r\n"): "Resuming",
		"":         "experiment.json is damaged (line 1: unexpected end",
		whole[:50]: "experiment.json is damaged (line 3: ",
		strings.Replace(whole, `"seed": 0`, `"seed": "x"`, 1): "damaged (json: cannot unmarshal string",
		whole + strings.Repeat(" ", maxRecordBytes):           "larger than the limit",
		`{"version": 2, "seed": "x"}`:                         "of another release",
	} {
		note := ""
		e := small(t, Plan{Folder: t.TempDir(), Note: func(text string) { note = text }})
		if err := os.WriteFile(e.path(recordName), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		release, err := e.openFolder()
		if err != nil {
			t.Fatal(err)
		}
		release()
		if !strings.Contains(note, want) {
			t.Errorf("%.60q: got %q, want %q", text, note, want)
		}
		if kept, err := os.ReadFile(e.path("earlier-1/" + recordName)); want != "Resuming" && (err != nil || string(kept) != text) {
			t.Errorf("%.60q is lost: %v", text, err)
		}
	}
}

func TestADesignWithAnEmptyReportIsMadeAgain(t *testing.T) {
	e := small(t, Plan{Folder: t.TempDir()})
	if err := e.design(t.Context()); err != nil {
		t.Fatal(err)
	}
	designs := e.record().Designs
	*designs[e.Codes[0].Stem].Report = design.Report{}
	resumed := small(t, Plan{Folder: e.plan.Folder})
	if err := resumed.loadDesigns(designs); err != nil || resumed.Codes[0].Code != nil || resumed.Codes[1].Code == nil {
		t.Errorf("got %v, and the codes %v and %v", err, resumed.Codes[0].Code, resumed.Codes[1].Code)
	}
}

func FuzzRecord(f *testing.F) {
	e, err := New(Plan{})
	if err != nil {
		f.Fatal(err)
	}
	f.Add(sampleRecord(f, e))
	f.Add(`{"format":"uepldpc-experiment","version":1,"designs":{"plain":{"hash":"0","report":{"check_degrees":{"7":1},"classes":[{}]}}}}`)
	wanted := e.record()
	f.Fuzz(func(t *testing.T, text string) {
		stored, err := parseRecord([]byte(text))
		if err != nil {
			return
		}
		difference := stored.difference(wanted)
		if strings.Contains(difference, "PANIC=") || difference == "" && len(stored.Specs) != len(wanted.Specs) {
			t.Errorf("the difference is %q for %+v", difference, stored)
		}
	})
}
