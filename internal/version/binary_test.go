package version

import (
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/fstest"
)

func output(t *testing.T, words ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), words[0], words[1:]...)
	command.Stderr = t.Output()
	text, err := command.Output()
	if err != nil {
		t.Fatalf("%q: %v", words, err)
	}
	return strings.TrimSpace(string(text))
}

func wantBuildOf(t *testing.T, file, got string) {
	t.Helper()
	if want := " (build " + path.Base(output(t, "go", "tool", "buildid", file)) + ")"; !strings.HasSuffix(got, want) {
		t.Errorf("got %q, want it to end in %q", got, want)
	}
}

// Go stamps a test with no commit, just as it does what "go run" builds.
func TestAnUnstampedProgramNamesItsBuild(t *testing.T) {
	program, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	wantBuildOf(t, program, String())
}

func TestALibraryNamesItselfAndNotItsHost(t *testing.T) {
	if runtime.GOOS != "linux" || os.Getenv("UEPLDPC_TEST_LIBRARY") == "" {
		t.Skip("it compiles the runtime anew, for a shared library on Linux; 'make test-c' runs it")
	}
	folder := t.TempDir()
	library, host := filepath.Join(folder, "lib version.so"), filepath.Join(folder, "host")
	if err := os.CopyFS(folder, fstest.MapFS{"host.c": {Data: []byte("void Print(void);\nint main(void) { Print(); }\n")}}); err != nil {
		t.Fatal(err)
	}
	output(t, "go", "build", "-trimpath", "-buildmode=c-shared", "-ldflags=-s -w", "-o", library, "./testdata/library")
	output(t, "cc", "-o", host, host+".c", library)
	wantBuildOf(t, library, output(t, host))
}

func TestAFileWithoutABuildIDGetsADigest(t *testing.T) {
	content := []byte(strings.Repeat("machine code", headBytes))
	file := filepath.Join(t.TempDir(), "program")
	if got := identify(file); got != "" {
		t.Errorf("an absent file is %q", got)
	}
	if err := os.WriteFile(file, content, 0o600); err != nil {
		t.Fatal(err)
	}
	if got, want := identify(file), fmt.Sprintf("sha256 %x", sha256.Sum256(content))[:len("sha256 ")+16]; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
