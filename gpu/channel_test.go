//go:build cuda

package gpu

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/uepldpc/uepldpc/gpu/internal/driver"
	"github.com/uepldpc/uepldpc/gpu/internal/layout"
	"github.com/uepldpc/uepldpc/gpu/internal/testdriver"
	"github.com/uepldpc/uepldpc/internal/channel"
	"github.com/uepldpc/uepldpc/internal/sim"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

var fadingQAM = ldpc.Channel{Kind: ldpc.Rayleigh, Modulation: "16qam"}

func openChannel(t *testing.T, code *ldpc.Code, link ldpc.Channel, noise float64) *channel.Channel {
	t.Helper()
	ch, err := channel.Open(code, link, 0x123456789abcdef, noise)
	must(t, err)
	return ch
}

// symbolLinks returns every modulation with each demapper and each kind of fading.
func symbolLinks() (links []ldpc.Channel) {
	for _, modulation := range []ldpc.Modulation{"bpsk", "qpsk", "8psk", "16qam", "64qam", "256qam"} {
		for _, link := range []ldpc.Channel{
			{Mapping: "random"},
			{MaxLog: true},
			{Kind: ldpc.Rayleigh},
			{Kind: ldpc.Rayleigh, FadingLength: 3, Mapping: "random", MaxLog: true},
		} {
			if link.Modulation = modulation; modulation != ldpc.BPSK || link.Kind == ldpc.Rayleigh {
				links = append(links, link)
			}
		}
	}
	return links
}

// deviceFrame makes one frame on the first device, and returns its planes and its levels.
func deviceFrame(t *testing.T, d *decoder, ch *channel.Channel, frame int64) (planes, levels []byte) {
	t.Helper()
	must(t, prepareFor(ch)(d.devices[0]))
	w, size, n := d.devices[0].workers[0], layout.PlaneBytes(ch.Symbols), ch.Code.N()
	must(t, w.within(func(context *driver.Context) error {
		r := resources{context: context}
		room := r.pinned(size + n)
		must(t, r.err)
		task := simulationTask{worker: w, channel: ch}
		must(t, task.launch([]piece[frameRange]{{job: frameRange{frame, 1}, frames: 1}}, 1))
		w.download(room, w.gpu.planes, size)
		w.download(room.Slice(size, size+n), w.gpu.levels, n)
		must(t, w.wait())
		planes, levels = slices.Clone(room.Bytes()[:size]), slices.Clone(room.Bytes()[size:])
		return r.release()
	}))
	return planes, levels
}

// requireSameLLRs compares floats as well as levels, which would hide most errors of rounding.
func requireSameLLRs(t *testing.T, d *decoder, ch *channel.Channel, frame int64) {
	t.Helper()
	ch = ch.For(d.about.Settings)
	planes, levels := deviceFrame(t, d, ch, frame)
	at := func(place int32) float32 { return math.Float32frombits(binary.LittleEndian.Uint32(planes[4*place:])) }
	want := ldpc.NewBatch(ch.Code, 1)
	want.First = frame
	ch.NewSource().Fill(want, want.Bits)
	for j, place := range ch.Symbols.Place {
		llr := at(place)
		for _, r := range ch.Symbols.Repeats {
			if r.To == place {
				llr += at(r.From)
			}
		}
		if llr != want.LLR[j] || int8(levels[j]) != ch.Scale.Quantize(llr) {
			t.Fatalf("column %d has LLR %v and level %d, want %v and %d", j, llr, int8(levels[j]), want.LLR[j], ch.Scale.Quantize(want.LLR[j]))
		}
	}
}

func TestTwinSymbols(t *testing.T) {
	machine(t, testdriver.Config{})
	code := withUnsentBits(t, testcode.Staircase(t, 1, 205, 100)) // 197 bits fill no symbol size
	decoders := []*decoder{
		newDecoder(t, code, ldpc.Settings{Iterations: sized(2, 50)}),
		newDecoder(t, code, ldpc.Settings{Rule: ldpc.OMS, Iterations: sized(2, 50)}),
	}
	for i, link := range symbolLinks() {
		t.Run(link.String(), func(t *testing.T) {
			d := decoders[i%3%2]
			for frame, ebn0 := range []float64{-100, 0, 9, 28, 100} {
				requireSameLLRs(t, d, openChannel(t, code, link, ebn0), int64(frame)<<33+int64(7*i))
			}
			requireScalarOutcomes(t, d, openChannel(t, code, link, 4), frameRange{0, 1}, frameRange{126, 2})
		})
	}
}

func TestTwinRepeatedColumns(t *testing.T) {
	machine(t, testdriver.Config{})
	def := testcode.Staircase(t, 1, 300, 150).Definition()
	for i := range 501 {
		def.Sent = append(def.Sent, 7*i%200)
	}
	code, err := ldpc.NewCode(def)
	must(t, err)
	d := newDecoder(t, code, ldpc.Settings{Iterations: 2})
	for _, link := range []ldpc.Channel{fadingQAM, {}} {
		ch := openChannel(t, code, link, 2)
		requireSameLLRs(t, d, ch, 5)
		requireScalarOutcomes(t, d, ch, frameRange{3, 4})
	}
	requireScalarOutcomes(t, d, openChannel(t, code, ldpc.Channel{Kind: ldpc.BSC}, 0.1), frameRange{3, 4})
}

