package matrixfile

import (
	"archive/zip"
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"io"
	"slices"

	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/internal/npy"
)

func words(values ...int) []byte {
	data := make([]byte, 0, 4*len(values))
	for _, value := range values {
		data = binary.LittleEndian.AppendUint32(data, uint32(value))
	}
	return data
}

// compress lays out rows as CSR does, or columns as CSC does.
func compress(lines [][]int) (starts, indices, ones []byte) {
	starts = words(0)
	for _, line := range lines {
		indices = append(indices, words(line...)...)
		starts = append(starts, words(len(indices)/4)...)
	}
	return starts, indices, bytes.Repeat([]byte{1}, len(indices)/4)
}

// WriteNPZ writes H as scipy.sparse.save_npz does a CSR matrix of uint8.
func WriteNPZ(w io.Writer, code *ldpc.Code) error {
	starts, indices, ones := compress(code.Definition().Checks)
	vector := func(length int) string { return fmt.Sprintf("(%d,)", length) }
	zipped := zip.NewWriter(w)
	for _, member := range []struct {
		name, kind, shape string
		data              []byte
	}{
		{"indices", "<i4", vector(len(ones)), indices},
		{"indptr", "<i4", vector(code.M() + 1), starts},
		{"format", "|S3", "()", []byte("csr")},
		{"shape", "<i4", vector(2), words(code.M(), code.N())},
		{"data", "|u1", vector(len(ones)), ones},
	} {
		const firstDay = 1<<5 | 1                                                                                                  // 1 January 1980, so that the bytes follow from H alone
		file, err := zipped.CreateHeader(&zip.FileHeader{Name: member.name + ".npy", Method: zip.Deflate, ModifiedDate: firstDay}) //nolint:staticcheck // Modified would add a field
		if err != nil {
			return err
		}
		if _, err := file.Write(append(npy.HeaderOf(member.kind, member.shape), member.data...)); err != nil {
			return err
		}
	}
	return zipped.Close()
}

func element(kind int, parts ...[]byte) []byte {
	data := slices.Concat(parts...)
	return slices.Concat(words(kind, len(data)), data, make([]byte, -len(data)&(tagBytes-1)))
}

// WriteMAT writes a MAT-file of version 7 with H as a sparse logical matrix, which is
// what MATLAB's ldpcEncoderConfig takes.
func WriteMAT(w io.Writer, code *ldpc.Code) error {
	columns := make([][]int, code.N())
	for i := range code.M() {
		for _, j := range code.Check(i) {
			columns[j] = append(columns[j], i)
		}
	}
	starts, rows, ones := compress(columns)
	var packed bytes.Buffer
	stream := zlib.NewWriter(&packed)
	if _, err := stream.Write(element(miMatrix,
		element(miUint32, words(classSparse|flagLogical, max(len(ones), 1))), element(miInt32, words(code.M(), code.N())),
		element(miInt8, []byte("H")), element(miInt32, rows), element(miInt32, starts), element(miUint8, ones))); err != nil {
		return err
	}
	if err := stream.Close(); err != nil {
		return err
	}
	header := fmt.Appendf(nil, "%-116s\x00\x00\x00\x00\x00\x00\x00\x00\x00\x01IM", "MATLAB 5.0 MAT-file, written by uepldpc")
	_, err := w.Write(slices.Concat(header, words(miCompressed, packed.Len()), packed.Bytes()))
	return err
}
