/* A generated header's functions, behind calls that the compiler of a program cannot see through.
 */
#include "bus.h"

bus_word encode(bus_state *state, bus_value value);
int decode(bus_state *state, bus_word word, bus_value *value);
void encode_block(bus_state *state, const bus_value *values, bus_word *words, size_t beats);
size_t decode_block(bus_state *state, const bus_word *words, bus_value *values, size_t beats);
#ifdef BUS_LINE
void encode_line(const uint8_t *bytes, uint8_t *stored);
void decode_line(const uint8_t *stored, uint8_t *bytes);
#else
bus_word send(bus_port *port, bus_value value, bus_lanes enables);
bus_lanes receive(bus_port *port, bus_word word, bus_lanes enables, bus_value *value);
#endif
