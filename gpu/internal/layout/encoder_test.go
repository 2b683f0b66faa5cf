package layout

import (
	"testing"

	"github.com/uepldpc/uepldpc/internal/gf2"
	"github.com/uepldpc/uepldpc/ldpc/standard"
)

// A dense gap, or a chain through the columns of a block, would cost many times as much.
func TestStandardCodesEncodeABlockAtATime(t *testing.T) {
	for _, name := range []string{
		"nr:k=8448,n=25344", "nr:k=2048,n=4096", "nr:k=100,n=300", "wifi:n=1944,rate=1/2", "wifi:n=1296,rate=2/3", "wifi:n=648,rate=5/6",
	} {
		code, err := standard.Code(name)
		if err != nil {
			t.Fatal(err)
		}
		if stages, gap := NewEncoder(code).Stages, len(gf2.ProgramOf(code).Gap); stages > 16 || gap > 0 {
			t.Errorf("%s takes %d stages and a gap of %d", name, stages, gap)
		}
	}
}
