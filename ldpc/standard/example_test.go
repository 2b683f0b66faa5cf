package standard_test

import (
	"fmt"
	"log"

	"github.com/uepldpc/uepldpc/ldpc/standard"
)

func ExampleCode() {
	code, err := standard.Code("ccsds:k=1024,rate=2/3")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(code.K(), code.Transmitted(), code.N(), code.Lifting())
	// Output: 1024 1536 1792 64
}