func TestTwinChannelsOverManyLaunches(t *testing.T) {
	machine(t, testdriver.Config{Devices: 2, Multiprocessors: 1})
	code := testcode.Staircase(t, 1, 61, 32)
	d := newDecoder(t, code, ldpc.Settings{Iterations: 2})
	var ranges []frameRange
	for block := range sized(4, d.about.InFlight/16) {
		ranges = append(ranges, frameRange{int64(block * channel.BlockFrames), channel.BlockFrames - block%3*27})
	}
	requireScalarOutcomes(t, d, openChannel(t, code, fadingQAM, 5), ranges...)
	requireScalarOutcomes(t, d, openChannel(t, code, ldpc.Channel{Kind: ldpc.BEC}, 0.3), ranges...)
	requireScalarOutcomes(t, d, newChannel(t, code, 1), ranges[0])
}

func TestTwinDiscreteChannels(t *testing.T) {
	code := withUnsentBits(t, testcode.Staircase(t, 1, 101, 50))
	for _, settings := range arithmetics {
		t.Run(fmt.Sprint(settings.Rule, settings.Bits), func(t *testing.T) {
			machine(t, testdriver.Config{})
			settings.Iterations = sized(4, 50)
			d := newDecoder(t, code, settings)
			for kind, probabilities := range map[ldpc.ChannelKind][]float64{ldpc.BSC: {0, 0.07, 0.5}, ldpc.BEC: {0, 0.25, 0.45, 1}} {
				for _, p := range probabilities {
					requireScalarOutcomes(t, d, openChannel(t, code, ldpc.Channel{Kind: kind}, p), frameRange{0, 1}, frameRange{125, 2})
				}
			}
		})
	}
}

func TestUndecidedWithoutPosteriors(t *testing.T) {
	machine(t, testdriver.Config{})
	code := testcode.Staircase(t, 1, 101, 50)
	d, input := newDecoder(t, code, ldpc.Settings{Iterations: 2}), ldpc.NewBatch(code, 3)
	openChannel(t, code, ldpc.Channel{Kind: ldpc.BEC}, 0.6).NewSource().Fill(input, input.Bits)
	got, want := roomFor(code, input), decode(t, scalarTwin(t, d), input)
	got.Posteriors = nil
	must(t, ldpc.DecodeBatch(background, d, got))
	requireSameResults(t, got, want)
	if slices.Max(want.Undecided) == 0 {
		t.Error("the test needs undecided columns")
	}
}

func TestNoLLRCrossesTheBus(t *testing.T) {
	const frames = 4
	for _, link := range []ldpc.Channel{{}, fadingQAM, {Kind: ldpc.BSC}, {Kind: ldpc.BEC}} {
		for _, n := range []int{64, 512} {
			t.Run(fmt.Sprint(link, n), func(t *testing.T) {
				testdriver.Configure(t, testdriver.Config{})
				code := testcode.Staircase(t, 1, n, n/2)
				d, ch := newDecoder(t, code, ldpc.Settings{Iterations: 1}), openChannel(t, code, link, 0.1)
				copied := func(frames int) int {
					before := testdriver.Snapshot(t).CopiedBytes
					_, err := simulate(d, ch, frameRange{sim.WatchedFirst, frames}) // not watched
					must(t, err)
					return int(testdriver.Snapshot(t).CopiedBytes - before)
				}
				want := 4 + 4*d.devices[0].counts()
				if link.Kind == ldpc.BEC {
					want = 4 + n/8
				}
				if got := copied(1+frames) - copied(1); got != frames*want {
					t.Errorf("%d more frames copy %d more bytes, want %d each", frames, got, want)
				}
			})
		}
	}
}

func TestTheModemIsLoadedOnceAndOutlivesFailures(t *testing.T) {
	code := testcode.Staircase(t, 1, 64, 32)
	testdriver.Configure(t, testdriver.Config{})
	d, ch := newDecoder(t, code, ldpc.Settings{Iterations: 1}), openChannel(t, code, fadingQAM, 3)
	requireScalarOutcomes(t, d, newChannel(t, code, 1), frameRange{0, 1})
	withoutModem := testdriver.Snapshot(t).Live.Modules
	for _, function := range []string{"cuModuleLoadDataEx", "cuModuleGetFunction", "cuMemAlloc"} {
		testdriver.Configure(t, failing(function, 0, codeOutOfMemory))
		_, err := simulate(d, ch, frameRange{0, 1})
		requireError(t, err, function)
	}
	testdriver.Configure(t, failing("cuMemAlloc", 3, codeOutOfMemory))
	requireScalarOutcomes(t, d, ch, frameRange{0, 9})
	if device := d.devices[0]; device.modem.blocks != modemBlocks*device.Multiprocessors/2 {
		t.Errorf("%d blocks after a lack of memory", device.modem.blocks)
	}
	if report := testdriver.Snapshot(t); report.Live.Modules != withoutModem+1 || report.Calls["cuModuleLoadDataEx"] != 0 {
		t.Errorf("%d modules without the modem, and then %+v", withoutModem, report)
	}
	must(t, d.Close())
	testdriver.Snapshot(t).RequireClean(t)
}
