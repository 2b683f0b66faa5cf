package matrixfile

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/uepldpc/uepldpc/ldpc/internal/npy"
)

var realType = regexp.MustCompile(`^[<>|=]?(b1|[iu][1248]|f[248]|f12|f16)$`)

// An array is the content of a .npy file.
type array struct {
	npy.Header
	numbers // size is 0 unless the values are real
}

func parseArray(data []byte) (a array, err error) {
	if a.Header, err = npy.ReadHeader(bytes.NewReader(data)); err != nil {
		return a, err
	}
	a.data = data[a.Bytes:]
	match := realType.FindStringSubmatch(a.Type)
	if match == nil {
		return a, nil
	}
	a.kind, a.order = match[1][0], binary.LittleEndian
	a.size, _ = strconv.Atoi(match[1][1:]) // the pattern admits only digits
	if a.Type[0] == '>' {
		a.order = binary.BigEndian
	}
	if end := int64(a.Bytes) + a.Values*int64(a.size); end > int64(len(data)) {
		return a, fmt.Errorf("byte %d: the data is cut short; shape %.60s needs %d bytes", len(data), fmt.Sprint(a.Shape), end)
	} else if end < int64(len(data)) {
		return a, fmt.Errorf("byte %d: %d more bytes follow the array", end, int64(len(data))-end)
	}
	return a, nil
}

// otherKind says what an array is, unless it is a real matrix.
func otherKind(h npy.Header) string {
	switch {
	case strings.HasSuffix(h.Type, "O"):
		return "a pickled Python object (save a sparse matrix with scipy.sparse.save_npz)"
	case !realType.MatchString(h.Type):
		return fmt.Sprintf("an array of type %.24q", h.Type)
	case len(h.Shape) != 2:
		return fmt.Sprintf("a %d-dimensional array", len(h.Shape))
	case max(h.Shape[0], h.Shape[1]) > math.MaxInt32:
		return fmt.Sprintf("an oversized array, %d by %d", h.Shape[0], h.Shape[1])
	}
	return ""
}

func denseVariable(name string, data []byte) (Variable, error) {
	a, err := parseArray(data)
	v := Variable{Name: name, Kind: otherKind(a.Header), Logical: a.kind == 'b'}
	if err != nil || v.Kind != "" {
		return v, err
	}
	v.Rows, v.Columns = int(a.Shape[0]), int(a.Shape[1])
	err = v.setDense(a.numbers, a.Fortran)
	return v, err
}

func listNPY(data []byte, _ string) ([]Variable, error) {
	v, err := denseVariable("", data)
	return []Variable{v}, err
}

// An archive is a .npz file.
type archive struct {
	inflater
	members map[string]*zip.File
}

func listNPZ(data []byte, wanted string) (variables []Variable, err error) {
	if bytes.Count(data, []byte("PK\x01\x02")) > maxVariables { // before zip builds its directory
		return nil, errTooMany
	}
	zipped, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, fmt.Errorf("the directory that ends at byte %d: %w", len(data), damaged(err))
	}
	a := archive{members: map[string]*zip.File{}}
	var names []string
	room := uint64(len(data))
	for _, file := range zipped.File {
		if file.CompressedSize64 > room { // members that share bytes would multiply the work
			return nil, fmt.Errorf("member %.64q: the data is damaged: the members are larger than the file", file.Name)
		}
		room -= file.CompressedSize64
		name, ok := strings.CutSuffix(file.Name, ".npy")
		if !ok {
			return nil, fmt.Errorf("member %.64q is not a .npy file; if this is a zip archive or a spreadsheet, unpack it or save it as CSV", file.Name)
		}
		if a.members[name] != nil {
			return nil, fmt.Errorf("member %.64q is there twice", file.Name)
		}
		a.members[name], names = file, append(names, name)
	}
	if a.isSparse() {
		v, err := a.sparse()
		return []Variable{v}, err
	}
	for _, name := range names {
		v, err := a.dense(name, wanted)
		if err != nil {
			return nil, fmt.Errorf("member %.64q: %w", name+".npy", err)
		}
		variables = append(variables, v)
	}
	return variables, nil
}

// dense inflates no more than the header of what cannot be H.
func (a *archive) dense(name, wanted string) (Variable, error) {
	if wanted != "" && name != wanted {
		return Variable{Name: name}, nil
	}
	r, err := a.members[name].Open()
	if err != nil {
		return Variable{}, damaged(err)
	}
	defer func() { _ = r.Close() }()
	const headBytes = 512 // holds the header of any matrix that NumPy writes
	header, err := npy.ReadHeader(io.LimitReader(r, headBytes))
	if kind := otherKind(header); err == nil && kind != "" && a.members[name].UncompressedSize64 > 1<<20 {
		return Variable{Name: name, Kind: kind}, nil
	}
	data, err := a.read(name)
	if err != nil {
		return Variable{}, err
	}
	if recordType.Match(data[:min(len(data), headBytes)]) {
		return Variable{Name: name, Kind: "an array of records"}, nil
	}
	return denseVariable(name, data)
}

var recordType = regexp.MustCompile(`'descr': \[`)

func (a *archive) read(name string) ([]byte, error) {
	file := a.members[name]
	if file == nil {
		return nil, errors.New("it is missing")
	}
	r, err := file.Open()
	if err != nil {
		return nil, damaged(err)
	}
	defer func() { _ = r.Close() }()
	return a.readAll(r, file.UncompressedSize64)
}
