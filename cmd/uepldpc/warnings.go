package main

import (
	"fmt"

	"github.com/uepldpc/uepldpc/ldpc"
)

// highDegree is the mean degree from which min-sum's bias outweighs a class's lead.
const highDegree = 10

// minSumWarning is empty unless the rule would hide the protection that high degrees give.
func minSumWarning(about ldpc.Description) string {
	rule, classes := about.Settings.Rule, about.Code.Classes()
	if rule != ldpc.OMS && rule != ldpc.NMS || len(classes) < 2 {
		return ""
	}
	meanDegree := func(class ldpc.Class) float64 {
		edges := 0
		for _, j := range class.Columns {
			edges += len(about.Code.Column(j))
		}
		return float64(edges) / float64(len(class.Columns))
	}
	if first := meanDegree(classes[0]); first >= highDegree && first > meanDegree(classes[len(classes)-1]) {
		return fmt.Sprintf("Warning: %s erases much of this code's unequal protection. Min-sum overrates its messages, "+
			"and a bit of %s adds up %.0f of them. Use --rule amin or spa to compare the classes.", rule, printable(classes[0].Name), first)
	}
	return ""
}

// puncturingWarning is empty unless decoding must fail at any signal level.
func puncturingWarning(code *ldpc.Code) string {
	lost := code.Unreachable()
	if lost == 0 {
		return ""
	}
	return fmt.Sprintf("Warning: even without noise, decoding cannot find %d of the %d information bits from the bits that are sent. "+
		"Send more bits, or others (for 5G NR: a larger n, or rv=0).", lost, code.K())
}
