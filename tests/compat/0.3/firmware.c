/* Firmware written against two headers of release 0.3: bus.h for the scheme of stream.words, and
 * link.h for bus-invert:bits=8,lanes=2. It turns the values on its input into words, by lines. */

#include <stdio.h>
#include <string.h>

#include "bus.h"
#include "link.h"

static int port_works(void) {
    link_port ends[2];
    link_value value;
    link_word word;
    for (int end = 0; end < 2; end++) {
        link_port_reset(&ends[end]);
        link_port_restart(&ends[end]);
        link_port_set_wires(&ends[end], 0x3ffff);
    }
    word = link_port_send(&ends[0], 0x12fe, (link_lanes)(LINK_ALL_LANES - 2));
    return LINK_LANES == 2 && word >> 9 == 0x1ff &&
           link_port_receive(&ends[1], word, 1, &value) == 0 && (value & 0xff) == 0xfe;
}

int main(void) {
    uint8_t bytes[BUS_LINE], stored[BUS_LINE], again[BUS_LINE];
    for (;;) {
        for (int at = 0; at < BUS_LINE; at += 4)
            if (scanf("%2hhx%2hhx%2hhx%2hhx", bytes + at + 3, bytes + at + 2, bytes + at + 1, bytes + at) != 4)
                return !port_works();
        bus_encode_line(bytes, stored);
        bus_decode_line(stored, again);
        if (memcmp(again, bytes, BUS_LINE) != 0) return 2;
        for (int at = 0; at < BUS_LINE; at += 4)
            printf("%02x%02x%02x%02x\n", stored[at + 3], stored[at + 2], stored[at + 1], stored[at]);
    }
}
