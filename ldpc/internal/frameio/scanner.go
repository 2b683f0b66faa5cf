package frameio

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/uepldpc/uepldpc/internal/textio"
)

// maxWord has room for the largest float64 without an exponent.
const maxWord = 512

var endsWord = func() (set [256]bool) {
	for _, c := range []byte(" \t\n,;[]\"") {
		set[c] = true
	}
	return set
}()

// A scanner splits text into words. Lines may be of any length.
type scanner struct {
	in   *bufio.Reader
	word []byte
	cut  bool // the word is a piece of a longer one

	line       int64
	onLine     int64 // words so far
	commaParts bool  // a comma has been seen that cannot be a decimal one
}

func newScanner(r io.Reader) *scanner {
	return &scanner{in: bufio.NewReaderSize(textio.NewReader(r), bufferBytes), line: 1}
}

func (s *scanner) place() string { return fmt.Sprintf("line %d", s.line) }

func (s *scanner) binary() error {
	return Faultf(ErrWrongFormat, "%s: the input is binary, not text", s.place())
}

func (s *scanner) reject(cause string) error {
	if bytes.ContainsFunc(s.word, func(r rune) bool { return r < ' ' }) || bytes.HasPrefix(s.word, []byte("\x93")) {
		return s.binary()
	}
	return malformed("%s, value %d: %.40q %s", s.place(), s.onLine, s.word, cause)
}

// next reads a word, or its next maxWord bytes. It returns io.EOF at the end.
func (s *scanner) next() error {
	continued := len(s.word) == maxWord
	if skipped, err := s.skip(); err != nil {
		return err
	} else if s.cut = continued && !skipped; !s.cut {
		s.onLine++
	}
	for s.word = s.word[:0]; len(s.word) < maxWord; {
		c, err := s.in.ReadByte()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case endsWord[c]:
			_ = s.in.UnreadByte() // cannot fail after ReadByte
			if c == ',' && !s.commaParts {
				return s.checkComma()
			}
			return nil
		}
		s.word = append(s.word, c)
	}
	s.cut = true
	return nil
}

// skip passes over separators and comments.
func (s *scanner) skip() (skipped bool, err error) {
	for commas, comment := int64(0), false; ; skipped = true {
		c, err := s.in.ReadByte()
		switch {
		case err != nil:
			return skipped, err
		case c == '\n':
			s.line, s.onLine, commas, comment = s.line+1, 0, 0, false
		case c < ' ' && c != '\t':
			return skipped, s.binary()
		case comment:
		case c == '#' && s.atCellError():
			return skipped, malformed("%s, value %d: the field holds a spreadsheet's error", s.place(), s.onLine+1)
		case c == '#' || c == '%':
			comment = true
		case c == ',' || c == ';':
			commas++
		case endsWord[c]:
		case commas > min(s.onLine, 1):
			return skipped, malformed("%s, value %d: the field is empty", s.place(), s.onLine+1)
		default:
			return skipped, s.in.UnreadByte()
		}
	}
}

// atCellError tells #DIV/0! and its like from a comment, after the #.
func (s *scanner) atCellError() bool {
	ahead, _ := s.in.Peek(len("NAME?"))
	return cellError.Match(ahead)
}

var (
	cellError    = regexp.MustCompile(`^(DIV/0|N/A|NAME\?|NULL!|NUM!|REF!|VALUE)`)
	wholePart    = regexp.MustCompile(`^([-+]|−)?(\d+|[1-9]\d{0,2}(\.\d{3})+)$`)
	fractionPart = regexp.MustCompile(`^\d+([eE][-+]?\d+)?$`)
)

// checkComma refuses a pair such as 1,5 that stands alone, until a comma has shown
// itself to be a separator, as in 1,5,2 or 1.5,2 or 1,-5.
func (s *scanner) checkComma() error {
	peek := func(i int) byte {
		if ahead, _ := s.in.Peek(i + 1); len(ahead) > i {
			return ahead[i]
		}
		return '\n' // the next read reports why the text ends
	}
	var after []byte
	for len(after) < maxWord && !endsWord[peek(1+len(after))] {
		after = append(after, peek(1+len(after)))
	}
	if len(after) == 0 {
		return nil
	}
	listGoesOn := peek(1+len(after)) == ',' && !endsWord[peek(2+len(after))]
	if s.commaParts = listGoesOn || !wholePart.Match(s.word) || !fractionPart.Match(after); s.commaParts {
		return nil
	}
	s.word = fmt.Appendf(s.word, ",%s", after)
	return s.reject("may be one number or two; write a decimal point, or a space after a comma that separates values")
}

// number parses the word. One beyond the range of a float64 is infinite.
func (s *scanner) number() (float64, error) {
	value, err := strconv.ParseFloat(string(s.word), 64)
	if errors.Is(err, strconv.ErrSyntax) {
		value, err = strconv.ParseFloat(strings.ReplaceAll(string(s.word), "−", "-"), 64)
	}
	switch {
	case s.cut:
		return 0, s.reject(fmt.Sprintf("is too long for a number; the limit is %d characters", maxWord-1))
	case errors.Is(err, strconv.ErrSyntax) && s.onLine == 1:
		return 0, s.reject("is not a number; a heading or comment must start with # or %")
	case errors.Is(err, strconv.ErrSyntax), value != value, bytes.IndexByte(s.word, '_') >= 0:
		return 0, s.reject("is not a number")
	}
	return value, nil
}
