//go:build !(amd64 || arm64) || purego

package bitmat

func unsliceVector([]byte, []uint64, int) int { return 0 }
