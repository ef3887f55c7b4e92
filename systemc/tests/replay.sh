#!/bin/sh
# Usage: replay.sh LPBUS
# The link's tests leave the recording and the report of a cached quad SPI flash in the current
# directory. A replay must give the same figures for the bus.
set -eu

figures() { grep -o '"beats":.*"command_beats":[0-9]*'; }
figures <cached.json >live.txt
"$1" compare cached.rec --json --scheme raw \
    --scheme stored:bits=8,lanes=2,width=4,line=32,map=delta,stride=1 | figures | cmp - live.txt
