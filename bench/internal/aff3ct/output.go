package aff3ct

import (
	"errors"
	"strings"
	"time"
)

func readTiming(text string, infoBits, threads int) (Timing, error) {
	rows, err := readTable(text, "FRA", "FE", "SIM_THR")
	if err != nil {
		return Timing{}, err
	}
	decoding, err := decoderMicroseconds(text)
	if err != nil {
		return Timing{}, err
	}
	row := rows[len(rows)-1].values
	t := Timing{
		Frames: int64(row["FRA"]), FrameErrors: int64(row["FE"]),
		Decoding: time.Duration(1e3 * decoding / float64(threads)),
		// SIM_THR counts information bits, in Mbit/s.
		Simulation: time.Duration(1e3 * row["FRA"] * float64(infoBits) / row["SIM_THR"]),
	}
	if t.Frames <= 0 || t.FrameErrors < 0 || t.FrameErrors > t.Frames || t.Decoding <= 0 || t.Simulation <= 0 || row["SIM_THR"] <= 0 {
		return Timing{}, errors.New("the table has no usable timing")
	}
	return t, nil
}

// decoderMicroseconds takes the calls times their mean, as the total has too few digits.
func decoderMicroseconds(text string) (float64, error) {
	const task, timer, calls, meanLatency = 1, 2, 3, 9
	for line := range strings.Lines(text) {
		if c := cells(line); len(c) > meanLatency && strings.HasPrefix(c[task], "decode_siho") && c[timer] == "*" {
			count, countErr := number(c[calls])
			mean, meanErr := number(c[meanLatency])
			return count * mean, errors.Join(countErr, meanErr)
		}
	}
	return 0, errors.New("there are no statistics of the decoder")
}
