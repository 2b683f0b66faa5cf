#!/usr/bin/env bash
# Tests the CUDA backend on this machine's GPUs, measures its throughput, and writes all
# output to one file. A failed step does not stop the others, so one report shows all faults.
#
# Usage: scripts/gpu-report.sh BINARY REPORT
set -euo pipefail

binary=${1:?usage: gpu-report.sh BINARY REPORT}
report=${2:?usage: gpu-report.sh BINARY REPORT}
scripts=$(dirname "${BASH_SOURCE[0]}")
failed=()
timed=0

step() {
	local title=$1
	shift
	printf '\n## %s\n' "$title"
	"$@" 2>&1 || {
		echo "FAILED with status $?"
		failed+=("$title")
	}
}

describe_machine() {
	date -u +%FT%TZ
	git describe --always --dirty 2>/dev/null || "$binary" --version
	go version
	uname -srm
	nvidia-smi --format=csv \
		--query-gpu=name,driver_version,memory.total,clocks.max.sm,power.limit,utilization.gpu || true
}

# The verdicts on the automatic choice are kept for the end of the report.
# shellcheck disable=SC2317 # step calls it
time_kernels() {
	"$binary" throughput "$2" --backend cuda,cpu --kernel all --kernel-alone --batch stream,1 --llr i8 |
		tee "$work/speeds" || return
	sed -n "s/^The automatic choice was NOT/$1: &/p" "$work/speeds" >>"$work/misses"
	timed=$((timed + 1))
}

# compare_kernels TITLE CODE FRAMES: the scalar decoder's speed limits the frames of a point.
compare_kernels() {
	step "Cross-check of each kernel, $1" "$binary" crosscheck "$2" --backend cuda --frames "$3"
	step "Speed of each kernel, $1" time_kernels "$1" "$2"
}

report_choices() {
	printf '\n## Choice of kernel\n'
	if [[ -s $work/misses ]]; then
		cat "$work/misses"
		echo "--kernel forces another."
	else
		echo "No kernel beat the automatic choice, on the $timed codes that were timed."
	fi
}

write_report() {
	local code=$work/code.json lifted=$work/tuned-qc.json
	echo "# uepldpc GPU report"
	printf '\n## Machine\n'
	describe_machine 2>&1
	step Devices echo "$devices"
	step Code "$binary" design --preset paper --max-rho 0.45 -o "$code"
	if grep -q '^cuda  *available' <<<"$devices"; then
		step Tests env UEPLDPC_REAL_GPU=1 \
			"$scripts/with-cuda.sh" go test -tags cuda -count 1 -v -p 1 ./gpu/internal/driver ./gpu
		step "Tests of the command" env UEPLDPC_REAL_GPU=1 \
			"$scripts/with-cuda.sh" go test -tags cuda -count 1 -v ./gpu/internal/commandtest
		step "Quasi-cyclic code" "$binary" design "$scripts/../examples/tuned-qc.toml" -o "$lifted"
		compare_kernels "the paper's code" "$code" 200
		compare_kernels tuned-qc "$lifted" 200
		compare_kernels "NR base graph 1" nr:k=8448,n=25344 40
		step "Cross-check, offset min-sum" "$binary" crosscheck "$code" --backend cuda --rule oms
		step Throughput "$binary" throughput "$code" --sweep --simulation --backend cuda,cpu
		report_choices
	else
		failed+=("no usable GPU")
	fi
	if ((${#failed[@]} > 0)); then
		printf '\n## Result\n'
		printf 'FAILED: %s\n' "${failed[@]}"
		return 1
	fi
	printf '\n## Result\nPassed\n'
}

devices=$("$binary" devices)
if [[ $devices == *"test driver"* ]]; then
	echo "gpu-report: the loaded driver is the test driver, whose speed means nothing;" \
		"check UEPLDPC_CUDA_DRIVER and LD_LIBRARY_PATH" >&2
	exit 1
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
status=0
write_report | tee "$report" || status=$?
echo "gpu-report: wrote $report" >&2
exit "$status"
