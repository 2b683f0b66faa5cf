package testcode

import (
	"os"
	"testing"
)

// PublicFolder returns the folder with the public matrices, and skips the test if none is named.
func PublicFolder(t *testing.T) string {
	t.Helper()
	folder := os.Getenv("UEPLDPC_MATRICES")
	if folder == "" {
		t.Skip("these matrices carry no licence and are not in the project; set UEPLDPC_MATRICES to their folder")
	}
	return folder
}
