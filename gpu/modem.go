//go:build cuda

package gpu

import (
	"cmp"
	"errors"

	"github.com/uepldpc/uepldpc/gpu/internal/driver"
	"github.com/uepldpc/uepldpc/gpu/internal/layout"
	"github.com/uepldpc/uepldpc/gpu/internal/modules"
	"github.com/uepldpc/uepldpc/internal/channel"
)

// modemBlocks for each multiprocessor give each of its schedulers four warps.
const modemBlocks = 4

// A modem is what a device needs for channels that send symbols. It is empty until the
// first of them, so that other runs do not wait for the driver to compile its kernel.
type modem struct {
	loaded   bool
	modulate driver.Function
	symbols  driver.Pointer
	blocks   int // of a launch; each has planes for a frame

	module, memory resources // memory is that of the latest channel
}

// prepareModem halves the blocks until their planes fit.
func (d *device) prepareModem(context *driver.Context, ch *channel.Channel) error {
	m := &d.modem
	m.module.context, m.memory.context = context, context
	if err := m.load(); err != nil {
		return err
	}
	table := layout.Symbols(ch, d.encoder)
	for m.blocks = min(modemBlocks*d.Multiprocessors, d.workers[0].frames); ; m.blocks /= 2 {
		if err := m.memory.release(); err != nil {
			return err
		}
		m.symbols = m.memory.table(table)
		for _, w := range d.workers {
			w.gpu.planes = m.memory.memory(m.blocks * layout.PlaneBytes(ch.Symbols))
		}
		if m.blocks == 1 || !errors.Is(m.memory.err, driver.ErrOutOfMemory) {
			return m.memory.err
		}
	}
}

func (m *modem) load() error {
	if m.loaded {
		return nil
	}
	if err := m.module.release(); err != nil { // what a failed attempt left
		return err
	}
	m.modulate = m.module.function(m.module.module(modules.Modem), "modulate")
	m.loaded = m.module.err == nil
	return m.module.err
}

func (m *modem) release() error { return cmp.Or(m.memory.release(), m.module.release()) }
