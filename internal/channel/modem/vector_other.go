//go:build !amd64 || purego

package modem

func availableRoutines() []*routines { return nil }
