#!/bin/sh
# Usage: measure.sh LPBUS DIRECTORY gates|ports|gaps|luts|m0|m3 [CASES]
# Measures each case, and prints a line for each measurement: the case, its traffic, and the figures
# of the encoder and the decoder. They are picojoules a beat beyond raw's, LUTs, or instructions a
# beat. `ports` are the picojoules of the near and the far port, and `gaps` those of an encoder and a
# decoder on beats that come singly. Their traffic is KIND+TIMING, with a timing of timing.awk.
# DIRECTORY keeps the results, and a case is measured again only if its source has changed.
# A case is a line: `fit` or `held`, a scheme with its lanes, and the measures to take of it.
# The cases that are held out of the fit run on the kinds of traffic in $HELD. To try traffic of your
# own, put its bytes in DIRECTORY/NAME.bin and add NAME to those; inputs.sh makes the rest.
set -eu

[ $# -ge 3 ] || { echo "usage: measure.sh LPBUS DIRECTORY MEASURE [CASES]" >&2; exit 2; }
here=$(dirname "$0")
lpbus=$1
work=$2
what=$3
cases=${4:-$here/cases.txt}
export BEATS=200 LC_ALL=C
"$here/inputs.sh" "$work" "$cases"

# Sets the scheme's `width`, its `flags`, and the `folder` that belongs to what command $2 prints.
prepare() {
    bits=$(echo "$1" | sed 's/.*bits=\([0-9]*\).*/\1/')
    lanes=$(echo "$1" | sed 's/.*lanes=\([0-9]*\).*/\1/')
    trained=$(echo "$1" | sed -n 's/.*profile=\([a-z]*\).*/\1/p')
    width=$((bits * lanes))
    flags=$1
    if [ -n "$trained" ]; then
        profile=$work/$trained-$bits-$lanes
        flags="$(echo "$1" | sed "s/profile=$trained/profile=$(cat "$profile.sum")/") --profile $profile.lpbp"
    fi
    case $trained in loaded*) flags="$flags --style loadable" ;; esac
    [ "$what" != ports ] || flags="$flags --interface duplex"
    # shellcheck disable=SC2086 # The flags are meant to split.
    "$lpbus" "$2" $flags >"$work/$what.source"
    folder=$work/$2-$(grep -v '^ *//' "$work/$what.source" | cksum | tr ' ' -)
    mkdir -p "$folder"
}

# Prints what the command after $1 prints, which is kept under that name.
kept() {
    file=$folder/$1
    shift
    if [ ! -s "$file" ]; then
        "$@" >"$file.new" 2>"$folder/log" </dev/null || { cat "$folder/log" >&2 && exit 1; }
        mv "$file.new" "$file"
    fi
    cat "$file"
}

picojoules() {
    prepare "$1" rtl
    case $2 in
    *+*) set -- "$2" "$work/$2-$width.rec" ;;
    *) set -- "$2" "$work/$2.beats" --format raw --width "$width" ;;
    esac
    name=$1
    shift
    kept "$name" "$here/../rtl/energy.sh" "$lpbus" "$folder" "$flags" "$@"
}

luts() {
    for end in encoder decoder; do
        yosys -q -l "$folder/ice40.log" -p "read_verilog $work/$what.source; synth_ice40 -nocarry -nobram -top lpbus_$end" >&2
        awk '$1 == "SB_LUT4" { luts = $2 } END { printf "%d ", luts }' "$folder/ice40.log"
    done
    echo
}

instructions() {
    od -An -v -tx1 "$work/$1.beats" | awk -v bytes=$((width / 8)) '{
        for (i = 1; i <= NF; i++) {
            beat = $i beat
            if (++seen % bytes == 0) { print beat; beat = "" }
        }
    }' >"$folder/values"
    # The functions for lines take whole ones.
    case $flags in stored:*) sed -i 128q "$folder/values" ;; esac
    # shellcheck disable=SC2086 # The flags are meant to split.
    LPBUS=$lpbus VALUES=$folder/values "$here/../../scripts/measure-header" "$what" $flags |
        awk '/^instructions a beat, (en|de)code:/ { printf "%s ", $NF }' | grep .
}

while read -r role scheme measures; do
    case " $measures " in *" $what "*) ;; *) continue ;; esac
    case $what in
    m0 | m3) prepare "$scheme" c ;;
    *) prepare "$scheme" rtl ;;
    esac
    # A case of the fit runs on random values and on two more kinds, which its name picks.
    set -- text sparse pixels counter loops text sparse
    shift $(($(echo "$scheme" | cksum | cut -d ' ' -f 1) % 5))
    case $what:$role in
    luts:*) kinds=random ;;
    gates:fit) kinds="random $1 $3" ;;
    ports:fit) kinds="random+turns $1+single $3+lines $2+bytes $1+stores" ;;
    ports:held) kinds="mixed+single sound+turns mixed+bytes sound+stores" ;;
    gaps:*) kinds=mixed+writes ;;
    *:fit) kinds=$1 ;;
    gates:held) kinds=${HELD:-sound mixed} ;;
    *) kinds=${HELD:-mixed} ;;
    esac
    for kind in $kinds; do
        head -c $((BEATS * width / 8)) "$work/${kind%+*}.bin" >"$work/$kind.beats"
        case $what in
        gates | ports | gaps)
            own=$(picojoules "$scheme" "$kind")
            raw=$(picojoules "raw:bits=8,lanes=$((width / 8))" "$kind")
            figures=$(echo "$own $raw" | awk '{ printf "%.2f %.2f", $1 - $6, $2 - $7 }')
            ;;
        luts) figures=$(kept luts luts) ;;
        *) figures=$(kept "$what-$kind" instructions "$kind") ;;
        esac
        echo "$role $scheme $kind ${figures% }"
    done
done <"$cases"
