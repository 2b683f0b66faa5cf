package main

import (
	"bytes"
	"image/png"
	"os"
	"path/filepath"
	"testing"

	"github.com/uepldpc/uepldpc/ldpc"
)

func TestPicture(t *testing.T) {
	ours, nr, err := codes(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if ours.K() != nr.K() || ours.Transmitted() != nr.Transmitted() {
		t.Fatal("the codes differ in size")
	}
	t.Run("what passes is right, and the coarse layer is safer", func(t *testing.T) { checkBlocks(t, ours, nr) })
	t.Run("a good channel gives three equal panels", func(t *testing.T) { checkPanels(t, ours, nr) })
}

func checkBlocks(t *testing.T, ours, nr *ldpc.Code) {
	sent := split(scene())
	coarseLost := func(code *ldpc.Code, ebn0 float64) int {
		received, err := send(t.Context(), code, sent, ebn0, 1)
		if err != nil {
			t.Fatal(err)
		}
		for i, tile := range received {
			for layer, got := range tile {
				if got != nil && !bytes.Equal(got, sent[i][layer]) {
					t.Fatalf("%s: layer %d of tile %d is wrong", code.Name(), layer, i)
				}
			}
		}
		return lost(received, coarse)
	}
	if got := coarseLost(ours, 3) + coarseLost(nr, 3); got > 0 {
		t.Errorf("a good channel lost %d blocks", got)
	}
	// At most 27 and about 53 are expected: three standard deviations apart.
	if withOurs, withNR := coarseLost(ours, 0.8), coarseLost(nr, 0.8); withOurs >= withNR {
		t.Errorf("ours lost %d coarse blocks, and NR %d", withOurs, withNR)
	}
}

func checkPanels(t *testing.T, ours, nr *ldpc.Code) {
	path := filepath.Join(t.TempDir(), "picture.png")
	if err := run(t.Context(), ours, nr, 3, 1, path); err != nil {
		t.Fatal(err)
	}
	file, _ := os.ReadFile(path)
	sheet, err := png.Decode(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	want := join(split(scene())).At(100, 50)
	for i := range 3 {
		if got := sheet.At(margin+i*(zoom*width+margin)+zoom*100, margin+line+zoom*50); got != want {
			t.Errorf("panel %d has %v, want %v", i, got, want)
		}
	}
}
