package plot_test

import (
	"bytes"
	"fmt"
	"log"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/bench/plot"
)

func ExampleErrorRates() {
	results, err := errorrate.Read("../testdata/results-v1.json")
	if err != nil {
		log.Fatal(err)
	}
	var pdf bytes.Buffer
	if err := plot.ErrorRates(&pdf, "pdf", []*errorrate.Results{results}, plot.Options{FER: true}); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4s\n", pdf.Bytes())
	// Output: %PDF
}
