package stream

import (
	"context"
	"math"
	"slices"

	"github.com/uepldpc/uepldpc/internal/rescale"
	"github.com/uepldpc/uepldpc/ldpc"
)

const (
	// Between these factors a scale costs too little to mention. Small LLRs cost more than large ones.
	harmlessFrom, harmlessTo = 0.75, 1.2
	// The logarithm of an estimate from w wrong signs has a deviation below 1.5/√w. This is four of them.
	chanceTimesRootWrong = 6
	// farOff is a factor that chance does not give, even from a single short frame.
	farOff = 4
	// checkedSamples is the size of the opening that is decoded again, in samples.
	checkedSamples = 4
)

// A ScaleCheck says whether the scale of the LLRs is why frames failed.
type ScaleCheck struct {
	// Factor, if not 0, is what the LLRs should have been multiplied by.
	Factor float64
	// Confident means that the LLRs claim a channel which the code easily decodes. If most
	// frames fail all the same, the LLRs are not what they are taken for.
	Confident bool
}

// checkScale examines the opening of a stream in which frames failed.
func checkScale(ctx context.Context, decoder ldpc.Decoder, columns []float32) (ScaleCheck, error) {
	about := decoder.Describe()
	sample := rescale.NewSample(decoder, columns[:min(len(columns), sampleFrames(about.Code)*about.Code.N())])
	check := ScaleCheck{Confident: sample.Confident()}
	found, err := sample.Estimate(ctx)
	if err != nil || found.Factor == 0 || found.Factor > harmlessFrom && found.Factor < harmlessTo {
		return check, err
	}
	failed, mended, spoiled, err := compareScales(ctx, rescale.NewSample(decoder, columns), found.Factor)
	beyondChance := math.Abs(math.Log(found.Factor))*math.Sqrt(float64(found.Wrong)) > chanceTimesRootWrong
	// Where failures are too rare to show in the opening, the estimate must speak alone.
	// It cannot for a rule that hardly minds the scale.
	rare := failed*10 <= len(columns)/about.Code.N() && about.Settings.Rule != ldpc.NMS
	// With few wrong signs to measure by, only a plain cure is evidence.
	cured := 2*mended > failed && spoiled == 0 && (found.Factor > farOff || found.Factor < 1.0/farOff)
	if beyondChance && (mended > spoiled || rare && mended == spoiled) || cured {
		check.Factor = found.Factor
	}
	return check, err
}

// compareScales counts the frames that fail as they are, and those that a factor mends and spoils.
func compareScales(ctx context.Context, sample *rescale.Sample, factor float64) (failed, mended, spoiled int, err error) {
	before, err := sample.Decode(ctx, 1)
	if err != nil {
		return 0, 0, 0, err
	}
	before = slices.Clone(before)
	after, err := sample.Decode(ctx, factor)
	for f := range before {
		switch {
		case !before[f] && after[f]:
			failed, mended = failed+1, mended+1
		case !before[f]:
			failed++
		case !after[f]:
			spoiled++
		}
	}
	return failed, mended, spoiled, err
}
