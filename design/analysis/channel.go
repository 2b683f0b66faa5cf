package analysis

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/uepldpc/uepldpc/design/internal/link"
	"github.com/uepldpc/uepldpc/ldpc"
)

// On returns the model of the same code on a channel. Each bit level is a channel of its
// own, and each type of node is split over the levels as the mapping puts it. Fading in
// blocks and max-log LLRs cannot be analysed.
func (m *Model) On(channel ldpc.Channel) (*Model, error) {
	names := make([]string, len(m.classes))
	for j, class := range m.classes {
		names[j] = class.Name
	}
	l, err := link.New(channel)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrInvalid, err)
	}
	order, err := channel.Mapping.Order(names)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrInvalid, err)
	}
	if order != nil && l.Mapping != ldpc.Sequential {
		listed := make([]string, len(order))
		for rank, class := range order {
			listed[rank] = names[class]
		}
		l.Mapping = ldpc.Mapping(strings.Join(listed, ","))
	}
	shares := l.Split(order, m.sentBits())
	m = m.split(l, shares)
	if m.base != nil {
		m.base = m.base.split(l, shares)
	}
	return m, nil
}

// sentBits counts those of each class.
func (m *Model) sentBits() []float64 {
	sizes := make([]float64, len(m.classes))
	for i, of := range m.members {
		if variable := m.graph.Variables[i]; !variable.Punctured {
			sizes[of.class] += float64(of.bits * (1 + variable.Repeats))
		}
	}
	return sizes
}

// split returns a copy with the levels of each variable type and class. A type has its
// class's shares, unless the places of its bits decide.
func (m *Model) split(l link.Link, shares [][]float64) *Model {
	m = new(*m)
	m.link, m.classes, m.graph.Variables = l, slices.Clone(m.classes), slices.Clone(m.graph.Variables)
	for j := range m.classes {
		m.classes[j].Levels = nil
	}
	sent := m.sentBits()
	for i, of := range m.members {
		variable, class := &m.graph.Variables[i], &m.classes[of.class]
		if variable.Levels = shares[of.class]; variable.Levels == nil || variable.Punctured || of.bits == 0 {
			continue
		}
		if l.Mapping == ldpc.Sequential && of.places != nil {
			variable.Levels = of.levels(l.Modulation)
		}
		if class.Levels == nil {
			class.Levels = new(make([]float64, len(variable.Levels)))
		}
		floats.AddScaled(*class.Levels, float64(of.bits*(1+variable.Repeats))/sent[of.class], variable.Levels)
	}
	for _, class := range m.classes {
		if class.Levels == nil {
			continue
		}
		for level, share := range *class.Levels {
			(*class.Levels)[level] = rounded(share, 6)
		}
	}
	if m.protograph != nil {
		m.protograph = new(*m.protograph)
		m.protograph.Parts = slices.Clone(m.protograph.Parts)
		for i, variable := range m.graph.Variables {
			m.protograph.Parts[i].Levels = variable.Levels
		}
	}
	return m
}

// placesOf returns where each column stands in the order of transmission.
func placesOf(code *ldpc.Code) [][]int {
	places := make([][]int, code.N())
	for place, j := range code.Sent() {
		places[j] = append(places[j], place)
	}
	return places
}

func (of *members) add(places []int) { of.bits, of.places = of.bits+1, append(of.places, places...) }

// levels returns the shares under the sequential mapping.
func (of *members) levels(modulation ldpc.Modulation) []float64 {
	shares, bits := make([]float64, modulation.Levels()), modulation.Bits()
	for _, place := range of.places {
		shares[place%bits/2]++
	}
	floats.Scale(1/float64(len(of.places)), shares)
	return shares
}

// MarshalJSON leaves out the figures in dB where a probability takes their place.
func (t Threshold) MarshalJSON() ([]byte, error) {
	type fields Threshold
	if t.Probability == nil {
		return json.Marshal(fields(t))
	}
	return json.Marshal(map[string]float64{"probability": *t.Probability})
}

// MarshalJSON leaves out Eb/N0 where a probability takes its place.
func (p Point) MarshalJSON() ([]byte, error) {
	type fields Point
	if p.Probability == nil {
		return json.Marshal(fields(p))
	}
	return json.Marshal(struct {
		fields
		EbN0 *float64 `json:"ebn0,omitempty"`
	}{fields: fields(p)})
}
