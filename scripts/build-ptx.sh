#!/usr/bin/env bash
# Compiles each kernels/NAME.cu to kernels/ptx/NAME.ptx. The compiler is pinned so that the
# committed PTX can be checked against its source; CLANG names it if it is not clang-19.
set -euo pipefail

cd "$(dirname "${BASH_SOURCE[0]}")/../kernels"
clang=${CLANG:-clang-19}
version=19.1.7

if [[ $("$clang" -dumpversion 2>/dev/null) != "$version" ]]; then
	echo "build-ptx: $clang is not clang $version: on Debian, run 'make deps'" >&2
	exit 1
fi

# PTX 7.0 loads on every driver from CUDA 11.0. An installed toolkit must not affect the output.
# Without contraction each float operation is marked .rn, which ptxas may not fuse either.
for source in *.cu; do
	"$clang" -x cuda --cuda-device-only -nocudainc -nocudalib --cuda-path=/nonexistent \
		--cuda-gpu-arch=sm_75 --cuda-feature=+ptx70 -std=c++17 -O3 -ffp-contract=off -Wall -Wextra -Werror \
		-S -o - "$source" | sed -E '/^\s*\/\/ (begin|end) inline asm$/d' >"ptx/${source%.cu}.ptx"
done
