#include "fixtures.h"
#include "check.h"
#include <string.h>

/* Two lanes, so that half a beat exists. A beat is 2 bytes of values, 4 of words and 3 of pins. */
#define SCHEME "optimal:bits=8,wires=12,toggles=6,lanes=2"
enum { WIRES = 12, LANES = 2 };

static const uint8_t beat_of_values[] = {0xff, 0x8a}, beat_of_pins[] = {0x22, 0x98, 0x10};
static const uint16_t beat_of_words[] = {0x822, 0x109};

void *filled_block(size_t size, int byte) {
    void *block = malloc(size);
    EXPECT(block != NULL);
    return memset(block, byte, size);
}

static argument place(role role, size_t size) {
    void *block = filled_block(size, UNWRITTEN);
    return (argument){.role = role, .pointer = block, .block = block, .size = size};
}

static argument copy(role role, const void *bytes, size_t size) {
    argument made = place(role, size);
    memcpy(made.block, bytes, size);
    return made;
}

static argument optional(argument made) {
    made.optional = 1;
    return made;
}

static argument string(const char *text) {
    return copy(STRING, text, strlen(text) + 1);
}

static argument number(role role, uint64_t value) {
    return (argument){.role = role, .number = value};
}

static argument code(void) {
    lpbus_code made;
    CHECK(lpbus_code_optimal(&made, WIRES, 6));
    return copy(CODE, &made, sizeof made);
}

static argument handle(const char *type) {
    lpbus_encoder *encoder;
    lpbus_decoder *decoder;
    lpbus_port *port;
    lpbus_meter *meter;
    lpbus_comparison *comparison;
    if (strstr(type, "encoder")) {
        CHECK(lpbus_encoder_new(SCHEME, &encoder));
        return (argument){.role = HANDLE, .pointer = encoder};
    }
    if (strstr(type, "decoder")) {
        CHECK(lpbus_decoder_new(SCHEME, &decoder));
        return (argument){.role = HANDLE, .pointer = decoder};
    }
    if (strstr(type, "lpbus_port")) {
        CHECK(lpbus_port_new(SCHEME, NULL, &port));
        return (argument){.role = HANDLE, .pointer = port};
    }
    if (strstr(type, "meter")) {
        CHECK(lpbus_meter_new(SCHEME, &meter));
        return (argument){.role = HANDLE, .pointer = meter};
    }
    CHECK(lpbus_comparison_new(8 * LANES, NULL, &comparison));
    CHECK(lpbus_comparison_add(comparison, "gray:bits=8", NULL, 0));
    return (argument){.role = HANDLE, .pointer = comparison};
}

void free_handle(const char *type, void *handle) {
    if (strstr(type, "encoder")) {
        lpbus_encoder_free(handle);
    } else if (strstr(type, "decoder")) {
        lpbus_decoder_free(handle);
    } else if (strstr(type, "lpbus_port")) {
        lpbus_port_free(handle);
    } else if (strstr(type, "meter")) {
        lpbus_meter_free(handle);
    } else {
        lpbus_comparison_free(handle);
    }
}

static size_t least_memory(const char *function) {
    size_t size = LPBUS_ENCODER_MIN_SIZE(LANES);
    if (strstr(function, "lpbus_port")) {
        size = LPBUS_PORT_MIN_SIZE(LANES);
    } else if (strstr(function, "meter")) {
        CHECK(lpbus_meter_size(SCHEME, &size));
    }
    return size;
}

static size_t read_ones(void *context, uint64_t address, uint8_t *bytes, size_t size) {
    (void)context;
    (void)address;
    memset(bytes, 0xff, size);
    return size;
}

