//go:build !purego

package modem

import "golang.org/x/sys/cpu"

// availableRoutines lists the sets that can run, the fastest first.
func availableRoutines() (sets []*routines) {
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512BW {
		sets = append(sets, avx512)
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		sets = append(sets, avx2)
	}
	return sets
}
