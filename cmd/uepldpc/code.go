package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/codefile"
)

// codeOptions are the flags of every command that reads a code.
type codeOptions struct {
	classes           grouping
	puncture, shorten columnList
	info              columnList
	lifting           int
	fitShift          func(shift, z int) int
	order             codefile.AlistOrder
	variable          string
}

func (o *codeOptions) flags() []cli.Flag {
	return []cli.Flag{
		parsedFlag("classes", "class `SIZES` in column order, such as 410,1638,2048; or degree; or NAME=COLUMNS,...", "the code's own", &o.classes, parseGrouping),
		parsedFlag("puncture", "`COLUMNS` that are not sent, counted from 0, such as 0-383,500", "the code's own", &o.puncture, o.puncture.with),
		parsedFlag("shorten", "`COLUMNS` that are fixed at 0 and not sent", "the code's own", &o.shorten, o.shorten.with),
		parsedFlag("info", "`COLUMNS` that hold the information bits, in their order", "the code's own, or the first k", &o.info, o.info.with),
		parsedFlag("lifting", "lifting size `Z` of a bare table of shifts", "none", &o.lifting, upTo(ldpc.MaxLength)),
		parsedFlag("fit-shifts", "`RULE` that fits a bare table's shifts to Z: mod, or floor:Z0 to scale from size Z0", "refuse shifts of Z or more", &o.fitShift, parseFitShift),
		parsedFlag("variable", "`NAME` of H in a .mat, .npz or Octave file", "the only candidate", &o.variable, func(name string) (string, error) { return name, nil }),
		parsedFlag("alist-order", "`ORDER` of an alist file: columns-first or rows-first", "detected", &o.order, parseAlistOrder),
	}
}

func parseAlistOrder(text string) (codefile.AlistOrder, error) {
	switch text {
	case "columns-first":
		return codefile.ColumnsFirst, nil
	case "rows-first":
		return codefile.RowsFirst, nil
	}
	return 0, errors.New("it must be columns-first or rows-first")
}

func parseFitShift(text string) (func(shift, z int) int, error) {
	if text == "mod" {
		return func(shift, z int) int { return shift % z }, nil
	}
	size, isFloor := strings.CutPrefix(text, "floor:")
	from, err := upTo[int64](ldpc.MaxLength)(size)
	if !isFloor || err != nil {
		return nil, errors.New("it must be mod, or floor:Z0 with the lifting size that the table is for, such as floor:96")
	}
	return func(shift, z int) int { return int(min(int64(shift)*int64(z)/from, int64(z))) }, nil
}

// read names a code that has no name after its file, for tables and plots.
func (o *codeOptions) read(path string) (*ldpc.Code, error) { return o.readAs(path, fileLabel(path)) }

func (o *codeOptions) readAs(path, defaultName string) (*ldpc.Code, error) {
	if o.fitShift != nil && o.lifting == 0 {
		return nil, badInput(errors.New("--fit-shifts needs --lifting"))
	}
	infoKnown := o.info != nil || codefile.IsBuiltIn(path)
	edit := func(def *ldpc.Definition) error {
		infoKnown = infoKnown || def.Info != nil
		def.Name = cmp.Or(def.Name, defaultName)
		if err := o.classes.apply(def); err != nil {
			return err
		}
		if err := o.matchRate(def); err != nil {
			return err
		}
		return o.placeInfo(def)
	}
	code, err := codefile.Options{AlistOrder: o.order, Lifting: o.lifting, FitShift: o.fitShift, Variable: o.variable, Edit: edit}.Read(path)
	if errors.Is(err, codefile.ErrAmbiguous) {
		err = fmt.Errorf("%w; give --alist-order columns-first (MacKay, AFF3CT) or rows-first (Radford Neal)", err)
	}
	switch {
	case errors.Is(err, codefile.ErrSeveralMatrices):
		err = fmt.Errorf("%w; choose one with --variable NAME", err)
	case errors.Is(err, codefile.ErrNeedsLifting):
		err = fmt.Errorf("%w: give --lifting Z", err)
	case errors.Is(err, codefile.ErrLargeShift):
		err = fmt.Errorf("%w; check --lifting, or give --fit-shifts mod (5G NR) or floor:96 (most of WiMAX)", err)
	case errors.Is(err, ldpc.ErrInvalidCode) && o.info != nil:
		err = fmt.Errorf("%w (with the columns of --info)", err)
	case err == nil && !infoKnown:
		if hint := parityFirstHint(code); hint != "" {
			fmt.Fprintln(os.Stderr, hint)
		}
	}
	return code, badInput(err)
}

func (o *codeOptions) placeInfo(def *ldpc.Definition) (err error) {
	if o.info == nil {
		return nil
	}
	if def.Info, err = o.info.inOrder(def.N, def.Shortened); err != nil {
		return fmt.Errorf("--info: %w", err)
	}
	return nil
}

// matchRate adds --puncture and --shorten to the code's own columns.
func (o *codeOptions) matchRate(def *ldpc.Definition) (err error) {
	if def.Punctured, err = o.puncture.union(def.Punctured, def.N); err != nil {
		return fmt.Errorf("--puncture: %w", err)
	}
	if o.shorten == nil {
		return nil
	}
	before := len(def.Info) + len(def.Shortened)
	if def.Shortened, err = o.shorten.union(def.Shortened, def.N); err != nil {
		return fmt.Errorf("--shorten: %w", err)
	}
	isShortened := func(j int) bool {
		_, found := slices.BinarySearch(def.Shortened, j)
		return found
	}
	if at := slices.IndexFunc(def.Punctured, isShortened); at >= 0 {
		return fmt.Errorf("column %d cannot be both punctured and shortened", def.Punctured[at])
	}
	if def.Info = slices.DeleteFunc(def.Info, isShortened); len(def.Info)+len(def.Shortened) != before {
		def.Info = nil // a parity column is shortened, so the file's positions no longer fit
	}
	return nil
}

func fileLabel(path string) string {
	name := strings.ToValidUTF8(filepath.Base(path), "?")
	for _, suffix := range []string{".gz", ".json", ".code", ".alist", ".qc", ".mtx", ".txt", ".csv", ".tsv", ".npy", ".npz", ".mat", ".pchk"} {
		if extension := filepath.Ext(name); strings.EqualFold(extension, suffix) && extension != name {
			name = strings.TrimSuffix(name, extension)
		}
	}
	return name
}

// writeCode stores a code and notes what its format cannot hold.
func writeCode(notes io.Writer, path string, code *ldpc.Code) error {
	if err := codefile.Write(path, code); errors.Is(err, codefile.ErrUnfit) {
		return badInput(err)
	} else if err != nil {
		return err
	}
	omitted, err := codefile.Omitted(path, code)
	if len(omitted) > 0 {
		fmt.Fprintf(notes, "Note: %s omits the code's %s. A .json file holds everything.\n", path, strings.Join(omitted, ", "))
	}
	return err
}
