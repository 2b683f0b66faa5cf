package codefile

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"github.com/uepldpc/uepldpc/ldpc"
)

// parseJSON checks types, ranges and sizes. ldpc.NewCode checks how the parts fit.
func parseJSON(text []byte) (def ldpc.Definition, err error) {
	fields, err := topFields(text)
	if err != nil {
		return def, err
	}
	if def.N, err = fields["n"].integer(1, ldpc.MaxLength); err != nil {
		return def, err
	}
	if name, ok := fields["name"]; ok {
		if def.Name, err = name.text(); err != nil {
			return def, err
		}
	}
	if classes, ok := fields["classes"]; ok {
		if def.Classes, err = parseClasses(classes, def.N); err != nil {
			return def, err
		}
	}
	for _, role := range []struct {
		key     string
		columns *[]int
	}{{"info", &def.Info}, {"punctured", &def.Punctured}, {"shortened", &def.Shortened}} {
		if field, ok := fields[role.key]; ok {
			if *role.columns, err = field.columns(def.N, def.N); err != nil {
				return def, err
			}
		}
	}
	if sent, ok := fields["sent"]; ok {
		if def.Sent, err = parseSent(sent, def); err != nil {
			return def, err
		}
	}
	if subcode, ok := fields["subcode"]; ok {
		if def.Subcode, err = parseRows(subcode, def.N); err != nil {
			return def, err
		}
	}
	if design, ok := fields["design"]; ok {
		def.Design = bytes.Clone(design.raw())
	}
	def.Checks, err = parseChecks(fields["checks"], fields["m"], def.N)
	if lifting, ok := fields["lifting"]; ok && err == nil {
		def.Lifting, err = parseLifting(lifting, def)
	}
	return def, err
}

// parseSent refuses the columns that ldpc.NewCode would take out.
func parseSent(field value, def ldpc.Definition) ([]int, error) {
	sent, err := field.columns(def.N, ldpc.MaxLength)
	if err != nil {
		return nil, err
	}
	if len(sent) == 0 {
		return nil, field.errorf("it is empty")
	}
	unsent := slices.Concat(def.Punctured, def.Shortened)
	slices.Sort(unsent)
	for _, j := range sent {
		if _, found := slices.BinarySearch(unsent, j); found {
			return nil, field.errorf("column %d is sent, but also punctured or shortened", j)
		}
	}
	return sent, nil
}

// parseLifting refuses a size that does not fit the checks, which ldpc.NewCode would pass over.
func parseLifting(field value, def ldpc.Definition) (int, error) {
	z, err := field.integer(2, ldpc.MaxLength)
	if err != nil {
		return 0, err
	}
	if def.N%z != 0 || len(def.Checks)%z != 0 {
		return 0, field.errorf("%d does not divide both n = %d and m = %d", z, def.N, len(def.Checks))
	}
	var turned, next []int
	for i := 1; i < len(def.Checks); i++ {
		if i%z == 0 {
			continue
		}
		turned, next = turned[:0], append(next[:0], def.Checks[i]...)
		for _, j := range def.Checks[i-1] {
			turned = append(turned, j-j%z+(j+1)%z)
		}
		slices.Sort(turned)
		if slices.Sort(next); !slices.Equal(turned, next) {
			return 0, field.errorf("it is %d, but checks[%d] is not checks[%d] shifted by one in blocks of that size", z, i, i-1)
		}
	}
	return z, nil
}

// topFields judges format and version first: they explain any other complaint.
func topFields(text []byte) (map[string]value, error) {
	document, err := parseDocument(text)
	if err != nil {
		return nil, err
	}
	fields, complaint := document.fields(
		[]string{"format", "version", "n", "m", "checks"},
		[]string{"name", "lifting", "design", "classes", "info", "punctured", "shortened", "sent", "subcode"})
	format, ok := fields["format"]
	if !ok {
		return nil, document.errorf("not a code file: it lacks \"format\": %q", formatName)
	}
	if name, err := format.text(); err != nil || name != formatName {
		return nil, format.expected(fmt.Sprintf("%q (a code file)", formatName))
	}
	if field, ok := fields["version"]; ok {
		version, err := field.integer(1, math.MaxInt32)
		if err != nil {
			return nil, err
		}
		if version > formatVersion {
			return nil, field.errorf("%d is newer than this program, which reads up to version %d; update uepldpc", version, formatVersion)
		}
		for _, key := range []string{"lifting", "sent", "subcode"} {
			if newer, ok := fields[key]; ok && version < 2 {
				return nil, newer.errorf("the field needs \"version\": 2")
			}
		}
	}
	return fields, complaint
}

func parseClasses(array value, n int) (classes []ldpc.Class, err error) {
	room := n
	err = array.elements(ldpc.MaxClasses, func(element value) error {
		fields, err := element.fields([]string{"name", "columns"}, nil)
		if err != nil {
			return err
		}
		name, err := fields["name"].text()
		if err != nil {
			return err
		}
		columns, err := fields["columns"].columns(n, room)
		classes, room = append(classes, ldpc.Class{Name: name, Columns: columns}), room-len(columns)
		return err
	})
	return classes, err
}

func parseChecks(array, count value, n int) (checks [][]int, err error) {
	m, err := count.integer(1, ldpc.MaxChecks)
	if err != nil {
		return nil, err
	}
	if checks, err = parseRows(array, n); err == nil && len(checks) != m {
		err = count.errorf("it is %d, but there are %d checks", m, len(checks))
	}
	return checks, err
}

func parseRows(array value, n int) (checks [][]int, err error) {
	room := ldpc.MaxEdges
	err = array.elements(ldpc.MaxChecks, func(element value) error {
		columns, err := element.columns(n, min(n, room))
		checks, room = append(checks, columns), room-len(columns)
		return err
	})
	return checks, err
}
