/* Gives the benchmark the header of one scheme, which `generated.sh` has printed as bus.h. Each
 * function starts from rest. */

#include "bus.h"

#define JOIN(prefix, name) prefix##_##name
#define EXPANDED(prefix, name) JOIN(prefix, name)
#define EXPORTED(name) EXPANDED(PREFIX, name)

void EXPORTED(encode_all)(const bus_value *values, bus_word *words, size_t count) {
    bus_state state;
    bus_reset(&state);
    bus_encode_block(&state, values, words, count / BUS_LANES);
}

void EXPORTED(decode_all)(const bus_word *words, bus_value *values, size_t count) {
    bus_state state;
    bus_reset(&state);
    bus_decode_block(&state, words, values, count / BUS_LANES);
}

/* The pointers are volatile, so that each word costs a real call. */
void EXPORTED(encode_one)(const bus_value *values, bus_word *words, size_t count) {
    bus_word (*volatile encode)(bus_state *, bus_value) = bus_encode;
    bus_state state;
    bus_reset(&state);
    for (size_t i = 0; i < count; i++) {
        words[i] = encode(&state, values[i]);
    }
}

void EXPORTED(decode_one)(const bus_word *words, bus_value *values, size_t count) {
    int (*volatile decode)(bus_state *, bus_word, bus_value *) = bus_decode;
    bus_state state;
    bus_reset(&state);
    for (size_t i = 0; i < count; i++) {
        decode(&state, words[i], &values[i]);
    }
}
