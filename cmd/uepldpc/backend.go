package main

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"

	"github.com/uepldpc/uepldpc/backend"
	"github.com/uepldpc/uepldpc/gpu"
	"github.com/uepldpc/uepldpc/ldpc"
)

// Each note is printed once, though a command may open many decoders.
var fallbackNote, ruleNote, puncturingNote sync.Once

func noteFallback(reason error) {
	if reason != nil && !errors.Is(reason, gpu.ErrNotBuilt) {
		fallbackNote.Do(func() { fmt.Fprintf(os.Stderr, "Note: using the CPU, as %v\n", reason) })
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
