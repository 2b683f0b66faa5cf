package layout

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/uepldpc/uepldpc/gpu/internal/modules"
	"github.com/uepldpc/uepldpc/internal/fixed"
	"github.com/uepldpc/uepldpc/ldpc"
)

// A Placement says where a frame lives while it is decoded. It ends a kernel's name.
type Placement string

// The placements.
const (
	Shared Placement = "shared" // posteriors and messages in shared memory
	Split  Placement = "split"  // posteriors in shared memory, messages in global memory
	Global Placement = "global"
)

const (
	eagerWords  = 5  // as in Record
	ticketBytes = 16 // between the tables and the frame in shared memory
	banks       = 32 // of shared memory, each a word wide

	// maxPlanBytes keeps offsets within 32 bits. Only a matrix whose checks can hardly
	// run side by side comes near it.
	maxPlanBytes = 1 << 30
)

// planHeader is Plan in decode.cuh. The records follow it.
type planHeader struct {
	Tables                                tables
	Columns, Steps, Iterations, EarlyStop uint32
	PosteriorBytes, MessageBytes          uint32
	Warps                                 [modules.MaxWarps]struct{ Records, Messages uint32 }
}

// A Plan is what the decoding kernels need to know of a code and its settings.
type Plan struct {
	*Schedule
	Module modules.Decoder
	// Columns is the length of a frame in the device's buffers.
	Columns int

	header planHeader
	stop   *ldpc.Block // nil without StopAt
}

// NewPlan takes resolved settings of a layered fixed-point decoder.
func NewPlan(code *ldpc.Code, settings ldpc.Settings) (*Plan, error) {
	rule := fixed.NewRule(settings.Offset, settings.Factor)
	p := &Plan{Schedule: NewSchedule(code, settings.Layers), Module: modules.DecoderFor(settings.Bits, rule.AMin), Columns: paddedColumns(code)}
	p.header = planHeader{
		Tables: newTables(rule), Columns: uint32(p.Columns), Steps: uint32(len(p.Steps)),
		Iterations:     uint32(settings.Iterations),
		PosteriorBytes: uint32((p.Columns + p.Threads()) * p.Module.PosteriorBytes),
	}
	if !settings.NoEarlyStop {
		p.header.EarlyStop = 1
	}
	if settings.StopAt != "" {
		var err error
		if p.stop, err = code.Block(settings.StopAt, settings.StopCRC); err != nil {
			return nil, err
		}
	}
	var size int64
	for warp := range p.Warps {
		p.header.Warps[warp].Messages = p.header.MessageBytes
		for step := range p.Steps {
			rows, degree := p.group(step, warp)
			size += 4 * lanes * int64(1+max(eagerWords, degree))
			if degree <= p.Module.CompressedDegree {
				degree = 4
			}
			p.header.MessageBytes += uint32(activeLanes(rows) * degree)
		}
	}
	p.header.MessageBytes = uint32(roundUp(int(p.header.MessageBytes), 16))
	if size > maxPlanBytes {
		return nil, fmt.Errorf("the code's schedule takes %d MiB, and the limit is %d", size>>20, maxPlanBytes>>20)
	}
	return p, nil
}

// paddedColumns makes a frame's packed bits whole words.
func paddedColumns(code *ldpc.Code) int { return roundUp(code.N(), 32) }

// activeLanes keeps the messages of a warp's checks aligned to words.
func activeLanes(rows []int) int { return roundUp(len(rows), 4) }

// Placements lists those that can address a frame, from the most shared memory to the least.
func (p *Plan) Placements() []Placement {
	if p.header.PosteriorBytes > 1<<16 {
		return []Placement{Global}
	}
	return []Placement{Shared, Split, Global}
}

// Kernel returns the name of a placement's kernel.
func (p *Plan) Kernel(placement Placement) string { return p.Module.Name + "_" + string(placement) }

