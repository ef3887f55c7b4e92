#!/bin/sh
# Usage: profile.sh BITS LANES DATA PROFILE [wired]
# Writes a profile that numbers each lane's values by how often they come in the file DATA, the
# commonest first, and prints its checksum. BITS is 1, 2, 4 or 8, and LANES is below 256.
# A wired profile, which only stored takes, first gives bit i of a beat the old bit 5i + 7. The beat
# is then a power of two of bits, from 8 to 256.
set -eu

[ $# -ge 4 ] || { echo "usage: profile.sh BITS LANES DATA PROFILE [wired]" >&2; exit 2; }
escapes=$(od -An -v -tu1 "$3" | awk -v bits="$1" -v lanes="$2" -v wired="${5:+1}" '
    function byte(number) { printf "\\0%o", number }
    function source(bit) { return wired ? (5 * bit + 7) % beat : bit }
    BEGIN { size = 2 ^ bits; beat = bits * lanes }
    { for (i = 1; i <= NF; i++) for (unit = 1; unit < 256; unit *= 2) level[count++] = int($i / unit) % 2 }
    END {
        for (start = 0; start < count; start += bits) {
            value = 0
            for (bit = start + bits - 1; bit >= start; bit--)
                value = 2 * value + level[bit - bit % beat + source(bit % beat)]
            seen[start / bits % lanes, value]++
        }
        printf "LPBP"
        fields = split(1 + wired " 0 " bits " 0 " lanes " 0 0 0", header)
        for (i = 1; i <= fields; i++) byte(header[i])
        for (lane = 0; lane < lanes; lane++) {
            for (value = 0; value < size; value++) {
                place = 0
                for (other = 0; other < size; other++)
                    place += seen[lane, other] + (other < value) > seen[lane, value] + 0
                byte(place)
                inverse[place] = value
            }
            for (place = 0; place < size; place++) byte(inverse[place])
        }
        for (bit = 0; wired && bit < beat; bit++) { byte(source(bit)); byte(0); inverse[source(bit)] = bit }
        for (bit = 0; wired && bit < beat; bit++) { byte(inverse[bit]); byte(0) }
    }')

# A gzip stream ends with the CRC-32 that a profile ends with, and then a length.
checksum() {
    printf '%b' "$escapes" | gzip | tail -c 8 | head -c 4
}

{ printf '%b' "$escapes" && checksum; } >"$4"
checksum | od -An -tu1 | awk '{ printf "%.0f\n", (($4 * 256 + $3) * 256 + $2) * 256 + $1 }'
