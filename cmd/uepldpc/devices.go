package main

import (
	"fmt"
	"io"

	"github.com/urfave/cli/v2"

	"github.com/uepldpc/uepldpc/backend"
	"github.com/uepldpc/uepldpc/cpu"
	"github.com/uepldpc/uepldpc/gpu"
)

func devicesCommand() *cli.Command {
	var asJSON bool
	return &cli.Command{
		Name:  "devices",
		Usage: "list the backends and GPUs, and why any is unavailable",
		Description: `The numbers of the GPUs are those that --device takes.

Examples:
  uepldpc devices
  uepldpc devices --json`,
		Flags: []cli.Flag{jsonFlag(&asJSON)},
		Action: func(c *cli.Context) error {
			if err := wantArgs(c); err != nil {
				return err
			}
			if asJSON {
				return printJSON(c.App.Writer, findDevices())
			}
			return findDevices().print(c.App.Writer)
		},
	}
}

type devicesReport struct {
	Backends []backendReport `json:"backends"`
	Devices  []deviceReport  `json:"devices"`
}

type availability struct {
	Available bool   `json:"available"`
	Reason    string `json:"reason,omitempty"`
}

func availableUnless(err error) availability {
	if err != nil {
		return availability{Reason: err.Error()}
	}
	return availability{Available: true}
}

func (a availability) text() string {
	if a.Available {
		return "available"
	}
	return "unavailable: " + a.Reason
}

type backendReport struct {
	Name string `json:"name"`
	availability
}

type deviceReport struct {
	Index           int    `json:"index"`
	Name            string `json:"name"`
	Capability      string `json:"compute_capability"`
	Multiprocessors int    `json:"multiprocessors"`
	Memory          int64  `json:"memory_bytes"`
	availability
}

func findDevices() devicesReport {
	report := devicesReport{Devices: []deviceReport{}}
	for _, backend := range cpu.Backends() {
		report.Backends = append(report.Backends, backendReport{backend.Name, availableUnless(backend.Unavailable)})
	}
	devices, err := gpu.Devices()
	cuda := availableUnless(err)
	for i, d := range devices {
		state := availableUnless(d.Unavailable)
		report.Devices = append(report.Devices, deviceReport{d.Index, d.Name, d.Capability, d.Multiprocessors, d.Memory, state})
		if i == 0 || state.Available {
			cuda = state
		}
	}
	report.Backends = append(report.Backends, backendReport{backend.CUDA, cuda})
	return report
}

func (r devicesReport) print(w io.Writer) error {
	var rows []string
	for _, backend := range r.Backends {
		rows = append(rows, backend.Name+"\t"+backend.text())
	}
	if len(r.Devices) > 0 {
		rows = append(rows, "", "device\tname\tcapability\tmultiprocessors\tmemory")
	}
	for _, d := range r.Devices {
		rows = append(rows, fmt.Sprintf("%d\t%s\t%s\t%d\t%.1f GiB\t%s",
			d.Index, printable(d.Name), d.Capability, d.Multiprocessors, float64(d.Memory)/(1<<30), d.text()))
	}
	return printTable(w, rows)
}
