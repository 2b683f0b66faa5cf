// Package jsondepth limits the nesting of JSON. The limit of encoding/json, 10,000, lets
// a few kilobytes grow to megabytes when they are indented.
package jsondepth

import "fmt"

// Max is far above the nesting of anything that the commands write.
const Max = 64

// ErrTooDeep describes the place that [Excess] finds.
var ErrTooDeep = fmt.Errorf("arrays and objects are nested deeper than the limit of %d", Max)

// Excess returns the offset of the first bracket that is deeper than [Max], or -1.
func Excess(text []byte) int {
	depth, inString := 0, false
	for at := 0; at < len(text); at++ {
		switch c := text[at]; {
		case c == '"':
			inString = !inString
		case inString && c == '\\':
			at++
		case inString:
		case c == '[' || c == '{':
			if depth++; depth > Max {
				return at
			}
		case c == ']' || c == '}':
			depth--
		}
	}
	return -1
}
