package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/uepldpc/uepldpc/bench/plot"
	"github.com/uepldpc/uepldpc/cmd/internal/codeoptions"
	"github.com/uepldpc/uepldpc/internal/atomicfile"
	"github.com/uepldpc/uepldpc/internal/jsondepth"
	"github.com/uepldpc/uepldpc/ldpc"
)

type inspectOptions struct {
	code         codeOptions
	json, shifts bool
	plot         string
}

func inspectCommand() *cli.Command {
	var o inspectOptions
	return &cli.Command{
		Name:      "inspect",
		Usage:     "describe a code's matrix and classes",
		ArgsUsage: "CODE",
		Description: `Prints the size, rank, information positions, girth, short cycles and layers, and the
degrees and check profile that each class has in the matrix. For a quasi-cyclic code it
adds the lifting size and the base matrix.

Examples:
  uepldpc inspect code.json
  uepldpc inspect code.json --classes 100,1948,2048 --json
  uepldpc inspect dvb-s2.alist --classes degree --plot matrix.png`,
		Flags: append(o.code.flags(), jsonFlag(&o.json),
			switchFlag("shifts", "print the base matrix's table of shifts, however large", &o.shifts),
			parsedFlag("plot", "draw the matrix and its classes in `FILE` (.png, .svg or .pdf)", "none", &o.plot, nonEmpty[string])),
		Action: o.run,
	}
}

var cycleLengths = []int{4, 6, 8}

type inspection struct {
	Name         string            `json:"name"`
	Hash         string            `json:"hash"`
	N            int               `json:"n"`
	M            int               `json:"m"`
	K            int               `json:"k"`
	Rank         int               `json:"rank"`
	Rate         float64           `json:"rate"`
	InfoColumns  string            `json:"info_columns"`
	Punctured    int               `json:"punctured"`
	Shortened    int               `json:"shortened"`
	Subcode      int               `json:"subcode_checks,omitempty"`
	Transmitted  int               `json:"transmitted"`
	Edges        int               `json:"edges"`
	Girth        int               `json:"girth"`                   // 0 without a cycle
	GirthCutOff  bool              `json:"girth_cut_off,omitempty"` // Girth is then an upper bound
	Cycles       map[int]*int      `json:"cycles"`                  // nil if too costly to count
	Layers       int               `json:"layers"`
	Lifting      int               `json:"lifting"` // 0 without a base matrix
	Base         *baseInspection   `json:"base,omitempty"`
	CheckDegrees map[int]int       `json:"check_degrees"`
	Classes      []classInspection `json:"classes"`
	Design       json.RawMessage   `json:"design,omitempty"`
}

type classInspection struct {
	Name    string          `json:"name"`
	Size    int             `json:"size"`
	Edges   int             `json:"edges"`
	Degrees map[int]int     `json:"degrees"`
	Rho     map[int]float64 `json:"rho"`
}

func (o *inspectOptions) run(c *cli.Context) error {
	if err := wantArgs(c, "CODE"); err != nil {
		return err
	}
	if o.plot != "" {
		if err := checkPlot(o.plot, c.Args().First()); err != nil {
			return err
		}
	}
	code, err := o.code.read(c.Args().First())
	if err != nil {
		return err
	}
	if o.plot != "" {
		if err := atomicfile.Write(o.plot, func(w io.Writer) error { return plot.Matrix(w, plotFormat(o.plot), code) }); err != nil {
			return err
		}
	}
	if o.json {
		return printJSON(c.App.Writer, inspect(code))
	}
	r := inspect(code)
	if err := r.print(c.App.Writer); err != nil {
		return err
	}
	r.Base.printShifts(c.App.Writer, o.shifts)
	return nil
}

