//go:build cuda

package testdriver

import (
	"cmp"
	"crypto/sha256"
	"embed"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
)

//go:embed emulator
var sources embed.FS

const libraryName = "libcuda.so.1"

// -Bsymbolic keeps calls inside the library away from a program's own cu* symbols.
const compilerFlags = "-std=c++17 -O2 -Wall -Wextra -shared -fPIC -pthread -fvisibility=hidden -Wl,-Bsymbolic"

var buildOnce = sync.OnceValues(build)

// Library returns the path of the test driver, and compiles it unless the
// user's cache holds a build of the same sources.
func Library() (string, error) {
	path, err := buildOnce()
	if err != nil {
		return "", fmt.Errorf("building the test driver: %w", err)
	}
	return path, nil
}

func build() (string, error) {
	command := strings.Fields(cmp.Or(os.Getenv("CXX"), "c++") + " " + compilerFlags)
	names, err := fs.Glob(sources, "emulator/*")
	if err != nil {
		return "", err
	}
	digest := sha256.New()
	digest.Write(fmt.Append(nil, runtime.GOARCH, command))
	for _, name := range names {
		text, err := sources.ReadFile(name)
		if err != nil {
			return "", err
		}
		digest.Write(append([]byte(name), text...))
		if filepath.Ext(name) == ".cc" {
			command = append(command, "-include", name) // one translation unit compiles faster
		}
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		cache = os.TempDir()
	}
	path := filepath.Join(cache, "uepldpc", fmt.Sprintf("testdriver-%x", digest.Sum(nil)[:8]), libraryName)
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	return path, compile(command, path)
}

// compile renames the finished library into place, because the tests of
// several packages may build it at once.
func compile(command []string, path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o750); err != nil {
		return err
	}
	work, err := os.MkdirTemp(filepath.Dir(path), "build")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(work) }()
	if err := os.CopyFS(work, sources); err != nil {
		return err
	}
	compiler := exec.Command(command[0], append(command[1:], "-x", "c++", os.DevNull, "-o", libraryName)...)
	compiler.Dir = work
	if output, err := compiler.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", command[0], err, output)
	}
	return os.Rename(filepath.Join(work, libraryName), path)
}
