//go:build !(amd64 || arm64) || purego

package cpu

import "errors"

func vectorBackends() []Backend {
	reason := errors.New("this build has no assembly")
	return []Backend{{Name: "avx2", Unavailable: reason}, {Name: "avx512", Unavailable: reason}, {Name: "neon", Unavailable: reason}}
}
