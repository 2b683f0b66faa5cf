//go:build !cuda

package gpu

import "github.com/uepldpc/uepldpc/ldpc"

func listDevices() ([]Device, error) { return nil, ErrNotBuilt }

func open(*ldpc.Code, ldpc.Settings, Options, ldpc.Settings) (ldpc.Decoder, error) {
	return nil, ErrNotBuilt
}

func listKernels(*ldpc.Code, ldpc.Settings, Options) ([]Kernel, error) { return nil, ErrNotBuilt }
