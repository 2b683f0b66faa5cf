package chart

import (
	"bytes"
	"slices"
	"testing"

	"github.com/uepldpc/uepldpc/internal/testing/testcode"
)

func TestMatrixPictureShowsEachEntry(t *testing.T) {
	code := testcode.Irregular(t, 1, 40, 20, 8)
	picture, cell := matrixPicture(code), matrixWidth/code.N()
	for c, class := range code.Classes() {
		for _, j := range class.Columns {
			for i := range code.M() {
				want := uint8(paperInk)
				if slices.Contains(code.Column(j), i) {
					want = classInk(c)
				}
				if got := picture.ColorIndexAt(j*cell+cell/2, stripHeight+stripGap+i*cell+cell/2); got != want {
					t.Fatalf("row %d, column %d has ink %d, want %d", i, j, got, want)
				}
			}
		}
	}
}

func TestMatrixFilesStaySmall(t *testing.T) {
	code := testcode.Staircase(t, 1, 64800, 32400)
	for format, mark := range map[string]string{"png": "IDAT", "svg": "<image", "pdf": "/Subtype /Image"} {
		var file bytes.Buffer
		if err := Matrix(&file, format, code); err != nil || file.Len() > 400_000 || !bytes.Contains(file.Bytes(), []byte(mark)) {
			t.Errorf("%s: %d bytes, %v", format, file.Len(), err)
		}
	}
}
