package matrixfile

import (
	"encoding/binary"
	"fmt"
	"math"
)

// numbers is a view of stored values.
type numbers struct {
	data  []byte
	kind  byte // NumPy's letter: b, i, u or f
	size  int
	order binary.ByteOrder
}

func (n numbers) len() int { return len(n.data) / n.size }

func (n numbers) at(k int) float64 {
	var bits uint64
	switch stored := n.data[k*n.size:]; n.size {
	case 1:
		bits = uint64(stored[0])
	case 2:
		bits = uint64(n.order.Uint16(stored))
	case 4:
		bits = uint64(n.order.Uint32(stored))
	case 8:
		bits = n.order.Uint64(stored)
	default:
		return extendedFloat(stored[:n.size], n.order)
	}
	switch {
	case bits == 0:
		return 0
	case n.kind == 'b':
		return 1
	case n.kind == 'u':
		return float64(bits)
	case n.kind == 'i':
		spare := 64 - 8*n.size
		return float64(int64(bits<<spare) >> spare)
	case n.size == 2:
		return halfFloat(bits)
	case n.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

func halfFloat(bits uint64) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch exponent {
	case 0:
		return sign * math.Ldexp(fraction, -24)
	case 31:
		return math.NaN()
	}
	return sign * math.Ldexp(1024+fraction, exponent-25)
}

// extendedFloat reads NumPy's longdouble as x86 stores it: 80 bits, then padding. Other
// machines' layouts have the same name, so whatever cannot be x86's is NaN.
func extendedFloat(stored []byte, order binary.ByteOrder) float64 {
	var bytes [16]byte
	for k, b := range stored {
		if order == binary.BigEndian {
			k = len(stored) - 1 - k
		}
		bytes[k] = b
	}
	fraction, top := binary.LittleEndian.Uint64(bytes[:]), binary.LittleEndian.Uint16(bytes[8:])
	if fraction>>63 == 0 && (fraction != 0 || top&0x7fff != 0) {
		return math.NaN()
	}
	return (1 - 2*float64(top>>15)) * math.Ldexp(float64(fraction), int(top&0x7fff)-16383-63)
}

// index reads a whole number from low to high.
func (n numbers) index(k int, what string, low, high int) (int, error) {
	value := n.at(k)
	if value != math.Trunc(value) || value < float64(low) || value > float64(high) {
		return 0, fmt.Errorf("%s, value %d: expected a whole number from %d to %d, found %v", what, k+1, low, high, value)
	}
	return int(value), nil
}

// size2D reads the numbers of rows and columns.
func (n numbers) size2D(what string) (rows, columns int, err error) {
	if n.len() != 2 {
		return 0, 0, fmt.Errorf("%s: expected 2 dimensions, found %d", what, n.len())
	}
	if rows, err = n.index(0, what, 0, math.MaxInt32); err == nil {
		columns, err = n.index(1, what, 0, math.MaxInt32)
	}
	return rows, columns, err
}

// setDense makes v the matrix of the given values.
func (v *Variable) setDense(values numbers, columnsFirst bool) error {
	rows, columns := v.Rows, v.Columns
	if want := int64(rows) * int64(columns); want != int64(values.len()) || len(values.data)%values.size != 0 {
		return fmt.Errorf("a %d by %d matrix has %d values of %d bytes, but there are %d bytes", rows, columns, want, values.size, len(values.data))
	}
	v.Each = func(visit Visitor) error {
		i, j := 0, 0
		for k := range values.len() {
			if err := visit(i, j, values.at(k)); err != nil {
				return err
			}
			if columnsFirst {
				if i++; i == rows {
					i, j = 0, j+1
				}
			} else if j++; j == columns {
				i, j = i+1, 0
			}
		}
		return nil
	}
	return nil
}

// compressed is the layout of CSR and CSC: line l holds the entries from starts[l] to
// starts[l+1], and indices has their places in the line.
type compressed struct {
	starts, indices         numbers
	startsName, indicesName string
	lines, width, stored    int
}

func (c compressed) each(visit func(line, place, k int) error) error {
	if c.starts.len() != c.lines+1 {
		return fmt.Errorf("%s: expected %d values, found %d", c.startsName, c.lines+1, c.starts.len())
	}
	k, err := c.starts.index(0, c.startsName, 0, 0)
	if err != nil {
		return err
	}
	for line := range c.lines {
		end, err := c.starts.index(line+1, c.startsName, k, min(c.stored, c.indices.len()))
		if err != nil {
			return err
		}
		for ; k < end; k++ {
			place, err := c.indices.index(k, c.indicesName, 0, c.width-1)
			if err == nil {
				err = visit(line, place, k)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// coordinates visits entries whose rows and columns count from first.
func (v Variable) coordinates(rows, columns, values numbers, first int) func(Visitor) error {
	return func(visit Visitor) error {
		if rows.len() != values.len() || columns.len() != values.len() {
			return fmt.Errorf("there are %d values, but %d rows and %d columns for them", values.len(), rows.len(), columns.len())
		}
		for k := range values.len() {
			i, err := rows.index(k, "row", first, v.Rows-1+first)
			if err != nil {
				return err
			}
			j, err := columns.index(k, "col", first, v.Columns-1+first)
			if err != nil {
				return err
			}
			if err := visit(i-first, j-first, values.at(k)); err != nil {
				return err
			}
		}
		return nil
	}
}

func (n numbers) slice(from, to int) numbers {
	n.data = n.data[from*n.size : to*n.size]
	return n
}
