#!/usr/bin/env bash
# Builds images on all cores, and prints each one's size and speed.
# Usage: images.sh PATH_TO_C6K FOLDER [NAME...]
# A NAME is BOARD-CONVERTERS[-c5000][-VOCODER], such as v2-one-bit-c5000. With none it builds them all.
set -euo pipefail

c6k=${1:?usage: images.sh PATH_TO_C6K FOLDER [NAME...]}
folder=${2:?usage: images.sh PATH_TO_C6K FOLDER [NAME...]}
shift 2

# The images for a V1 come last, when those for a V2 have left their netlists in C6K_NETLISTS.
all=({v2,v1}-{{one-bit,parallel}{,-c5000},one-bit-ambe{3000,1000,2000},one-bit-c5000-{ambe3000,cmx638}})
(($#)) || set -- "${all[@]}"
for name in "$@"; do
    [[ " ${all[*]} " == *" $name "* ]] || { echo "images: '$name' is not one of: ${all[*]}" >&2; exit 2; }
done

build() {
    local file=$folder/c6k-$1.bin
    [[ $1 =~ ^(v.)-(one-bit|parallel)(-(c5000))?(-(.+))?$ ]]
    if [[ ! $file -nt $c6k ]]; then
        "$c6k" bitstream --board "${BASH_REMATCH[1]}" --converters "${BASH_REMATCH[2]}" \
            --chip "${BASH_REMATCH[4]:-c6000}" --vocoder "${BASH_REMATCH[6]:-none}" \
            -o "$file" --json >"${file%.bin}.json" || return
    fi
    # A user's build may do without icetime's opinion, but these may not.
    jq -r --arg name "$1" '(.icetime_mhz // error("\($name) was not timed by icetime")) as $second
        | "\($name): \(.cells) cells, \(.rams) RAMs, \(.fmax_mhz) MHz, by icetime \($second)"' "${file%.bin}.json"
}

mkdir -p "$folder"
export c6k folder
export -f build
printf '%s\n' "$@" | xargs -P "$(getconf _NPROCESSORS_ONLN)" -I NAME bash -c 'build NAME'
