//go:build cuda

package commandtest

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/uepldpc/uepldpc/bench/throughput"
	"github.com/uepldpc/uepldpc/gpu/internal/testdriver"
	"github.com/uepldpc/uepldpc/internal/testing/jsonpath"
)

// briefly makes timings that mean nothing, as none on the test driver does.
const briefly = " --iterations 1 --repeats 1 --duration 0.001"

func TestCUDAKernelIsForced(t *testing.T) {
	m := newGPUMachine(t, testdriver.Config{Multiprocessors: 1})
	const ber = "ber code.json --ebn0 1 --frames 9 --iterations 4"
	m.want(m.json(ber+" --kernel global"), "points", jsonpath.LookUp(m.json(ber+" --backend cpu"), "points"))
	if stdout, stderr := m.run(0, ber+" --kernel global"); !strings.Contains(stdout+stderr, "kernel global") {
		t.Error(stdout, stderr)
	}
	m.want(m.json("crosscheck code.json --ebn0 0 --frames 1 --iterations 2 --kernel split"), "results/0/kernel", "split")
	for line, want := range map[string]string{
		ber + " --kernel cyclic":                            "kernel cyclic does not apply",
		ber + " --kernel quick":                             "use one of auto, ",
		ber + " --kernel shared --backend cpu":              "--kernel belongs to the backend cuda",
		ber + " --kernel shared --rule spa":                 "no floating point",
		"throughput code.json --kernel cyclic":              "kernel cyclic does not apply",
		"throughput code.json --kernel all --backend cpu":   "--kernel belongs to the backend cuda",
		"throughput code.json --kernel-alone --backend cpu": "no decoder runs on one",
	} {
		if _, stderr := m.run(exitUsage, line); !strings.Contains(stderr, want) {
			t.Errorf("%s: %s", line, stderr)
		}
	}
}

func TestCUDAThroughputHasEveryKernel(t *testing.T) {
	m := newGPUMachine(t, testdriver.Config{Multiprocessors: 1})
	kernels, _ := jsonpath.LookUp(m.json("crosscheck code.json --backend cuda --ebn0 0 --frames 1 --iterations 1"), "results").([]any)
	m.run(0, "throughput code.json --backend cuda --kernel all --kernel-alone --batch 1 -o speed.json"+briefly)
	report, err := throughput.Read(filepath.Join(m.folder, "speed.json"))
	must(t, err)
	if len(kernels) < 3 || len(report.Results) != 2*len(kernels) || len(report.KernelRivals()) != 2 || report.Version != 2 {
		t.Fatalf("for the kernels %v, got %+v", kernels, report)
	}
	for i, kernel := range kernels {
		lone, alone := report.Results[2*i], report.Results[2*i+1]
		m.want(kernel, "kernel", lone.Kernel)
		if lone.KernelForced != (i > 0) || lone.Latency == nil || alone.Kernel != lone.Kernel || alone.Mode != throughput.KernelMode {
			t.Errorf("got %+v and %+v", lone, alone)
		}
	}
}

// shrinker stands for the binary in the report's script. It keeps the script's flags, takes
// a tiny code, and names the device as a real one is named.
const shrinker = `#!/usr/bin/env bash
set -o pipefail
case $1 in
devices) "$PROGRAM" devices | sed 's/test driver//' ;;
design) ;;
crosscheck) "$PROGRAM" "$1" code.json --backend cuda --ebn0 0 --frames 1 --iterations 1 ;;
throughput) [[ $3 == --sweep ]] || echo "$2" >>timed ;;&
throughput) [[ $2 != nr:* ]] || "$PROGRAM" "$1" code.json "${@:3}"` + briefly + ` ;;
esac
`

func TestCUDAReport(t *testing.T) {
	onlyEmulated(t)
	m := newGPUMachine(t, testdriver.Config{Multiprocessors: 1, SharedMemoryOptIn: 8 << 10})
	script, err := filepath.Abs("../../../scripts/gpu-report.sh")
	must(t, err)
	// A go that does nothing keeps the script from running these tests again.
	for name, text := range map[string]string{"shrinker": shrinker, "go": "#!/bin/sh\n"} {
		must(t, os.WriteFile(filepath.Join(m.folder, name), []byte(text), 0o700))
	}
	run := func(binary string) (string, error) {
		command := exec.CommandContext(t.Context(), script, binary, "report.txt")
		command.Dir = m.folder
		command.Env = append(append(os.Environ(), m.env...), "PROGRAM="+program, "PATH="+m.folder+":"+os.Getenv("PATH"))
		output, err := command.CombinedOutput()
		return string(output), err
	}
	if output, err := run(program); err == nil || !strings.Contains(output, "whose speed means nothing") {
		t.Errorf("the test driver was not refused: %s", output)
	}
	output, err := run("./shrinker")
	timed, _ := os.ReadFile(filepath.Join(m.folder, "timed"))
	if err != nil || len(strings.Fields(string(timed))) != 3 {
		t.Fatalf("%v, after timing %s\n%s", err, timed, output)
	}
	speeds, choices, _ := strings.Cut(output, "## Choice of kernel")
	for _, want := range []string{"kernel global", "global (forced), kernel alone", "global (forced), int8, batch 1", "1 thread, int8"} {
		if !strings.Contains(speeds, want) {
			t.Errorf("the report lacks %q", want)
		}
	}
	const verdict, miss = "The automatic choice was ", "NOT the fastest"
	if strings.Count(speeds, verdict) != 3 || strings.Count(speeds, miss) != strings.Count(choices, "NR base graph 1: "+verdict+miss) ||
		strings.Contains(speeds, miss) == strings.Contains(choices, "No kernel beat") {
		t.Error("the report's end does not repeat its verdicts")
	}
	if t.Failed() || testing.Verbose() {
		t.Log(output)
	}
}
