package codefile

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/uepldpc/uepldpc/ldpc"
)

// Padding makes a matrix with one very heavy row or column quadratic in size.
const maxAlistEntries = 1 << 28

// writeAlist writes the form that every reader accepts: n first, lists padded with
// zeros, and no comments or blank lines. Not all of them accept AFF3CT's trailer, so
// it is added only if the file would otherwise read back as another code.
func writeAlist(w io.Writer, code *ldpc.Code) error {
	columnWeights, rowWeights := weights(code.N(), code.Column), weights(code.M(), code.Check)
	columnWidth, rowWidth := slices.Max(columnWeights), slices.Max(rowWeights)
	if entries := int64(code.N())*int64(columnWidth) + int64(code.M())*int64(rowWidth); entries > maxAlistEntries {
		return fmt.Errorf("padded lists would take %d entries, and the limit for alist is %d; use .json", entries, maxAlistEntries)
	}
	out := bufio.NewWriter(w)
	line := func(values []int, base, width int) {
		text := out.AvailableBuffer()
		for _, v := range values {
			text = append(strconv.AppendInt(text, int64(v+base), 10), ' ')
		}
		for range width - len(values) {
			text = append(text, "0 "...)
		}
		text[len(text)-1] = '\n'
		_, _ = out.Write(text) // Flush reports the error
	}
	for _, header := range [][]int{{code.N(), code.M()}, {columnWidth, rowWidth}, columnWeights, rowWeights} {
		line(header, 0, 0)
	}
	for j := range code.N() {
		line(code.Column(j), 1, columnWidth)
	}
	for i := range code.M() {
		line(code.Check(i), 1, rowWidth)
	}
	if fitsTrailer(code) && (code.M() >= code.N() || !infoFollowsFromMatrix(code)) {
		fmt.Fprintf(out, "%s\n%d\n", trailerHeading, code.K())
		line(code.Info(), 0, 0)
	}
	return out.Flush()
}

// fitsTrailer reports whether the code's k is the one that H alone gives.
func fitsTrailer(code *ldpc.Code) bool {
	return len(code.Definition().Shortened) == 0 && code.Definition().Subcode == nil
}

func alistLosesInfo(code *ldpc.Code) bool {
	return !fitsTrailer(code) && (infoMoved(code) || !infoFollowsFromMatrix(code))
}

func weights(count int, list func(int) []int) []int {
	result := make([]int, count)
	for i := range result {
		result[i] = len(list(i))
	}
	return result
}
