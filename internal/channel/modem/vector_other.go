//go:build !(amd64 || arm64) || purego

package modem

func availableRoutines() []*routines { return nil }
