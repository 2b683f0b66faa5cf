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

func notText(line int64) error {
	return Faultf(ErrWrongFormat, "%s: the input is binary, not text", atLine(line))
}

func (w word) reject(cause string) error {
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
