package standard

import (
	"slices"

	"github.com/uepldpc/uepldpc/ldpc"
)

const c2Lifting = 511

// defineC2 gives the (8176, 7154) code of CCSDS 131.0-B-5, clause 7.3. H has rank 1020, and
// so leaves open whether each of the two parity blocks is inverted. The standard's generator
// settles that by the block's weight, which follows from the weights of its circulants.
func defineC2(c ccsdsCode) (ldpc.Definition, error) {
	def, err := expand(c.name(), ldpc.BaseMatrix{Lifting: c2Lifting, Columns: 16, Rows: ccsdsTables.circulants("C2")})
	for _, blocks := range ccsdsTables.numbers("C2 subcode") {
		var check []int
		for _, block := range blocks {
			check = append(check, columnRange(block*c2Lifting, (block+1)*c2Lifting)...)
		}
		def.Subcode = append(def.Subcode, check)
	}
	return def, err
}

// defineShortenedC2 gives the (8160, 7136) code: 18 zeros come before the information and
// are not sent, and two zeros follow the parity. A shortened column cannot be sent, so the
// last of the 18 is held at zero by the subcode instead, and stands for both.
func defineShortenedC2(c ccsdsCode) (ldpc.Definition, error) {
	const fill = 18
	def, err := defineC2(c)
	def.Info, def.Shortened = def.Info[fill:], columnRange(0, fill-1)
	def.Subcode = append(def.Subcode, []int{fill - 1})
	def.Sent = slices.Concat(columnRange(fill, def.N), []int{fill - 1, fill - 1})
	return def, err
}
