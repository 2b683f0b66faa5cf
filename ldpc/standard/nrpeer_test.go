package standard

import (
	"crypto/sha256"
	"crypto/sha3"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/uepldpc/uepldpc/internal/bitmat"
	"github.com/uepldpc/uepldpc/ldpc"
)

// onAirDigest is described in the files of digests.
func onAirDigest(t *testing.T, name string, code *ldpc.Code) string {
	t.Helper()
	const frames = 4
	words, err := code.Encode(sha3.SumSHAKE128([]byte(name), frames*code.InfoBytes()))
	if err != nil {
		t.Fatal(err)
	}
	var text []byte
	for f := range frames {
		for _, j := range code.Sent() {
			text = append(text, '0'+bitmat.Get(words[f*code.WordBytes():], j))
		}
	}
	return fmt.Sprintf("%.8x", sha256.Sum256(text))
}

// checkDigests returns how often each trait occurs in the file.
func checkDigests(t *testing.T, path string) map[string]int {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	seen := map[string]int{}
	for line := range strings.Lines(string(text)) {
		if strings.HasPrefix(line, "#") {
			continue
		}
		var name, want string
		var graph, z int
		if _, err := fmt.Sscan(line, &name, &graph, &z, &want); err != nil {
			t.Fatalf("%q: %v", line, err)
		}
		code, err := Code(name)
		if err != nil {
			t.Fatal(err)
		}
		if got := onAirDigest(t, name, code); got != want || code.Lifting() != z || code.N()-code.M() != nrGraphs[graph].systematic*z {
			t.Errorf("%s: digest %s, Z=%d, %d×%d; want %s, Z=%d, base graph %d", name, got, code.Lifting(), code.M(), code.N(), want, z, graph)
		}
		for _, trait := range append(strings.Split(name, ","), "size", fmt.Sprint("Z=", z), fmt.Sprint("repeats=", code.Repeats())) {
			seen[trait]++
		}
	}
	return seen
}

func wantTraits(t *testing.T, seen map[string]int, traits ...string) {
	t.Helper()
	sizes := 0
	for z := 2; z <= nrMaxLifting; z++ {
		sizes += min(1, seen[fmt.Sprint("Z=", z)])
	}
	if sizes != 51 {
		t.Errorf("the digests cover %d lifting sizes of 51", sizes)
	}
	for _, trait := range append(traits, "bg=1", "bg=2", "qm=2", "qm=4", "qm=6", "qm=8", "rv=1", "rv=2", "rv=3") {
		if seen[trait] == 0 {
			t.Errorf("no digest has %s", trait)
		}
	}
}

func TestNRSendsWhatSionnaSends(t *testing.T) {
	seen := checkDigests(t, "testdata/nr-sionna.txt")
	if wantTraits(t, seen); seen["size"] < 200 {
		t.Errorf("only %d sizes", seen["size"])
	}
}

func TestNRSendsWhatSrsRANSends(t *testing.T) {
	wantTraits(t, checkDigests(t, "testdata/nr-srsran.txt"), "repeats=true")
}
