#!/bin/sh
# Usage: inputs.sh DIRECTORY [CASES]
# Writes each kind of traffic to DIRECTORY/KIND.bin. A case whose scheme has profile=KIND gets a
# profile trained on that traffic, in KIND-BITS-LANES.lpbp, with its checksum in KIND-BITS-LANES.sum.
# One with profile=wiredKIND gets a wiring too, and profile=loadedKIND stands for --style loadable.
# The first 200 beats of a kind, with a timing of timing.awk, are in KIND+TIMING-WIDTH.rec.
set -eu

[ $# -ge 1 ] || { echo "usage: inputs.sh DIRECTORY [CASES]" >&2; exit 2; }
here=$(dirname "$0")
work=$1
export LC_ALL=C
mkdir -p "$work"

for kind in random text sparse pixels counter loops sound mixed; do
    awk -v kind=$kind -f "$here/traffic.awk" "$here/../../LICENSE-APACHE" >"$work/$kind.new"
    mv "$work/$kind.new" "$work/$kind.bin"
    head -c 800 "$work/$kind.bin" | od -An -v -tx1 >"$work/$kind.hex"
    for timing in turns single lines bytes stores writes; do
        for width in 8 16 32; do
            awk -v timing=$timing -v width=$width -v beats=200 -f "$here/timing.awk" "$work/$kind.hex" \
                >"$work/$kind+$timing-$width.rec"
        done
    done
done

sed -n 's/.*bits=\([0-9]*\).*lanes=\([0-9]*\).*profile=\([a-z]*\).*/\1 \2 \3/p' "${2:-$here/cases.txt}" |
    sort -u | while read -r bits lanes kind; do
    name=$work/$kind-$bits-$lanes
    data=${kind#wired}
    "$here/../rtl/profile.sh" "$bits" "$lanes" "$work/${data#loaded}.bin" "$name.lpbp" "${kind%"$data"}" >"$name.sum"
done
