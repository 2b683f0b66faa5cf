//go:build !purego

package channel

import "testing"

func TestTwinsAgreeWithoutAVX512(t *testing.T) {
	if !useAVX512 {
		t.Skip("the other tests take this path")
	}
	useAVX512 = false
	defer func() { useAVX512 = true }()
	TestPhiloxFillEqualsItsTwin(t)
	TestTwinsAgreeOnEveryBucket(t)
}
