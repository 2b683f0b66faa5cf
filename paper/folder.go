package paper

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/design"
	"github.com/uepldpc/uepldpc/internal/atomicfile"
	"github.com/uepldpc/uepldpc/internal/textio"
	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/codefile"
)

// ErrFolder is wrapped by the error for a [Plan.Folder] that is in use, or holds a file that cannot be resumed.
var ErrFolder = errors.New("cannot use the folder")

const (
	recordName   = "experiment.json"
	recordFormat = "uepldpc-experiment"
	// recordVersion rises with any change to the points or their stop rules, which would else mix two plans' counts.
	recordVersion  = 1
	maxRecordBytes = 1 << 20
)

// A record says which experiment a folder's files belong to.
type record struct {
	Format   string        `json:"format"`
	Version  int           `json:"version"`
	Settings ldpc.Settings `json:"decoder"`
	Effort   float64       `json:"effort"`
	Seed     uint64        `json:"seed"`
	Specs    []design.Spec `json:"specifications"`
	// Designs holds the finished ones, by [Code.Stem].
	Designs map[string]storedDesign `json:"designs"`
}

type storedDesign struct {
	Hash   string         `json:"hash"`
	Report *design.Report `json:"report"`
}

func (e *Experiment) record() record {
	r := record{recordFormat, recordVersion, e.resolved, e.plan.Effort, e.plan.Seed, nil, map[string]storedDesign{}}
	for _, c := range e.Codes {
		if r.Specs = append(r.Specs, c.Spec); c.Code != nil {
			r.Designs[c.Stem] = storedDesign{c.Code.Hash(), c.Report}
		}
	}
	return r
}

func (e *Experiment) writeRecord(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(e.record())
}

// difference says how a stored run differs from the wanted one, and is empty if it is the same.
func (r record) difference(wanted record) string {
	if r.Format != wanted.Format || r.Version != wanted.Version {
		return "of another release"
	}
	var found []string
	if r.Effort != wanted.Effort {
		found = append(found, fmt.Sprintf("effort %g, not %g", r.Effort, wanted.Effort))
	}
	if r.Seed != wanted.Seed {
		found = append(found, fmt.Sprintf("seed %d, not %d", r.Seed, wanted.Seed))
	}
	if r.Settings != wanted.Settings {
		found = append(found, fmt.Sprintf("the decoder %q, not %q", r.Settings, wanted.Settings))
	}
	ours, _ := json.Marshal(r.Specs)        // they were read from JSON
	theirs, _ := json.Marshal(wanted.Specs) // a failure is a difference
	if !bytes.Equal(ours, theirs) {
		found = append(found, "other codes")
	}
	if found == nil {
		return ""
	}
	return "with " + strings.Join(found, "; ")
}

func (e *Experiment) path(name string) string { return filepath.Join(e.plan.Folder, name) }

// openFolder locks the folder, and takes up the designs of the same run or sets another run aside.
func (e *Experiment) openFolder() (release func(), err error) {
	if err := os.MkdirAll(e.plan.Folder, 0o777); err != nil {
		return nil, err
	}
	claim, err := atomicfile.NewClaim(e.path(recordName))
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrFolder, err)
	}
	if stored, difference, readErr := e.storedRecord(); readErr != nil {
		err = fmt.Errorf("%w: %w", ErrFolder, readErr)
	} else if difference != "" {
		err = e.setAside(difference)
	} else {
		e.plan.Note(fmt.Sprintf("Resuming the run in %s. What is finished is not done again.", e.plan.Folder))
		err = e.loadDesigns(stored.Designs)
	}
	if err == nil {
		err = claim.Write(e.writeRecord)
	}
	if err != nil {
		claim.Release()
		return nil, err
	}
	return claim.Release, nil
}

