package stream

import (
	"cmp"
	"io"

	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/internal/frameio"
)

// A sink writes and counts decoded frames.
type sink struct {
	code    *ldpc.Code
	columns selection
	report  func(int64, []bool, []int32) error
	summary Summary

	soft       *frameio.LLRWriter // or else hard
	posteriors []float32
	hard       *frameio.BitWriter
	bits       []byte
	unpad      *unpadder
}

func newSink(w io.Writer, code *ldpc.Code, options DecodeOptions) *sink {
	s := &sink{code: code, columns: selectColumns(code.Info()), report: options.Report}
	if options.Codeword {
		s.columns = allColumns(code)
	}
	if options.Soft != "" {
		format := LLRs{Format: options.Soft, FlipSign: options.From.FlipSign}.format()
		s.soft, s.posteriors = frameio.NewLLRWriter(w, format, s.columns.size), make([]float32, s.columns.size)
		return s
	}
	s.hard, s.bits = frameio.NewBitWriter(w, options.To.name(), s.columns.size), s.columns.packedFrame()
	if options.Unpad {
		s.hard.Flat = true
		s.unpad = newUnpadder(s.hard, code.K(), options.To.name() == frameio.Packed)
	}
	return s
}

func (s *sink) write(batch *ldpc.Batch, blank []bool) error {
	put := s.putBits
	if s.soft != nil {
		put = s.putPosteriors
	}
	if err := put(batch); err != nil {
		return err
	}
	for f, converged := range batch.Converged {
		s.summary.Frames++
		s.summary.Iterations += int64(batch.Iterations[f])
		if !converged {
			s.summary.Failed++
		}
		if blank[f] {
			s.summary.Blank++
		}
	}
	if s.report == nil {
		return nil
	}
	return s.report(batch.First, batch.Converged, batch.Iterations)
}

func (s *sink) putBits(batch *ldpc.Batch) error {
	for f := range batch.Frames {
		s.columns.gatherBits(s.bits, batch.Bits[f*s.code.WordBytes():])
		if s.unpad != nil {
			s.unpad.write(s.bits)
		} else {
			s.hard.Write(s.bits, 0, s.columns.size)
		}
	}
	return s.hard.Flush()
}

func (s *sink) putPosteriors(batch *ldpc.Batch) error {
	for f := range batch.Frames {
		gather(s.columns, s.posteriors, batch.Posteriors[f*s.code.N():])
		s.soft.Write(s.posteriors)
	}
	return s.soft.Flush()
}

// close ends the output. A stream that has failed has no padding at its end.
func (s *sink) close(failed bool) error {
	if s.soft != nil {
		return s.soft.Close(failed)
	}
	var err error
	if s.unpad != nil {
		if !failed {
			err = s.unpad.dropPadding()
		}
		s.unpad.release()
	}
	return cmp.Or(s.hard.Close(failed), err)
}
