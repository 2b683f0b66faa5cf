//go:build !purego

package modem

func availableRoutines() []*routines { return []*routines{neon} }
