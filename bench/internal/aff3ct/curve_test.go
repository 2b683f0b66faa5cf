package aff3ct

import (
	"math"
	"reflect"
	"strings"
	"testing"
)

// Made-up figures, in the layout of a reference file.
const reference = `[metadata]
command=aff3ct -C LDPC -m 1
title = A=B (200,100)

[trace]
# * Simulation ------
#    ** Git version      = v3.0.2
#    ** Coded monitoring = no
#    ** Bit rate         = 0.5 (1/2)
# * Modem -----------
#    ** Type             = BPSK
#    ** Bits per symbol  = 1
# * Channel ---------
#    ** Type             = AWGN
` + "# \x1b[1m Es/N0\x1b[0m | Eb/N0 || FRA | BE | \x1b[1mFE\x1b[0m | BER | FER || ET/RT" + `
  -2.01 | 1.00 ||      100 |  100 |  10 | 1.00e-02 | 1.00e-01 || 00h00'00  *
  -2.01 | 1.00 ||      500 |  600 |  60 | 1.20e-02 | 1.20e-01 || 00h00'00
  -2.01 | 1.00 ||     1000 | 1000 | 100 | 1.00e-02 | 1.00e-01 || 00h00'01
(WW) a warning
  -1.01 | 2.00 || 1.00e+08 |   30 |   3 | 3.00e-09 | 3.00e-08 || 00h10'00  x
  -0.01 | 3.00 ||     2000 |    0 |   0 | 5.00e-06 | 5.00e-04 || 00h00'01  *
# End of the simulation.
`

func edited(t *testing.T, pairs ...string) *Curve {
	t.Helper()
	curve, err := ReadCurve(strings.NewReplacer(pairs...).Replace(reference))
	if err != nil {
		t.Fatal(err)
	}
	return curve
}

func TestReadCurve(t *testing.T) {
	want := &Curve{Title: "A=B (200,100)", Command: "aff3ct -C LDPC -m 1", Version: "v3.0.2", Points: []Point{
		{1, 1000, 100, 0.01, 0.1, false}, {2, 1e8, 3, 3e-9, 3e-8, true}, {3, 2000, 0, 0, 0, false},
	}}
	if got := edited(t); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
	if got := edited(t, "|| 00h10", "|| 1.5 | 00h10"); !reflect.DeepEqual(got, want) {
		t.Errorf("with other timings in one row, got %+v", got)
	}
	if got := edited(t, "# End of the simulation.", ""); !got.Points[2].Partial {
		t.Error("the last progress line of a killed run passed as finished")
	}
	if got := edited(t, "Eb/N0", "Sigma").Points[1].EbN0; math.Abs(got-2) > 0.005 {
		t.Errorf("Es/N0 -1.01 dB at rate 1/2 gave Eb/N0 %g", got)
	}
	if got := edited(t, "AWGN", "RAYLEIGH", "BPSK", "QAM", "= no", "= yes").Conditions; strings.Join(got, ",") != "QAM,RAYLEIGH,all coded bits" {
		t.Errorf("got %q", got)
	}
}

func TestBadCurvesAreExplained(t *testing.T) {
	for want, pairs := range map[string][]string{
		"no table":                   {"FRA", "N"},
		`runs over "EP"`:             {"Es/N0", "EP", "Eb/N0", "Sigma"},
		"Es/N0 only":                 {"Eb/N0", "Sigma", "Bit rate", "Other"},
		"line 20: FER is 3e-07":      {"3.00e-08", "3.00e-07"},
		"line 20 has 7 columns":      {"|   30 ", ""},
		"line 20: BER 0.3":           {"3.00e-09", "3.00e-01"},
		"line 21: FE is 0 and FRA":   {"2000", "0"},
		`line 20, column Eb/N0: "2,`: {"2.00 ", "2,00 "},
		"line 22 starts a second":    {"# End", "# Eb/N0 | FRA | FER\n"},
		"line 3 is not UTF-8":        {"A=B", "\xE9"},
	} {
		if _, err := ReadCurve(strings.NewReplacer(pairs...).Replace(reference)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzReadCurve(f *testing.F) {
	f.Add(reference)
	f.Add(strings.Replace(reference, "Eb/N0", "Sigma", 1))
	f.Fuzz(func(t *testing.T, text string) {
		curve, err := ReadCurve(text)
		if err != nil {
			return
		}
		for _, p := range curve.Points {
			if !(math.Abs(p.EbN0) <= 1000 && p.Frames >= max(1, p.FrameErrors) && p.BER >= 0 && p.BER <= 1 && p.FER <= 1) || (p.FER > 0) != (p.FrameErrors > 0) {
				t.Errorf("accepted %+v", p)
			}
		}
	})
}
