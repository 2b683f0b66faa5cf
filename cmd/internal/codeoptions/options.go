// Package codeoptions reads a code with the options that the command and the C library share.
package codeoptions

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/uepldpc/uepldpc/ldpc"
	"github.com/uepldpc/uepldpc/ldpc/codefile"
)

// Options adjust a code as it is read. The zero value takes it as it is.
type Options struct {
	Lifting int
	// Hint is advice for the user about the code that was last read, or empty.
	Hint string

	classes           grouping
	puncture, shorten columnList
	info              columnList
	fitShift          func(shift, z int) int
	order             codefile.AlistOrder
	variable          string
}

// Set parses the value of the flag with the given name. Lists of columns add up.
func (o *Options) Set(name, text string) (err error) {
	switch name {
	case "classes":
		o.classes, err = parseGrouping(text)
	case "puncture":
		o.puncture, err = o.puncture.with(text)
	case "shorten":
		o.shorten, err = o.shorten.with(text)
	case "info":
		o.info, err = o.info.with(text)
	case "lifting":
		o.Lifting, err = parseSize(text)
	case "fit-shifts":
		o.fitShift, err = parseFitShift(text)
	case "variable":
		o.variable = text
	case "alist-order":
		o.order, err = parseAlistOrder(text)
	default:
		err = errors.New("there is no such option")
	}
	return err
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
	from, err := parseSize(size)
	if !isFloor || err != nil {
		return nil, errors.New("it must be mod, or floor:Z0 with the lifting size that the table is for, such as floor:96")
	}
	return func(shift, z int) int { return int(min(int64(shift)*int64(z)/int64(from), int64(z))) }, nil
}

func parseSize(text string) (int, error) {
	number, err := strconv.ParseFloat(text, 64)
	if err != nil || number != math.Trunc(number) || number < 1 || number > ldpc.MaxLength {
		return 0, fmt.Errorf("it must be a whole number from 1 to %d", ldpc.MaxLength)
	}
	return int(number), nil
}

// Read loads a file or a standard's code. A code without a name gets defaultName.
func (o *Options) Read(path, defaultName string) (*ldpc.Code, error) {
	return o.load(defaultName, codefile.IsBuiltIn(path), func(file codefile.Options) (*ldpc.Code, error) { return file.Read(path) })
}

// Decode is Read for the content of a file.
func (o *Options) Decode(r io.Reader, defaultName string) (*ldpc.Code, error) {
	return o.load(defaultName, false, func(file codefile.Options) (*ldpc.Code, error) { return file.Decode(r) })
}

func (o *Options) load(defaultName string, builtIn bool, read func(codefile.Options) (*ldpc.Code, error)) (*ldpc.Code, error) {
	if o.fitShift != nil && o.Lifting == 0 {
		return nil, errors.New("--fit-shifts needs --lifting")
	}
	o.Hint = ""
	infoKnown := o.info != nil || builtIn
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
	code, err := read(codefile.Options{AlistOrder: o.order, Lifting: o.Lifting, FitShift: o.fitShift, Variable: o.variable, Edit: edit})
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
		o.Hint = parityFirstHint(code)
	}
	return code, err
}

func (o *Options) placeInfo(def *ldpc.Definition) (err error) {
	if o.info == nil {
		return nil
	}
	if def.Info, err = o.info.inOrder(def.N, def.Shortened); err != nil {
		return fmt.Errorf("--info: %w", err)
	}
	return nil
}

// matchRate adds --puncture and --shorten to the code's own columns.
func (o *Options) matchRate(def *ldpc.Definition) (err error) {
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

// FileLabel returns a file's name without its folder and the extensions of codes.
func FileLabel(path string) string {
	name := strings.ToValidUTF8(filepath.Base(path), "?")
	for _, suffix := range []string{".gz", ".json", ".code", ".alist", ".qc", ".mtx", ".txt", ".csv", ".tsv", ".npy", ".npz", ".mat", ".pchk"} {
		if extension := filepath.Ext(name); strings.EqualFold(extension, suffix) && extension != name {
			name = strings.TrimSuffix(name, extension)
		}
	}
	return name
}
