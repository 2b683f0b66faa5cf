package throughput

import (
	"testing"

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
