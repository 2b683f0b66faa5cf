package ldpc_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/internal/bitmat"
	"github.com/uepldpc/uepldpc/internal/testing/proptest"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc"
)

func TestCRCsHaveTheirCheckValues(t *testing.T) {
	// CRC-16/XMODEM, CRC-24/LTE-A, and CRC-32/CKSUM before its inversion.
	for crc, want := range map[ldpc.CRC]string{ldpc.CRC16: "31c3", ldpc.CRC24: "cde703", ldpc.CRC32: "89a1897f"} {
		code := testcode.WithClass(t, testcode.Staircase(t, 1, 300, 150), func(j int) bool { return j < 72+int(crc) })
		block, err := code.Block("C1", crc)
		if err != nil {
			t.Fatal(err)
		}
		data, info := make([]byte, block.Bytes()), make([]byte, code.InfoBytes())
		copy(data, "123456789")
		if err := block.Put(info, data); err != nil || hex.EncodeToString(info[9:len(data)]) != want {
			t.Errorf("CRC %d is %x, want %s (%v)", crc, info[9:len(data)], want, err)
		}
	}
}

func TestBlocksComeBackAndShowAWrongBit(t *testing.T) {
	plain := testcode.Staircase(t, 1, 500, 150)
	proptest.Check(t, func(t *rapid.T) {
		period, share := rapid.IntRange(2, 150).Draw(t, "period"), rapid.IntRange(30, 70).Draw(t, "share")
		code := testcode.WithClass(t, plain, func(j int) bool { return j%period*100 < share*(period-1) })
		info, crc := make([]byte, code.InfoBytes()), rapid.SampledFrom([]ldpc.CRC{ldpc.CRC16, ldpc.CRC24, ldpc.CRC32}).Draw(t, "crc")
		sent := map[*ldpc.Block][]byte{}
		for _, name := range []string{"rest", "C1"} {
			block, err := code.Block(name, crc)
			if err != nil {
				t.Fatal(err)
			}
			sent[block] = rapid.SliceOfN(rapid.Byte(), block.Bytes(), block.Bytes()).Draw(t, name)
			if err := block.Put(info, sent[block]); err != nil {
				t.Fatal(err)
			}
		}
		word, err := code.Encode(info)
		if err != nil {
			t.Fatal(err)
		}
		wrong := code.Info()[rapid.IntRange(0, code.K()-1).Draw(t, "wrong bit")]
		word[wrong/8] ^= 0x80 >> (wrong % 8)
		for block, want := range sent {
			got, hit := make([]byte, block.Bytes()), false
			for i, j := range block.Columns {
				if j == wrong {
					want[i/8], hit = want[i/8]^0x80>>(i%8), true
				}
			}
			bitmat.Copy(want, 0, want, 0, len(block.Columns))
			if passes, err := block.Get(got, word); err != nil || passes == hit || !bytes.Equal(got, want) {
				t.Fatalf("%s: passes %t with a wrong bit %t, %v\n%x\n%x", block.Class, passes, hit, err, got, want)
			}
		}
	})
}

func TestImpossibleBlocksNameTheCause(t *testing.T) {
	small := testcode.WithClass(t, testcode.Staircase(t, 1, 100, 50), func(j int) bool { return j < 24 })
	parity := testcode.WithClass(t, small, func(j int) bool { return j >= 50 })
	for _, c := range []struct {
		code     *ldpc.Code
		settings ldpc.Settings
		want     string
	}{
		{small, ldpc.Settings{StopAt: "C2", StopCRC: 16}, `no class "C2"; its classes are "C1,rest"`},
		{small, ldpc.Settings{StopAt: "C1", StopCRC: 8}, "use 16, 24 or 32"},
		{small, ldpc.Settings{StopAt: "C1", StopCRC: 24}, "leave no payload"},
		{small, ldpc.Settings{StopAt: "C1"}, "both its name and a CRC"},
		{small, ldpc.Settings{StopAt: "C1", StopCRC: 16, NoEarlyStop: true}, "turned off"},
		{parity, ldpc.Settings{StopAt: "C1", StopCRC: 16}, "no information bits"},
	} {
		if _, err := c.settings.ResolveFor(c.code); !errors.Is(err, ldpc.ErrInvalidSettings) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v gives %v, want %q", c.settings, err, c.want)
		}
	}
}