#define IS(text, literal) (strcmp((text), (literal)) == 0)
#define NAMED(literal) IS(it->name, literal)
#define TYPED(literal) IS(it->type, literal)
#define FILLS(c_type)                                                                              \
    if (TYPED(#c_type " *"))                                                                       \
    return place(RESULT, sizeof(c_type))

argument good_argument(const char *function, const parameter *parameters, int index,
                       const argument *before) {
    const parameter *it = &parameters[index];
    const lpbus_options options = {.size = sizeof options};
    const lpbus_transfer transfer = {
        .size = sizeof transfer, .data = beat_of_values, .data_size = sizeof beat_of_values};
    const lpbus_memory memory = {.size = sizeof memory, .read = read_ones};

    /* clang-format off */
    if (TYPED("size_t"))                    return number(SIZE, before[index - 1].size);
    if (TYPED("uint32_t") || TYPED("uint64_t") || TYPED("lpbus_status")) {
        if (NAMED("bits"))                  return number(COUNT, 8);
        if (NAMED("wires"))                 return number(COUNT, WIRES);
        if (NAMED("lanes"))                 return number(COUNT, LANES);
        if (NAMED("width"))                 return number(COUNT, 16);
        if (NAMED("threads"))               return number(NUMBER, 2);
        if (NAMED("order") || NAMED("per")) return number(NUMBER, 1);
        if (NAMED("format"))                return number(NUMBER, LPBUS_JSON);
        return number(NUMBER, 6);
    }
    if (TYPED("const char *")) {
        if (NAMED("scheme"))                return string(SCHEME);
        if (NAMED("bus"))                   return optional(string("ddr4:rate=2400MT/s"));
        if (NAMED("codec"))                 return optional(string("logic:node=28nm"));
        if (NAMED("far_end"))               return optional(string("memory"));
        if (NAMED("name") || NAMED("reason")) return string("phase");
        if (NAMED("cache"))                 return string("size=1KiB");
        if (NAMED("path"))                  return string("abuse.out");
    }
    if (TYPED("const void *")) {
        if (NAMED("values") || NAMED("data")) return copy(INPUT, beat_of_values, sizeof beat_of_values);
        if (NAMED("words"))                 return copy(INPUT, beat_of_words, sizeof beat_of_words);
        if (NAMED("pins"))                  return copy(INPUT, beat_of_pins, sizeof beat_of_pins);
        if (NAMED("enables"))               return copy(ENABLES, "\1\1", LANES);
        if (NAMED("profile"))               return (argument){.role = INPUT};
    }
    if (TYPED("void *")) {
        if (NAMED("values"))                return place(OUTPUT, sizeof beat_of_values);
        if (NAMED("words"))                 return place(OUTPUT, sizeof beat_of_words);
        if (NAMED("pins"))                  return place(OUTPUT, sizeof beat_of_pins);
        if (NAMED("refused"))               return place(OUTPUT, LANES);
        if (NAMED("memory"))                return place(MEMORY, least_memory(function));
    }
    if (TYPED("uint64_t *") && NAMED("counts")) {
        size_t counts = WIRES * LANES + (IS(function, "lpbus_meter_histogram") ? 1 : 0);
        return place(OUTPUT, counts * sizeof(uint64_t));
    }
    if (TYPED("char *"))                    return place(TEXT, 16384);
    if (NAMED("beats") || NAMED("needed"))  return optional(place(RESULT, sizeof(size_t)));
    if (TYPED("lpbus_code *"))              return place(NEW_CODE, sizeof(lpbus_code));
    if (TYPED("const lpbus_code *"))        return code();
    if (TYPED("const lpbus_word *"))        return copy(PLAIN_STRUCT, &(lpbus_word){{6}}, sizeof(lpbus_word));
    if (TYPED("const lpbus_size *"))        return copy(PLAIN_STRUCT, &(lpbus_size){{256}}, sizeof(lpbus_size));
    if (TYPED("const lpbus_options *"))     return optional(copy(SIZED_STRUCT, &options, sizeof options));
    if (TYPED("const lpbus_transfer *"))    return copy(SIZED_STRUCT, &transfer, sizeof transfer);
    if (TYPED("const lpbus_memory *"))      return copy(SIZED_STRUCT, &memory, sizeof memory);
    if (strstr(it->type, "**"))             return place(NEW_HANDLE, sizeof(void *));
    if (NAMED("encoder") || NAMED("decoder") || NAMED("port") || NAMED("meter") || NAMED("comparison"))
                                            return handle(it->type);
    /* clang-format on */
    if (TYPED("lpbus_scheme_info *")) {
        argument grown = place(RESULT, sizeof(lpbus_scheme_info));
        grown.added = grown.size - offsetof(lpbus_scheme_info, word_size) - sizeof(uint32_t);
        return grown;
    }
    FILLS(uint32_t);
    FILLS(uint64_t);
    FILLS(size_t);
    FILLS(double);
    FILLS(lpbus_word);
    FILLS(lpbus_code_info);
    FILLS(lpbus_audit);
    FILLS(lpbus_counts);
    FILLS(lpbus_energy);

    fprintf(stderr, "%s: add a good `%s %s` to %s\n", function, it->type, it->name, __FILE__);
    exit(EXIT_FAILURE);
}
