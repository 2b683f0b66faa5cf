package ldpc

import "fmt"

// A LayerOrder is the order in which a decoder visits the checks. It changes single
// frames' results, but hardly the error rates.
type LayerOrder string

// The layer orders.
const (
	// BlockRows takes the block rows of a quasi-cyclic code in turn, as hardware does.
	BlockRows LayerOrder = "block-rows"
	// Coloured takes the colours of the rows' conflict graph, and suits any H.
	Coloured LayerOrder = "coloured"
)

// Layers groups the non-empty rows so that no two rows of a layer share a column.
// Layered decoders visit the rows in this order by default, which is why backends that
// update a layer in parallel agree with those that do not. The layers of a quasi-cyclic
// code are its block rows; one with several circulants in a block is split.
func (c *Code) Layers() [][]int { return c.LayersIn(BlockRows) }

// LayersIn is [Code.Layers] for the order of settings that [Settings.ResolveFor] returned.
// Any order but BlockRows means Coloured, as does a code without a base matrix.
func (c *Code) LayersIn(order LayerOrder) [][]int {
	if order == BlockRows && c.base != nil {
		return c.blockLayers()
	}
	return c.colouredLayers()
}

// ResolveFor is [Settings.Resolve] for one code. Layers is then set if the code leaves a
// choice, and empty for a code without a base matrix and for flooding.
func (s Settings) ResolveFor(code *Code) (Settings, error) {
	s, err := s.Resolve()
	switch {
	case err != nil:
		return s, err
	case code.base == nil && s.Layers == BlockRows:
		return s, fmt.Errorf("%w: the code is not quasi-cyclic, so it has no block rows to take as layers", ErrInvalidSettings)
	case code.base == nil || s.Schedule == Flooding:
		s.Layers = ""
	case s.Layers == "":
		s.Layers = BlockRows
	}
	return s, nil
}

// WithLayers returns the settings in the given order. It fails if they name another.
func (s Settings) WithLayers(order LayerOrder) (Settings, error) {
	if s.Layers != "" && s.Layers != order {
		return s, fmt.Errorf("%w: the layer order is %s, not %s", ErrInvalidSettings, s.Layers, order)
	}
	s.Layers = order
	return s, nil
}

func blockRowLayers(rows [][]int, base *BaseMatrix) (layers [][]int) {
	z := base.Lifting
	p := palette{rows: rows}
	for i, circulants := range base.Rows {
		switch {
		case len(circulants) == 0:
		case sharesBlock(circulants):
			layers = append(layers, p.paintInOrder(i*z, (i+1)*z, base.Columns*z)...)
		default:
			layer := make([]int, z)
			for t := range layer {
				layer[t] = i*z + t
			}
			layers = append(layers, layer)
		}
	}
	return layers
}
