#!/bin/sh
# Usage: cost.sh LPBUS DIRECTORY ['SCHEME FLAGS'...]
# Synthesises and simulates each scheme in DIRECTORY, and prints the table of docs/measurements.md.
# The values are uniformly random, or those of $TRACE, read with $TRACE_FLAGS. A scheme that ends
# in `profile=` gets a profile of English text.
set -euf

[ $# -ge 2 ] || { echo "usage: cost.sh LPBUS DIRECTORY ['SCHEME FLAGS'...]" >&2; exit 2; }
here=$(dirname "$0")
lpbus=$1
work=$2
shift 2
bus_volts=${BUS_VOLTS:-3.3}
mkdir -p "$work"

if [ $# -eq 0 ] && [ -n "${TRACE:-}" ]; then
    echo "cost.sh: name the schemes to run on the trace, each as wide as its bus" >&2
    exit 2
fi
if [ $# -eq 0 ]; then
    while read -r scheme; do set -- "$@" "$scheme"; done <"$here/schemes.txt"
fi

# Prints a scheme and its flags, with the profile of text if it asks for that.
with_profile() {
    case "$1 " in
    *profile=\ *)
        bits=$(echo "$1" | sed 's/.*bits=\([0-9]*\).*/\1/')
        lanes=$(echo "$1" | sed -n 's/.*lanes=\([0-9]*\).*/\1/p')
        checksum=$("$here/profile.sh" "$bits" "${lanes:-1}" "$here/../../LICENSE-APACHE" "$work/profile")
        echo "${1%%profile=*}profile=$checksum${1#*profile=} --profile $work/profile"
        ;;
    *) echo "$1" ;;
    esac
}

# Prints what energy.sh does for a scheme and its flags, and leaves its modules in $work/codec.v.
energy() {
    # shellcheck disable=SC2086 # The flags are meant to split.
    "$here/energy.sh" "$lpbus" "$work" "$1" ${TRACE:+"$TRACE" ${TRACE_FLAGS:-}} 2>"$work/energy.log" ||
        { cat "$work/energy.log" >&2 && exit 1; }
}

# Prints the LUTs of module $1, their depth, its block RAMs, and its megahertz after place and route.
# Without carry chains, and with block RAM only where the module asks for it, LUTs are all its logic.
fpga() {
    if grep -q 'rom_style\|block RAM' "$work/codec.v"; then memory=; else memory=-nobram; fi
    yosys -q -l "$work/ice40.log" -p "synth_ice40 -nocarry $memory -top $1; ltp w:* t:SB_LUT4;
        read_verilog $work/registered.v; synth_ice40 -nocarry -top registered_$1 -json $work/ice40.json" \
        "$work/codec.v" >&2
    awk '$1 == "SB_LUT4" { luts = $2 }
        $1 == "SB_RAM40_4K" { rams = $2 }
        /^Longest topological path/ { print luts + 0, substr($NF, 9) + 0, rams + 0; exit }' "$work/ice40.log"
    nextpnr-ice40 --hx8k --package ct256 --seed 1 --timing-allow-fail --json "$work/ice40.json" \
        >"$work/route.log" 2>&1 || { tail -n 5 "$work/route.log" >&2 && exit 1; }
    sed -n 's/.*Max frequency.*: \([0-9.]*\) MHz.*/\1/p' "$work/route.log" | tail -n 1 | grep .
}

echo '| Scheme | LUT4 | Depth | MHz | Area (1000 µm²) | Energy (pJ a beat) | Mean toggles | Pays above |'
echo '|---|--:|--:|--:|--:|--:|--:|--:|'
measured_raw=
for scheme in "$@"; do
    line=$(with_profile "$scheme")
    # shellcheck disable=SC2086 # The flags are meant to split.
    "$lpbus" rtl $line >"$work/codec.v"
    awk -f "$here/registered.awk" "$work/codec.v" >"$work/registered.v"
    # An adapter is one module, and has no bench on which to measure its energy.
    if grep -q '^module lpbus_axi ' "$work/codec.v"; then
        adapter=$(fpga lpbus_axi)
        echo "$adapter" | tr '\n' ' ' | awk -v scheme="$scheme" '{
            printf "| `%s` | %s | %d | %.0f | | | | |\n", scheme, $1 ($3 ? " and " $3 " RAM" : ""), $2, $4 }'
        continue
    fi
    bits=$(sed -n 's|^// The bus has \([0-9]*\) data bits.*|\1|p' "$work/codec.v")
    # Uncoded data through the same interface. Whole lanes of bytes need fewer enables than bits do.
    raw=$([ $((bits % 8)) -eq 0 ] && echo "raw:bits=8,lanes=$((bits / 8))" || echo "raw:bits=1,lanes=$bits")
    raw="$raw $(echo "$scheme" | sed -n 's/.*\(--interface[ =][a-z]*\).*/\1/p')"
    if [ "$raw" != "$measured_raw" ]; then
        raw_energy=$(energy "$raw")
        measured_raw=$raw
    fi
    # Only the last command of a substitution can fail it, so each has its own.
    gates=$(energy "$line")
    first=$(fpga "$(awk '/^module/ { print $2; exit }' "$work/codec.v")")
    second=$(fpga "$(awk '/^module/ { name = $2 } END { print name }' "$work/codec.v")")
    exact=$(sed -n 's/.* and \([0-9.]*\) on average.*/\1/p' "$work/codec.v" | grep .)
    echo "$first $second $gates $raw_energy" | tr '\n' ' ' |
        awk -v scheme="$scheme" -v bits="$bits" -v volts="$bus_volts" -v exact="$exact" -v traced="${TRACE:+1}" '
        function luts(count, rams) { return count (rams ? " and " rams " RAM" : "") }
        {
            toggles = traced ? $13 : exact
            raw_toggles = traced ? $18 : bits / 2
            extra = $9 + $10 - $14 - $15
            # Half of the toggles are rises, and each draws C V^2.
            saved_per_picofarad = (raw_toggles - toggles) / 2 * volts * volts
            pays = saved_per_picofarad > 0 ? sprintf("%.1f pF", extra / saved_per_picofarad) : "never"
            # The same trace makes other toggles as raw on the narrower bus of a memory.
            if (scheme ~ /^raw[^,]*(,lanes=[0-9]*)?( |$)/ || traced && scheme ~ /width=/) pays = ""
            printf "| `%s` | %s + %s | %d, %d | %.0f, %.0f | %.1f + %.1f | %.1f + %.1f | %.2f | %s |\n",
                scheme, luts($1, $3), luts($5, $7), $2, $6, $4, $8, $11 / 1000, $12 / 1000, $9, $10,
                toggles, pays
        }'
done
