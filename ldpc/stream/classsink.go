package stream

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/uepldpc/uepldpc/internal/erasure"
	"github.com/uepldpc/uepldpc/ldpc"
)

// A ClassOutput asks [Decode] for the blocks of one class. A block is ok if its CRC passes,
// or without a CRC if its frame has converged. One that is not keeps its place in the output.
type ClassOutput struct {
	Class string
	CRC   ldpc.CRC
	// To, if not nil, gets the payloads.
	To     io.Writer
	Format BitFormat
	// Name, such as the file's, is given in errors.
	Name string
}

// A classSink judges one class's blocks, and writes their payloads.
type classSink struct {
	*ldpc.Block
	code  *ldpc.Code
	name  string
	out   *bitSink // nil if they are only judged
	judge *erasure.Judge
	block []byte
	ok    []bool // of the latest frames
}

func newClassSink(code *ldpc.Code, output ClassOutput, unpad bool) (*classSink, error) {
	block, err := code.Block(output.Class, output.CRC)
	if err != nil {
		return nil, invalidOptions("%v", err)
	}
	s := &classSink{Block: block, code: code, name: classLabel(output.Class, output.Name), block: make([]byte, block.Bytes())}
	if output.To != nil {
		s.out = newBitSink(output.To, output.Format, block.PayloadBits(), unpad)
		if unpad {
			s.out.unpad.ofClass = true
		}
	}
	return s, output.Format.check()
}

func (s *classSink) write(batch *ldpc.Batch) error {
	s.ok = s.ok[:0]
	for f, converged := range batch.Converged {
		passes, err := s.Get(s.block, batch.Bits[f*s.code.WordBytes():][:s.code.WordBytes()])
		if err != nil {
			return err
		}
		if s.CRC == ldpc.NoCRC {
			passes = converged
		} else if passes && !converged && isBlank(s.block) {
			passes = s.zerosWereHeard(batch.Slice(f, f+1))
		}
		if s.ok = append(s.ok, passes); s.out != nil {
			s.out.write(s.block, passes)
		}
	}
	if s.out == nil {
		return nil
	}
	return s.out.Flush()
}

// zerosWereHeard tells a block of zeros from one of undecided bits, which passes any CRC too.
func (s *classSink) zerosWereHeard(frame ldpc.Batch) bool {
	if s.judge == nil {
		s.judge = erasure.NewJudge(s.code)
	}
	return s.judge.Heard(&frame, s.Columns)
}

func (s *classSink) close(failed bool) error {
	if s.out == nil {
		return nil
	}
	if err := s.out.close(failed); err != nil {
		return fmt.Errorf("%s: %w", s.name, err)
	}
	return nil
}

// classSinks serve the classes that were asked for, and then the one that the decoder stops at.
type classSinks struct {
	all  []*classSink
	stop *classSink // nil without Settings.StopAt
	ok   [][]bool   // for those asked for
}

func newClassSinks(about ldpc.Description, options DecodeOptions) (c classSinks, err error) {
	outputs, stop := slices.Clone(options.Classes), ClassOutput{Class: about.Settings.StopAt, CRC: about.Settings.StopCRC}
	isStop := func(o ClassOutput) bool { return o.Class == stop.Class }
	if stop.Class != "" && !slices.ContainsFunc(outputs, isStop) {
		outputs = append(outputs, stop)
	}
	for i, output := range outputs {
		switch {
		case slices.ContainsFunc(outputs[:i], func(other ClassOutput) bool { return other.Class == output.Class }):
			return c, invalidOptions("class %q has two outputs", output.Class)
		case isStop(output) && output.CRC != stop.CRC:
			return c, invalidOptions("class %q has a CRC of %d bits, but the decoder stops at one of %d", output.Class, output.CRC, stop.CRC)
		}
		sink, err := newClassSink(about.Code, output, options.Unpad)
		if err != nil {
			return c, err
		}
		if c.all = append(c.all, sink); isStop(output) {
			c.stop = sink
		}
	}
	c.ok = make([][]bool, len(options.Classes))
	return c, nil
}

func (c classSinks) write(batch *ldpc.Batch) error {
	for i, sink := range c.all {
		if err := sink.write(batch); err != nil {
			return err
		}
		if i < len(c.ok) {
			c.ok[i] = sink.ok
		}
	}
	return nil
}

// close also counts the outputs that keep their padding.
func (c classSinks) close(failed bool) (padded int, err error) {
	for _, sink := range c.all {
		if err = cmp.Or(err, sink.close(failed)); sink.out != nil && sink.out.unpad != nil && sink.out.unpad.kept {
			padded++
		}
	}
	return padded, err
}
