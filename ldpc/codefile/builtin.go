package codefile

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/standard"
)

// IsBuiltIn reports whether [Read] takes path for the name of a standard's code, valid
// or not. A file of the same name wins.
func IsBuiltIn(path string) bool {
	if !standard.IsName(path) {
		return false
	}
	// Any error counts: Windows rejects most names as malformed, not as missing.
	info, err := os.Stat(path)
	return err != nil || info.IsDir()
}

func (o Options) readBuiltIn(name string) (*ldpc.Code, error) {
	def, err := standard.Definition(name)
	if family, _, _ := strings.Cut(name, ":"); !standard.IsName(family) {
		_, notFile := os.ReadFile(name) // it may as well be a mistyped path
		return nil, errors.Join(notFile, err)
	}
	if err != nil {
		return nil, err
	}
	code, err := o.build(def)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return code, nil
}
