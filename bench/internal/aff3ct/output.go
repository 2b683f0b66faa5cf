package aff3ct

import (
	"errors"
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
