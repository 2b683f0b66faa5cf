package main

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"

	"github.com/uepldpc/uepldpc/backend"
	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/gpu"
	"github.com/uepldpc/uepldpc/ldpc"
)

// Each note is printed once, though a command may open many decoders.
var fallbackNote, scalarNote, ruleNote, puncturingNote sync.Once

func noteFallback(reason error) {
	if reason != nil && !errors.Is(reason, gpu.ErrNotBuilt) {
		fallbackNote.Do(func() { fmt.Fprintf(os.Stderr, "Note: using the CPU, as %v\n", reason) })
	}
}

// noteScalar speaks if the processor has a vector backend, but not for these settings.
func noteScalar(about ldpc.Description) {
	for _, b := range cpu.Backends() {
		if about.Backend == backend.Scalar && b.Name != backend.Scalar && b.Unavailable == nil {
			scalarNote.Do(func() {
				fmt.Fprintf(os.Stderr, "Note: using the slow scalar backend, as %s has no %d-bit arithmetic\n", b.Name, about.Settings.Bits)
			})
		}
	}
}

// open is the one place where the flags become a decoder.
func (o *decoderOptions) open(code *ldpc.Code) (ldpc.Decoder, error) {
	decoder, err := backend.Open(code, o.settings, backend.Options{
		Name: o.backend, Threads: o.threads, Layout: o.layout, Devices: o.devices, Kernel: o.kernel, OnFallback: noteFallback,
	})
	if err != nil {
		return nil, err
	}
	if o.backend != backend.Scalar {
		noteScalar(decoder.Describe())
	}
	if warning := minSumWarning(decoder.Describe()); warning != "" {
		ruleNote.Do(func() { fmt.Fprintln(os.Stderr, warning) })
	}
	if warning := puncturingWarning(code); warning != "" {
		puncturingNote.Do(func() { fmt.Fprintln(os.Stderr, warning) })
	}
	return decoder, nil
}

func (o *decoderOptions) insistsOnCUDA() bool {
	return o.backend == backend.CUDA || o.devices != nil || o.kernel != ""
}

// kernels lists those that the GPUs can run for a code.
func (o *decoderOptions) kernels(code *ldpc.Code) ([]gpu.Kernel, error) {
	return gpu.Kernels(code, o.settings, gpu.Options{Devices: o.devices})
}

// on returns the same options for another backend.
func (o *decoderOptions) on(name string) *decoderOptions {
	other := *o
	other.backend = name
	if name != backend.CUDA {
		other.devices, other.kernel = nil, ""
	}
	return &other
}

func parseBackend(text string) (string, error) {
	for _, name := range backend.Names() {
		if text == name {
			return name, nil
		}
	}
	return "", fmt.Errorf("use one of %s", strings.Join(backend.Names(), ", "))
}
