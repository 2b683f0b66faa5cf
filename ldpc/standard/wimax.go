package standard

import (
	_ "embed"
	"errors"
	"fmt"

	"github.com/uepldpc/uepldpc/ldpc"
)

//go:embed tables/wimax.txt
var wimaxTables tableFile

// wimaxModelSize is the block size that the tables are for.
const wimaxModelSize = 96

var (
	wimaxLengths = []int{576, 672, 768, 864, 960, 1056, 1152, 1248, 1344, 1440, 1536, 1632, 1728, 1824, 1920, 2016, 2112, 2208, 2304}
	wimaxRates   = []string{"1/2", "2/3A", "2/3B", "3/4A", "3/4B", "5/6"}
)

var wimax = family{
	Family: Family{
		Name:   "wimax",
		Source: "WiMAX: IEEE 802.16e-2005, clause 8.4.9.2.5",
		Forms: []string{
			"wimax:n=576|672|768|...|2304,rate=" + alternatives(wimaxRates),
			"wimax:n=576|672|768|...|2304,rate=5/6,shift=50|68",
		},
		Codes: combinations("wimax:n=%d,rate=%s", wimaxLengths, wimaxRates),
	},
	keys:   []string{"n", "rate", "shift"},
	define: defineWiMAX,
}

func defineWiMAX(p parameters) (ldpc.Definition, error) {
	n, err := p.among("n", wimaxLengths...)
	if err != nil {
		return ldpc.Definition{}, err
	}
	rate, err := p.rate(wimaxRates)
	if err != nil {
		return ldpc.Definition{}, err
	}
	name, rows := fmt.Sprintf("wimax:n=%d,rate=%s", n, rate), wimaxTables.circulants(rate)
	// Published copies of the rate-5/6 table differ in the first entry of the last row.
	if disputed := &rows[len(rows)-1][0].Shift; p.has("shift") {
		if rate != "5/6" {
			return ldpc.Definition{}, errors.New("only rate 5/6 takes a shift")
		}
		shift, err := p.among("shift", 50, 68)
		if err != nil {
			return ldpc.Definition{}, err
		}
		if shift != *disputed {
			name, *disputed = fmt.Sprintf("%s,shift=%d", name, shift), shift
		}
	}
	z := n / ieeeColumns
	for _, row := range rows {
		for e := range row {
			if rate == "2/3A" {
				row[e].Shift %= z
			} else {
				row[e].Shift = row[e].Shift * z / wimaxModelSize
			}
		}
	}
	return expand(name, ldpc.BaseMatrix{Lifting: z, Columns: ieeeColumns, Rows: rows})
}
