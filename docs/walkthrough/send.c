/* Stands for firmware: it encodes its input, and writes two bytes where it would write a port. */

#include <stdio.h>

#include "bus.h"

int main(void) {
    bus_state state;
    bus_reset(&state);
    for (int byte = getchar(); byte != EOF; byte = getchar()) {
        const unsigned word = bus_encode(&state, (bus_value)byte);
        putchar((int)(word & 0xffU));
        putchar((int)(word >> 8));
    }
    return 0;
}
