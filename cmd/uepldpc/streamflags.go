package main

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/uepldpc/uepldpc/ldpc/stream"
)

const maxScale = 1e30

func oneOf[T ~string](choices ...T) func(string) (T, error) {
	return func(text string) (T, error) {
		if !slices.Contains(choices, T(text)) {
			return "", fmt.Errorf("use one of %v", choices)
		}
		return T(text), nil
	}
}

var parseLLRFormat = oneOf(stream.Float32, stream.Int8, stream.TextLLRs, stream.NPY)

func bitFormatFlag(name, what string, into *stream.BitFormat) cli.Flag {
	usage := "`FORMAT` of " + what + ": packed, unpacked (a byte for each bit), text"
	return parsedFlag(name, usage, string(stream.Packed), into, oneOf(stream.Packed, stream.Unpacked, stream.TextBits))
}

// llrFlags offers --scale auto unless auto is nil.
func llrFlags(into *stream.LLRs, auto *bool) []cli.Flag {
	return []cli.Flag{
		parsedFlag("llr", "`FORMAT` of the LLRs: f32, i8, text, npy", "by the file's extension, else f32", &into.Format, parseLLRFormat),
		scaleFlag(&into.Scale, auto),
		switchFlag("flip-sign", "a positive value stands for bit 1, as in Sionna", &into.FlipSign),
	}
}

// llrFormatOf returns the chosen format, or else that of the path's extension.
func llrFormatOf(path string, chosen stream.LLRFormat) stream.LLRFormat {
	byExtension := map[string]stream.LLRFormat{".npy": stream.NPY, ".i8": stream.Int8, ".txt": stream.TextLLRs, ".csv": stream.TextLLRs}
	return cmp.Or(chosen, byExtension[strings.ToLower(filepath.Ext(path))])
}
