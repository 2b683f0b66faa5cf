package ldpc_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/internal/testing/proptest"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

func TestMappingsPlaceEachBitOnce(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		n, seed := rapid.IntRange(20, 200).Draw(t, "n"), rapid.Uint64().Draw(t, "seed")
		code, order := testcode.Staircase(t, 1, n, n/2), rapid.Permutation([]string{"C1", "C2", "C3"}).Draw(t, "order")
		byClass := ldpc.Mapping(strings.Join(order, ", "))
		channel := ldpc.Channel{
			Modulation: rapid.SampledFrom(ldpc.Modulations()[1:]).Draw(t, "modulation"),
			Mapping:    rapid.SampledFrom([]ldpc.Mapping{ldpc.Sequential, ldpc.Random, byClass}).Draw(t, "mapping"),
		}
		places, err := channel.Places(code, seed)
		bits := channel.Modulation.Bits()
		if err != nil || len(places)%bits != 0 || len(places)-n >= bits || !slices.Equal(slices.Sorted(slices.Values(places[:n])), code.Sent()) ||
			slices.ContainsFunc(places[n:], func(i int) bool { return i != ldpc.Padding }) {
			t.Fatal(places, err)
		}
		if slices.IsSorted(places[:n]) != (channel.Mapping == ldpc.Sequential) {
			t.Fatal("only the sequential mapping keeps the order", places)
		}
		if channel.Mapping != byClass {
			return
		}
		weakest := 0 // of the levels that the classes so far are on
		for _, name := range order {
			var levels []int
			for _, j := range code.Classes()[name[1]-'1'].Columns {
				levels = append(levels, slices.Index(places, j)%bits/2)
			}
			if slices.Min(levels) < weakest {
				t.Fatalf("%s is on level %d, and a class before it on %d", name, slices.Min(levels), weakest)
			}
			weakest = slices.Max(levels)
		}
	})
}

func TestBadChannelsNameTheCause(t *testing.T) {
	code := testcode.Staircase(t, 1, 40, 20)
	for want, channel := range map[string]ldpc.Channel{
		`unknown channel "rice"`: {Kind: "rice"}, `unknown modulation "32qam"`: {Modulation: "32qam"},
		"takes no modulation": {Kind: ldpc.BSC, Modulation: ldpc.QPSK}, "belongs to the channel rayleigh": {FadingLength: 2},
		"fading length of -1": {Kind: ldpc.Rayleigh, FadingLength: -1}, `unknown class "C4"`: {Mapping: "C1,C2,C4"},
		`omits the class "C2"`: {Mapping: "C3,C1"}, `"C1" twice`: {Mapping: "C1,C1,C2,C3"}, `unknown class ""`: {Mapping: "C1,C2,C3,"},
	} {
		if _, err := channel.ResolveFor(code); !errors.Is(err, ldpc.ErrInvalidChannel) || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %s", channel, err, want)
		}
	}
	for kind, limits := range map[ldpc.ChannelKind][2]float64{ldpc.AWGN: {-100, 100}, ldpc.BSC: {0, 0.5}, ldpc.BEC: {0, 1}} {
		for noise, valid := range map[float64]bool{limits[0]: true, limits[1]: true, limits[0] - 1e-6: false, limits[1] + 1e-6: false, math.NaN(): false} {
			if err := (ldpc.Channel{Kind: kind}).CheckNoise(noise); (err == nil) != valid {
				t.Errorf("%s at %g: %v", kind, noise, err)
			}
		}
	}
}

func FuzzMapping(f *testing.F) {
	code, err := ldpc.NewCode(ldpc.Definition{N: 3, Checks: [][]int{{0, 1, 2}}, Classes: []ldpc.Class{
		{Name: "a", Columns: []int{0}}, {Name: "a, b", Columns: []int{1}}, {Name: "c", Columns: []int{2}},
	}})
	if err != nil {
		f.Fatal(err)
	}
	f.Add(" c,a, b , a")
	f.Fuzz(func(t *testing.T, text string) {
		channel, err := ldpc.Channel{Modulation: ldpc.QAM16, Mapping: ldpc.Mapping(text)}.ResolveFor(code)
		if err != nil {
			return
		}
		if again, err := channel.ResolveFor(code); err != nil || again != channel {
			t.Fatalf("%q resolves to %v, and then to %v, %v", text, channel, again, err)
		}
	})
}
