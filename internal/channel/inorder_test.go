package channel

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

// thrice sends each of the first 200 of 300 columns three times, out of order.
func thrice(t *testing.T) *ldpc.Code {
	def := testcode.Staircase(t, 1, 300, 150).Definition()
	for i := range 600 {
		def.Sent = append(def.Sent, 7*i%200)
	}
	code, err := ldpc.NewCode(def)
	if err != nil {
		t.Fatal(err)
	}
	return code
}

// sendColumns gives by SendInOrder what Fill gives for a word.
func sendColumns(t *testing.T, s *Source, columns []float32, word []byte, frame int64) {
	llrs := make([]float32, s.Code.Transmitted())
	sent, err := s.Code.Transmit(word)
	s.SendInOrder(llrs, sent, frame)
	if err = errors.Join(err, s.Code.Receive(columns, llrs)); err != nil {
		t.Fatal(err)
	}
}

func TestSendInOrderAddsUpToFill(t *testing.T) {
	code := thrice(t)
	for _, link := range []ldpc.Channel{{}, {Kind: ldpc.BSC}, {Kind: ldpc.Rayleigh, Modulation: ldpc.QAM64}} {
		source, batch, got := openSource(t, code, link, 0.2), ldpc.NewBatch(code, 1), make([]float32, code.N())
		batch.First = 70
		source.Fill(batch, batch.Bits)
		if sendColumns(t, source, got, batch.Bits, 70); !slices.Equal(got, batch.LLR) {
			t.Errorf("%v: the LLRs differ", link)
		}
	}
}

func TestCopiesAreErasedIndependently(t *testing.T) {
	const frames, chance = 200, 0.5 * 0.5 * 0.5
	erased := 0.0
	for _, llrs := range zeroLLRs(openSource(t, thrice(t), ldpc.Channel{Kind: ldpc.BEC}, 0.5), frames) {
		for _, llr := range llrs[:200] {
			if llr == 0 {
				erased++
			}
		}
	}
	if want := chance * 200 * frames; math.Abs(erased-want) > 4*math.Sqrt(want) {
		t.Errorf("%g columns are erased, want about %g", erased, want)
	}
}