func inspect(code *ldpc.Code) inspection {
	def := code.Definition()
	r := inspection{
		Name: code.Name(), Hash: code.Hash(), N: code.N(), M: code.M(), K: code.K(), Rank: code.Rank(), Rate: code.Rate(),
		Punctured: len(def.Punctured), Shortened: len(def.Shortened), Subcode: len(def.Subcode), Edges: code.Edges(),
		Transmitted: code.Transmitted(),
		Layers:      len(code.Layers()), CheckDegrees: map[int]int{}, Design: shallow(def.Design),
		InfoColumns: codeoptions.FormatColumns(def.Info), Cycles: map[int]*int{}, Lifting: code.Lifting(), Base: inspectBase(code.Base()),
	}
	girth, exact := code.BoundedGirth()
	r.Girth, r.GirthCutOff = girth, !exact
	for _, length := range cycleLengths {
		r.Cycles[length] = nil
		if exact && (girth == 0 || length < girth) {
			r.Cycles[length] = new(0)
		} else if count, ok := code.Cycles(length); ok {
			r.Cycles[length] = &count
		}
	}
	for _, check := range def.Checks {
		r.CheckDegrees[len(check)]++
	}
	for _, class := range code.Classes() {
		r.Classes = append(r.Classes, inspectClass(code, class))
	}
	return r
}

// shallow turns a record that nests too deeply into a string, since indenting squares its size.
func shallow(record json.RawMessage) json.RawMessage {
	if jsondepth.Excess(record) >= 0 {
		record, _ = json.Marshal(string(record)) // cannot fail for a string
	}
	return record
}

func inspectClass(code *ldpc.Code, class ldpc.Class) classInspection {
	r := classInspection{Name: class.Name, Size: len(class.Columns), Degrees: map[int]int{}, Rho: map[int]float64{}}
	edgesOfCheck := make([]int, code.M())
	for _, j := range class.Columns {
		r.Degrees[len(code.Column(j))]++
		r.Edges += len(code.Column(j))
		for _, i := range code.Column(j) {
			edgesOfCheck[i]++
		}
	}
	for _, s := range edgesOfCheck {
		if s > 0 {
			r.Rho[s] += float64(s)
		}
	}
	for s := range r.Rho {
		r.Rho[s] /= float64(r.Edges)
	}
	return r
}

func (r inspection) print(w io.Writer) error {
	girth := fmt.Sprint(r.Girth)
	if r.Girth == 0 {
		girth = "no cycles"
	} else if r.GirthCutOff {
		girth = "at most " + girth + " (the search was cut off)"
	}
	var cycles []string
	for _, length := range cycleLengths {
		count := "too costly to count"
		if r.Cycles[length] != nil {
			count = fmt.Sprint(*r.Cycles[length])
		}
		cycles = append(cycles, fmt.Sprintf("%d: %s", length, count))
	}
	const mostRanges = 8
	info := r.InfoColumns
	if ranges := strings.Split(info, ","); len(ranges) > mostRanges {
		info = fmt.Sprintf("%s and %d more ranges (see --json)", strings.Join(ranges[:mostRanges-2], ","), len(ranges)-mostRanges+2)
	}
	roles := fmt.Sprintf("%d punctured, %d shortened", r.Punctured, r.Shortened)
	if repeats := r.Transmitted + r.Punctured + r.Shortened - r.N; repeats > 0 {
		roles += fmt.Sprintf("; %d bits sent, of which %d are repeats", r.Transmitted, repeats)
	} else if r.Transmitted != r.N {
		roles += fmt.Sprintf("; %d bits sent", r.Transmitted)
	}
	rows := []string{
		"name\t" + printable(r.Name),
		"hash\t" + r.Hash,
		fmt.Sprintf("n\t%d (%s)", r.N, roles),
		fmt.Sprintf("m\t%d (rank %d)", r.M, r.Rank),
		fmt.Sprintf("k\t%d (rate %.4f)", r.K, r.Rate),
		"info columns\t" + info,
		fmt.Sprintf("edges\t%d", r.Edges),
		"lifting\t" + r.Base.summary(r.Lifting),
		"girth\t" + girth,
		"cycles\t" + strings.Join(cycles, ", "),
		fmt.Sprintf("layers\t%d", r.Layers),
		"check degrees\t" + formatDegrees(r.CheckDegrees, "%d"),
	}
	if r.Subcode > 0 {
		rows = append(rows, fmt.Sprintf("subcode\t%d further checks, for the encoder alone", r.Subcode))
	}
	for _, class := range r.Classes {
		rows = append(rows,
			fmt.Sprintf("class %s\t%d bits, %d edges", printable(class.Name), class.Size, class.Edges),
			"  degrees\t"+formatDegrees(class.Degrees, "%d"),
			"  rho\t"+formatDegrees(class.Rho, "%.5f"))
	}
	return printTable(w, rows)
}
