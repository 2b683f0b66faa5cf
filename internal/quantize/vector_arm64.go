//go:build !purego

package quantize

const hasVectors = true
