//go:build cgo

package main

import (
	"fmt"
	"unsafe"

	"github.com/uepldpc/uepldpc/cmd/libuepldpc/internal/onair"
	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/codefile"
)

// A request is a call of the Python package for which speed does not matter. Its arguments
// and its answer are JSON.
type request struct {
	handle    uint64
	arguments string
	data      []byte
}

type object = map[string]any

func (r request) serve(name string) (any, error) {
	switch name {
	case "code":
		return on(r, "code", describeCode)
	case "checks":
		return on(r, "code", func(code *loadedCode, _ struct{}) (any, error) { return code.Definition().Checks, nil })
	case "save":
		return on(r, "code", saveCode)
	case "crc":
		return on(r, "code", r.writeCRCs)
	case "decoder":
		return on(r, "decoder", describeDecoder)
	case "scale":
		return on(r, "decoder", r.estimateScale)
	case "design":
		return r.startDesign()
	case "ber":
		return on(r, "decoder", startErrorRates)
	case "wait":
		return on(r, "job", (*job).wait)
	}
	return nil, fmt.Errorf("unknown request %q", name)
}

// on gives a request's object and arguments to the function that serves it.
func on[T, Arguments any](r request, kind string, serve func(T, Arguments) (any, error)) (any, error) {
	target, err := lookUp[T](r.handle, kind)
	if err != nil {
		return nil, err
	}
	var arguments Arguments
	if err := parseOptions(r.arguments, &arguments); err != nil {
		return nil, err
	}
	return serve(target, arguments)
}

func describeCode(code *loadedCode, _ struct{}) (any, error) {
	def := code.Definition()
	return object{
		"name": def.Name, "hash": code.Hash(), "columns": def.N, "lifting": code.Lifting(), "classes": def.Classes,
		"info": def.Info, "sent": code.Sent(), "design": def.Design, "hint": code.hint,
	}, nil
}

// Paths are bytes, since JSON would change a name that is not UTF-8.
func saveCode(code *loadedCode, to struct{ Path []byte }) (any, error) {
	if err := codefile.Write(string(to.Path), code.Code); err != nil {
		return nil, err
	}
	return codefile.Omitted(string(to.Path), code.Code)
}

func (r request) writeCRCs(code *loadedCode, of struct {
	Class string
	CRC   ldpc.CRC
}) (any, error) {
	block, err := code.Block(of.Class, of.CRC)
	if err != nil {
		return nil, err
	}
	return nil, onair.WriteCRCs(code.Code, block, r.data)
}

func describeDecoder(decoder *onair.Decoder, _ struct{}) (any, error) {
	about := decoder.Describe()
	return object{
		"settings": about.Settings, "summary": about.Settings.String(), "backend": about.Backend, "hardware": about.Hardware,
		"threads": about.Threads, "step": about.Settings.Step(), "integer_limit": decoder.IntegerLimit(),
	}, nil
}

func (r request) estimateScale(decoder *onair.Decoder, _ struct{}) (any, error) {
	found, err := decoder.EstimateScale(view[float32](unsafe.Pointer(unsafe.SliceData(r.data)), len(r.data)/4))
	return found, failedUnlessInvalid(err)
}
