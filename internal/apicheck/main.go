// Apicheck fails if a module's API is incompatible with that of a release.
//
//	go run . EXPORT MODULE_FOLDER
//
// EXPORT is what "apidiff -m -w EXPORT MODULE" wrote in the release's source, with
// GOFLAGS=-trimpath and the version of apidiff in go.mod. Its internal packages may be deleted.
package main

import (
	"fmt"
	"os"
	"strings"
)

func main() {
	if len(os.Args) != 3 {
		fmt.Fprintln(os.Stderr, "usage: apicheck EXPORT MODULE_FOLDER")
		os.Exit(2)
	}
	if err := run(os.Args[1], os.Args[2]); err != nil {
		fmt.Fprintln(os.Stderr, "apicheck:", err)
		os.Exit(1)
	}
}

func run(export, folder string) error {
	released, err := readExport(export)
	if err != nil {
		return fmt.Errorf("%s: %w", export, err)
	}
	current, err := load(folder)
	if err != nil {
		return err
	}
	if found := breaks(released, current); found != nil {
		return fmt.Errorf("programs written against %s would break:\n%s", export, strings.Join(found, "\n"))
	}
	return nil
}
