package frameio

import (
	"errors"
	"regexp"
	"slices"

	"github.com/uepldpc/uepldpc/ldpc/internal/npy"
)

var signedType = regexp.MustCompile(`^([<>](f[248]|i[1248])|\|i1)$`)

// readHeader accepts a .npy array whose frames follow each other in the file.
func (b *binaryLLRs) readHeader(size int) error {
	header, err := npy.ReadHeader(b.in)
	switch {
	case errors.Is(err, npy.ErrInvalid):
		return malformed("%v", err)
	case err != nil:
		return err
	case !signedType.MatchString(header.Type):
		return malformed("the array's type is %.20q; LLRs must be float16, 32 or 64, or int8, 16, 32 or 64", header.Type)
	}
	b.of = valueType{float: header.Type[1] == 'f', bytes: int(header.Type[2] - '0')}
	b.of.bigEndian = header.Type[0] == '>' && b.of.bytes > 1
	b.offset, b.left = int64(header.Bytes), header.Values

	axes := slices.DeleteFunc(slices.Clone(header.Shape), func(length int64) bool { return length == 1 })
	if len(axes) < 2 {
		return nil
	}
	first, last := axes[0] == int64(size), axes[len(axes)-1] == int64(size)
	switch {
	case last && header.Fortran:
		return malformed("the array is in Fortran order, so its frames are interleaved; save numpy.ascontiguousarray(a)")
	case last, first && header.Fortran && len(axes) == 2:
		return nil
	case first:
		return malformed("the array's shape is %v, with frames in columns; save numpy.ascontiguousarray(a.T)", header.Shape)
	}
	return malformed("the array's shape is %v, but a frame has %d transmitted bits; it must be 1-D or frames by %[2]d", header.Shape, size)
}
