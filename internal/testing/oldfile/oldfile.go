// Package oldfile helps tests to compare today's results with files that name no channel.
package oldfile

import "regexp"

var implied = regexp.MustCompile(`\n *("channel": \{\s*"kind": "awgn",\s*"modulation": "bpsk",\s*"mapping": "sequential"\s*\}|"esn0": [-+.e\d]+),`)

// WithoutImplied removes what such a file only implies: the default channel, and Es/N0.
func WithoutImplied(json string) string { return implied.ReplaceAllString(json, "") }
