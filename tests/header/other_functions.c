/* Apart from functions.c, as more callers of a lane would change what the compiler inlines there.
 */
#include "functions.h"

#ifdef BUS_LINE
void encode_line(const uint8_t *bytes, uint8_t *stored) {
    bus_encode_line(bytes, stored);
}

void decode_line(const uint8_t *stored, uint8_t *bytes) {
    bus_decode_line(stored, bytes);
}
#else
bus_word send(bus_port *port, bus_value value, bus_lanes enables) {
    return bus_port_send(port, value, enables);
}

bus_lanes receive(bus_port *port, bus_word word, bus_lanes enables, bus_value *value) {
    return bus_port_receive(port, word, enables, value);
}
#endif
