package standard_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/standard"
)

var spellings = map[string]string{
	" WiFi: Rate = 5/6, N=648 ":     "wifi:n=648,rate=5/6",
	"wimax:n=576,rate=2/3a":         "wimax:n=576,rate=2/3A",
	"wimax:n=576,rate=5/6,shift=50": "wimax:n=576,rate=5/6",
	"wimax:shift=68,n=576,rate=5/6": "wimax:n=576,rate=5/6,shift=68",
	"ccsds:n=128":                   "ccsds:k=64,rate=1/2",
	"ccsds:n=1280,k=1024,rate=4/5":  "ccsds:k=1024,rate=4/5",
	"ccsds:n=8176,rate=7/8":         "ccsds:k=7154,rate=7/8",
}

var mistakes = map[string]string{
	"wify:n=648":                    "nr:, wifi:, dvbs2:, ccsds: or wimax:",
	"wifi":                          "n is missing; it must be 648, 1296 or 1944",
	"wifi:n=650,rate=1/2":           `n must be 648, 1296 or 1944, not "650"`,
	"wifi:n=648,rate=0.5":           `rate must be 1/2, 2/3, 3/4 or 5/6, not "0.5"`,
	"wifi:n=648,r=1/2":              `the key "r" must be n or rate`,
	"wifi:n=648,n=648":              "n is given twice",
	"wifi:648":                      `expected key=value, found "648"`,
	"dvbs2:n=16200,rate=9/10":       `5/6 or 8/9, not "9/10"`,
	"wimax:n=576,rate=2/3":          "2/3A, 2/3B",
	"wimax:n=576,rate=1/2,shift=68": "only rate 5/6",
	"ccsds:k=1024":                  "3 codes fit",
	"ccsds:k=1024,rate=7/8":         "rate must be 1/2, 2/3 or 4/5",
	"ccsds:k=64,n=256":              "n must be 128",
}

func TestSpellingsShareOneName(t *testing.T) {
	for name, want := range spellings {
		if def, err := standard.Definition(name); def.Name != want || err != nil {
			t.Errorf("%q is %q, want %q: %v", name, def.Name, want, err)
		}
	}
}

func TestAWrongNameSaysWhatIsValid(t *testing.T) {
	for name, want := range mistakes {
		if _, err := standard.Code(name); !errors.Is(err, standard.ErrInvalidName) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", name, err, want)
		}
	}
}

func TestPathsAreNoNames(t *testing.T) {
	for _, path := range []string{`C:\x`, "C:x", "c:/x.alist", `\\?\C:\x`, "./wifi:n=648", "codes/wifi:n=648", "wifi.alist", ":", ""} {
		if standard.IsName(path) {
			t.Errorf("%q is taken for a name", path)
		}
	}
}

func TestOnlyTheWiMAXShift68AvoidsFourCycles(t *testing.T) {
	for shift, girth := range map[string]int{"50": 4, "68": 6} {
		if code, err := standard.Code("wimax:n=576,rate=5/6,shift=" + shift); err != nil || code.Girth() != girth {
			t.Errorf("shift %s does not give girth %d: %v", shift, girth, err)
		}
	}
}

func FuzzName(f *testing.F) {
	f.Add("nr:k=40,n=120,bg=2,qm=2,rv=1")
	for _, seeds := range []map[string]string{spellings, mistakes} {
		for name := range seeds {
			f.Add(name)
		}
	}
	f.Fuzz(func(t *testing.T, name string) {
		def, err := standard.Definition(name)
		if err != nil {
			if !errors.Is(err, standard.ErrInvalidName) {
				t.Fatal(err)
			}
			return
		}
		code, err := ldpc.NewCode(def)
		if err != nil {
			t.Fatal(err)
		}
		if again, err := standard.Code(def.Name); err != nil || again.Name() != def.Name || again.Hash() != code.Hash() {
			t.Fatalf("%q is not its own name's code, %q: %v", name, def.Name, err)
		}
	})
}

func BenchmarkCode(b *testing.B) {
	for _, name := range []string{
		"wifi:n=1944,rate=1/2", "wimax:n=2304,rate=3/4B", "dvbs2:n=64800,rate=3/5",
		"ccsds:k=4096,rate=1/2", "ccsds:k=16384,rate=1/2", "ccsds:k=7154,rate=7/8",
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := standard.Code(name); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
