package main

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/uepldpc/uepldpc/ldpc"
)

// linkFlags are the flags of every command that takes a channel.
func linkFlags(into *ldpc.Channel) []cli.Flag {
	return []cli.Flag{
		parsedFlag("modulation", "`NAME`: bpsk, qpsk, 8psk, 16qam, 64qam, 256qam", string(ldpc.BPSK), &into.Modulation, parseModulation),
		parsedFlag("channel", "`KIND`: awgn, rayleigh, bsc, bec", string(ldpc.AWGN), &into.Kind, parseChannelKind),
		parsedFlag("mapping", "`ORDER` of the bits in the symbols: sequential, random, or the classes from the strongest bit level down, as in C1,C2,C3",
			string(ldpc.Sequential), &into.Mapping, parseMapping),
		parsedFlag("fading-length", "`N` symbols in a row fade alike, for rayleigh", "1", &into.FadingLength, upTo(ldpc.MaxLength)),
		switchFlag("max-log", "demap by the nearest points, not exactly", &into.MaxLog),
	}
}

var sizeLast = regexp.MustCompile(`^(qam|psk)(\d+)$`)

// parseModulation takes the usual spellings, such as 16-QAM and QAM16.
func parseModulation(text string) (ldpc.Modulation, error) {
	name := strings.NewReplacer("-", "", "_", "", " ", "").Replace(strings.ToLower(text))
	switch modulation := ldpc.Modulation(sizeLast.ReplaceAllString(name, "${2}${1}")); {
	case modulation == "2psk":
		return ldpc.BPSK, nil
	case modulation == "4psk" || modulation == "4qam":
		return ldpc.QPSK, nil
	case slices.Contains(ldpc.Modulations(), modulation):
		return modulation, nil
	}
	return "", errors.New("use bpsk, qpsk, 8psk, 16qam, 64qam or 256qam")
}

func parseChannelKind(text string) (ldpc.ChannelKind, error) {
	switch kind := ldpc.ChannelKind(strings.ToLower(strings.TrimSpace(text))); kind {
	case ldpc.AWGN, ldpc.Rayleigh, ldpc.BSC, ldpc.BEC:
		return kind, nil
	}
	return "", errors.New("use awgn, rayleigh, bsc or bec")
}

// parseMapping keeps the case of class names.
func parseMapping(text string) (ldpc.Mapping, error) {
	if word := ldpc.Mapping(strings.ToLower(strings.TrimSpace(text))); word == ldpc.Sequential || word == ldpc.Random {
		return word, nil
	}
	return nonEmpty[ldpc.Mapping](text)
}
