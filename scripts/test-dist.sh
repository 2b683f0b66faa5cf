#!/usr/bin/env bash
# Checks that the source archive installs without git, and that the program names it.
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

archive=$("$(dirname "${BASH_SOURCE[0]}")/dist.sh" "$work")
cd "$work"
shasum -a 256 --check "$archive.sha256"
tar -xzf "$archive"
source=${archive%.tar.gz}
GOBIN=$work go -C "$source" install ./cmd/uepldpc

build=$(go tool buildid uepldpc)
want="uepldpc version ${source##*/uepldpc-} (build ${build##*/})"
got=$(./uepldpc --version)
if [[ $got != "$want" ]]; then
	echo "test-dist: got '$got', want '$want'" >&2
	exit 1
fi
