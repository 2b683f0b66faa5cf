package csvtext

import "github.com/uepldpc/uepldpc/internal/noise"

// ChannelColumns name the cells of ChannelCells.
const ChannelColumns = "esn0 probability channel modulation mapping fading_length max_log"

// ChannelCells leaves empty what the channel lacks. Eb/N0 has a column elsewhere.
func ChannelCells(scale noise.Scale, point float64) (ebn0 any, cells []any) {
	c := noise.Resolved(scale.Channel)
	if c.Discrete() {
		return nil, []any{nil, point, c.Kind, nil, nil, nil, nil}
	}
	var fading any
	if c.FadingLength > 0 {
		fading = c.FadingLength
	}
	return point, []any{scale.ToEsN0(point), nil, c.Kind, c.Modulation, string(c.Mapping), fading, c.MaxLog}
}
