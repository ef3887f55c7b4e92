#!/bin/sh
# Usage: energy.sh LPBUS DIRECTORY 'SCHEME FLAGS' [TRACE [FLAGS THAT READ IT...]]
# Maps a scheme's modules to standard cells in DIRECTORY, and runs them on the first $BEATS beats
# (1,000 by default) of the trace, or of uniformly random values. Prints one line: the picojoules a
# beat of each end, the square micrometres of each, and the toggles a beat.
set -eu

[ $# -ge 3 ] || { echo "usage: energy.sh LPBUS DIRECTORY 'SCHEME FLAGS' [TRACE [FLAGS...]]" >&2; exit 2; }
here=$(dirname "$0")
lpbus=$1
work=$2
scheme=$3
shift 3
cells=${CELLS:-/usr/share/qflow/tech/osu018/osu018_stdcells}
beats=${BEATS:-1000}
mkdir -p "$work"

# The scheme's flags are meant to split, but not to match files.
set -f
rtl() {
    # shellcheck disable=SC2086
    "$lpbus" rtl $scheme "$@"
}

# Maps module $1 to cells, adds it to $work/gates.v with its energy counter, and prints its area.
area() {
    yosys -q -l "$work/cells.log" -p "synth -flatten -top $1; dfflibmap -liberty $cells.lib;
        abc -liberty $cells.lib; splitnets; opt_clean -purge; rename -hide w:*; rename -enumerate;
        stat -liberty $cells.lib; write_verilog -noattr $work/cells.v" "$work/codec.v" >&2
    awk -f "$here/energy.awk" "$cells.lib" "$work/cells.v" >>"$work/gates.v"
    awk '/Chip area/ { area = $NF } END { print area + 0 }' "$work/cells.log"
}

# Prints a hexadecimal number of $1 random bits for each beat, the same with every awk.
random_values() {
    awk -v bits="$1" -v beats="$beats" 'BEGIN {
        for (state = 1; beat < beats; beat++) {
            printf "0x"
            for (left = bits; left > 0; left -= taken) {
                taken = (left - 1) % 4 + 1
                state = state * 48271 % 2147483647
                printf "%x", int(state / 2147483647 * 2 ^ taken)
            }
            print ""
        }
    }'
}

rtl >"$work/codec.v"
if [ $# -eq 0 ]; then
    bits=$(sed -n 's|^// The bus has \([0-9]*\) data bits.*|\1|p' "$work/codec.v")
    random_values "$bits" >"$work/random.hex"
    set -- "$work/random.hex" --format hex --width "$bits"
fi
rtl --testbench --beats "$beats" --trace "$@" >"$work/bench.v"

first=$(awk '/^module/ { print $2; exit }' "$work/codec.v")
second=$(awk '/^module/ { name = $2 } END { print name }' "$work/codec.v")

# The gates of an earlier run serve again, if they came from the same modules, cells and scripts.
cat "$work/codec.v" "$cells.lib" "$0" "$here/energy.awk" | cksum >"$work/wanted"
if ! cmp -s "$work/wanted" "$work/mapped"; then
    rm -f "$work/mapped" "$work/gates.v"
    area "$first" >"$work/first.area"
    if [ "$first" = "$second" ]; then cat "$work/first.area"; else area "$second"; fi >"$work/second.area"
    mv "$work/wanted" "$work/mapped"
fi
first_area=$(cat "$work/first.area")
second_area=$(cat "$work/second.area")
if [ "$first" = "$second" ]; then
    set -- -DFIRST=near -DSECOND=far
else
    set -- -DFIRST=encoder -DSECOND=decoder
fi

# The period is long enough for the deepest circuit to settle.
iverilog -gspecify -Ttyp -o "$work/activity" -s lpbus_testbench -s activity "$@" \
    -Plpbus_testbench.PERIOD=1000 "$work/bench.v" "$here/activity.v" "$work/gates.v" "$cells.v"
vvp -n "$work/activity" >"$work/activity.log" || { cat "$work/activity.log" >&2; exit 1; }
awk -v areas="$first_area $second_area" '
    $1 == "picojoules" { first = $2; second = $3 }
    $1 == "PASS:" { print first / $4, second / $4, areas, $6 / $4 }' "$work/activity.log" | grep .
