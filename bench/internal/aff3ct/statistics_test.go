package aff3ct

import (
	"strings"
	"testing"
)

// Made-up figures in StreamPU's layouts. In each, the decoder takes 300,000 microseconds.
const (
	streamPU = `# -----------------------------------------------||---------------------||-----------------------------||------------------------
# MODULE NAME |    TASK NAME | REP | ORDER | TIMER || CALLS | TIME |  PERC || AVERAGE | MINIMUM | MAXIMUM || AVERAGE | MINIMUM | MAXIMUM
#             |              |     |       |       ||       |  (s) |   (%) ||  (Mb/s) |  (Mb/s) |  (Mb/s) ||    (us) |    (us) |    (us)
# ------------|--------------|-----|-------|-------||-------|------|-------||---------|---------|---------||---------|---------|--------
#     Channel |    add_noise | yes |     3 |     * ||   200 | 0.10 | 25.00 ||  128.00 |    9.00 |  200.00 ||  500.00 |    1.00 |  900.00
#     Decoder |  decode_siho | yes |     6 |     * ||   200 | 0.30 | 75.00 ||   42.67 |    1.00 |   99.00 || 1500.00 |    1.00 | 9000.00
#           - |            - |   - |     - |  load ||   200 | 0.01 |  3.33 || 1280.00 |   10.00 | 2000.00 ||   50.00 |    1.00 |   90.00
#       TOTAL |            * | yes |     * |     * ||   200 | 0.40 | 100.0 ||   32.00 |    1.00 |   66.00 || 2000.00 |    2.00 | 9900.00
`
	latencyOnly = `#  MODULE |           TASK | TIMER || CALLS | TIME |  PERC ||  AVERAGE | MINIMUM | MAXIMUM
#         |                |       ||       |  (s) |   (%) ||     (us) |    (us) |    (us)
# Decoder | decode_siho_cw |     * ||   200 | 0.30 | 75.00 || 1.50e+03 |    1.00 | 9000.00
`
	// No release has this order, in which the tenth column is a throughput.
	latencyFirst = `# MODULE | TASK | TIMER || CALLS | TIME | PERC || AVERAGE | MINIMUM | MAXIMUM || AVERAGE | MINIMUM | MAXIMUM
# | | || | (s) | (%) || (us) | (us) | (us) || (Mb/s) | (Mb/s) | (Mb/s)
# Decoder | decode_siho | * || 200 | 0.30 | 75.00 || 1500.00 | 1.00 | 9000.00 || 42.67 | 1.00 | 99.00
`
)

func TestStatisticsAreReadByName(t *testing.T) {
	for _, table := range []string{
		output, streamPU, latencyOnly, latencyFirst,
		strings.ReplaceAll(streamPU, "\n", "\r\n"), strings.ReplaceAll(streamPU, " | ", "\x1b[1m | \x1b[0m"),
	} {
		if got, err := decoderMicroseconds(table); got != 300_000 || err != nil {
			t.Errorf("got %v, %v from\n%s", got, err, table)
		}
	}
}

func TestStatisticsThatAreNotUnderstoodAreRefused(t *testing.T) {
	for _, c := range [][3]string{
		{"(us)", "(ms)", "one column AVERAGE (us)"}, {"(Mb/s)", "(us)", "one column AVERAGE (us)"},
		{"TIMER", "PART", "line 2: the table of statistics is not understood: there must be one column TIMER"},
		{"CALLS", "RUNS", "no statistics"}, {"|  (s) ", "", "no units"}, {"|     6 ", "", "line 6: the table of statistics is not understood: the row has 13"},
		{"1500.00", "inf", "not a number"}, {"1500.00", "-1500", "negative"}, {"add_noise", "decode_siho", "second row"},
	} {
		if _, err := decoderMicroseconds(strings.ReplaceAll(streamPU, c[0], c[1])); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %q for %q: %v", c[1], c[0], err)
		}
	}
}
