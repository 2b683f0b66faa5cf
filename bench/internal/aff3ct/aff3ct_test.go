package aff3ct

import (
	"strings"
	"testing"
	"time"

	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

// Made-up figures, in the program's layout.
const output = `# Eb/N0 || FRA | FE | FER || SIM_THR | ET/RT
    1.50 || 6400 |  8 | 1.25e-03 || 32.000 | 00h00'00
# MODULE | TASK | TIMER || CALLS | TIME | PERC || AVERAGE | MINIMUM | MAXIMUM || AVERAGE | MINIMUM | MAXIMUM
#  |  |  ||  | (s) | (%) || (Mb/s) | (Mb/s) | (Mb/s) || (us) | (us) | (us)
# Decoder | decode_siho | * || 2.00e+02 | 0.30 | 75.00 || 42.67 | 1.00 | 99.00 || 1500.00 | 1.00 | 9000.00
`

func TestReadTiming(t *testing.T) {
	want := Timing{Frames: 6400, FrameErrors: 8, Decoding: 150 * time.Millisecond, Simulation: 200 * time.Millisecond}
	if got, err := readTiming(output, 1000, 2); got != want || err != nil {
		t.Errorf("got %+v, %v", got, err)
	}
	for _, c := range [][3]string{
		{"6400", "many", "line 2, column FRA"}, {"SIM_THR", "X", "no column SIM_THR"}, {"|  8 ", "", "line 2 has 5 columns"},
		{"FER", "", "no table"}, {"decode_siho", "encode", "no statistics"}, {"32.000", "0.000", "no usable timing"},
	} {
		if _, err := readTiming(strings.Replace(output, c[0], c[1], 1), 1000, 1); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("without %q: %v", c[0], err)
		}
	}
}

func FuzzReadTiming(f *testing.F) {
	f.Add(output)
	f.Add(strings.Split(output, "# MODULE")[0] + streamPU)
	f.Fuzz(func(t *testing.T, text string) {
		if got, err := readTiming(text, 1000, 1); err == nil && (got.Decoding <= 0 || got.FrameErrors > got.Frames) {
			t.Errorf("accepted %+v", got)
		}
	})
}

func TestArgumentsAreInTheProgramsUnits(t *testing.T) {
	peer := Peer{code: testcode.Staircase(t, 1, 60, 20)}
	for want, s := range map[string]ldpc.Settings{
		"OMS --dec-simd INTER --dec-ite 50 --qnt-implem FAST --dec-off 2.000000 --dec-h": {Rule: ldpc.OMS, Offset: 0.55},
		"--dec-ite 50 --dec-off 0.550000 --dec-no-synd":                                  {Rule: ldpc.OMS, Bits: 32, Offset: 0.55, NoEarlyStop: true},
		"--dec-norm 0.875000": {Rule: ldpc.NMS},
	} {
		s, _ = s.Resolve()
		if got := strings.Join(peer.arguments(Job{Settings: Nearest(s)}), " "); !strings.Contains(got, want) {
			t.Errorf("%v gives %s", s, got)
		}
	}
}
