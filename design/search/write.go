package search

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// WriteSpec writes the candidate's specification as TOML.
func (c Candidate) WriteSpec(w io.Writer) error {
	s := c.Spec
	text := fmt.Sprintf("version = %d\n", s.Version)
	if s.Name != "" {
		text += "name = " + quoted(s.Name) + "\n"
	}
	text += fmt.Sprintf("n = %d\nrate = %g\n", s.N, s.Rate)
	if s.Lifting != 0 {
		text += fmt.Sprintf("lifting = %d\n", s.Lifting)
	}
	if s.TrapRounds != 0 {
		text += fmt.Sprintf("trap_rounds = %d\n", s.TrapRounds)
	}
	text += fmt.Sprintf("seed = %d\n", s.Seed)
	for _, class := range s.Classes {
		text += fmt.Sprintf("\n[[class]]\nname = %s\ndegrees = %s\n", quoted(class.Name), inline(class.Degrees))
		if class.Punctured != nil {
			text += "punctured = " + inline(class.Punctured) + "\n"
		}
		if class.Rho != nil {
			text += "rho = " + inline(class.Rho) + "\n"
		}
		if class.RowEdges != nil {
			text += "row_edges = " + strings.ReplaceAll(fmt.Sprint(class.RowEdges), " ", ", ") + "\n"
		}
	}
	text += fmt.Sprintf("\n[parity]\nname = %s\ndegrees = %s\n", quoted(s.Parity.Name), inline(s.Parity.Degrees))
	if s.Parity.Extension != nil {
		text += "extension = " + inline(s.Parity.Extension) + "\n"
	}
	_, err := io.WriteString(w, text)
	return err
}

// quoted relies on a valid name having no control characters, which Go escapes otherwise than TOML.
func quoted(name string) string { return strconv.QuoteToGraphic(name) }

// inline lists by rising degree, where a TOML encoder would put 10 before 3.
func inline[T int | float64](byDegree map[int]T) string {
	var terms []string
	for _, degree := range slices.Sorted(maps.Keys(byDegree)) {
		terms = append(terms, fmt.Sprintf("%d = %v", degree, byDegree[degree]))
	}
	return "{ " + strings.Join(terms, ", ") + " }"
}
