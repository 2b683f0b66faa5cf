#!/bin/sh
# Wrote the other files here, with the uepldpc of release d6eeca6 on the PATH.
set -eu
cd "$(dirname "$0")/stored"
rm -f ./*.json* ./*.alist

uepldpc design spec.toml -o code.json
uepldpc convert code.json code.alist
uepldpc convert code.json sent.json.gz --shorten 0-7 --puncture 240-255
uepldpc ber code.json --ebn0 2 --frames 100 -o amin.json
uepldpc ber code.json --ebn0 1 --min-errors 5 --rule oms --offset 0.25 --seed 3 -o errors.json
uepldpc ber code.alist --ebn0 2 --frames 50 --rule spa --schedule flooding -o spa.json
uepldpc ber sent.json.gz --ebn0 2 --frames 100 --rule nms --bits 16 --iterations 20 -o sent.json
uepldpc ber code.json --ebn0 2 --frames 300 --shard 0/2 -o shard-0.json
uepldpc ber code.json --ebn0 2 --frames 300 --shard 1/2 -o shard-1.json
uepldpc throughput code.json --backend scalar --threads 1 --batch 1 --repeats 1 --duration 0.01 -o speed.json

grep -v '^#' ../commands.txt | while read -r name _ words; do
	copy=$(mktemp -d)
	cp ./* "$copy"
	# shellcheck disable=SC2086 # the words are meant to be split
	(cd "$copy" && uepldpc $words </dev/null) >"../printed/$name"
	[ ! -e "$copy/out.csv" ] || cp "$copy/out.csv" "../printed/$name"
	rm -r "$copy"
done

for command in $(uepldpc --help | sed -n '/^COMMANDS/,/^$/s/^   \([a-z]*\)  .*/\1/p'); do
	uepldpc "$command" --help | sed -n '/^OPTIONS/,$s/^   \(-[^ ]*\( [^ ][^ ]*\)*\).*/\1/p' | tr , '\n' |
		sed "/-h\(elp\)\{0,1\}\$/d; s/^ */$command /"
done >../flags.txt
