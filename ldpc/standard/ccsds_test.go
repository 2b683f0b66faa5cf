package standard_test

import (
	"crypto/sha256"
	"fmt"
	"testing"

	"github.com/uepldpc/uepldpc/ldpc/standard"
)

// The digests come from the standards' generator matrices, without any use of H.
func TestCCSDSSendsTheBitsOfTheStandardsGenerators(t *testing.T) {
	var info []byte
	for i := range byte(32) {
		sum := sha256.Sum256([]byte{i})
		info = append(info, sum[:]...)
	}
	for name, want := range map[string]string{
		"ccsds:k=7154,rate=7/8": "5cff26910dbd83b3",
		"ccsds:k=7136,rate=7/8": "87b279275a6e9da6",
		"ccsds:k=64,rate=1/2":   "63b3030aa618297f",
		"ccsds:k=128,rate=1/2":  "4c916b78410a9ac3",
		"ccsds:k=256,rate=1/2":  "20b69345360a9dcd",
		"ccsds:k=1024,rate=1/2": "f3eae8e71ac0009c",
		"ccsds:k=1024,rate=2/3": "b718d13233ff4f00",
		"ccsds:k=1024,rate=4/5": "c9e4de834567a830",
		"ccsds:k=4096,rate=1/2": "8ccadc2f7cd09089",
		"ccsds:k=4096,rate=2/3": "a00ba39fd96bd15c",
		"ccsds:k=4096,rate=4/5": "7abf15f969d02901",
	} {
		code, err := standard.Code(name)
		if err != nil {
			t.Fatal(err)
		}
		word, err := code.Encode(info[:code.InfoBytes()])
		if err != nil {
			t.Fatal(err)
		}
		sent, err := code.Transmit(word)
		if got := fmt.Sprintf("%.8x", sha256.Sum256(sent)); got != want || err != nil {
			t.Errorf("%s sends %s, want %s: %v", name, got, want, err)
		}
	}
}