// storedRecord reads the folder's record, and says why its run cannot be resumed, if so.
func (e *Experiment) storedRecord() (stored record, difference string, err error) {
	file, err := os.Open(e.path(recordName))
	if errors.Is(err, fs.ErrNotExist) {
		return stored, stored.difference(e.record()), nil
	} else if err != nil {
		return stored, "", err
	}
	defer func() { _ = file.Close() }()
	text, err := io.ReadAll(io.LimitReader(textio.NewReader(file), maxRecordBytes+1))
	if err != nil {
		return stored, "", err
	}
	if stored, err = parseRecord(text); err != nil {
		return stored, fmt.Sprintf("whose %s is damaged (%v)", recordName, err), nil
	}
	return stored, stored.difference(e.record()), nil
}

// parseRecord takes any JSON of another release, whose fields may have other types.
func parseRecord(text []byte) (r record, err error) {
	if len(text) > maxRecordBytes {
		return r, fmt.Errorf("it is larger than the limit of %d bytes", maxRecordBytes)
	}
	var head struct{ Version int }
	if err = json.Unmarshal(text, &head); err == nil && head.Version == recordVersion {
		err = json.Unmarshal(text, &r)
	}
	if syntax := new(json.SyntaxError); errors.As(err, &syntax) {
		err = fmt.Errorf("line %d: %w", 1+bytes.Count(text[:min(int(syntax.Offset), len(text))], []byte("\n")), err)
	}
	return r, err
}

func (e *Experiment) loadDesigns(designs map[string]storedDesign) error {
	for _, c := range e.Codes {
		stored, path := designs[c.Stem], e.path(c.codeFile())
		code, err := codefile.Read(path)
		switch {
		case stored.Report == nil || len(stored.Report.Classes) == 0 || errors.Is(err, fs.ErrNotExist):
		case err != nil:
			return refuse(path, err)
		case code.Hash() != stored.Hash:
			return refuse(path, fmt.Errorf("%s is not the code that this run designed", path))
		default:
			c.Code, c.Report = code, stored.Report
		}
	}
	return nil
}

// ownName matches the files of a run with any options, apart from its record.
var ownName = regexp.MustCompile(`^((cap-0\.[357]5|plain|tuned-qc)\.(code|ber|gap-\d+|limit-\d+)\.json|throughput\.json|report\.html|ber\.(png|svg|pdf))$`)

// setAside moves another run's files into a new subfolder, since they may have taken days.
func (e *Experiment) setAside(difference string) error {
	entries, err := os.ReadDir(e.plan.Folder)
	if err != nil {
		return err
	}
	var names []string
	for _, entry := range entries {
		if ownName.MatchString(entry.Name()) {
			names = append(names, entry.Name())
		}
	}
	if _, err := os.Lstat(e.path(recordName)); err == nil {
		names = append(names, recordName) // last, so that no file is left without it
	}
	if names == nil {
		return nil
	}
	var aside string
	for n, err := 1, fs.ErrExist; err != nil; n++ {
		aside = e.path(fmt.Sprint("earlier-", n))
		if err = os.Mkdir(aside, 0o777); err != nil && !errors.Is(err, fs.ErrExist) {
			return err
		}
	}
	for _, name := range names {
		if err := os.Rename(e.path(name), filepath.Join(aside, name)); err != nil {
			return err
		}
	}
	e.plan.Note(fmt.Sprintf("%s held a run %s. Its files are now in %s, and this run starts afresh.", e.plan.Folder, difference, aside))
	return nil
}

// keep writes a file at once if there is a folder.
func (e *Experiment) keep(name string, write func(io.Writer) error) error {
	if e.plan.Folder == "" {
		return nil
	}
	return atomicfile.Write(e.path(name), write)
}

// storedResults returns nil if there are none.
func (e *Experiment) storedResults(name string) (*errorrate.Results, error) {
	if _, err := os.Stat(e.path(name)); e.plan.Folder == "" || errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	results, err := errorrate.Read(e.path(name))
	if err != nil {
		return nil, refuse(e.path(name), err)
	}
	return results, nil
}

func refuse(path string, reason error) error {
	return fmt.Errorf("%w: %w\n%s is left as it was; remove it to have it made again, or use another folder", ErrFolder, reason, path)
}
