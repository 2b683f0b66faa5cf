//go:build !purego

package quantize

import "golang.org/x/sys/cpu"

var hasVectors = cpu.X86.HasAVX2
