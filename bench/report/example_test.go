package report_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/bench/plot"
	"github.com/uepldpc/uepldpc/bench/report"
)

func Example() {
	results, err := errorrate.Read("../testdata/results-v1.json")
	if err != nil {
		log.Fatal(err)
	}
	page := report.Page{Results: []*errorrate.Results{results}, Options: plot.Options{Title: "Rate 1/2"}}
	var html strings.Builder
	if err := page.WriteHTML(&html); err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Contains(html.String(), "<h1>Rate 1/2</h1>"))
	// Output: true
}
