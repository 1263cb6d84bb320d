#!/usr/bin/env bash
# Measures the BER curve, the virtual board's speed and FM. Usage: bench.sh PATH_TO_C6K
set -euo pipefail
c6k=$1
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT

"$c6k" ber --ebn0 4,5,6,7,8,9,10,12 --input iq --bits 20000 --seed 1

bursts=50
for ((burst = 0; burst < bursts; burst++)); do
    printf '{"kind":"csbk","payload":"BD00%016X"}\n' "$burst"
done >"$folder/bursts.jsonl"
"$c6k" tx --bursts "$folder/bursts.jsonl" -o "$folder/call.wav"

TIMEFORMAT=%R
{ time "$c6k" rx "$folder/call.wav" --json >"$folder/heard.jsonl" 2>&3; } 3>&2 2>"$folder/seconds"
LC_ALL=C awk -v wall="$(tr , . <"$folder/seconds")" -v air="$(soxi -D "$folder/call.wav")" \
    -v heard="$(wc -l <"$folder/heard.jsonl")" -v sent="$bursts" 'BEGIN {
        printf "virtual board: %.1f s a second of air, %d of %d bursts heard\n", wall / air, heard, sent
    }'

# Last, since it redraws a plot in docs/.
"$(dirname "$c6k")/fm-bench" "$(dirname "$0")/../docs/fm-response.svg"
