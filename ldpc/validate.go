package ldpc

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"
)

// normalize returns a checked, sorted, private copy of def and its edge count.
func normalize(def Definition) (Definition, int, error) {
	edges, err := checkSize(def)
	if err != nil {
		return def, 0, err
	}
	if def.Checks, err = sortedChecks(def.Checks, def.N); err != nil {
		return def, 0, err
	}
	if def.Subcode, err = sortedChecks(def.Subcode, def.N); err != nil {
		return def, 0, fmt.Errorf("subcode: %w", err)
	}
	if def.Classes, err = normalizeClasses(def.Classes, def.N); err != nil {
		return def, 0, err
	}
	if def.Punctured, err = sortedSet(def.Punctured, def.N); err != nil {
		return def, 0, fmt.Errorf("punctured columns: %w", err)
	}
	if def.Shortened, err = sortedSet(def.Shortened, def.N); err != nil {
		return def, 0, fmt.Errorf("shortened columns: %w", err)
	}
	if _, err = sortedSet(slices.Concat(def.Punctured, def.Shortened), def.N); err != nil {
		return def, 0, fmt.Errorf("punctured and shortened columns: %w", err)
	}
	if _, err = sortedSet(slices.Concat(def.Info, def.Shortened), def.N); err != nil {
		return def, 0, fmt.Errorf("information and shortened columns: %w", err)
	}
	if err = normalizeSent(&def); err != nil {
		return def, 0, err
	}
	if len(def.Design) > 0 && !json.Valid(def.Design) {
		return def, 0, errors.New("the design record is not JSON")
	}
	def.Info, def.Design = slices.Clone(def.Info), slices.Clone(def.Design)
	return def, edges, nil
}

func checkSize(def Definition) (edges int, err error) {
	for _, row := range def.Checks {
		edges += len(row)
	}
	withSubcode := edges
	for _, row := range def.Subcode {
		withSubcode += len(row)
	}
	switch {
	case def.N < 1 || def.N > MaxLength:
		return 0, fmt.Errorf("n is %d; it must be 1 to %d", def.N, MaxLength)
	case len(def.Checks) > MaxChecks:
		return 0, fmt.Errorf("%d checks; the limit is %d", len(def.Checks), MaxChecks)
	case edges < 1 || edges > MaxEdges:
		return 0, fmt.Errorf("the matrix has %d ones; it must have 1 to %d", edges, MaxEdges)
	case withSubcode > MaxEdges || len(def.Checks)+len(def.Subcode) > MaxChecks:
		return 0, fmt.Errorf("with the subcode there are more than %d checks or %d ones", MaxChecks, MaxEdges)
	case len(def.Classes) > MaxClasses:
		return 0, fmt.Errorf("%d classes; the limit is %d", len(def.Classes), MaxClasses)
	}
	return edges, nil
}

func sortedChecks(checks [][]int, n int) (sorted [][]int, err error) {
	if len(checks) == 0 {
		return nil, nil
	}
	sorted = make([][]int, len(checks))
	for i, row := range checks {
		if sorted[i], err = sortedSet(row, n); err != nil {
			return nil, fmt.Errorf("check %d: %w", i, err)
		}
	}
	return sorted, nil
}

func sortedSet(columns []int, n int) ([]int, error) {
	if len(columns) == 0 {
		return nil, nil
	}
	set := slices.Clone(columns)
	slices.Sort(set)
	for i, j := range set {
		if j < 0 || j >= n {
			return nil, fmt.Errorf("column %d is outside 0 to %d", j, n-1)
		}
		if i > 0 && set[i-1] == j {
			return nil, fmt.Errorf("column %d is listed twice", j)
		}
	}
	return set, nil
}

func normalizeClasses(classes []Class, n int) ([]Class, error) {
	if len(classes) == 0 {
		all := make([]int, n)
		for j := range all {
			all[j] = j
		}
		return []Class{{Name: "all", Columns: all}}, nil
	}
	out := make([]Class, len(classes))
	owner := make([]string, n)
	for i, class := range classes {
		switch {
		case class.Name == "" || !utf8.ValidString(class.Name):
			return nil, fmt.Errorf("class %d needs a name in UTF-8", i+1)
		case slices.ContainsFunc(classes[:i], func(c Class) bool { return c.Name == class.Name }):
			return nil, fmt.Errorf("two classes are named %q", class.Name)
		case len(class.Columns) == 0:
			return nil, fmt.Errorf("class %q is empty", class.Name)
		}
		columns, err := sortedSet(class.Columns, n)
		if err != nil {
			return nil, fmt.Errorf("class %q: %w", class.Name, err)
		}
		for _, j := range columns {
			if owner[j] != "" {
				return nil, fmt.Errorf("column %d is in class %q and in class %q", j, owner[j], class.Name)
			}
			owner[j] = class.Name
		}
		out[i] = Class{Name: class.Name, Columns: columns}
	}
	if j := slices.Index(owner, ""); j >= 0 {
		return nil, fmt.Errorf("column %d is in no class; the classes must hold all %d columns", j, n)
	}
	return out, nil
}
