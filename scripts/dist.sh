#!/usr/bin/env bash
# Packs the command and a folder of images as a tarball and a Debian package, which hold the same files.
# Usage: dist.sh PATH_TO_C6K IMAGE_FOLDER OUTPUT_FOLDER
set -euo pipefail
umask 022

usage='usage: dist.sh PATH_TO_C6K IMAGE_FOLDER OUTPUT_FOLDER'
c6k=${1:?$usage} images=${2:?$usage} output=${3:?$usage}
root=$(dirname "$0")/..
version=$("$c6k" --version | cut -d ' ' -f 2)
stage=$(mktemp -d)
trap 'rm -r "$stage"' EXIT
prefix=$stage/package/usr
share=$prefix/share

# written_to FILE COMMAND...: keeps what the command prints.
written_to() { mkdir -p "$(dirname "$1")" && "${@:2}" >"$1"; }

lay_out() {
    local image
    install -Ds "$c6k" "$prefix/bin/c6k"
    for image in "$images"/c6k-*.bin; do
        [[ $image -nt $c6k ]] || { echo "dist: $image is missing or older than $c6k" >&2; exit 1; }
        install -Dm644 -t "$share/c6k/images" "$image"
    done
    install -Dm644 -t "$prefix/lib/udev/rules.d" "$root/scripts/70-c6k.rules"
    written_to "$share/bash-completion/completions/c6k" "$c6k" completions bash
    written_to "$share/zsh/vendor-completions/_c6k" "$c6k" completions zsh
    written_to "$share/fish/vendor_completions.d/c6k.fish" "$c6k" completions fish
    "$c6k" man "$share/man/man1"
    gzip -9n "$share"/man/man1/*
    install -Dm644 -t "$share/doc/c6k" "$root"/{README.md,LICENSE-*}
    install -Dm644 -t "$share/doc/c6k/docs" "$root"/docs/*
    install -Dm644 -t "$share/doc/c6k/examples" "$root/examples/firmware.py"
    written_to "$share/doc/c6k/copyright" copyright
}

copyright() {
    echo "C6K is under the MIT or the Apache-2.0 licence, as you choose: see LICENSE-MIT and LICENSE-APACHE."
    echo "The program is linked statically with these crates, and can be built again from C6K's source with other versions of them."
    bash "$root/scripts/licences.sh"
}

libraries() {
    # dpkg-shlibdeps runs only beside a debian/control.
    written_to "$stage/debian/control" true
    (cd "$stage" && dpkg-shlibdeps -O "$prefix/bin/c6k") | sed 's/^shlibs:Depends=//'
}

control() {
    local depends
    depends=$(libraries)
    cat <<END
Package: c6k
Version: $version
Architecture: $(dpkg --print-architecture)
Maintainer: ${DEBFULLNAME:-The C6K project}${DEBEMAIL:+ <$DEBEMAIL>}
Installed-Size: $(du -sk "$prefix" | cut -f 1)
Depends: $depends
Recommends: yosys, nextpnr-ice40, fpga-icestorm, fpga-icestorm-chipdb, openfpgaloader
Section: hamradio
Priority: optional
Description: open DMR and FM baseband for the iCE40 HX8K
 Gateware that replaces the HR_C6000 and HR_C5000 chips, and the command that
 builds, flashes, drives and simulates it.
END
}

lay_out
mkdir -p "$output"
tarball=c6k-$version-$(uname -m)-linux
tar -C "$stage/package" --owner=0 --group=0 --sort=name --transform "s/^usr/$tarball/" \
    -czf "$stage/$tarball.tar.gz" usr
written_to "$stage/package/DEBIAN/control" control
dpkg-deb --root-owner-group -Zgzip --build "$stage/package" "$stage" >/dev/null
mv -v "$stage"/*.tar.gz "$stage"/*.deb "$output"
