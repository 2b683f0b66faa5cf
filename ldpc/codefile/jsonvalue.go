package codefile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/uepldpc/uepldpc/internal/jsondepth"
)

// A value is a piece of a JSON file that knows its place. json.Unmarshal would not
// do: it accepts repeated fields, reads null as 0 and allocates without limit.
type value struct {
	file     []byte
	from, to int
	path     string // as in classes[1].columns
}

// parseDocument checks the syntax of the whole file, which the methods of value rely on.
func parseDocument(text []byte) (value, error) {
	for at := 0; at < len(text); {
		r, size := utf8.DecodeRune(text[at:])
		if r == utf8.RuneError && size == 1 {
			return value{}, value{file: text, from: at}.errorf("byte 0x%02X is not UTF-8; save the file as UTF-8", text[at])
		}
		at += size
	}
	whole := value{file: text, to: len(text)}.trimmed()
	if whole.from == whole.to {
		return value{}, errors.New("the file is empty")
	}
	if at := jsondepth.Excess(text); at >= 0 && !inWrittenDesign(text, at) {
		return value{}, value{file: text, from: at}.errorf("%w", jsondepth.ErrTooDeep)
	}
	if !json.Valid(text) {
		err := json.Unmarshal(text, new(json.RawMessage))
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			whole.from = max(0, int(syntax.Offset)-1)
		}
		return value{}, whole.errorf("not a JSON code file: %w", err)
	}
	return whole, nil
}

// inWrittenDesign reports whether a place is in the design record as writeJSON lays it out.
// That takes any record that encoding/json does, and what it wrote must open.
func inWrittenDesign(text []byte, at int) bool {
	line := text[bytes.LastIndexByte(text[:at], '\n')+1:]
	return bytes.HasPrefix(line, []byte(`  "design": `)) && bytes.HasPrefix(text, []byte("{\n  \"format\": ")) &&
		bytes.HasPrefix(line[bytes.IndexByte(line, '\n')+1:], []byte("  \"classes\": [\n"))
}

func (v value) raw() []byte { return v.file[v.from:v.to] }

func (v value) trimmed() value {
	const space = " \t\r\n"
	v.from = v.to - len(bytes.TrimLeft(v.raw(), space))
	v.to = v.from + len(bytes.TrimRight(v.raw(), space))
	return v
}

func (v value) errorf(format string, args ...any) error {
	before := v.file[:v.from]
	column := 1 + utf8.RuneCount(before[bytes.LastIndexByte(before, '\n')+1:])
	place := fmt.Sprintf("line %d, column %d", 1+bytes.Count(before, []byte("\n")), column)
	if v.path != "" {
		place += ": " + v.path
	}
	return fmt.Errorf("%s: %w", place, fmt.Errorf(format, args...))
}

func (v value) expected(what string) error {
	return v.errorf("expected %s, found %.24s", what, strings.Join(strings.Fields(string(v.raw()[:min(len(v.raw()), 100)])), " "))
}

// children visits the members of an object, or the elements of an array with key "".
func (v value) children(visit func(key string, child value) error) error {
	decoder := json.NewDecoder(bytes.NewReader(v.raw()))
	opening, err := decoder.Token()
	if err != nil {
		return v.errorf("%w", err)
	}
	var raw json.RawMessage
	for i := 0; decoder.More(); i++ {
		key, path := "", v.path+"["+strconv.Itoa(i)+"]"
		if opening == json.Delim('{') {
			token, err := decoder.Token()
			if err != nil {
				return v.errorf("%w", err)
			}
			key, _ = token.(string)
			path = strings.TrimPrefix(v.path+"."+key, ".")
		}
		if err := decoder.Decode(&raw); err != nil {
			return v.errorf("%w", err)
		}
		end := v.from + int(decoder.InputOffset())
		if err := visit(key, value{file: v.file, from: end - len(raw), to: end, path: path}); err != nil {
			return err
		}
	}
	return nil
}

// fields returns an object's known members, and with them the first complaint
// about an unknown, repeated or missing one.
func (v value) fields(required, optional []string) (map[string]value, error) {
	if v.raw()[0] != '{' {
		return nil, v.expected("an object")
	}
	known, found := slices.Concat(required, optional), map[string]value{}
	var complaint error
	err := v.children(func(key string, child value) error {
		_, repeated := found[key]
		switch {
		case slices.Contains(known, key) && !repeated:
			found[key] = child
		case complaint == nil && repeated:
			complaint = child.errorf("the field is given twice")
		case complaint == nil:
			child.path = v.path
			complaint = child.errorf("unknown field %.40q; the fields are %s", key, strings.Join(known, ", "))
		}
		return nil
	})
	for _, key := range required {
		if _, ok := found[key]; !ok && complaint == nil {
			complaint = v.errorf("the field %q is missing", key)
		}
	}
	return found, errors.Join(err, complaint)
}

// elements visits the elements of an array that may have up to limit of them.
func (v value) elements(limit int, visit func(value) error) error {
	if v.raw()[0] != '[' {
		return v.expected("an array")
	}
	count := 0
	return v.children(func(_ string, child value) error {
		if count++; count > limit {
			return child.errorf("too many entries; the limit is %d", limit)
		}
		return visit(child)
	})
}

func (v value) text() (string, error) {
	var s string
	if v.raw()[0] != '"' || json.Unmarshal(v.raw(), &s) != nil {
		return "", v.expected("a string")
	}
	return s, nil
}

func (v value) integer(low, high int) (int, error) {
	number, err := strconv.Atoi(string(v.raw()))
	if err != nil || number < low || number > high {
		return 0, v.expected(fmt.Sprintf("a whole number from %d to %d", low, high))
	}
	return number, nil
}

// columns reads an array of up to limit columns of a matrix that has n. It cuts at
// commas: the first piece that is anything but a number ends it.
func (v value) columns(n, limit int) ([]int, error) {
	if v.raw()[0] != '[' {
		return nil, v.expected("an array of columns")
	}
	v.from, v.to = v.from+1, v.to-1
	var columns []int
	for rest := v.trimmed(); rest.from < rest.to; {
		piece := rest
		if comma := bytes.IndexByte(rest.raw(), ','); comma >= 0 {
			piece.to = rest.from + comma
		}
		j, err := piece.trimmed().integer(0, n-1)
		if err != nil {
			return nil, err
		}
		if len(columns) == limit {
			return nil, piece.errorf("too many columns: there is room for %d here", limit)
		}
		columns, rest.from = append(columns, j), piece.to+1
	}
	return columns, nil
}
