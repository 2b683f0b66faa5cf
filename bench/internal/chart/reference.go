package chart

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/uepldpc/uepldpc/bench/internal/aff3ct"
	"github.com/uepldpc/uepldpc/bench/internal/curves"
	"github.com/uepldpc/uepldpc/bench/internal/interval"
	"github.com/uepldpc/uepldpc/internal/textio"
)

// A Reference holds the error rates of the information bits from another program.
type Reference struct {
	Name string
	// Command and Version say what made it, if that is known.
	Command, Version string
	Points           []ReferencePoint
}

// A ReferencePoint holds the rates at one Eb/N0. They are 0 without errors.
type ReferencePoint struct {
	EbN0                float64 // in dB
	Frames, FrameErrors int64
	BER, FER            float64
	Partial             bool // cut short by a time limit or by the user
}

// Bound is the upper end of both rates' 95% intervals, for a point without errors.
func (p ReferencePoint) Bound() float64 { return -math.Expm1(math.Log(0.025) / float64(p.Frames)) }

// datum has no interval, since the program does not tell how the wrong bits fall on frames.
// With too few errors it has only the bound of the FER, which holds for the BER too.
func (p ReferencePoint) datum(rate float64) datum {
	if rate == 0 {
		return datum{x: p.EbN0, high: p.Bound()}
	}
	// A caller may leave FrameErrors out.
	if failed := float64(p.FrameErrors); failed > 0 && failed < curves.EnoughErrors && p.FrameErrors <= p.Frames {
		_, _, high := interval.Estimate(float64(p.Frames), failed, failed, 1)
		return datum{x: p.EbN0, high: max(high, rate)}
	}
	return datum{p.EbN0, rate, rate, rate}
}

// ReadAFF3CT is documented in package plot.
func ReadAFF3CT(path string) (Reference, error) {
	const maxBytes = 128 << 20 // a long run prints two progress lines a second
	file, err := os.Open(path)
	if err != nil {
		return Reference{}, err
	}
	defer func() { _ = file.Close() }() // only read from
	text, err := io.ReadAll(io.LimitReader(textio.NewReader(file), maxBytes+1))
	if err != nil {
		return Reference{}, err
	}
	if len(text) > maxBytes {
		return Reference{}, fmt.Errorf("%s: the file is larger than %d MB", path, maxBytes>>20)
	}
	curve, err := aff3ct.ReadCurve(string(text))
	if err != nil {
		return Reference{}, fmt.Errorf("%s: %w", path, err)
	}
	name := cmp.Or(curve.Title, strings.ToValidUTF8(strings.TrimSuffix(filepath.Base(path), ".txt"), "?"))
	reference := Reference{Name: strings.Join(append([]string{"AFF3CT " + name}, curve.Conditions...), ", "), Command: curve.Command, Version: curve.Version}
	for _, p := range curve.Points {
		reference.Points = append(reference.Points, ReferencePoint(p))
	}
	return reference, nil
}

func checkReferences(references []Reference) error {
	isRate := func(rate float64) bool { return rate == 0 || rate >= 1e-300 && rate <= 1 }
	for _, r := range references {
		if len(r.Points) == 0 {
			return errors.New("a reference has no points")
		}
		for _, p := range r.Points {
			if !(math.Abs(p.EbN0) <= 1000) || p.Frames < 1 || !isRate(p.BER) || !isRate(p.FER) {
				return fmt.Errorf("reference %q has the impossible point %+v", r.Name, p)
			}
		}
	}
	return nil
}
