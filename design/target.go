package design

import (
	"fmt"
	"maps"
	"slices"

	"github.com/uepldpc/uepldpc/ldpc"
)

// A Target is a requirement on a code's error rates. Package search meets it by
// choosing the variable degrees and the check profile.
type Target struct {
	Bounds
	// Iterations is the layered decoder's budget. Zero means 50.
	Iterations int `toml:"iterations,omitempty" json:"iterations,omitempty"`
	// Minimize names the class whose bit error rate is to be as low as possible.
	// Empty means the first.
	Minimize string `toml:"minimize,omitempty" json:"minimize,omitempty"`
	// MaxEdges bounds the ones in H, and with them the cost of an iteration. Zero
	// means a tenth more than the specification has without its target.
	MaxEdges int `toml:"max_edges,omitempty" json:"max_edges,omitempty"`
	// Also adds bounds at other noise levels, such as one against an error floor.
	Also []Bounds `toml:"also,omitempty" json:"also,omitempty"`
	// Modulation, Channel and Mapping are those of an [ldpc.Channel]. The channel is AWGN or
	// Rayleigh, and the mapping may also be [BestMapping].
	Modulation ldpc.Modulation  `toml:"modulation,omitempty" json:"modulation,omitempty"`
	Channel    ldpc.ChannelKind `toml:"channel,omitempty" json:"channel,omitempty"`
	Mapping    ldpc.Mapping     `toml:"mapping,omitempty" json:"mapping,omitempty"`
}

// BestMapping lets a search choose between the random mapping and the orders of the classes.
const BestMapping ldpc.Mapping = "best"

// Link returns the channel on which the rates count, as it is stated.
func (t Target) Link() ldpc.Channel {
	return ldpc.Channel{Kind: t.Channel, Modulation: t.Modulation, Mapping: t.Mapping}
}

// Bounds are the highest bit error rates allowed at one noise level.
type Bounds struct {
	// EbN0DB is the noise at which the rates count.
	EbN0DB *float64 `toml:"ebn0_db" json:"ebn0_db"`
	// MaxBER maps the name of a class to its bound.
	MaxBER map[string]float64 `toml:"max_ber,omitempty" json:"max_ber,omitempty"`
}

// maxFurtherBounds is low because each is simulated for every design that is tried.
const maxFurtherBounds = 3

// These bound Eb/N0 in dB. Fading and large constellations need more than BPSK in Gaussian noise.
const mostPlainDB, mostOtherDB = 15.0, 40.0

func (s Spec) validateTarget() error {
	t, names := s.Target, s.classNames()
	switch {
	case t == nil:
		return nil
	case t.Iterations < 0 || t.Iterations > ldpc.MaxIterations:
		return invalid("target: iterations must be from 1 to %d, not %d", ldpc.MaxIterations, t.Iterations)
	case t.Minimize != "" && !slices.Contains(names, t.Minimize):
		return invalid("target: minimize = %.40q is none of the classes %q", t.Minimize, names)
	case t.MaxEdges != 0 && (t.MaxEdges <= 2*s.N || t.MaxEdges > maxEdges):
		return invalid("target: max_edges must be above twice n and at most %d, not %d", maxEdges, t.MaxEdges)
	case len(t.Also) > maxFurtherBounds:
		return invalid("there may be up to %d [[target.also]] tables, not %d", maxFurtherBounds, len(t.Also))
	}
	if err := t.validateLink(names); err != nil {
		return invalid("target: %v", err)
	}
	mostDB := mostPlainDB
	if t.Channel == ldpc.Rayleigh || t.Modulation.Levels() > 1 {
		mostDB = mostOtherDB
	}
	for _, also := range t.Also {
		if len(also.MaxBER) == 0 {
			return invalid("target.also: give max_ber")
		}
		if err := also.validate("target.also", names, mostDB); err != nil {
			return err
		}
	}
	return t.validate("target", names, mostDB)
}

func (t Target) validateLink(names []string) error {
	if t.Link().Discrete() {
		return fmt.Errorf("its bounds are at an Eb/N0, which the %s does not have; use awgn or rayleigh", t.Channel)
	}
	if _, err := t.Link().Resolve(); err != nil || t.Mapping == BestMapping {
		return err
	}
	_, err := t.Mapping.Order(names)
	return err
}

func (b Bounds) validate(table string, names []string, mostDB float64) error {
	if b.EbN0DB == nil || !within(*b.EbN0DB, -2, mostDB) {
		return invalid("%s: give ebn0_db, from -2 to %g", table, mostDB)
	}
	for _, name := range slices.Sorted(maps.Keys(b.MaxBER)) {
		if !slices.Contains(names, name) {
			return invalid("%s: max_ber has %.40q, which is none of the classes %q", table, name, names)
		}
		if bound := b.MaxBER[name]; bound == 0 || !within(bound, 0, 0.5) {
			return invalid("%s: max_ber of %s must be above 0 and at most 0.5, not %g", table, name, bound)
		}
	}
	return nil
}
