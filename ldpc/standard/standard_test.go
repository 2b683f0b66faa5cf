package standard_test

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/standard"
)

func matrixDigest(code *ldpc.Code) string {
	h := sha256.New()
	fmt.Fprintln(h, code.N())
	for i := range code.M() {
		fmt.Fprintln(h, code.Check(i))
	}
	return fmt.Sprintf("%x", h.Sum(nil)[:8])
}

func TestEveryListedCodeIsTheStandards(t *testing.T) {
	text, err := os.ReadFile("testdata/matrices.txt")
	if err != nil {
		t.Fatal(err)
	}
	want := map[string]string{}
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		name, facts, _ := strings.Cut(strings.TrimSpace(line), " ")
		want[name] = facts
	}
	for _, family := range standard.Families() {
		if family.Parametric {
			continue
		}
		for _, name := range family.Codes {
			code, err := standard.Code(name)
			if err != nil {
				t.Fatal(err)
			}
			if got := fmt.Sprint(code.K(), code.Transmitted(), " ", matrixDigest(code)); got != want[name] || code.Name() != name {
				t.Errorf("%s is called %s and has %s, want %s", name, code.Name(), got, want[name])
			}
			delete(want, name)
			checkEncodesInformationFirst(t, code)
		}
	}
	if len(want) > 0 {
		t.Errorf("not listed: %v", want)
	}
}

func checkEncodesInformationFirst(t *testing.T, code *ldpc.Code) {
	t.Helper()
	if !slices.Equal(code.Info(), code.Sent()[:code.K()]) {
		t.Errorf("%s does not send its information first", code.Name())
	}
	info := make([]byte, code.InfoBytes())
	_, _ = rand.NewChaCha8([32]byte{}).Read(info[:code.K()/8])
	word, err := code.Encode(info)
	if err != nil || !code.IsCodeword(word) {
		t.Fatalf("%s gives no codeword: %v", code.Name(), err)
	}
	if back, err := code.Extract(word); err != nil || !bytes.Equal(back, info) {
		t.Errorf("%s loses its information: %v", code.Name(), err)
	}
}
