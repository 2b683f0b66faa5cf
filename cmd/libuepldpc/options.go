//go:build cgo

package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/uepldpc/uepldpc/backend"
	"github.com/uepldpc/uepldpc/cmd/internal/codeoptions"
	"github.com/uepldpc/uepldpc/cmd/libuepldpc/internal/onair"
	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/gpu"
	"github.com/uepldpc/uepldpc/ldpc"
)

// parseOptions refuses unknown keys. Empty text holds no options.
func parseOptions(text string, into any) error {
	reader := json.NewDecoder(strings.NewReader(cmp.Or(strings.TrimSpace(text), "{}")))
	reader.DisallowUnknownFields()
	reader.UseNumber()
	err := reader.Decode(into)
	if mistyped, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && mistyped.Field != "" {
		return fmt.Errorf("option %s: got %s, want %s", strings.TrimPrefix(mistyped.Field, "Settings."), mistyped.Value, mistyped.Type.Kind())
	}
	if err == nil && reader.InputOffset() < int64(len(strings.TrimSpace(text))) {
		err = errors.New("text follows the JSON object")
	}
	if err != nil {
		return fmt.Errorf("options: %w", err)
	}
	return nil
}

type loadedCode struct {
	*ldpc.Code
	hint string
}

var flagName = regexp.MustCompile(`(^| )--(classes|puncture|shorten|info|lifting|fit-shifts|variable|alist-order)\b`)

// withoutFlags spells the command's flags as options.
func withoutFlags(message string) string {
	return flagName.ReplaceAllStringFunc(message, strings.NewReplacer("--", "option ", "-", "_").Replace)
}

// reworded keeps an error's kind under another text.
type reworded struct {
	text  string
	cause error
}

func (r reworded) Error() string { return r.text }
func (r reworded) Unwrap() error { return r.cause }

func loadCode(text string, read func(*codeoptions.Options) (*ldpc.Code, error)) (*loadedCode, error) {
	var given map[string]any
	if err := parseOptions(text, &given); err != nil {
		return nil, err
	}
	var options codeoptions.Options
	for _, name := range slices.Sorted(maps.Keys(given)) {
		switch value := given[name].(type) {
		case string, json.Number:
			if err := options.Set(strings.ReplaceAll(name, "_", "-"), fmt.Sprint(value)); err != nil {
				return nil, fmt.Errorf("option %s: %w", name, err)
			}
		default:
			return nil, fmt.Errorf("option %s must be a string or a number", name)
		}
	}
	code, err := read(&options)
	if err != nil {
		return nil, reworded{withoutFlags(err.Error()), err}
	}
	return &loadedCode{code, withoutFlags(options.Hint)}, nil
}

var retries = map[string]ldpc.Retry{"": ldpc.RetryKeepingCertain, "saturated": ldpc.RetryKeepingCertain, "never": ldpc.RetryNever}

func openDecoder(code *ldpc.Code, text string) (*onair.Decoder, error) {
	var o struct {
		ldpc.Settings
		Backend string     `json:"backend"`
		Threads int        `json:"threads"`
		Layout  cpu.Layout `json:"layout"`
		Devices []int      `json:"devices"`
		Kernel  gpu.Kernel `json:"kernel"`
		Retry   string     `json:"retry"`
	}
	var given map[string]any
	if err := cmp.Or(parseOptions(text, &o), parseOptions(text, &given)); err != nil {
		return nil, err
	}
	// Go would take a 0 for the default.
	for _, name := range []string{"iterations", "bits", "offset", "factor", "threads"} {
		if number, ok := given[name].(json.Number); ok {
			if value, _ := number.Float64(); value <= 0 {
				return nil, fmt.Errorf("option %s must be above 0", name)
			}
		}
	}
	retry, known := retries[o.Retry]
	if !known {
		return nil, fmt.Errorf("option retry is %q; use saturated or never", o.Retry)
	}
	decoder, err := backend.Open(code, o.Settings, backend.Options{Name: o.Backend, Threads: o.Threads, Layout: o.Layout, Devices: o.Devices, Kernel: o.Kernel})
	if err != nil {
		return nil, failedUnlessInvalid(err)
	}
	return onair.NewDecoder(decoder, retry), nil
}
