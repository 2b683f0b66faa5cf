package testcode

import (
	"os"
	"path/filepath"
	"strings"
)

// Public returns what codefile.Read takes for a standard's name, or for a matrix of
// aff3ct/configuration_files. Those carry no licence and are not in the project, so they
// are at hand only if UEPLDPC_MATRICES names their folder.
func Public(name string) (path string, atHand bool) {
	if strings.Contains(name, ":") {
		return name, true
	}
	folder := os.Getenv("UEPLDPC_MATRICES")
	return filepath.Join(folder, name), folder != ""
}
