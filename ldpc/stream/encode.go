package stream

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/uepldpc/uepldpc/internal/bitmat"
	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/internal/frameio"
)

// encodeFrames cost the encoder no more than one.
const encodeFrames = 64

// EncodeOptions are the options of [Encode].
type EncodeOptions struct {
	From, To BitFormat
	// FramesIn is for TextBits and NPYBits.
	FramesIn Layout
	// Pad appends a 1 and then zeros up to the end of a frame, even to an input of
	// whole frames. [DecodeOptions.Unpad] removes them, so any length comes through.
	// Without Pad, a last partial frame is an [ErrPartialFrame].
	Pad bool
}

// Encode reads frames of K information bits, writes the transmitted bits of their
// codewords, and returns the number of frames.
func Encode(ctx context.Context, code *ldpc.Code, w io.Writer, r io.Reader, options EncodeOptions) (frames int64, err error) {
	if err := cmp.Or(options.From.check(), options.FramesIn.checkBits(options.From), options.To.check()); err != nil {
		return 0, err
	}
	out := frameio.NewBitWriter(w, options.To.name(), code.Transmitted())
	var waiting []byte
	frame := make([]byte, code.InfoBytes())
	flush := func() error {
		words, err := code.Encode(waiting)
		sent, sendErr := code.Transmit(words)
		for waiting = waiting[:0]; len(sent) > 0; sent = sent[code.SentBytes():] {
			out.Write(sent, 0, code.Transmitted())
			frames++
		}
		return cmp.Or(err, sendErr, out.Flush(), ctx.Err())
	}
	if options.Pad { // which takes any file
		options.From = cmp.Or(options.From, Packed)
	}
	in := frameio.NewBitReader(flushingReader{r, flush}, options.From.format(options.FramesIn), code.K())
	for err == nil {
		var got int
		switch got, err = in.Read(frame); {
		case err == nil:
			if waiting = append(waiting, frame...); len(waiting) == encodeFrames*len(frame) {
				err = flush()
			}
		case options.Pad && (errors.Is(err, io.EOF) || errors.Is(err, ErrPartialFrame)):
			bitmat.Set(frame, got)
			waiting, err = append(waiting, frame...), io.EOF
		}
	}
	err = unlessEOF(err)
	err = cmp.Or(flush(), out.Close(err != nil), err)
	return frames, err
}

// A flushingReader passes on finished work before each read, which may have to wait.
type flushingReader struct {
	from  io.Reader
	flush func() error
}

func (f flushingReader) Read(p []byte) (int, error) {
	if err := f.flush(); err != nil {
		return 0, err
	}
	return f.from.Read(p)
}

// Seek lets a file be known from a pipe.
func (f flushingReader) Seek(offset int64, whence int) (int64, error) {
	if file, ok := f.from.(io.Seeker); ok {
		return file.Seek(offset, whence)
	}
	return 0, errors.ErrUnsupported
}

func unlessEOF(err error) error {
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}
