package matrixfile

import (
	"archive/zip"
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"io"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/uepldpc/uepldpc/ldpc/internal/npy"
)

func samples(t testing.TB, pattern string) (files [][]byte) {
	paths, _ := filepath.Glob("../../codefile/testdata/saved/" + pattern)
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, data)
	}
	if files == nil {
		t.Fatalf("no sample matches %s", pattern)
	}
	return files
}

var matHeader = []byte(strings.Repeat(" ", matHeaderBytes-4) + "\x00\x01IM")

// Writes to a buffer cannot fail.
func deflated(variable []byte) []byte {
	var packed bytes.Buffer
	w := zlib.NewWriter(&packed)
	_, _ = w.Write(variable)
	_ = w.Close()
	return append(words(miCompressed, packed.Len()), packed.Bytes()...)
}

func zipped(members map[string][]byte) []byte {
	var file bytes.Buffer
	w := zip.NewWriter(&file)
	for _, name := range slices.Sorted(maps.Keys(members)) {
		member, _ := w.CreateHeader(&zip.FileHeader{Name: name + ".npy"})
		_, _ = member.Write(members[name])
	}
	_ = w.Close()
	return file.Bytes()
}

func entries(t *testing.T, data []byte) (found [][3]float64) {
	format, ok := Detect(data)
	if !ok {
		t.Fatal("not detected")
	}
	variables, err := format.List(data, "")
	if err == nil {
		err = variables[0].Each(func(i, j int, value float64) error {
			found = append(found, [3]float64{float64(i), float64(j), value})
			return nil
		})
	}
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func TestMATAsMATLABWritesIt(t *testing.T) {
	bigEndian := func(values ...uint32) []byte {
		data, _ := binary.Append(nil, binary.BigEndian, values)
		return data
	}
	for name, data := range map[string][]byte{
		"logical bytes tagged as doubles": slices.Concat(matHeader, element(miMatrix,
			element(miUint32, words(classSparse|flagLogical, 2)), element(miInt32, words(2, 1)), element(miInt8, []byte("H")),
			element(miInt32, words(0, 1)), element(miInt32, words(0, 2)), element(9, []byte{1, 1}))),
		"big-endian doubles in a small element of int16": slices.Concat(matHeader[:matHeaderBytes-4], []byte("\x01\x00MI"),
			bigEndian(miMatrix, 48, miUint32, 8, 6, 0, miInt32, 8, 2, 1, 1<<16|miInt8, 'H'<<24, 4<<16|3, 1<<16|1)),
		"big-endian version 4": slices.Concat(bigEndian(1020, 2, 1, 0, 2), []byte("H\x00"), bigEndian(1, 1)),
	} {
		if got := entries(t, data); !slices.Equal(got, [][3]float64{{0, 0, 1}, {1, 0, 1}}) {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestLimitsHoldBeforeAllocating(t *testing.T) {
	stated := func(size int) []byte {
		return slices.Concat(matHeader, deflated(slices.Concat(words(miMatrix, size),
			element(miUint32, words(6, 0)), element(miInt32, words(1<<15, 1<<15)), element(miInt8, []byte("H")))))
	}
	var bomb bytes.Buffer
	w := zip.NewWriter(&bomb)
	header := npy.HeaderOf("|u1", "(32768, 32768)")
	member, _ := w.CreateRaw(&zip.FileHeader{Name: "H.npy", CompressedSize64: uint64(len(header)), UncompressedSize64: 1 << 30})
	_, _ = member.Write(header)
	_ = w.Close()
	for _, c := range []struct {
		data []byte
		want string
	}{
		{stated(1 << 30), "over the limit of 256 MiB"},
		{stated(1 << 27), "cut short"},
		{bomb.Bytes(), "over the limit of 256 MiB"},
		{header, "cut short"},
		{[]byte("PK\x03\x04" + strings.Repeat("PK\x01\x02", maxVariables+1)), "limit of 16384 variables"},
	} {
		var before, after runtime.MemStats
		format, _ := Detect(c.data)
		runtime.ReadMemStats(&before)
		_, err := format.List(c.data, "")
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; err == nil || !strings.Contains(err.Error(), c.want) || used > 1<<20 {
			t.Errorf("%s: got %v after %d bytes, want %q", format.Name, err, used, c.want)
		}
	}
}

func TestTheInflatedLimitIsForTheWholeFile(t *testing.T) {
	f := inflater{used: MaxInflated - 3}
	_, first := f.readAll(strings.NewReader("ab"), 2)
	if _, second := f.readAll(strings.NewReader("ab"), 2); first != nil || second == nil {
		t.Errorf("got %v, then %v", first, second)
	}
}

// checkListed wants every entry to lie inside its matrix.
func checkListed(t *testing.T, list func([]byte, string) ([]Variable, error), data []byte) {
	variables, err := list(data, "")
	if err != nil {
		return
	}
	for _, v := range variables {
		if v.Each == nil {
			continue
		}
		_ = v.Each(func(i, j int, _ float64) error {
			if i < 0 || i >= v.Rows || j < 0 || j >= v.Columns {
				t.Fatalf("(%d, %d) is outside %d by %d", i, j, v.Rows, v.Columns)
			}
			return nil
		})
	}
}

func fuzzList(f *testing.F, pattern string, list func([]byte, string) ([]Variable, error)) {
	for _, data := range samples(f, pattern) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) { checkListed(t, list, data) })
}

func FuzzNPY(f *testing.F)    { fuzzList(f, "*.npy", listNPY) }
func FuzzMAT4(f *testing.F)   { fuzzList(f, "v4*.mat", listMAT4) }
func FuzzPchk(f *testing.F)   { fuzzList(f, "*.pchk", listPchk) }
func FuzzOctave(f *testing.F) { fuzzList(f, "*.txt", listOctave) }

// FuzzMAT also compresses its input, to get past the checksum.
func FuzzMAT(f *testing.F) {
	for _, data := range samples(f, "[^v]*.mat") {
		f.Add(data[matHeaderBytes:])
		for e := (elements{rest: data[matHeaderBytes:], order: binary.LittleEndian}); len(e.rest) > 0; {
			if kind, body := e.next("a variable"); kind == miMatrix {
				f.Add(element(miMatrix, body))
			}
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		checkListed(t, listMAT, slices.Concat(matHeader, data))
		checkListed(t, listMAT, slices.Concat(matHeader, deflated(data)))
	})
}

// FuzzNPZ also reads its input as names and contents between marks, and zips those, to
// get past the checksums.
func FuzzNPZ(f *testing.F) {
	mark := []byte("\xfe\xfd")
	for _, data := range samples(f, "*.npz") {
		f.Add(data)
		r, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
		if err != nil {
			f.Fatal(err)
		}
		var parts [][]byte
		for _, file := range r.File {
			member, _ := file.Open()
			content, _ := io.ReadAll(member)
			parts = append(parts, []byte(strings.TrimSuffix(file.Name, ".npy")), content)
		}
		f.Add(bytes.Join(parts, mark))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		checkListed(t, listNPZ, data)
		members := map[string][]byte{}
		for parts := bytes.Split(data, mark); len(parts) > 1 && len(parts[0]) < maxNameBytes; parts = parts[2:] {
			members[string(parts[0])] = parts[1]
		}
		checkListed(t, listNPZ, zipped(members))
	})
}
