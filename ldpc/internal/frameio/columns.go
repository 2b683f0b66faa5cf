package frameio

import (
	"bytes"
	"errors"
	"io"
)

var errRagged = errors.New("not a table of columns")

// rereadable returns r and its [Rewinder]. It holds a pipe in memory only if frames are in columns.
func rereadable(r io.Reader, framesIn string) (io.Reader, func() error, error) {
	if rewind := Rewinder(r); rewind != nil || framesIn != Columns {
		return r, rewind, nil
	}
	held, err := io.ReadAll(io.LimitReader(r, maxHeldBytes+1))
	if err == nil && len(held) > maxHeldBytes {
		err = tooLargeToHold()
	}
	r = bytes.NewReader(held)
	return r, Rewinder(r), err
}

func (t table) inColumns(size int, framesIn string) bool {
	return framesIn == Columns || framesIn == "" && size > 1 && t.height == size && t.width > 1 && t.width != size
}

// readColumns reads a whole table of size rows, in which add appends each next value. It
// returns them in reading order, and the line of each row.
func (s *scanner) readColumns(size int, framesIn string, add func(held []byte) ([]byte, error)) (held []byte, lines []int64, err error) {
	for len(lines) <= size {
		if len(held) >= maxHeldBytes {
			return nil, nil, tooLargeToHold()
		}
		if held, err = add(held); s.ragged {
			return nil, nil, Faultf(errRagged, "%s: with a frame in each column, every row must have %d values", atLine(lines[len(lines)-1]), s.firstWidth)
		} else if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, nil, err
		}
		if s.onLine == 1 {
			lines = append(lines, s.line)
		}
	}
	switch {
	case len(lines) > size:
		return nil, nil, Faultf(errRagged, "%s: the input has more than the %d rows of a frame in a column", s.place(), size)
	case len(lines) < size:
		return nil, nil, Faultf(errRagged, "%s: the input has %d rows, but a frame in a column has %d", s.place(), len(lines), size)
	}
	return held, lines, nil
}
