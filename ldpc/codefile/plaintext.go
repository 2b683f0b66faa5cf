package codefile

import (
	"bytes"
	"regexp"
	"unicode"
	"unicode/utf8"
)

// plainText gives every space and dash of typeset text its ASCII form, and drops
// invisible marks. Lines keep their numbers.
func plainText(text []byte) []byte {
	if !bytes.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return text
	}
	plain := make([]byte, 0, len(text))
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		if size == 1 && r == utf8.RuneError {
			r = legacyRunes[text[0]]
		}
		switch {
		case r == '−' || r == '\u00ad' || unicode.Is(unicode.Pd, r): // PDFs give a soft hyphen for a minus
			plain = append(plain, '-')
		case r == '⊕':
			plain = append(plain, '+')
		case unicode.Is(unicode.Zs, r):
			plain = append(plain, ' ')
		case !unicode.Is(unicode.Cf, r):
			plain = append(plain, text[:size]...)
		}
		text = text[size:]
	}
	return plain
}

var colourCode = regexp.MustCompile(`\x1b\[[0-9;]*[mK]`)

// withoutColours drops the colour codes of text that was meant for a terminal.
func withoutColours(text []byte) []byte {
	if bytes.IndexByte(text, '\x1b') < 0 {
		return text
	}
	return colourCode.ReplaceAll(text, nil)
}

// legacyRunes are the space and dashes of Windows-1252, in which spreadsheets save CSV.
var legacyRunes = map[byte]rune{0xA0: '\u00a0', 0x96: '–', 0x97: '—'}

// hasWord reports whether a line has a letter outside its numbers and truth values.
func hasWord(line []byte) bool {
	for field := range bytes.FieldsFuncSeq(line, func(r rune) bool { return r < utf8.RuneSelf && isSeparator(byte(r)) }) {
		if bytes.ContainsFunc(field, unicode.IsLetter) && !isValue(field) {
			return true
		}
	}
	return false
}

// withoutTitle blanks the lines of words before the first line of numbers.
func withoutTitle(text []byte) []byte {
	r := lineReader{rest: text}
	rest, lines := text, 0
	for r.next() && hasWord(r.line) {
		rest, lines = r.rest, r.number
	}
	if lines == 0 {
		return text
	}
	return append(bytes.Repeat([]byte("\n"), lines), rest...)
}
