package textio

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/internal/testing/proptest"
)

var plainNewlines = strings.NewReplacer("\r\n", "\n", "\r", "\n")

func TestEveryEncodingAndChunking(t *testing.T) {
	encodings := []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	}
	proptest.Check(t, func(t *rapid.T) {
		text := "#" + rapid.StringOf(rapid.SampledFrom([]rune("\r\n 1é€𝜎"))).Draw(t, "text")
		want := plainNewlines.Replace(text)
		for _, e := range encodings {
			saved, err := e.NewEncoder().Bytes([]byte(text))
			if err != nil {
				t.Fatal(err)
			}
			whole, err := Decode(saved)
			bytewise, err2 := io.ReadAll(iotest.OneByteReader(NewReader(iotest.OneByteReader(bytes.NewReader(saved)))))
			if err != nil || err2 != nil || string(whole) != want || string(bytewise) != want {
				t.Fatalf("%v: got %q, %v and %q, %v; want %q", e, whole, err, bytewise, err2, want)
			}
		}
	})
}

func TestLegacyBytesAndShortInputPass(t *testing.T) {
	for _, text := range []string{"", "a", "\xFF", "caf\xE9"} {
		if got, err := Decode([]byte(text)); err != nil || string(got) != text {
			t.Errorf("%q: got %q, %v", text, got, err)
		}
	}
}

func TestReadErrorsAreKept(t *testing.T) {
	broken := errors.New("broken")
	for _, start := range []string{"", "ab", "a longer\r\nstart"} {
		if _, err := io.ReadAll(NewReader(io.MultiReader(strings.NewReader(start), iotest.ErrReader(broken)))); !errors.Is(err, broken) {
			t.Errorf("after %q: got %v", start, err)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"a\r\r\nb", "\xFF\xFEa\x00\r", "\x00\x00\xFE\xFF\x00"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, err := Decode([]byte(text))
		if err != nil || bytes.ContainsRune(got, '\r') {
			t.Fatalf("got %q, %v", got, err)
		}
		if utf8.ValidString(text) && !strings.ContainsAny(text, "\x00\uFEFF") && string(got) != plainNewlines.Replace(text) {
			t.Fatalf("got %q", got)
		}
	})
}
