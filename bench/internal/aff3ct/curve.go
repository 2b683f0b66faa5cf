package aff3ct

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"
)

// A Curve is one run of the program against Eb/N0.
type Curve struct {
	// Title and Command come from a reference file's [metadata], and Version from the
	// printed parameters. Each may be empty.
	Title, Command, Version string
	// Conditions name what sets the run apart from information bits in BPSK over AWGN.
	Conditions []string
	Points     []Point
}

// A Point is one finished row. Without errors, its rates are 0.
type Point struct {
	EbN0                float64
	Frames, FrameErrors int64
	BER, FER            float64
	Partial             bool
}

// ErrNoTable is the error for a text that does not look like the program's output.
var ErrNoTable = errors.New("there is no table with the columns FRA and FER")

// ReadCurve reads the program's printed output, alone or as the [trace] of a reference
// file. Its lines must end in LF, progress lines included.
func ReadCurve(text string) (*Curve, error) {
	text = colourCode.ReplaceAllString(text, "")
	about, names, err := readPreamble(text)
	if err != nil {
		return nil, err
	}
	noise, shift, err := about.noiseColumn(names)
	if err != nil {
		return nil, err
	}
	rows, err := readTable(text, noise, "FRA", "BE", "FE", "BER", "FER")
	if err != nil {
		return nil, err
	}
	curve := &Curve{Title: about["title"], Command: about["command"], Version: about["Simulation/Git version"], Conditions: about.conditions()}
	for i, r := range rows {
		if i+1 < len(rows) && r.isProgressOf(rows[i+1], noise) {
			continue
		}
		point, err := r.point(r.values[noise] + shift)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", r.line, err)
		}
		curve.Points = append(curve.Points, point)
	}
	// Elsewhere the star is a leftover of the blinking progress mark.
	if rows[len(rows)-1].mark == "*" && !strings.Contains(text, "End of the simulation") {
		curve.Points[len(curve.Points)-1].Partial = true
	}
	return curve, nil
}

// isProgressOf reports whether the later row is the same point, further on.
func (r row) isProgressOf(later row, noise string) bool {
	a, b := r.values, later.values
	return r.mark != "x" && a[noise] == b[noise] && a["FRA"] <= b["FRA"] && a["FE"] <= b["FE"] && a["BE"] <= b["BE"]
}

func (r row) point(ebn0 float64) (Point, error) {
	const mostDB, mostFrames, leastBER, rounding = 1000, 1e18, 1e-30, 0.02 // large counts have three digits too
	frames, failed, ber, fer := r.values["FRA"], r.values["FE"], r.values["BER"], r.values["FER"]
	p := Point{EbN0: ebn0, Frames: int64(frames), FrameErrors: int64(failed), Partial: r.mark == "x"}
	switch {
	case !(math.Abs(ebn0) <= mostDB):
		return p, fmt.Errorf("Eb/N0 is %g dB", ebn0)
	case frames < 1 || frames > mostFrames || failed < 0 || failed > frames || failed != math.Trunc(failed) || frames != math.Trunc(frames):
		return p, fmt.Errorf("FE is %g and FRA is %g; they need whole numbers with 0 <= FE <= FRA and FRA >= 1", failed, frames)
	case failed == 0: // the program prints the rates that one error would give
		return p, nil
	case math.Abs(fer-failed/frames) > rounding*fer || fer > 1:
		return p, fmt.Errorf("FER is %g, but FE and FRA give %.3g", fer, failed/frames)
	case ber < leastBER || ber > min(1, (1+rounding)*fer):
		return p, fmt.Errorf("BER %g does not fit FER %g", ber, fer)
	}
	p.BER, p.FER = ber, fer
	return p, nil
}

// A preamble holds the metadata by key, and the printed parameters by "Section/Name".
type preamble map[string]string

// readPreamble reads up to the table's heading, and also returns its column names.
func readPreamble(text string) (about preamble, names []string, err error) {
	about = preamble{}
	section, number := "", 0
	for line := range strings.Lines(text) {
		number++
		if names = heading(line); names != nil {
			return about, names, err
		}
		line = strings.TrimSpace(strings.TrimLeft(line, "# \t"))
		key, value, isPair := strings.Cut(line, "=")
		key, value = strings.TrimSpace(key), strings.TrimSpace(value)
		switch {
		case isPair && strings.HasPrefix(key, "** "):
			about[section+"/"+strings.TrimSpace(key[3:])] = strings.ToValidUTF8(value, "?")
		case strings.HasPrefix(line, "* "):
			section = strings.Trim(line, "* -")
		case key == "title" || key == "command":
			if about[key] = value; !utf8.ValidString(value) {
				err = fmt.Errorf("line %d is not UTF-8; save the file as UTF-8", number)
			}
		}
	}
	return nil, nil, ErrNoTable
}

// noiseColumn returns the column that gives Eb/N0, and the dB to add to it.
func (p preamble) noiseColumn(names []string) (name string, shift float64, err error) {
	if slices.Contains(names, "Eb/N0") {
		return "Eb/N0", 0, nil
	}
	if !slices.Contains(names, "Es/N0") {
		return "", 0, fmt.Errorf("the table runs over %.20q, not Eb/N0; erasure, binary symmetric and optical channels cannot share our axis", names[0])
	}
	rateText, _, _ := strings.Cut(p["Simulation/Bit rate"], " ")
	rate, rateErr := number(rateText)
	bits, bitsErr := number(p["Modem/Bits per symbol"])
	if rateErr != nil || bitsErr != nil || rate <= 0 || bits < 1 {
		return "", 0, errors.New(`the table has Es/N0 only, and the parameters lack the "Bit rate" and "Bits per symbol" that would give Eb/N0`)
	}
	return "Es/N0", -10 * math.Log10(rate*bits), nil
}

func (p preamble) conditions() (unusual []string) {
	for _, usual := range [][2]string{{"Modem/Type", "BPSK"}, {"Channel/Type", "AWGN"}} {
		if value := cmp.Or(p[usual[0]], usual[1]); value != usual[1] {
			unusual = append(unusual, value)
		}
	}
	if p["Simulation/Coded monitoring"] == "yes" {
		unusual = append(unusual, "all coded bits")
	}
	return unusual
}
