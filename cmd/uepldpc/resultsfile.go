package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/internal/atomicfile"
)

// A resultsFile is the output of ber or merge, which no other process writes meanwhile.
type resultsFile struct {
	*atomicfile.Claim
	path   string
	stored *errorrate.Results // what it held at first, or nil
	saved  bool
}

// claimResults refuses a file that holds anything but results, or is one of the others.
func claimResults(notes io.Writer, path string, others ...string) (*resultsFile, error) {
	for _, other := range others {
		if path != "" && sameFile(path, other) {
			return nil, checkOutput(path, other)
		}
	}
	claim, err := atomicfile.NewClaim(path)
	if err != nil {
		return nil, badInput(err)
	}
	if claim.Unlocked != nil {
		fmt.Fprintf(notes, "Note: %s cannot be locked here (%v). See that no other process writes it.\n", path, claim.Unlocked)
	}
	file := &resultsFile{Claim: claim, path: path}
	// An empty file, as mktemp makes, has nothing to lose.
	if info, err := os.Stat(path); claim.Stream || errors.Is(err, fs.ErrNotExist) || err == nil && info.Size() == 0 {
		return file, nil
	}
	if file.stored, err = errorrate.Read(path); err != nil {
		claim.Release()
		return nil, file.refuse(err)
	}
	return file, nil
}

func (f *resultsFile) refuse(reason error) error {
	return badInput(fmt.Errorf("%w\n%s is left as it was; remove it or give -o another name", reason, f.path))
}

func (f *resultsFile) save(results *errorrate.Results) error {
	err := f.Write(results.Write)
	f.saved = f.saved || err == nil
	return err
}
