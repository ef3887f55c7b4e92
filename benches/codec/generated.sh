#!/bin/sh
# Usage: generated.sh LPBUS FOLDER
# Builds FOLDER/generated.so from what `lpbus c` prints for each line of schemes.txt, and for stored.
set -eu
here=$(dirname "$0")

compile() {
    cc -O2 -march=native -fPIC -I"$1" -DPREFIX="$2" -c "$here/generated.c" -o "$1/$2.o"
}

rm -f "$2"/*.o
mkdir -p "$2"
number=0
while read -r scheme _; do
    "$1" c "$scheme" >"$2/bus.h"
    compile "$2" "s$number"
    number=$((number + 1))
done <"$here/schemes.txt"
"$1" c stored:bits=8,lanes=4,width=4,line=32 --profile "$here/../../tests/header/code-8x4.lpbp" >"$2/bus.h"
compile "$2" stored
cc -shared "$2"/*.o -o "$2/generated.so"
