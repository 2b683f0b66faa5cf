package matrixfile

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Octave is the text that Octave's save writes by default, with LF line ends.
var Octave = Format{"Octave's text", listOctave}

// octaveType keeps an alist with the comments "# name:" and "# type:" from passing for Octave's.
var octaveType = regexp.MustCompile(`^((global|sparse|float|complex|bool|diagonal|permutation|scalar|inline|u?int\d+) )*` +
	`(matrix|scalar|bool|struct|cell|class|(null_)?(sq_)?string|null_matrix|(double_)?range|lazy_index|function( handle)?)$`)

// IsOctave looks for a variable's name and type among the leading comments.
func IsOctave(text []byte) bool {
	for r := (octaveLines{rest: text}); r.next() && r.isComment(); {
		if r.key == "name" && r.next() && r.key == "type" && octaveType.MatchString(r.value) {
			return true
		}
	}
	return false
}

// octaveLines reads lines with content. One of the form "# key: value" is split.
type octaveLines struct {
	rest, line []byte
	number     int
	key, value string
}

func isGap(c rune) bool { return c == ' ' || c == '\t' || c == ',' || c == '\f' || c == '\u00a0' }

func (r *octaveLines) next() bool {
	r.line, r.key, r.value = nil, "", ""
	for len(r.line) == 0 && len(r.rest) > 0 {
		r.line, r.rest, _ = bytes.Cut(r.rest, []byte("\n"))
		r.line, r.number = bytes.TrimFunc(r.line, isGap), r.number+1
	}
	if r.isComment() {
		if key, value, ok := bytes.Cut(r.line[1:min(len(r.line), maxNameBytes)], []byte(":")); ok {
			r.key, r.value = string(bytes.TrimFunc(key, isGap)), string(bytes.TrimFunc(value, isGap))
		}
	}
	return len(r.line) > 0
}

func (r *octaveLines) isComment() bool {
	return len(r.line) > 0 && (r.line[0] == '#' || r.line[0] == '%')
}

func (r *octaveLines) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %s", r.number, fmt.Sprintf(format, args...))
}

// An octaveEntry is the text from one "# name:" to the next.
type octaveEntry struct {
	name, kind string
	sizes      map[string]int // by key: rows, columns, ndims, nnz and length
	body       octaveLines    // stands before the values
}

// entry starts at a name, and stops at the next one or at the end.
func (r *octaveLines) entry() (e octaveEntry, err error) {
	e = octaveEntry{name: r.value, sizes: map[string]int{}}
	if !r.next() || r.key != "type" {
		return e, r.errorf("expected the type of %.64q", e.name)
	}
	e.kind, e.body = strings.TrimPrefix(r.value, "global "), *r
	for r.next() && r.key != "name" {
		switch r.key {
		case "rows", "columns", "ndims", "nnz", "length":
			size, err := r.size(r.value)
			if err != nil {
				return e, err
			}
			if e.sizes[r.key] = size; r.key == "length" && strings.HasSuffix(e.kind, "string") {
				r.skip(size) // its text may look like anything
			} else if r.key == "ndims" {
				if err := r.dimensions(e.sizes); err != nil {
					return e, err
				}
			}
			e.body = *r
		case "type":
			return e, r.errorf("a type comes without a name")
		}
	}
	return e, nil
}

func (r *octaveLines) skip(count int) {
	count = min(count, len(r.rest))
	r.number, r.rest = r.number+bytes.Count(r.rest[:count], []byte("\n")), r.rest[count:]
}

func (r *octaveLines) size(text string) (int, error) {
	size, err := strconv.ParseUint(text, 10, 31)
	if err != nil {
		return 0, r.errorf("expected a size from 0 to %d, found %.24q", math.MaxInt32, text)
	}
	return int(size), nil
}

// dimensions folds those after the first into the columns.
func (r *octaveLines) dimensions(sizes map[string]int) error {
	r.next()
	count := 0
	sizes["columns"] = 1
	for field := range bytes.FieldsFuncSeq(r.line, isGap) {
		size, err := r.size(string(field))
		if err != nil {
			return err
		}
		if count++; count == 1 {
			sizes["rows"] = size
		} else {
			sizes["columns"] = min(sizes["columns"]*size, math.MaxInt32)
		}
	}
	if count != sizes["ndims"] {
		return r.errorf("expected %d dimensions, found %d", sizes["ndims"], count)
	}
	return nil
}

// children counts the entries that follow as parts of this one.
func (e octaveEntry) children() int {
	switch {
	case e.kind == "cell":
		return e.sizes["rows"] * e.sizes["columns"]
	case strings.HasSuffix(e.kind, "string"):
		return 0
	}
	return e.sizes["length"]
}

func listOctave(text []byte, _ string) (variables []Variable, err error) {
	type parent struct {
		prefix string
		left   int
		hidden bool // only the fields of single structs are listed
	}
	open := []parent{{left: math.MaxInt}}
	r := &octaveLines{rest: text}
	for r.next() && r.key != "name" {
	}
	for r.key == "name" {
		e, err := r.entry()
		if err != nil {
			return nil, err
		}
		in := &open[len(open)-1]
		in.left--
		child := parent{left: e.children(), hidden: in.hidden || e.kind != "scalar struct"}
		if !in.hidden {
			v, err := e.variable(in.prefix + e.name)
			if err != nil {
				return nil, err
			}
			if variables, child.prefix = append(variables, v), v.Name+"."; len(variables) > maxVariables {
				return nil, r.errorf("%v", errTooMany)
			}
		}
		for open = append(open, child); open[len(open)-1].left == 0; {
			open = open[:len(open)-1]
		}
		if len(open) > maxNesting+1 {
			return nil, r.errorf("structs and cells are nested deeper than the limit of %d", maxNesting)
		}
	}
	if len(open) > 1 {
		return nil, r.errorf("the file ends inside a struct or a cell array")
	}
	return variables, nil
}

var octaveMatrix = regexp.MustCompile(`^((sparse )?(bool )?|float |u?int(8|16|32|64) )matrix$`)

func (e octaveEntry) variable(name string) (Variable, error) {
	v := Variable{Name: name, Sparse: strings.HasPrefix(e.kind, "sparse"), Logical: strings.Contains(e.kind, "bool")}
	dimensions, folded := e.sizes["ndims"]
	if e.kind == "scalar struct" {
		return Variable{Name: name, Kind: Struct}, nil
	} else if !octaveMatrix.MatchString(e.kind) {
		return Variable{Name: name, Kind: fmt.Sprintf("of type %.32q", e.kind)}, nil
	} else if folded && dimensions != 2 {
		return Variable{Name: name, Kind: fmt.Sprintf("a %d-dimensional array", dimensions)}, nil
	}
	var hasRows, hasColumns bool
	v.Rows, hasRows = e.sizes["rows"]
	if v.Columns, hasColumns = e.sizes["columns"]; !hasRows || !hasColumns {
		return v, e.body.errorf("expected the rows and columns of %.64q", name)
	}
	switch {
	case v.Sparse:
		v.Each = e.sparse(v.Rows, v.Columns)
	case folded:
		v.Each = func(visit Visitor) error {
			return e.table(v.Rows*v.Columns, 1, func(k, _ int, value float64) error { return visit(k%v.Rows, k/v.Rows, value) })
		}
	default:
		v.Each = func(visit Visitor) error { return e.table(v.Rows, v.Columns, visit) }
	}
	return v, v.Each(ignore)
}
