package codefile

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
)

// A lineReader gives the fields of a text line by line, and knows its place.
// Comments run from # or % to the end of the line.
type lineReader struct {
	rest    []byte // the lines after this one
	line    []byte // what is left of this one
	number  int
	trailer bool // whether AFF3CT's heading for information positions was passed
}

func isSeparator(c byte) bool {
	return c == ' ' || c == '\t' || c == ',' || c == '\f' || c == ';' || c == '"' || c == '|'
}

// next moves to the next line that has a field.
func (r *lineReader) next() bool { return r.nextLine() && r.more() }

// nextLine is next, but keeps the separators before the first field.
func (r *lineReader) nextLine() bool {
	for len(r.rest) > 0 {
		r.line, r.rest, _ = bytes.Cut(r.rest, []byte("\n"))
		r.number++
		if at := bytes.IndexAny(r.line, "#%"); at >= 0 {
			r.trailer = r.trailer || isTrailerHeading(r.line[at:])
			r.line = r.line[:at]
		}
		if ahead := *r; ahead.more() && !bytes.HasPrefix(ahead.line, []byte("```")) { // Markdown's fence
			return true
		}
	}
	r.line = nil
	return false
}

// need is next for a line that must be there.
func (r *lineReader) need(what string) error {
	if !r.next() {
		return r.errorf("the file ends before %s", what)
	}
	return nil
}

// more reports whether the line has another field.
func (r *lineReader) more() bool {
	for len(r.line) > 0 && isSeparator(r.line[0]) {
		r.line = r.line[1:]
	}
	return len(r.line) > 0
}

// field is empty at the end of the line.
func (r *lineReader) field() []byte {
	r.more()
	end := 0
	for end < len(r.line) && !isSeparator(r.line[end]) {
		end++
	}
	field := r.line[:end]
	r.line = r.line[end:]
	return field
}

// sum is field, but keeps "0 + 2" together. In "0 +2" the plus is a sign.
func (r *lineReader) sum() []byte {
	r.more()
	start := r.line
	for field := r.field(); len(field) > 0; field = r.field() {
		rest := bytes.TrimLeft(r.line, " ")
		if len(rest) == 0 || isSeparator(rest[0]) || field[len(field)-1] != '+' && !bytes.HasPrefix(rest, []byte("+ ")) {
			break
		}
	}
	return start[:len(start)-len(r.line)]
}

func (r *lineReader) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %w", r.number, fmt.Errorf(format, args...))
}

// wholeNumber also takes 3.0 and 3e+00, which NumPy and MATLAB write by default.
func wholeNumber(field []byte) (int, bool) {
	if number, err := strconv.Atoi(string(field)); err == nil {
		return number, true
	}
	number, err := strconv.ParseFloat(string(field), 64)
	return int(number), err == nil && number == math.Trunc(number) && math.Abs(number) <= math.MaxInt32 && !bytes.ContainsAny(field, "xX_")
}

// integer reads the line's next field.
func (r *lineReader) integer(what string, low, high int) (int, error) {
	field := r.field()
	if number, ok := wholeNumber(field); ok && number >= low && number <= high {
		return number, nil
	}
	found := "the end of the line"
	if len(field) > 0 {
		found = fmt.Sprintf("%.24q", field)
	}
	return 0, r.errorf("expected %s from %d to %d, found %s", what, low, high, found)
}

// A slot is one number of a line of fixed form.
type slot struct {
	into      *int
	what      string
	low, high int
}

// record reads a line that holds exactly the given numbers.
func (r *lineReader) record(slots ...slot) (err error) {
	if err := r.need(slots[0].what); err != nil {
		return err
	}
	for _, s := range slots {
		if *s.into, err = r.integer(s.what, s.low, s.high); err != nil {
			return err
		}
	}
	return r.endLine(slots[len(slots)-1].what)
}

// sequence reads count numbers that may wrap over lines. Its memory follows the
// text and not the count.
func (r *lineReader) sequence(count int, what string, low, high int) (values []int, err error) {
	for len(values) < count {
		if !r.more() && !r.next() {
			return nil, r.errorf("the file ends where %s should be, after %d of %d", what, len(values), count)
		}
		value, err := r.integer(what, low, high)
		if err != nil {
			return nil, err
		}
		values = append(values, value)
	}
	return values, nil
}

func (r *lineReader) endLine(after string) error {
	if r.more() {
		return r.errorf("expected the end of the line after %s, found %.24q", after, r.field())
	}
	return nil
}

func (r *lineReader) endFile(after string) error {
	if r.more() || r.next() {
		return r.errorf("expected the end of the file after %s, found %.24q", after, r.field())
	}
	return nil
}
