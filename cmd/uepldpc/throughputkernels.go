package main

import (
	"fmt"
	"io"
	"slices"

	"github.com/uepldpc/uepldpc/bench/throughput"
	"github.com/uepldpc/uepldpc/gpu"
	"github.com/uepldpc/uepldpc/ldpc"
)

// everyKernel stands for the automatic choice and each other kernel that applies.
const everyKernel gpu.Kernel = "all"

func parseKernelOrAll(text string) (gpu.Kernel, error) {
	if gpu.Kernel(text) == everyKernel {
		return everyKernel, nil
	}
	kernel, err := parseKernel(text)
	if err != nil {
		return "", fmt.Errorf("%w, or %s", err, everyKernel)
	}
	return kernel, nil
}

func (o *throughputCases) openForKernels(code *ldpc.Code, options decoderOptions) (decoders []ldpc.Decoder, err error) {
	kernels := orDefault(o.kernels, "")
	all := slices.Contains(kernels, everyKernel)
	if all {
		if kernels, err = options.kernels(code); err != nil {
			return nil, err
		}
		kernels = slices.Insert(kernels, 0, "")
	}
	for i, kernel := range kernels {
		if all && i > 0 && string(kernel) == decoders[0].Describe().Kernel {
			continue
		}
		options.kernel = kernel
		decoder, err := options.open(code)
		if err != nil {
			return decoders, err
		}
		decoders = append(decoders, decoder)
	}
	return decoders, nil
}

// printKernelChoices says how each automatic choice fared. scripts/gpu-report.sh looks for its words.
func printKernelChoices(w io.Writer, r *throughput.Report) error {
	var text []byte
	for _, rival := range r.KernelRivals() {
		verdict, doubt := "the fastest", ""
		if rival.Ratio > 1 {
			verdict = "NOT the fastest"
		}
		if rival.Low <= 1 && rival.High > 1 {
			doubt = ", but the repeats disagree"
		}
		text = fmt.Appendf(text, "\nThe automatic choice was %s for %s: kernel %s is %.2f times as fast%s.",
			verdict, r.Results[rival.Baseline], r.Results[rival.Case].Kernel, rival.Ratio, doubt)
	}
	if text == nil {
		return nil
	}
	_, err := fmt.Fprintf(w, "%s\n", text)
	return err
}
