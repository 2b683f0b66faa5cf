// Picture sends a picture through a noisy channel in a coarse and a fine layer, once with the
// code of examples/tuned-qc.toml and once with 5G NR, and draws what arrives side by side.
//
//	go run ./examples/picture -ebn0 0.8 -o picture.png
//
// Each tile of the picture takes one frame. Its coarse layer is the block of class C1 and its fine
// layer that of C2, each with a CRC. Both codes carry the same blocks and meet the same noise.
package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"image/png"
	"log"
	"math"
	"os"

	"github.com/uepldpc/uepldpc/ldpc"
)

func main() {
	log.SetFlags(0)
	ebn0 := flag.Float64("ebn0", 0.8, "Eb/N0 in dB")
	seed := flag.Uint64("seed", 1, "the seed of the noise")
	output := flag.String("o", "picture.png", "the PNG file to write")
	flag.Parse()
	if flag.NArg() > 0 || !(math.Abs(*ebn0) <= 100) {
		flag.Usage()
		os.Exit(2)
	}
	ours, nr, err := codes(context.Background())
	if err == nil {
		err = run(context.Background(), ours, nr, *ebn0, *seed, *output)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, ours, nr *ldpc.Code, ebn0 float64, seed uint64, output string) error {
	sent := split(scene())
	withOurs, oursErr := send(ctx, ours, sent, ebn0, seed)
	withNR, nrErr := send(ctx, nr, sent, ebn0, seed)
	if err := errors.Join(oursErr, nrErr); err != nil {
		return err
	}
	panels := []panel{
		{join(sent), "Sent", fmt.Sprintf("%d tiles, a frame each; BPSK at Eb/N0 = %g dB", len(sent), ebn0)},
		{join(withOurs), "Unequal protection: " + ours.Name(), describe(withOurs)},
		{join(withNR), "5G NR: " + nr.Name(), describe(withNR)},
	}
	for _, p := range panels {
		fmt.Printf("%s\n  %s\n", p.title, p.note)
	}
	sheet, err := sideBySide(panels, "A tile without its fine layer (C2) is blurred. One without its coarse layer (C1) is lost, and black.")
	if err != nil {
		return err
	}
	var file bytes.Buffer
	if err := png.Encode(&file, sheet); err != nil {
		return err
	}
	return os.WriteFile(output, file.Bytes(), 0o666)
}

func describe(tiles []tile) string {
	return fmt.Sprintf("Blocks lost: %d coarse and %d fine, of %d each", lost(tiles, coarse), lost(tiles, fine), len(tiles))
}

func lost(tiles []tile, layer int) (blocks int) {
	for _, t := range tiles {
		if t[layer] == nil {
			blocks++
		}
	}
	return blocks
}
