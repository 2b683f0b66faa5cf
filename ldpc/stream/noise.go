package stream

import (
	"cmp"
	"context"
	"io"

	"github.com/uepldpc/uepldpc/internal/channel"
	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/internal/frameio"
)

// NoiseOptions are the options of [AddNoise].
type NoiseOptions struct {
	// EbN0 is in dB, at the rate of the transmitted bits.
	EbN0 float64
	// Seed, EbN0 and a frame's number determine that frame's noise.
	Seed uint64
	From BitFormat
	To   LLRs
}

// AddNoise reads the frames that [Encode] writes, sends them as BPSK through Gaussian
// noise, writes their LLRs, and returns the number of frames.
func AddNoise(ctx context.Context, code *ldpc.Code, w io.Writer, r io.Reader, options NoiseOptions) (frames int64, err error) {
	if err := cmp.Or(options.From.check(), options.To.check()); err != nil {
		return 0, err
	}
	noise, err := channel.New(code, options.Seed, options.EbN0)
	if err != nil {
		return 0, invalidOptions("%v", err)
	}
	source, sent := noise.NewSource(), transmittedColumns(code)
	out := frameio.NewLLRWriter(w, options.To.format(), sent.size)
	flush := func() error { return cmp.Or(out.Flush(), ctx.Err()) }
	in := frameio.NewBitReader(flushingReader{r, flush}, options.From.name(), sent.size)
	frame, word := sent.packedFrame(), make([]byte, code.WordBytes())
	llrs, selected := make([]float32, code.N()), make([]float32, sent.size)
	for ; ; frames++ {
		if _, err := in.Read(frame); err != nil {
			err = unlessEOF(err)
			return frames, cmp.Or(out.Close(err != nil), err)
		}
		sent.scatterBits(word, frame)
		source.Send(llrs, word, frames)
		gather(sent, selected, llrs)
		out.Write(selected)
	}
}