// Memory returns the bytes of shared and of global memory that a block works in.
func (p *Plan) Memory(placement Placement) (shared, global int) {
	if shared, global = p.frameMemory(placement); p.stop != nil {
		shared += 4 * p.Threads()
	}
	return shared, global
}

func (p *Plan) signs() signMap {
	width := p.Module.PosteriorBytes
	return signMap{words: p.Columns * width / 4, width: p.Threads(), sign: func(j int) int { return (j+1)*width - 1 }, frames: []int{0}}
}

// SignBytes returns the global memory in which a block keeps its decisions between two looks.
func (p *Plan) SignBytes() int { return p.signs().signBytes() }

// Watch returns the tables with which a placement's kernel looks at its decisions.
func (p *Plan) Watch(placement Placement) []byte {
	scratch, _ := p.frameMemory(placement)
	return p.signs().watch(p.code, p.stop, scratch)
}

func (p *Plan) frameMemory(placement Placement) (shared, global int) {
	shared = binary.Size(tables{}) + ticketBytes
	posteriors, messages := int(p.header.PosteriorBytes), int(p.header.MessageBytes)
	switch placement {
	case Shared:
		return shared + posteriors + messages, 0
	case Split:
		return shared + posteriors, messages
	}
	return shared, posteriors + messages
}

// Bytes returns the plan as a placement's kernel reads it.
func (p *Plan) Bytes(placement Placement) []byte {
	perWord := 2
	if placement == Global {
		perWord = 1
	}
	header := p.header
	// A warp's word of a record then lies in one line of the cache.
	start := roundUp(binary.Size(header), 4*lanes)
	var words []uint32
	for warp := range p.Warps {
		header.Warps[warp].Records = uint32(start + 4*len(words))
		// The kernel loads a step ahead, so an empty record follows the last.
		for step := range len(p.Steps) + 1 {
			words = p.appendRecords(words, step, warp, perWord)
		}
	}
	return pack(header, make([]byte, start-binary.Size(header)), words)
}

// appendRecords appends the interleaved records of a warp's lanes: Record in decode.cuh.
func (p *Plan) appendRecords(words []uint32, step, warp, perWord int) []uint32 {
	rows, degree := p.group(step, warp)
	length := max(eagerWords, (degree+perWord-1)/perWord)
	records := make([]uint32, lanes*(1+length))
	load := make([][banks]int, degree)
	for lane := range lanes {
		var offsets []int
		if lane < len(rows) {
			for _, j := range p.code.Check(rows[lane]) {
				offsets = append(offsets, j*p.Module.PosteriorBytes)
			}
			spreadOverBanks(offsets, load)
		}
		records[lane] = uint32(degree<<6 | activeLanes(rows))
		for e := range length * perWord {
			offset := (p.Columns + warp*lanes + lane) * p.Module.PosteriorBytes
			if e < len(offsets) {
				offset = offsets[e]
			}
			records[lanes*(1+e/perWord)+lane] |= uint32(offset) << (16 * (e % perWord))
		}
	}
	return append(words, records...)
}

// spreadOverBanks orders a check's edges, which the rules leave free, so that few lanes of
// the warp use one bank at once. load counts the uses so far, by place and bank.
func spreadOverBanks(offsets []int, load [][banks]int) {
	const window = 16 // keeps the time linear in the degree
	bank := func(offset int) int { return offset / 4 % banks }
	for e := range offsets {
		candidates := offsets[e:min(e+window, len(offsets))]
		best := slices.MinFunc(candidates, func(a, b int) int { return load[e][bank(a)] - load[e][bank(b)] })
		candidates[slices.Index(candidates, best)] = offsets[e]
		offsets[e] = best
		load[e][bank(best)]++
	}
}

// pack joins values of fixed size.
func pack(values ...any) (packed []byte) {
	for _, value := range values {
		var err error
		if packed, err = binary.Append(packed, binary.LittleEndian, value); err != nil {
			panic(err) // only a type of no fixed size fails
		}
	}
	return packed
}
