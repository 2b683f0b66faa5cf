package codefile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/uepldpc/uepldpc/ldpc/standard"
)

func TestAFileWinsOverAName(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a file's name cannot hold a colon")
	}
	t.Chdir(t.TempDir())
	const name = "ccsds:n=128"
	must(t, os.Mkdir(name, 0o700))
	if code, err := Read(name); err != nil || code.N() != 128 {
		t.Errorf("a folder hides the name: %v", err)
	}
	must(t, os.Remove(name))
	other, err := Read("ccsds:n=256")
	must(t, err)
	for _, path := range []string{name, "C:x", `C:\x`, "run:1"} {
		must(t, Write(path, other))
		if code, err := Read(path); err != nil || code.N() != 256 {
			t.Errorf("%s is not read as a file: %v", path, err)
		}
	}
}

func TestAnUnknownFamilyIsAlsoAMissingFile(t *testing.T) {
	t.Chdir(t.TempDir())
	for path, isName := range map[string]bool{"run:1": true, "C:missing": false} {
		if _, err := Read(path); !errors.Is(err, fs.ErrNotExist) || errors.Is(err, standard.ErrInvalidName) != isName {
			t.Errorf("%s: %v", path, err)
		}
	}
}

func TestStandardCodesSurviveTheirFiles(t *testing.T) {
	for name, extension := range map[string]string{
		"wimax:n=576,rate=1/2": ".alist", "dvbs2:n=16200,rate=1/2": ".alist", "ccsds:k=64,rate=1/2": ".mtx",
		"ccsds:k=1024,rate=1/2": ".qc", "ccsds:k=7136,rate=7/8": ".json",
	} {
		code, err := Read(name)
		must(t, err)
		path := filepath.Join(t.TempDir(), "code"+extension)
		must(t, Write(path, code))
		if back, err := Read(path); err != nil || back.Hash() != code.Hash() {
			t.Errorf("%s changes in a %s file: %v", name, extension, err)
		}
	}
}

func TestAnAlistOmitsTheSubcode(t *testing.T) {
	code, err := Read("ccsds:n=8176")
	must(t, err)
	path := filepath.Join(t.TempDir(), "c2.alist")
	if omitted, err := Omitted(path, code); err != nil || !slices.Contains(omitted, "subcode") {
		t.Errorf("omitted %v: %v", omitted, err)
	}
	must(t, Write(path, code))
	back, err := Read(path)
	must(t, err)
	if back.K() != 7156 || back.Rank() != 1020 || code.Rank() != 1020 {
		t.Errorf("k = %d and rank %d, from rank %d", back.K(), back.Rank(), code.Rank())
	}
}
