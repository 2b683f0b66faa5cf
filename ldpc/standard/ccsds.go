package standard

import (
	_ "embed"
	"fmt"
	"slices"

	"github.com/uepldpc/uepldpc/ldpc"
)

//go:embed tables/ccsds.txt
var ccsdsTables tableFile

// A ccsdsCode sends n bits for k of information.
type ccsdsCode struct {
	k, n   int
	rate   string
	define func(ccsdsCode) (ldpc.Definition, error)
}

func (c ccsdsCode) name() string { return fmt.Sprintf("ccsds:k=%d,rate=%s", c.k, c.rate) }

var ccsdsCodes = []ccsdsCode{
	{64, 128, "1/2", defineTelecommand}, {128, 256, "1/2", defineTelecommand}, {256, 512, "1/2", defineTelecommand},
	{1024, 2048, "1/2", defineAR4JA}, {1024, 1536, "2/3", defineAR4JA}, {1024, 1280, "4/5", defineAR4JA},
	{4096, 8192, "1/2", defineAR4JA}, {4096, 6144, "2/3", defineAR4JA}, {4096, 5120, "4/5", defineAR4JA},
	{16384, 32768, "1/2", defineAR4JA}, {16384, 24576, "2/3", defineAR4JA}, {16384, 20480, "4/5", defineAR4JA},
	{7154, 8176, "7/8", defineC2}, {7136, 8160, "7/8", defineShortenedC2},
}

var ccsds = family{
	Family: Family{
		Name:   "ccsds",
		Source: "CCSDS: 131.0-B-5, clauses 7.3 (C2) and 7.4 (AR4JA), and 231.1-O-1 (telecommand)",
		Forms: []string{
			"ccsds:k=1024|4096|16384,rate=1/2|2/3|4/5 (AR4JA)",
			"ccsds:k=7154|7136,rate=7/8 (C2, with n=8176|8160)",
			"ccsds:k=64|128|256,rate=1/2 (telecommand)",
		},
		Codes: valuesOf(ccsdsCodes, ccsdsCode.name),
	},
	keys:   []string{"k", "n", "rate"},
	define: defineCCSDS,
}

// valuesOf lists the distinct values that a property takes.
func valuesOf(codes []ccsdsCode, property func(ccsdsCode) string) (values []string) {
	for _, c := range codes {
		if value := property(c); !slices.Contains(values, value) {
			values = append(values, value)
		}
	}
	return values
}

// defineCCSDS takes any of k, n and rate that leave one code.
func defineCCSDS(p parameters) (ldpc.Definition, error) {
	left := slices.Clone(ccsdsCodes)
	for _, filter := range []struct {
		key   string
		value func(ccsdsCode) string
	}{
		{"k", func(c ccsdsCode) string { return fmt.Sprint(c.k) }},
		{"n", func(c ccsdsCode) string { return fmt.Sprint(c.n) }},
		{"rate", func(c ccsdsCode) string { return c.rate }},
	} {
		if !p.has(filter.key) {
			continue
		}
		if valid := valuesOf(left, filter.value); !slices.Contains(valid, p[filter.key]) {
			return ldpc.Definition{}, p.mustBe(filter.key, oneOf(valid))
		}
		left = slices.DeleteFunc(left, func(c ccsdsCode) bool { return filter.value(c) != p[filter.key] })
	}
	if len(left) > 1 {
		return ldpc.Definition{}, fmt.Errorf("%d codes fit; give k and rate, or n", len(left))
	}
	return left[0].define(left[0])
}

func defineTelecommand(c ccsdsCode) (ldpc.Definition, error) {
	const columns = 8
	return expand(c.name(), ldpc.BaseMatrix{Lifting: c.n / columns, Columns: columns, Rows: ccsdsTables.circulants(fmt.Sprint("n=", c.n))})
}

// defineAR4JA splits each M×M permutation of clause 7.4.2.4 into four circulants: quarter
// j of its rows goes to quarter θ + j of its columns, shifted by φ(j).
func defineAR4JA(c ccsdsCode) (ldpc.Definition, error) {
	const quarters, tableColumns = 4, 11
	m := (c.n - c.k) / 2
	columns := c.n/m + 1
	theta, phi := ccsdsTables.numbers("theta")[0], ccsdsTables.numbers(fmt.Sprint("M=", m))
	base := ldpc.BaseMatrix{Lifting: m / quarters, Columns: columns * quarters}
	for _, blocks := range ccsdsTables.numbers("protograph") {
		for j := range quarters {
			var row []ldpc.Circulant
			for block := range slices.Chunk(blocks, 2) {
				column, permutation := block[0]-(tableColumns-columns), block[1]
				if column < 0 {
					continue
				}
				quarter, shift := j, 0
				if permutation > 0 {
					quarter, shift = (theta[permutation-1]+j)%quarters, phi[j][permutation-1]
				}
				row = append(row, ldpc.Circulant{Column: column*quarters + quarter, Shift: shift})
			}
			base.Rows = append(base.Rows, row)
		}
	}
	def, err := expand(c.name(), base)
	def.Punctured = columnRange(c.n, c.n+m)
	return def, err
}
