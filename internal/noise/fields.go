package noise

import (
	"errors"
	"fmt"
	"math"
)

// esn0Slack is how far, in dB, a stored Es/N0 may be off: another program may round it.
const esn0Slack = 0.01

// Fields state a point in JSON, without the measures that its channel lacks.
type Fields struct {
	EbN0        *float64 `json:"ebn0,omitempty"`
	EsN0        *float64 `json:"esn0,omitempty"`
	Probability *float64 `json:"probability,omitempty"`
}

// Fields states a point.
func (s Scale) Fields(point float64) Fields {
	if s.Discrete() {
		return Fields{Probability: &point}
	}
	return Fields{EbN0: &point, EsN0: new(s.ToEsN0(point))}
}

// Check tells whether a file's fields state one point of this channel. Es/N0 may be absent.
func (s Scale) Check(f Fields) error {
	switch {
	case s.Discrete() && f.Probability == nil:
		return errors.New("probability is missing")
	case s.Discrete() && (f.EbN0 != nil || f.EsN0 != nil):
		return fmt.Errorf("the %s has no ebn0 or esn0", s.Kind)
	case s.Discrete():
		return s.CheckNoise(*f.Probability)
	case f.EbN0 == nil:
		return errors.New("ebn0 is missing")
	case f.Probability != nil:
		return fmt.Errorf("the channel %q has no probability", s.Channel)
	case f.EsN0 != nil && math.Abs(*f.EsN0-s.ToEsN0(*f.EbN0)) > esn0Slack:
		return fmt.Errorf("esn0 is %g, but ebn0 %g means %g on the channel %q", *f.EsN0, *f.EbN0, s.ToEsN0(*f.EbN0), s.Channel)
	}
	return nil
}
