#!/usr/bin/env bash
# Installs the tools that are missing on Debian or Ubuntu, and names them elsewhere.
# Usage: setup.sh [JOB...]
# A JOB is build, image, speech, test, lint, package or python. With none it installs for them all.
set -euo pipefail

has() { command -v "$1" >/dev/null; }
fail() { echo "setup: $*" >&2; exit 1; }
is_installed() { [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed ]]; }

missing=()
want() { [[ " ${missing[*]} " == *" $1 "* ]] || missing+=("$1"); }

# need COMMAND[:PACKAGE]...: YoWASP's build of a command will do.
need() {
    local item
    for item; do
        has "${item%:*}" || has "yowasp-${item%:*}" || want "${item#*:}"
    done
}

for_build() {
    has cargo || fail "Rust is missing; install it from https://rustup.rs"
    need g++ pkg-config
    [[ ${YOSYS:-} ]] || need yosys
    pkg-config --exists libftdi1 2>/dev/null || want libftdi1-dev
}

for_image() {
    [[ ${NEXTPNR_ICE40:-} ]] || need nextpnr-ice40
    need icepack:fpga-icestorm
    add_icetime_s_database
}

# Debian packs it apart from the program.
add_icetime_s_database() {
    if is_installed fpga-icestorm || [[ " ${missing[*]} " == *" fpga-icestorm "* ]]; then
        is_installed fpga-icestorm-chipdb || want fpga-icestorm-chipdb
    fi
}

for_speech() { need espeak-ng; }

for_test() {
    need icetime:fpga-icestorm verilator iverilog z3 dsdccx:dsdcc sox espeak-ng multimon-ng minimodem \
        /usr/bin/time:time jq sigrok-cli python3 openFPGALoader:openfpgaloader
    pkg-config --exists libusb-1.0 2>/dev/null || want libusb-1.0-0-dev
    for_image
}

for_python() {
    need python3
    python3 -c 'import ensurepip' 2>/dev/null || want python3-venv
}

for_lint() {
    local item
    need shellcheck
    for item in fmt:rustfmt clippy:clippy; do
        if cargo "${item%:*}" --version >/dev/null 2>&1; then
            continue
        elif has rustup; then
            rustup component add "${item#*:}"
        else
            item=${item#*:}
            want "${item/clippy/rust-clippy}"
        fi
    done
}

for_package() { need git jq dpkg-shlibdeps:dpkg-dev; }

(($#)) || set -- build test lint package python
for job; do
    declare -F "for_$job" >/dev/null || fail "'$job' is not a job; the head of $0 lists them"
    "for_$job"
done

((${#missing[@]})) || exit 0
has apt-get || fail "please install these (Debian's names): ${missing[*]}"

as_root=()
if ((EUID != 0)); then
    has sudo || fail "as root, run: apt-get install ${missing[*]}"
    as_root=(sudo)
fi
apt_get() {
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 "$@"
}

echo "setup: installing ${missing[*]}" >&2
apt_get update || echo "setup: some package lists could not be renewed" >&2
apt_get install -y --no-install-recommends "${missing[@]}"
