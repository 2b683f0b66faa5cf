package standard

import (
	_ "embed"
	"fmt"
	"slices"

	"github.com/uepldpc/uepldpc/ldpc"
)

//go:embed tables/dvbs2.txt
var dvbs2Tables tableFile

const (
	dvbs2Normal, dvbs2Short = 64800, 16200
	dvbs2Group              = 360 // information bits that share a row of the table
)

// The rates are the standard's identifiers. Five of the short codes have a lower one.
var (
	dvbs2NormalRates = []string{"1/4", "1/3", "2/5", "1/2", "3/5", "2/3", "3/4", "4/5", "5/6", "8/9", "9/10"}
	dvbs2ShortRates  = dvbs2NormalRates[:10]
)

var dvbs2 = family{
	Family: Family{
		Name:   "dvbs2",
		Source: "DVB-S2: ETSI EN 302 307-1, clause 5.3.2 and Annexes B and C",
		Forms:  []string{"dvbs2:n=64800,rate=" + alternatives(dvbs2NormalRates), "dvbs2:n=16200,rate=" + alternatives(dvbs2ShortRates)},
		Codes: slices.Concat(
			combinations("dvbs2:n=%d,rate=%s", []int{dvbs2Normal}, dvbs2NormalRates),
			combinations("dvbs2:n=%d,rate=%s", []int{dvbs2Short}, dvbs2ShortRates)),
	},
	keys:   []string{"n", "rate"},
	define: defineDVBS2,
}

func defineDVBS2(p parameters) (ldpc.Definition, error) {
	n, err := p.among("n", dvbs2Normal, dvbs2Short)
	if err != nil {
		return ldpc.Definition{}, err
	}
	rates := dvbs2NormalRates
	if n == dvbs2Short {
		rates = dvbs2ShortRates
	}
	rate, err := p.rate(rates)
	if err != nil {
		return ldpc.Definition{}, err
	}
	title := fmt.Sprintf("n=%d,rate=%s", n, rate)
	addresses := dvbs2Tables.numbers(title)
	k := len(addresses) * dvbs2Group
	return ldpc.Definition{Name: "dvbs2:" + title, N: n, Checks: dvbs2Checks(addresses, k, n-k), Info: columnRange(0, k)}, nil
}

// dvbs2Checks adds bit t of a group to the accumulators x + t·q mod m, for each of the
// group's addresses x. Each parity bit then adds the one before it.
func dvbs2Checks(addresses [][]int, k, m int) [][]int {
	q := m / dvbs2Group
	checks := make([][]int, m)
	for j := range k {
		for _, x := range addresses[j/dvbs2Group] {
			i := (x + j%dvbs2Group*q) % m
			checks[i] = append(checks[i], j)
		}
	}
	for i := range checks {
		if i > 0 {
			checks[i] = append(checks[i], k+i-1)
		}
		checks[i] = append(checks[i], k+i)
	}
	return checks
}
