package throughput

import (
	"testing"
	"time"

	"github.com/uepldpc/uepldpc/ldpc"
)

func TestThePeerHasNoLayerOrderOfOurs(t *testing.T) {
	for _, rule := range []ldpc.Rule{ldpc.AMin, ldpc.OMS} {
		ours := Speed{Backend: "avx2", Settings: must(ldpc.Settings{Rule: rule, Layers: ldpc.BlockRows}.Resolve()), Threads: 1, Mode: StreamMode}
		rows := Plan{}.peerContenders(nil, []*contender{{Speed: ours}})
		if len(rows) == 0 {
			t.Errorf("%s has no counterpart", rule)
		}
		for _, row := range rows {
			if row.Layers != "" || !row.isBaselineOf(ours) {
				t.Errorf("%s: got %+v", rule, row.Speed)
			}
		}
	}
}

func TestEachAutomaticKernelMeetsItsFastestRival(t *testing.T) {
	var contenders []*contender
	for _, c := range []struct {
		kernel string
		forced bool
		batch  int
		frames int64
	}{
		{"cyclic", false, 64, 100}, {"packed", true, 64, 50}, {"shared", true, 64, 80},
		{"cyclic", false, 1, 10}, {"packed", true, 1, 20}, {"shared", true, 1, 40},
		{"", false, 1, 1000},
	} {
		speed := Speed{Kernel: c.kernel, KernelForced: c.forced, Mode: BatchMode, Batch: c.batch}
		contenders = append(contenders, &contender{Speed: speed, timings: []timing{{elapsed: time.Second, frames: c.frames}}})
	}
	report := Report{Ratios: ratios(contenders)}
	for _, c := range contenders {
		report.Results = append(report.Results, c.Speed)
	}
	got := report.KernelRivals()
	if len(got) != 2 || got[0].Baseline != 0 || got[0].Case != 2 || got[0].Ratio >= 1 || got[1].Baseline != 3 || got[1].Case != 5 || got[1].Ratio <= 1 {
		t.Errorf("got %+v", got)
	}
}
