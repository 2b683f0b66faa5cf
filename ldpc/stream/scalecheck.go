package stream

import (
	"context"
	"math"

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
	failed, gained, err := compareScales(ctx, rescale.NewSample(decoder, columns), found.Factor)
	off := math.Abs(math.Log(found.Factor))
	beyondChance, far := off*math.Sqrt(float64(found.Wrong)) > chanceTimesRootWrong, off > math.Log(farOff)
	cured := 3*gained > failed
	var costly bool
	switch {
	case !beyondChance:
		costly = far && cured
	case 10*failed <= len(columns)/about.Code.N():
		// Failures are too rare for the opening to show a gain, which min-sum would not make.
		costly = gained > 0 || gained == 0 && about.Settings.Rule != ldpc.NMS
	default:
		// Where many frames fail, those that converge are the lucky ones, and the factor comes out high.
		costly = cured || gained > 0 && (far || found.Factor < 1)
	}
	if costly {
		check.Factor = found.Factor
	}
	return check, err
}

// compareScales counts the frames that fail as they are, and how many fewer fail with a factor.
func compareScales(ctx context.Context, sample *rescale.Sample, factor float64) (failed, gained int, err error) {
	var failures [2]int
	for i, times := range [...]float64{1, factor} {
		converged, err := sample.Decode(ctx, times)
		if err != nil {
			return 0, 0, err
		}
		for _, ok := range converged {
			if !ok {
				failures[i]++
			}
		}
	}
	return failures[0], failures[0] - failures[1], nil
}
