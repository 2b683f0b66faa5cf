package standard

import (
	_ "embed"
	"fmt"

	"github.com/uepldpc/uepldpc/ldpc"
)

//go:embed tables/wifi.txt
var wifiTables tableFile

// ieeeColumns is the number of block columns in Wi-Fi and WiMAX.
const ieeeColumns = 24

var (
	wifiLengths = []int{648, 1296, 1944}
	wifiRates   = []string{"1/2", "2/3", "3/4", "5/6"}
)

var wifi = family{
	Family: Family{
		Name:   "wifi",
		Source: "Wi-Fi: IEEE 802.11n-2009, clause 20.3.11.6 and Annex R",
		Forms:  []string{"wifi:n=" + alternatives(wifiLengths) + ",rate=" + alternatives(wifiRates)},
		Codes:  combinations("wifi:n=%d,rate=%s", wifiLengths, wifiRates),
	},
	keys:   []string{"n", "rate"},
	define: defineWiFi,
}

func defineWiFi(p parameters) (ldpc.Definition, error) {
	n, err := p.among("n", wifiLengths...)
	if err != nil {
		return ldpc.Definition{}, err
	}
	rate, err := p.rate(wifiRates)
	if err != nil {
		return ldpc.Definition{}, err
	}
	title := fmt.Sprintf("n=%d,rate=%s", n, rate)
	return expand("wifi:"+title, ldpc.BaseMatrix{Lifting: n / ieeeColumns, Columns: ieeeColumns, Rows: wifiTables.circulants(title)})
}
