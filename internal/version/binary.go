package version

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"reflect"
	"regexp"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
)

// headBytes is twice what "go tool buildid" reads of a file before it seeks.
const headBytes = 64 << 10

// buildID matches Go's build ID, in an ELF note or at the start of the machine code. Its last
// part is a hash of the whole file.
var buildID = regexp.MustCompile(`(?:Go\x00\x00|Go build ID: ")(?:[\w-]{20}/){3}([\w-]{20})`)

// identify names the content of a binary file, or returns "" if it cannot be read.
func identify(path string) string {
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }()
	digest := sha256.New()
	head, err := io.ReadAll(io.TeeReader(io.LimitReader(file, headBytes), digest))
	if err != nil {
		return ""
	}
	if found := buildID.FindSubmatch(head); found != nil {
		return "build " + string(found[1])
	}
	if _, err := io.Copy(digest, file); err != nil {
		return ""
	}
	return fmt.Sprintf("sha256 %.8x", digest.Sum(nil))
}

// ownFile returns the file that holds this code, or "". For a shared library that is not
// the executable, which may be Python.
func ownFile(build *debug.BuildInfo) string {
	if build != nil && slices.ContainsFunc(build.Settings, makesLibrary) {
		maps, _ := os.ReadFile("/proc/self/maps")
		return mappedAt(string(maps), reflect.ValueOf(identify).Pointer())
	}
	if runtime.GOOS == "linux" {
		return "/proc/self/exe" // still this program after a new build has taken its name
	}
	path, _ := os.Executable()
	return path
}

func makesLibrary(s debug.BuildSetting) bool {
	return s.Key == "-buildmode" && (s.Value == "c-shared" || s.Value == "plugin")
}

// mappedAt finds an address in Linux's list of mappings. A file that was replaced has
// " (deleted)" after its name there, so its successor is not taken for it.
func mappedAt(maps string, address uintptr) string {
	for line := range strings.Lines(maps) {
		var start, end uintptr
		_, err := fmt.Sscanf(line, "%x-%x", &start, &end)
		if at := strings.IndexByte(line, '/'); err == nil && at >= 0 && start <= address && address < end {
			return strings.TrimSuffix(line[at:], "\n")
		}
	}
	return ""
}
