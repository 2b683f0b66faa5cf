#!/usr/bin/env bash
# Makes .cache/venv with the pinned tools for the Python package, or says on its last line why it cannot.
set -euo pipefail

cd "$(dirname "${BASH_SOURCE[0]}")/.."
venv=.cache/venv
pins=python/requirements-dev.txt

fail() {
	echo "$1" >&2
	exit 1
}

compiler=$(go env CC)
command -v "${compiler%% *}" >/dev/null || fail "the library needs a C compiler, and $compiler is not installed"
if cmp -s "$pins" "$venv/pins" && "$venv/bin/python" -c '' 2>/dev/null; then
	exit 0
fi
python3 -c 'import sys; sys.exit(sys.version_info < (3, 10))' 2>/dev/null || fail "python3 is missing, or older than 3.10"
python3 -m venv --clear "$venv" >&2 || fail "python3 cannot make a virtual environment (on Debian, install python3-venv)"
"$venv/bin/python" -m pip install --quiet --disable-pip-version-check --no-compile --retries 2 -r "$pins" ||
	fail "pip could not install $pins"
cp "$pins" "$venv/pins"
