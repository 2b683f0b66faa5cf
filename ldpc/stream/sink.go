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
	classes classSinks
	options DecodeOptions
	summary Summary

	soft       *frameio.LLRWriter // or hard, or neither if only classes are written
	posteriors []float32
	hard       *bitSink
	bits       []byte
}

func newSink(w io.Writer, about ldpc.Description, options DecodeOptions) (s *sink, err error) {
	code := about.Code
	s = &sink{code: code, columns: selectColumns(code.Info()), options: options}
	if s.classes, err = newClassSinks(about, options); err != nil {
		return nil, err
	}
	if options.Codeword {
		s.columns = allColumns(code)
	}
	switch {
	case w == nil && len(options.Classes) == 0:
		return nil, invalidOptions("there is neither a writer nor a class")
	case w == nil:
	case options.Soft != "":
		format := LLRs{Format: options.Soft, FlipSign: options.From.FlipSign}.format()
		s.soft, s.posteriors = frameio.NewLLRWriter(w, format, s.columns.size), make([]float32, s.columns.size)
	default:
		s.hard, s.bits = newBitSink(w, options.To, s.columns.size, options.Unpad && len(options.Classes) == 0), s.columns.packedFrame()
	}
	return s, nil
}

func (s *sink) write(batch *ldpc.Batch, blank []bool) error {
	if err := cmp.Or(s.putBits(batch), s.putPosteriors(batch), s.classes.write(batch)); err != nil {
		return err
	}
	for f, converged := range batch.Converged {
		s.summary.Frames++
		s.summary.Iterations += int64(batch.Iterations[f])
		if stop := s.classes.stop; !converged && stop != nil && stop.ok[f] {
			s.summary.Stopped++
		} else if !converged {
			s.summary.Failed++
		}
		if blank[f] {
			s.summary.Blank++
		}
	}
	var err error
	if s.options.Report != nil {
		err = s.options.Report(batch.First, batch.Converged, batch.Iterations)
	}
	if s.options.ReportBlocks != nil && err == nil {
		err = s.options.ReportBlocks(batch.First, batch.Converged, batch.Iterations, s.classes.ok)
	}
	return err
}

func (s *sink) putBits(batch *ldpc.Batch) error {
	if s.hard == nil {
		return nil
	}
	for f := range batch.Frames {
		s.columns.gatherBits(s.bits, batch.Bits[f*s.code.WordBytes():])
		s.hard.write(s.bits, true)
	}
	return s.hard.Flush()
}

func (s *sink) putPosteriors(batch *ldpc.Batch) error {
	if s.soft == nil {
		return nil
	}
	for f := range batch.Frames {
		gather(s.columns, s.posteriors, batch.Posteriors[f*s.code.N():])
		s.soft.Write(s.posteriors)
	}
	return s.soft.Flush()
}

func (s *sink) close(failed bool) (err error) {
	s.summary.StillPadded, err = s.classes.close(failed)
	if s.soft != nil {
		return cmp.Or(s.soft.Close(failed), err)
	} else if s.hard != nil {
		return cmp.Or(s.hard.close(failed), err)
	}
	return err
}

// A bitSink writes frames of bits, and removes their padding if asked to.
type bitSink struct {
	*frameio.BitWriter
	size  int
	unpad *unpadder
}

func newBitSink(w io.Writer, format BitFormat, size int, unpad bool) *bitSink {
	s := &bitSink{BitWriter: frameio.NewBitWriter(w, format.name(), size), size: size}
	if s.Flat = unpad; unpad {
		s.unpad = newUnpadder(s.BitWriter, size, format.name() == frameio.Packed)
	}
	return s
}

// write takes the first bits of a frame. Padding is not looked for in one that is not ok.
func (s *bitSink) write(frame []byte, ok bool) {
	if s.unpad == nil {
		s.Write(frame, 0, s.size)
		return
	}
	frame = frame[:(s.size+7)/8]
	frame[len(frame)-1] &= 0xFF << (8*len(frame) - s.size)
	s.unpad.write(frame, ok)
}

// close ends the output. A stream that has failed has no padding at its end.
func (s *bitSink) close(failed bool) (err error) {
	if s.unpad != nil {
		if !failed {
			err = s.unpad.dropPadding()
		}
		s.unpad.release()
	}
	return cmp.Or(s.Close(failed), err)
}
