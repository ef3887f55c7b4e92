/* Defines NAME(replay), which takes a generated header through the steps in STEPS. It returns 0, or
 * the number of the step at which the header first disagrees. A program includes this file once for
 * each header. For stored, which has lines and no port, it first defines LINE_BEATS and BEAT_SIZE.
 */
#ifndef REPLAY_H
#define REPLAY_H

/* The AVR keeps its constants in its small RAM, unless it is told otherwise. */
#if defined(__AVR__)
#include <avr/pgmspace.h>
#define STORED PROGMEM
#define LOAD(member) load(&(member), sizeof(member))
__attribute__((noinline)) static uint64_t load(const void *member, size_t size) {
    uint64_t number = 0;
    memcpy_P(&number, member, size);
    return number;
}
#else
#define STORED
#define LOAD(member) (member)
#endif
#define ACTION(at) ((uint8_t)LOAD(NAME(steps)[at].action))
#define VALUE(at) ((NAME(value))LOAD(NAME(steps)[at].value))
#define WORD(at) ((NAME(word))LOAD(NAME(steps)[at].word))
#define LANES(at, member) ((NAME(lanes))LOAD(NAME(steps)[at].member))

enum { ENCODE, DECODE, REFUSE, ENCODE_BLOCK, DECODE_BLOCK, RESTART, RESET };
enum { SEND = RESET + 1, RECEIVE, SET_WIRES, LINE, END };
enum { LONGEST_BLOCK = 9 };

void board_print(const char *text);

static void soil(volatile void *memory, size_t size) {
    while (size != 0) {
        ((volatile unsigned char *)memory)[--size] = 0xa5;
    }
}

#endif

#ifdef LINE_BEATS
typedef uint8_t NAME(lanes);
#endif

static const struct {
    uint8_t action;
    NAME(value) value;
    NAME(word) word;
    NAME(lanes) enables, refused;
} NAME(steps)[] STORED = {STEPS{END, 0, 0, 0, 0}};

/* Runs the block of steps that starts at `first`. Returns its length, or 0 if it goes wrong. */
static size_t NAME(replay_block)(NAME(state) * state, size_t first) {
    NAME(value) values[LONGEST_BLOCK + 2];
    NAME(word) words[LONGEST_BLOCK + 2];
    uint8_t action = ACTION(first);
    size_t length = 0, i;
    for (i = 0; i < LONGEST_BLOCK + 2; i++) {
        values[i] = 0;
        words[i] = 0;
    }
    for (; length < LONGEST_BLOCK && ACTION(first + length) == action; length++) {
        if (action == ENCODE_BLOCK) {
            values[length] = VALUE(first + length);
        } else {
            words[length] = WORD(first + length);
        }
    }
    if (action == ENCODE_BLOCK) {
        NAME(encode_block)(state, NULL, NULL, 0);
        NAME(encode_block)(state, values, words, length);
    } else {
        /* A block that runs into a refused word must leave it for the next step. */
        size_t beats = length + (ACTION(first + length) == REFUSE ? 2u : 0u);
        words[length] = WORD(first + length);
        if (NAME(decode_block)(state, NULL, NULL, 0) != 0 ||
            NAME(decode_block)(state, words, values, beats) != length) {
            return 0;
        }
        words[length] = 0;
    }
    for (i = 0; i < length; i++) {
        if (values[i] != VALUE(first + i) || words[i] != WORD(first + i)) {
            return 0;
        }
    }
    return values[length] == 0 && words[length] == 0 ? length : 0;
}

#ifdef LINE_BEATS
/* Encodes a line of steps to an odd address, and decodes it in place. Returns its length, or 0. */
static size_t NAME(replay_line)(size_t first) {
    enum { SIZE = LINE_BEATS * BEAT_SIZE };
    uint8_t bytes[SIZE], stored[SIZE + 2];
    size_t i, wrong = 0;
    soil(stored, sizeof stored);
    for (i = 0; i < SIZE; i++) {
        bytes[i] = (uint8_t)(VALUE(first + i / BEAT_SIZE) >> i % BEAT_SIZE * 8);
    }
    NAME(encode_line)(bytes, stored + 1);
    for (i = 0; i < SIZE; i++) {
        wrong += stored[i + 1] != (uint8_t)(WORD(first + i / BEAT_SIZE) >> i % BEAT_SIZE * 8);
    }
    NAME(decode_line)(stored + 1, stored + 1);
    for (i = 0; i < SIZE; i++) {
        wrong += stored[i + 1] != bytes[i];
    }
    return wrong == 0 && stored[0] == 0xa5 && stored[SIZE + 1] == 0xa5 ? LINE_BEATS : 0u;
}
#define WITH_PORT(statement)
#else
#define WITH_PORT(statement) statement
#endif

static size_t NAME(replay)(void) {
    NAME(state) state;
    WITH_PORT(NAME(port) port;)
    size_t at, length;
    soil(&state, sizeof state);
    WITH_PORT(soil(&port, sizeof port);)
    NAME(reset)(&state);
    WITH_PORT(NAME(port_reset)(&port);)
    for (at = 0; ACTION(at) != END; at += length) {
        NAME(value) value = VALUE(at);
        NAME(word) word = WORD(at);
        uint8_t action = ACTION(at);
        length = 1;
        if (action == ENCODE) {
            length = NAME(encode)(&state, value) == word;
        } else if (action == DECODE || action == REFUSE) {
            NAME(value) got = action == REFUSE ? value : (NAME(value))(value ^ 1u);
            length = NAME(decode)(&state, word, &got) == (action == REFUSE) && got == value;
#ifdef LINE_BEATS
        } else if (action == LINE) {
            length = NAME(replay_line)(at);
#else
        } else if (action == SEND) {
            length = NAME(port_send)(&port, value, LANES(at, enables)) == word;
        } else if (action == RECEIVE) {
            NAME(value) got = (NAME(value)) ~value;
            NAME(lanes) refused = NAME(port_receive)(&port, word, LANES(at, enables), &got);
            length = refused == LANES(at, refused) && got == value;
        } else if (action == SET_WIRES) {
            NAME(port_set_wires)(&port, word);
#endif
        } else if (action == RESTART) {
            NAME(restart)(&state);
            WITH_PORT(NAME(port_restart)(&port);)
        } else if (action == RESET) {
            NAME(reset)(&state);
            WITH_PORT(NAME(port_reset)(&port);)
        } else {
            length = NAME(replay_block)(&state, at);
        }
        if (length == 0) {
            return at + 1;
        }
    }
    return 0;
}

#undef NAME
#undef STEPS
#undef LINE_BEATS
#undef BEAT_SIZE
#undef WITH_PORT
