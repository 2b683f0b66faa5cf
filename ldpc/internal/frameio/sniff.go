package frameio

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"regexp"

	"github.com/uepldpc/uepldpc/internal/textio"
	"github.com/uepldpc/uepldpc/ldpc/internal/npy"
)

const sniffBytes = 4096

// checkFormat refuses a headerless input that starts like another format. It waits
// for no more than a frame.
func (b *binaryValues) checkFormat(name string, size int) error {
	if _, err := b.in.Peek(min(size*b.of.bytes, sniffBytes)); err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	head, _ := b.in.Peek(min(b.in.Buffered(), sniffBytes))
	var other string
	switch {
	case bytes.HasPrefix(head, []byte(npy.Magic)):
		other = NPY
	case bytes.HasPrefix(head, []byte("PK\x03\x04")) && bytes.Contains(head, []byte(".npy")):
		other = "an .npz archive"
	case bytes.HasPrefix(head, []byte("MATLAB ")):
		other = "a MAT-file"
	case looksLikeText(head):
		other = Text
	default:
		if other = otherNumbers(name, head); other == "" {
			return nil
		}
	}
	return Faultf(ErrWrongFormat, "the input looks like %s, not %s", other, name)
}

var (
	comments   = regexp.MustCompile(`[#%].*`)
	notNumeric = regexp.MustCompile(`[^-+0-9.,;\s"\[\]eEiInNfF]`)
	longWord   = regexp.MustCompile(`[^\s,;]{48}`)
	twoNumbers = regexp.MustCompile(`[0-9f]["\]]?[\s,;]+["\[]?[-+.0-9iI]`)
)

// looksLikeText wants more than printable bytes, which the int8 LLRs of a zero word may be.
func looksLikeText(head []byte) bool {
	const leastBytes = 12
	text, err := textio.Decode(head)
	isControl := func(r rune) bool { return r < ' ' && r != '\n' && r != '\t' }
	if err != nil || len(head) < leastBytes || bytes.ContainsFunc(text, isControl) {
		return false
	}
	text = comments.ReplaceAll(text, nil)
	return twoNumbers.Match(text) && !longWord.Match(text) && 10*len(notNumeric.FindAll(text, -1)) <= len(text)
}

// looksLikeFloats wants moderate magnitudes throughout, under mantissas that vary.
func looksLikeFloats(head []byte) bool {
	const leastVariety = 12
	seen := map[byte]bool{}
	for ; len(head) >= 4; head = head[4:] {
		if isImmoderate(magnitude(head)) {
			return false
		}
		// Int8 LLRs that pass that test are all large, so only small bytes count.
		if middle := int8(head[1]); middle > -32 && middle < 32 {
			seen[head[1]] = true
		}
	}
	return len(seen) >= leastVariety
}

// hasWildExponents finds vanishing values of many different sizes. One tiny value may
// stand for an erasure, and huge ones for certainty.
func hasWildExponents(head []byte) bool {
	const leastVariety = 8
	// The low half of a float64 that was once a float32 has only a few values.
	const lowHalfSmall, lowHalfLarge = 0x1p-63, 0x1p65
	seen, seenSmall, seenLarge := map[int]bool{}, false, false
	for ; len(head) >= 4; head = head[4:] {
		size := magnitude(head)
		if size != 0 && size < 1e-24 {
			seen[math.Ilogb(size)] = true
		}
		seenSmall, seenLarge = seenSmall || size == lowHalfSmall, seenLarge || size == lowHalfLarge
	}
	return len(seen) >= leastVariety || seenSmall && seenLarge
}

func magnitude(stored []byte) float64 {
	return math.Abs(float64(math.Float32frombits(binary.LittleEndian.Uint32(stored))))
}
