package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/uepldpc/uepldpc/ldpc/stream"
)

func scaleFlag(into *float64, auto *bool) cli.Flag {
	const shownDefault = "1/5 for int8, else 1"
	usage, number := "the `LLR` that a stored 1 stands for", positive(maxScale)
	if auto == nil {
		return parsedFlag("scale", usage, shownDefault, into, number)
	}
	return parsedFlag("scale", usage+", or auto to estimate it", shownDefault, into, func(text string) (float64, error) {
		if *auto = text == "auto"; *auto {
			return 0, nil
		}
		scale, err := number(text)
		if err != nil {
			return 0, fmt.Errorf("%w, or auto", err)
		}
		return scale, nil
	})
}

type scaleReport struct {
	Scale    float64 `json:"scale,omitempty"`
	Measured bool    `json:"scale_measured,omitempty"`
}

func foundScale(found stream.ScaleEstimate) string {
	switch {
	case found.Scale == 0:
		return "Found no scale, and kept the default: the first frames are missing, mostly erased or all certain."
	case !found.Measured:
		return fmt.Sprintf("Chose --scale %g to suit the code: the first frames were too clean or too noisy to measure it.", found.Scale)
	}
	return fmt.Sprintf("Estimated --scale %g from the first frames.", found.Scale)
}

// scaleSuspicion is an item in the list of causes for which nearly every frame fails.
func scaleSuspicion(s stream.Summary) string {
	if !s.Misscaled.Confident {
		return ""
	}
	return "the scale (--scale must turn a value into 2y/σ²), "
}

func scaleWarnings(s stream.Summary) []string {
	times, size := s.Misscaled.Factor, "small"
	switch {
	case times == 0 || s.Resembles != "":
		return nil
	case times < 1:
		times, size = 1/times, "large"
	}
	return []string{fmt.Sprintf("the LLRs seem %.3g times too %s, which costs frames. Try --scale auto", times, size)}
}
