package frameio

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// A word of text knows its place, so any goroutine can parse it.
type word struct {
	text         []byte
	line, onLine int64
}

func atLine(line int64) string { return fmt.Sprintf("line %d", line) }

// escape starts a colour code, before a bracket.
const escape = '\x1b'

func colouredText(line int64) error {
	return malformed("%s: the text holds a terminal's colour codes; save it without them", atLine(line))
}

func notText(line int64) error {
	return Faultf(ErrWrongFormat, "%s: the input is binary, not text", atLine(line))
}

func (w word) reject(cause string) error {
	if at := bytes.IndexByte(w.text, escape); at >= 0 && at == len(w.text)-1 { // the bracket ended the word
		return colouredText(w.line)
	}
	if bytes.ContainsFunc(w.text, func(r rune) bool { return r < ' ' }) || bytes.HasPrefix(w.text, []byte("\x93")) {
		return notText(w.line)
	}
	return malformed("%s, value %d: %.40q %s", atLine(w.line), w.onLine, w.text, cause)
}

// number parses the word. One beyond the range of a float64 is infinite.
func (w word) number() (float64, error) {
	value, err := strconv.ParseFloat(string(w.text), 64)
	if err != nil && errors.Is(err, strconv.ErrSyntax) {
		value, err = strconv.ParseFloat(strings.ReplaceAll(string(w.text), "−", "-"), 64)
	}
	switch bad := err != nil && errors.Is(err, strconv.ErrSyntax); {
	case bad && w.onLine == 1:
		return 0, w.reject("is not a number; a heading or comment must start with # or %")
	case bad, value != value, bytes.IndexByte(w.text, '_') >= 0:
		return 0, w.reject("is not a number")
	}
	return value, nil
}
