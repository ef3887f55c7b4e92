#!/bin/sh
# Usage: programs.sh DEMO FLIPPED_WIRE
# Runs the demo and the example as a user would, in the current directory.
set -eu
demo=$1
flipped_wire=$2

expect() {
    grep -Eq -- "$1" output || {
        echo "no line matches $1 in:" >&2
        cat output >&2
        exit 1
    }
}

refused() {
    if "$demo" report.json "$1" >output 2>&1; then
        echo "the demo accepted $1" >&2
        exit 1
    fi
    expect "$2"
}

# Half a screen, with the verdict last.
"$demo" report.json "$demo" "$0" >output
[ "$(wc -l <output)" -le 24 ]
expect 'on 19 address bits .* in Gray code'
awk -v RS= '{ last = $0 } END { print last }' output | grep -q '^Best for energy'

"$demo" --phases report.json "$demo" "$0" >output
for workload in 'machine code' text heapsort blur; do
    expect "^Phase .*$workload"
done

# Four bytes are read, which raises every wire, and written, which changes none.
file="it's a \"file\""
printf '\377\377\377\377' >"$file"
"$demo" --phases report.json "$file" >output
expect '^raw:bits=32 +32 +32 +32 +32 +16\.00 '
cp report.json output
expect '^\{"beats":2,'

# Behind the cache, the same copy fills two whole lines, and the dirty one stays in the cache.
"$demo" --serial output "$file" >/dev/null
expect '^bus qspi'
expect '^r [0-9]+ [0-9]+ 0 0 f{8}0{56}$'
expect '^r [0-9]+ [0-9]+ 100000 0 0{64}$'
expect '^end 2$'

# Only the first 256 KiB are copied: 8,192 lines are read, and as many are filled for the writes.
head -c 300000 /dev/zero >long
"$demo" --serial output long >/dev/null
[ "$(grep -c '^r ' output)" -eq 16384 ]

: >empty
refused empty 'is empty'
refused absent 'No such file'
refused . 'Is a directory'

# Without memory a flip costs its own value. With transition signalling it costs the next one too,
# and with a delta map all the rest.
"$flipped_wire" >output
expect '^optimal:bits=8,wires=9 +1\.00 +1 '
expect '^bus-invert:bits=8 +1\.00 +1 +0%'
expect '^limited-weight:bits=8,wires=9 +2\.00 +2 '
expect 'map=delta +[0-9.]+ +32 '
# A restart ends that within its period and one beat more, and parity notices every flip.
expect 'map=delta,restart=8 +[0-9.]+ +9 '
expect '^optimal:bits=8,wires=10,parity=true +1\.00 +1 +100%'
expect '^limited-weight:bits=8,wires=10,parity=true +2\.00 +2 +100%'
expect 'restart=8,parity=true +[0-9.]+ +9 +100%'
