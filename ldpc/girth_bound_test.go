package ldpc

import "testing"

func TestGirthSearchIsCutOff(t *testing.T) {
	// A ring of six edges, and apart from it one of four.
	code, err := NewCode(Definition{N: 6, Checks: [][]int{{0, 1}, {1, 2}, {0, 2}, {3, 4}, {3, 4, 5}}})
	if err != nil {
		t.Fatal(err)
	}
	if girth, exact := code.girthWithin(1); girth != 6 || exact {
		t.Errorf("cut off: got %d, %v", girth, exact)
	}
	if girth, exact := code.BoundedGirth(); girth != 4 || !exact {
		t.Errorf("whole: got %d, %v", girth, exact)
	}
}
