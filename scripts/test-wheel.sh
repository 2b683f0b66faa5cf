#!/usr/bin/env bash
# Installs a wheel into a new environment, and runs the package's example there without Go or a compiler.
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

python3 -m venv "$work/venv"
"$work/venv/bin/pip" install --quiet --disable-pip-version-check --no-compile "$1"
cd "$work"
env -i PATH="$work/venv/bin" python -c '
import doctest, importlib.resources, uepldpc
failed, attempted = doctest.testmod(uepldpc)
assert attempted and not failed
assert importlib.resources.files(uepldpc).joinpath("py.typed").is_file()'
