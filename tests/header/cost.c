/* Runs each function of a generated header for scripts/measure-header, and prints its deepest
 * stack. Its instructions are those in QEMU's log from one call of `mark` to the next. */
#include "board.h"
#include "functions.h"

enum { PAINT = 0x5aa55aa5, PAINTED_WORDS = 256 };

static const uint64_t given[BEATS] = {
#include "values.inc"
};
static bus_value values[BEATS], decoded[BEATS];
static bus_word words[BEATS];

__attribute__((noinline)) static void mark(void) {
    __asm__ volatile("");
}

#define MEASURE(name, work)                                                                        \
    do {                                                                                           \
        volatile uint32_t *top, *word;                                                             \
        bus_reset(&state);                                                                         \
        __asm__ volatile("mov %0, sp" : "=r"(top));                                                \
        for (word = top - PAINTED_WORDS; word < top; word++) {                                     \
            *word = PAINT;                                                                         \
        }                                                                                          \
        mark();                                                                                    \
        work;                                                                                      \
        mark();                                                                                    \
        for (word = top - PAINTED_WORDS; word < top && *word == PAINT; word++) {                   \
        }                                                                                          \
        EXPECT(word != top - PAINTED_WORDS);                                                       \
        board_print_number((uint32_t)(top - word) * 4);                                            \
        board_print(" " name "\n");                                                                \
    } while (0)

static void expect_decoded(void) {
    for (size_t i = 0; i < BEATS; i++) {
        EXPECT(decoded[i] == values[i]);
        decoded[i] ^= 1;
    }
}

int main(void) {
    static bus_state state;
    size_t i;
    for (i = 0; i < BEATS; i++) {
        values[i] = (bus_value)(given[i] & UINT64_MAX >> (64 - BUS_BITS));
    }
    MEASURE("encode", encode_block(&state, values, words, BEATS));
    MEASURE("decode", decode_block(&state, words, decoded, BEATS));
    expect_decoded();
    MEASURE(
        "encode one", for (i = 0; i < BEATS; i++) { words[i] = encode(&state, values[i]); });
    MEASURE(
        "decode one", for (i = 0; i < BEATS; i++) { decode(&state, words[i], &decoded[i]); });
    expect_decoded();
#ifdef BUS_LINE
    /* These processors are little-endian, so the beats lie as a line's bytes do. */
    MEASURE(
        "encode line", for (i = 0; i < BEATS; i += BUS_LINE / (BUS_BITS / 8)) {
            encode_line((const uint8_t *)&values[i], (uint8_t *)&words[i]);
        });
    MEASURE(
        "decode line", for (i = 0; i < BEATS; i += BUS_LINE / (BUS_BITS / 8)) {
            decode_line((const uint8_t *)&words[i], (uint8_t *)&decoded[i]);
        });
#else
    static bus_port port;
    bus_port_reset(&port);
    MEASURE(
        "send", for (i = 0; i < BEATS; i++) { words[i] = send(&port, values[i], BUS_ALL_LANES); });
    bus_port_reset(&port);
    MEASURE(
        "receive",
        for (i = 0; i < BEATS; i++) { receive(&port, words[i], BUS_ALL_LANES, &decoded[i]); });
#endif
    expect_decoded();
    return 0;
}
