/* lpbus: provably optimal low-power codes for off-chip data buses.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * Made by cbindgen from src/ffi; `make header` writes it again.
 *
 * Conventions
 * - A function returns LPBUS_OK or the status of an error. None panics or aborts, except that a
 *   full heap may abort a call that opens or writes a JSON report's file, or any file whose path has
 *   384 bytes or more.
 * - A buffer is a plain array, beat after beat and lane 0 first, at any alignment, with its size in
 *   bytes. NULL with size 0 is an empty buffer. A lane's value or word is the smallest of uint8_t,
 *   uint16_t, uint32_t and uint64_t that holds it; above 64 wires it is several uint64_t, least
 *   significant first. Bits above a lane's are written as zero and refused on input.
 * - `beats` may be NULL. It receives the number of beats done, which after a bad value or word is
 *   that beat's index. Every other error is found before any output is written.
 * - Any other pointer must be non-NULL and aligned for its type, unless its function says more.
 * - A struct that the library fills comes with its size, so that it can grow: pass `sizeof`.
 * - Strings end with a zero and have at most 4096 bytes before it.
 * - A failed constructor zeroes its code or stores NULL. `_free(NULL)` does nothing.
 * - Codes may be copied and shared between threads. A handle serves one call at a time.
 */

#ifndef LPBUS_H
#define LPBUS_H

#include <stddef.h>
#include <stdint.h>

// Defined where there is an operating system. The bare-metal library lacks what this guards.
#if !defined(LPBUS_HOSTED) && (defined(__unix__) || defined(__APPLE__) || defined(_WIN32))
#define LPBUS_HOSTED 1
#endif

// The least memory for each kind of `_init`. It will never grow.
#define LPBUS_ENCODER_MIN_SIZE(lanes) (LPBUS_HANDLE_SIZE + LPBUS_LANE_SIZE * (size_t)(lanes))
#define LPBUS_DECODER_MIN_SIZE(lanes) LPBUS_ENCODER_MIN_SIZE(lanes)
#define LPBUS_PORT_MIN_SIZE(lanes) (LPBUS_HANDLE_SIZE + LPBUS_ENCODER_MIN_SIZE(lanes))

// The release that this header belongs to.
#define LPBUS_VERSION_MAJOR 0

#define LPBUS_VERSION_MINOR 3

#define LPBUS_VERSION_PATCH 0

// The release as one number, as lpbus_version gives it.
#define LPBUS_VERSION (((LPBUS_VERSION_MAJOR * 1000000) + (LPBUS_VERSION_MINOR * 1000)) + LPBUS_VERSION_PATCH)

// Enough for any canonical string, size or error message, with its zero.
#define LPBUS_TEXT_SIZE 320

// The two terms of LPBUS_ENCODER_MIN_SIZE.
#define LPBUS_HANDLE_SIZE 640

#define LPBUS_LANE_SIZE 48

// A flag of lpbus_options: leave the vector registers alone. The words are the same.
#define LPBUS_NO_SIMD 1

#if defined(LPBUS_HOSTED)
// The formats of lpbus_comparison_report.
#define LPBUS_TABLE 0

#define LPBUS_JSON 1

#define LPBUS_CSV 2

// One table of the whole interface's power, and the verdict.
#define LPBUS_BRIEF 3

// The orders of lpbus_comparison_set_bit_order.
#define LPBUS_LSB_FIRST 0

#define LPBUS_MSB_FIRST 1

// How often a transfer sends an address, for lpbus_comparison_set_address.
#define LPBUS_PER_BEAT 0

#define LPBUS_PER_TRANSFER 1

// The directions of an lpbus_transfer.
#define LPBUS_READ 0

#define LPBUS_WRITE 1

// Runs several schemes side by side on the same beats. Each beat is encoded, metered, decoded and
// checked. Not on bare metal.
typedef struct lpbus_comparison lpbus_comparison;
#endif

// Turns a stream of words back into values.
typedef struct lpbus_decoder lpbus_decoder;

// Turns a stream of values into words.
typedef struct lpbus_encoder lpbus_encoder;

// Counts the edges and levels of a stream of words.
typedef struct lpbus_meter lpbus_meter;

// One end of a half-duplex bus. It sends and receives with one state, and holds the lanes that a beat
// does not use, so two of them make exactly the toggles that a comparison counts.
//
// `enables` has a byte for each lane of each beat, which is 0 where the lane is held. NULL uses every
// lane. Both ends must be given the same enables.
typedef struct lpbus_port lpbus_port;

// LPBUS_OK, or an error. Numbers are never reused; later releases may add some.
typedef int32_t lpbus_status;

// An ordered list of words on 1 to 256 wires: value v is word number v. Wire 0 is the least
// significant bit. A code is immutable and holds no pointer. Its bytes are not a storage format.
typedef struct lpbus_code {
    uint64_t opaque[16];
} lpbus_code;

// The levels of up to 256 wires, least significant limb first.
typedef struct lpbus_word {
    uint64_t limbs[4];
} lpbus_word;

// An exact number of words, up to 2^256, least significant limb first.
typedef struct lpbus_size {
    uint64_t limbs[5];
} lpbus_size;

// What a code is like.
typedef struct lpbus_code_info {
    lpbus_size size;
    uint32_t wires;
    // The most data bits that a word can carry, up to 64.
    uint32_t bits;
    uint32_t min_ones;
    uint32_t max_ones;
    // The most wires on which any two words differ.
    uint32_t diameter;
    uint32_t reserved;
} lpbus_code_info;

// What a list of words is like, and how far it is from an optimal code on the same wires.
typedef struct lpbus_audit {
    // The size of the largest code with the same diameter.
    lpbus_size optimal_size;
    // The number of words.
    uint32_t size;
    uint32_t min_ones;
    uint32_t max_ones;
    uint32_t diameter;
    // The least diameter of any code with as many words.
    uint32_t optimal_diameter;
    uint32_t reserved;
} lpbus_audit;

// A solved scheme.
typedef struct lpbus_scheme_info {
    // What each lane's wires carry after set-up or a reset.
    lpbus_word rest;
    // Of one lane.
    uint32_t bits;
    // Of one lane.
    uint32_t wires;
    // The most wires of one lane that may change in a beat.
    uint32_t toggles;
    uint32_t lanes;
    // The most wires of the whole bus that can change in a beat.
    uint32_t toggle_bound;
    // 1 if a word depends on its value alone, so that the bound covers any two words.
    uint32_t memoryless;
    // The bytes of one lane's value in a buffer.
    uint32_t value_size;
    // The bytes of one lane's word in a buffer.
    uint32_t word_size;
    // The most wires of the whole bus that rise, or that fall, in a beat. It is exact.
    uint32_t one_way_bound;
    uint32_t reserved;
} lpbus_scheme_info;

// What an encoder, a decoder or a port takes besides its scheme. Zero it, then set `size`.
typedef struct lpbus_options {
    // `sizeof(lpbus_options)`.
    uint32_t size;
    // 0 or LPBUS_NO_SIMD.
    uint32_t flags;
    // The bytes of the profile that the scheme names, or NULL. `_new_with` copies them. `_init`
    // does not, so they must then stay as they are for as long as the handle is used.
    const void *profile;
    size_t profile_size;
} lpbus_options;

// What a meter has counted, over the whole bus.
typedef struct lpbus_counts {
    uint64_t beats;
    // Rises and falls together.
    uint64_t total_toggles;
    uint64_t rises;
    uint64_t falls;
    // Low wires, summed over the beats.
    uint64_t low_wire_beats;
    uint64_t high_wire_beats;
    // The toggles of the worst beat.
    uint32_t peak_toggles;
    // The most rises, or the most falls, of any beat.
    uint32_t peak_one_way;
} lpbus_counts;

#if defined(LPBUS_HOSTED)
// What a meter's beats cost. Idle time and the codec's own logic are not priced.
typedef struct lpbus_energy {
    // The four prices below times the four counts. On the bus "paper", the paper's equation 2.
    double energy_joules;
    // With the beats back to back at the bus's rate.
    double average_watts;
    // If every wire toggled in every beat. On the bus "paper", the paper's equation 1.
    double every_wire_joules;
    // No data can make as many beats of this scheme cost more.
    double ceiling_joules;
    double rise_joules;
    double fall_joules;
    double low_joules;
    double high_joules;
} lpbus_energy;

// An access to memory, in the terms of a TLM-2.0 generic payload. Zero it, then set `size`.
typedef struct lpbus_transfer {
    // `sizeof(lpbus_transfer)`.
    uint32_t size;
    // LPBUS_READ or LPBUS_WRITE.
    uint32_t direction;
    // The address of the first byte.
    uint64_t address;
    // When its first beat happens.
    uint64_t picoseconds;
    // The time from each of its beats to the next.
    uint64_t beat_picoseconds;
    // After this many bytes the address starts again. 0 means never.
    uint64_t streaming_width;
    // The bytes, lowest address first.
    const void *data;
    size_t data_size;
    // Nonzero for each byte that is used, repeated as often as needed. Empty means all.
    const void *byte_enables;
    size_t byte_enables_size;
} lpbus_transfer;

// Copies `size` bytes of a memory from `address` on, and returns how many of the first it could. It must
// not throw, or call the comparison.
typedef size_t (*lpbus_reader)(void *context, uint64_t address, uint8_t *bytes, size_t size);

// Where a cache gets the bytes of a line. Zero it, then set `size`.
typedef struct lpbus_memory {
    // `sizeof(lpbus_memory)`.
    uint32_t size;
    uint32_t reserved;
    lpbus_reader read;
    // The first argument of `read`.
    void *context;
} lpbus_memory;
#endif

#define LPBUS_OK 0

// A pointer that may not be NULL is.
#define LPBUS_ERROR_NULL 1

// A pointer is not aligned for its type.
#define LPBUS_ERROR_ALIGNMENT 2

// A code or handle is zeroed, was moved, or never came from its constructor.
#define LPBUS_ERROR_UNINITIALIZED 3

// An argument is outside its documented range.
#define LPBUS_ERROR_ARGUMENT 4

// No code meets the request.
#define LPBUS_ERROR_IMPOSSIBLE 5

// A value has no word in the code, or has bits above its lane's.
#define LPBUS_ERROR_VALUE 6

// A word is not one that the encoder can send.
#define LPBUS_ERROR_WORD 7

// A word is in the code, but its number is 2^64 or more.
#define LPBUS_ERROR_OVERFLOW 8

// The code has more than 64 wires; use the function that ends in `_wide`.
#define LPBUS_ERROR_WIDE 9

// A scheme string is malformed; lpbus_scheme_check says how.
#define LPBUS_ERROR_SCHEME 10

// A buffer ends in the middle of a beat.
#define LPBUS_ERROR_PARTIAL_BEAT 11

// An output is too small.
#define LPBUS_ERROR_SHORT_OUTPUT 12

// Buffers overlap each other or their handle.
#define LPBUS_ERROR_OVERLAP 13

// The memory given to an `_init` function is below its minimum.
#define LPBUS_ERROR_SHORT_MEMORY 14

// The heap is exhausted.
#define LPBUS_ERROR_OUT_OF_MEMORY 15

// A profile's bytes are damaged, truncated or of an unknown version.
#define LPBUS_ERROR_PROFILE 16

// The scheme's profile is missing, or a different one was given.
#define LPBUS_ERROR_WRONG_PROFILE 17

// A bus string is malformed; lpbus_bus_check says how.
#define LPBUS_ERROR_BUS 18

// One of the library's checks on itself failed. Please report it.
#define LPBUS_ERROR_INTERNAL 19

// A file cannot be created or written.
#define LPBUS_ERROR_FILE 20

// `stored` was asked for a port, for `set_wires`, or for a meter of a bus narrower than its beat.
#define LPBUS_ERROR_UNSUPPORTED 21

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The release of the library: major * 1000000 + minor * 1000 + patch.
uint32_t lpbus_version(void);

// A static sentence for any status.
const char *lpbus_status_text(lpbus_status status);

// The fewest wires on which an optimal code carries `bits` bits (1 to 64) within `toggles`.
lpbus_status lpbus_min_wires(uint32_t bits, uint32_t toggles, uint32_t *wires);

// The fewest toggles within which an optimal code carries `bits` bits on `wires` wires.
lpbus_status lpbus_min_toggles(uint32_t bits, uint32_t wires, uint32_t *toggles);

// The largest code on `wires` wires in which no two words differ on more than `toggles`.
lpbus_status lpbus_code_optimal(lpbus_code *code, uint32_t wires, uint32_t toggles);

// The largest such code whose words all have `ones` ones. An odd `toggles` rounds down.
lpbus_status lpbus_code_constant_weight(lpbus_code *code,
                                        uint32_t wires,
                                        uint32_t ones,
                                        uint32_t toggles);

// Word number `value` of a code on up to 64 wires.
lpbus_status lpbus_code_encode(const lpbus_code *code, uint64_t value, uint64_t *word);

// The number of `word` in a code on up to 64 wires.
lpbus_status lpbus_code_decode(const lpbus_code *code, uint64_t word, uint64_t *value);

// lpbus_code_encode for any number of wires.
lpbus_status lpbus_code_encode_wide(const lpbus_code *code,
                                    uint64_t value,
                                    lpbus_word *word);

// lpbus_code_decode for any number of wires. A word is in the code exactly when this gives
// LPBUS_OK or LPBUS_ERROR_OVERFLOW.
lpbus_status lpbus_code_decode_wide(const lpbus_code *code,
                                    const lpbus_word *word,
                                    uint64_t *value);

// The quasi-sphere of `size` words, from 1 to 2^wires: whole layers from weight 0 up, then the
// numerically largest words of the next.
lpbus_status lpbus_code_sphere(lpbus_code *code,
                               uint32_t wires,
                               const lpbus_size *size);

// All words within `toggles` of every word of `sphere`, which may also be an optimal code or a
// partner. LPBUS_ERROR_IMPOSSIBLE if there is none.
lpbus_status lpbus_code_partner(lpbus_code *code,
                                const lpbus_code *sphere,
                                uint32_t toggles);

// A code's size, weights and diameter.
lpbus_status lpbus_code_describe(const lpbus_code *code,
                                 lpbus_code_info *info,
                                 size_t info_size);

// The most wires on which a word of `code` differs from a word of `other`, on the same wires.
lpbus_status lpbus_code_cross_diameter(const lpbus_code *code,
                                       const lpbus_code *other,
                                       uint32_t *toggles);

// Stores 1 if it is proved that no two codes used in turn beat lpbus_code_constant_weight with
// these arguments, and 0 if that code is only the best known.
lpbus_status lpbus_is_proved_against_two_states(uint32_t wires,
                                                uint32_t ones,
                                                uint32_t toggles,
                                                uint32_t *proved);

// Writes `size` in decimal.
lpbus_status lpbus_size_text(const lpbus_size *size, char *text, size_t text_size);

// Measures someone else's code: a buffer of 1 to 65536 distinct words on `wires` wires.
lpbus_status lpbus_audit_words(uint32_t wires,
                               const void *words,
                               size_t words_size,
                               lpbus_audit *audit,
                               size_t audit_size);

// Solves a scheme string such as "optimal:bits=8,toggles=6,lanes=4", and writes its canonical
// form, or a message that names what is wrong. An empty `text` asks for the status alone.
lpbus_status lpbus_scheme_check(const char *scheme, char *text, size_t text_size);

// Solves a scheme string, and gives its numbers.
lpbus_status lpbus_scheme_describe(const char *scheme,
                                   lpbus_scheme_info *info,
                                   size_t info_size);

#if defined(LPBUS_HOSTED)
// The mean toggles a beat, over the whole bus, on uniform random values.
lpbus_status lpbus_scheme_mean_toggles(const char *scheme, double *toggles);
#endif

// Puts each beat's `lanes` words of `wires` wires on adjacent pins, lane 0 lowest. A beat becomes
// (wires * lanes + 7) / 8 bytes, least significant first. Values pack the same way, by their bits.
lpbus_status lpbus_pack(uint32_t wires,
                        uint32_t lanes,
                        const void *words,
                        size_t words_size,
                        void *pins,
                        size_t pins_size,
                        size_t *beats);

// Undoes lpbus_pack. The spare bits of a beat's last byte must be zero.
lpbus_status lpbus_unpack(uint32_t wires,
                          uint32_t lanes,
                          const void *pins,
                          size_t pins_size,
                          void *words,
                          size_t words_size,
                          size_t *beats);

#if defined(LPBUS_HOSTED)
// Allocates an encoder for a scheme string, at rest.
lpbus_status lpbus_encoder_new(const char *scheme, lpbus_encoder **encoder);

// Frees an encoder from `_new`; one from `_init` needs no freeing.
void lpbus_encoder_free(lpbus_encoder *encoder);
#endif

// Encodes whole beats. Splitting a stream over calls never changes the result. After a bad value,
// every lane's state is as before that beat, and the output from there on is unspecified.
lpbus_status lpbus_encode(lpbus_encoder *encoder,
                          const void *values,
                          size_t values_size,
                          void *words,
                          size_t words_size,
                          size_t *beats);

// Goes back to rest.
lpbus_status lpbus_encoder_reset(lpbus_encoder *encoder);

// Makes every earlier value count as 0, and starts the count of `restart=N` again. Unlike a reset, it
// leaves the wires and phases alone, and so keeps the bound. Call it at both ends between the same two
// beats, such as at the start of a frame. For `stored`, it starts a new line.
lpbus_status lpbus_encoder_restart(lpbus_encoder *encoder);

// Says what the wires now carry, after the other end of a half-duplex bus has driven them.
// `words` is one beat. Call it on the encoder and on the decoder that it feeds.
lpbus_status lpbus_encoder_set_wires(lpbus_encoder *encoder,
                                     const void *words,
                                     size_t words_size);

#if defined(LPBUS_HOSTED)
// lpbus_encoder_new with options, which may be NULL.
lpbus_status lpbus_encoder_new_with(const char *scheme,
                                    const lpbus_options *options,
                                    lpbus_encoder **encoder);

// lpbus_encoder_new_with for callers that cannot put a pointer in a struct, such as SystemVerilog.
// `profile` may be NULL.
lpbus_status lpbus_encoder_new_with_profile(const char *scheme,
                                            const void *profile,
                                            size_t profile_size,
                                            lpbus_encoder **encoder);
#endif

// Builds an encoder in the caller's 8-aligned memory, of at least LPBUS_ENCODER_MIN_SIZE(lanes)
// bytes, which must not move while it is used. `options` may be NULL.
lpbus_status lpbus_encoder_init(const char *scheme,
                                const lpbus_options *options,
                                void *memory,
                                size_t memory_size,
                                lpbus_encoder **encoder);

// The memory with which lpbus_encoder_init is at full speed. Less gives the same words.
lpbus_status lpbus_encoder_size(const char *scheme, size_t *size);

#if defined(LPBUS_HOSTED)
// Allocates a decoder for a scheme string, at rest.
lpbus_status lpbus_decoder_new(const char *scheme, lpbus_decoder **decoder);

// Frees a decoder from `_new`; one from `_init` needs no freeing.
void lpbus_decoder_free(lpbus_decoder *decoder);
#endif

// As lpbus_encode. It refuses any word that the encoder cannot send, except that the flag schemes
// accept all words of their width. Only `parity=true` and `constant-weight` catch every single flip.
lpbus_status lpbus_decode(lpbus_decoder *decoder,
                          const void *words,
                          size_t words_size,
                          void *values,
                          size_t values_size,
                          size_t *beats);

// Goes back to rest.
lpbus_status lpbus_decoder_reset(lpbus_decoder *decoder);

// As lpbus_encoder_restart.
lpbus_status lpbus_decoder_restart(lpbus_decoder *decoder);

// As lpbus_encoder_set_wires.
lpbus_status lpbus_decoder_set_wires(lpbus_decoder *decoder,
                                     const void *words,
                                     size_t words_size);

// Consumes one refused beat: the phase advances, and its levels become the previous wires.
lpbus_status lpbus_decoder_skip(lpbus_decoder *decoder,
                                const void *words,
                                size_t words_size);

#if defined(LPBUS_HOSTED)
// lpbus_decoder_new with options, which may be NULL.
lpbus_status lpbus_decoder_new_with(const char *scheme,
                                    const lpbus_options *options,
                                    lpbus_decoder **decoder);

// lpbus_decoder_new_with for callers that cannot put a pointer in a struct, such as SystemVerilog.
// `profile` may be NULL.
lpbus_status lpbus_decoder_new_with_profile(const char *scheme,
                                            const void *profile,
                                            size_t profile_size,
                                            lpbus_decoder **decoder);
#endif

// As lpbus_encoder_init.
lpbus_status lpbus_decoder_init(const char *scheme,
                                const lpbus_options *options,
                                void *memory,
                                size_t memory_size,
                                lpbus_decoder **decoder);

// As lpbus_encoder_size.
lpbus_status lpbus_decoder_size(const char *scheme, size_t *size);

#if defined(LPBUS_HOSTED)
// Allocates a port for a scheme string, at rest. `options` may be NULL.
lpbus_status lpbus_port_new(const char *scheme,
                            const lpbus_options *options,
                            lpbus_port **port);

// lpbus_port_new for callers that cannot put a pointer in a struct, such as SystemVerilog. `profile`
// holds the bytes of the profile that the scheme names, which are copied, or is NULL.
lpbus_status lpbus_port_new_with_profile(const char *scheme,
                                         const void *profile,
                                         size_t profile_size,
                                         lpbus_port **port);

// Frees a port from `_new`; one from `_init` needs no freeing.
void lpbus_port_free(lpbus_port *port);
#endif

// As lpbus_encode. A held lane's value is ignored, and its word is the one that its wires carry.
lpbus_status lpbus_port_send(lpbus_port *port,
                             const void *values,
                             size_t values_size,
                             const void *enables,
                             size_t enables_size,
                             void *words,
                             size_t words_size,
                             size_t *beats);

// As lpbus_decode. A held lane's word is ignored, and its value is given as 0.
lpbus_status lpbus_port_receive(lpbus_port *port,
                                const void *words,
                                size_t words_size,
                                const void *enables,
                                size_t enables_size,
                                void *values,
                                size_t values_size,
                                size_t *beats);

// lpbus_port_receive as a port in hardware does it, where a bad word stops nothing and is no error.
// Each good lane gives its value. A refused lane gives 0, and it alone goes on as after
// lpbus_port_skip. `refused` gets a byte for each lane of each beat: 1 where the lane is refused, and
// otherwise 0.
lpbus_status lpbus_port_receive_lanes(lpbus_port *port,
                                      const void *words,
                                      size_t words_size,
                                      const void *enables,
                                      size_t enables_size,
                                      void *values,
                                      size_t values_size,
                                      void *refused,
                                      size_t refused_size,
                                      size_t *beats);

// As lpbus_decoder_skip, for the lanes in use.
lpbus_status lpbus_port_skip(lpbus_port *port,
                             const void *words,
                             size_t words_size,
                             const void *enables,
                             size_t enables_size);

// Goes back to rest.
lpbus_status lpbus_port_reset(lpbus_port *port);

// As lpbus_encoder_restart.
lpbus_status lpbus_port_restart(lpbus_port *port);

// Says what the wires now carry, after they were parked or a third device drove them. A change of
// direction between two ports needs no call.
lpbus_status lpbus_port_set_wires(lpbus_port *port, const void *words, size_t words_size);

// As lpbus_encoder_init, in at least LPBUS_PORT_MIN_SIZE(lanes) bytes.
lpbus_status lpbus_port_init(const char *scheme,
                             const lpbus_options *options,
                             void *memory,
                             size_t memory_size,
                             lpbus_port **port);

// As lpbus_encoder_size.
lpbus_status lpbus_port_size(const char *scheme, size_t *size);

#if defined(LPBUS_HOSTED)
// Allocates a meter for the words of a scheme, starting from its rest.
lpbus_status lpbus_meter_new(const char *scheme, lpbus_meter **meter);

// Frees a meter from `_new`; one from `_init` needs no freeing.
void lpbus_meter_free(lpbus_meter *meter);
#endif

// Counts whole beats. Any levels count, whether or not the scheme sends them.
lpbus_status lpbus_meter_count(lpbus_meter *meter,
                               const void *words,
                               size_t words_size,
                               size_t *beats);

// The totals so far.
lpbus_status lpbus_meter_counts(const lpbus_meter *meter,
                                lpbus_counts *counts,
                                size_t counts_size);

// The number of beats with 0, 1, 2, ... toggles: wires * lanes + 1 counts. The size is in bytes.
lpbus_status lpbus_meter_histogram(const lpbus_meter *meter,
                                   uint64_t *counts,
                                   size_t counts_size);

// The toggles of each wire: wires * lanes counts. The size is in bytes.
lpbus_status lpbus_meter_wire_toggles(const lpbus_meter *meter,
                                      uint64_t *counts,
                                      size_t counts_size);

#if defined(LPBUS_HOSTED)
// Prices the beats so far on a bus: see lpbus_bus_check. A bus with strobes, coupling or idle
// gives LPBUS_ERROR_BUS, as only a comparison counts those.
lpbus_status lpbus_meter_energy(const lpbus_meter *meter,
                                const char *bus,
                                lpbus_energy *energy,
                                size_t energy_size);
#endif

// Forgets all counts and goes back to rest.
lpbus_status lpbus_meter_reset(lpbus_meter *meter);

// Builds a meter in the caller's 8-aligned memory, of at least lpbus_meter_size bytes, which must
// not move while it is used.
lpbus_status lpbus_meter_init(const char *scheme,
                              void *memory,
                              size_t memory_size,
                              lpbus_meter **meter);

// The memory that lpbus_meter_init needs.
lpbus_status lpbus_meter_size(const char *scheme, size_t *size);

#if defined(LPBUS_HOSTED)
// As lpbus_scheme_check, for a bus string: a preset such as lvcmos, qspi or ddr4, with any of its
// figures overridden, as in "ddr4:rate=2400MT/s,capacitance=3pF".
// Wherever a bus string is taken, NULL means "lvcmos".
lpbus_status lpbus_bus_check(const char *bus, char *text, size_t text_size);

// The data bits of a serial memory's bus, such as 4 for "qspi", or 0 if the bus may have any.
lpbus_status lpbus_bus_width(const char *bus, uint32_t *width);

// Starts a comparison on a bus of `width` data bits (1 to 1024), priced as the string `bus` says.
lpbus_status lpbus_comparison_new(uint32_t width,
                                  const char *bus,
                                  lpbus_comparison **comparison);

// Frees a comparison.
void lpbus_comparison_free(lpbus_comparison *comparison);

// Adds a scheme, before the first beat. Its `lanes` may be left out, and so may the `bits` of raw.
// `profile` holds the bytes of the profile that it names, which are copied, or is NULL.
lpbus_status lpbus_comparison_add(lpbus_comparison *comparison,
                                  const char *scheme,
                                  const void *profile,
                                  size_t profile_size);

// Adds those of raw, bus-invert and the bus's DBI that are not there yet, before the first beat.
lpbus_status lpbus_comparison_add_baselines(lpbus_comparison *comparison);

// Adds the baselines and a spread of codes that suits the bus, before the first beat. Later
// releases may choose others.
lpbus_status lpbus_comparison_add_defaults(lpbus_comparison *comparison);

// Adds whole beats, each of (width + 7) / 8 bytes, least significant first. A call that is
// refused adds nothing.
lpbus_status lpbus_comparison_push(lpbus_comparison *comparison,
                                   const void *data,
                                   size_t data_size);

// Counts the beats from here on under a UTF-8 `name` too. Wires and state carry on.
lpbus_status lpbus_comparison_phase(lpbus_comparison *comparison, const char *name);

// Reports power in windows of time, by the transfers' times, before the first beat.
lpbus_status lpbus_comparison_set_window(lpbus_comparison *comparison, uint64_t picoseconds);

// Says which part of a transfer's byte goes first on a bus of 1, 2 or 4 bits: LPBUS_LSB_FIRST,
// or LPBUS_MSB_FIRST, which is the default only on a serial memory's bus. Call it before the first
// beat or recording.
lpbus_status lpbus_comparison_set_bit_order(lpbus_comparison *comparison, uint32_t order);

// Makes each transfer last at least its beats over the bus's rate, and the next one wait for it. One
// that comes out of time order keeps its time. Without this, the times are taken as given. Call it
// before the first beat or recording.
lpbus_status lpbus_comparison_keep_to_rate(lpbus_comparison *comparison);

// Meters `width` address bits (1 to 64) too, under `scheme`, with raw and Gray code beside it. A
// name alone, such as "raw" or "gray", is one lane of all the bits. A transfer sends its byte
// address over the bus's width in bytes, `per` beat or transfer. `profile` is as for
// lpbus_comparison_add. Call it before the first beat, phase or recording.
lpbus_status lpbus_comparison_set_address(lpbus_comparison *comparison,
                                          uint32_t width,
                                          uint32_t per,
                                          const char *scheme,
                                          const void *profile,
                                          size_t profile_size);

// Says what stands at the ends, whose encoders and decoders are priced by an estimate. `codec` is at
// both: `logic[:node=180nm,voltage=1.8V]`, `fpga`, `software:instruction=100pJ[,core=m0|m3]`, or `none`
// for the wires alone. `far_end` overrides the end that sends the reads, and may be `memory`. NULL or
// an empty string gives the default, as does leaving out the call: logic at a process that suits the
// bus, and a memory at the far end of a memory's bus. Call it before the baselines, the defaults and
// the first beat.
lpbus_status lpbus_comparison_set_codec(lpbus_comparison *comparison,
                                        const char *codec,
                                        const char *far_end);

// Lets this many threads run the schemes, the caller's among them. The default is 1, which starts none,
// and 0 means the same. The results do not change. The others start once there is enough traffic, and
// work between the calls unless a VCD is being written. So a call may add its beats and give the error
// of earlier ones. They end at lpbus_comparison_finish or _free, one of which must come before the
// library is unloaded.
lpbus_status lpbus_comparison_set_threads(lpbus_comparison *comparison,
                                          uint32_t threads);

// Makes the report say that some traffic went round the comparison.
lpbus_status lpbus_comparison_mark_incomplete(lpbus_comparison *comparison);

// The same, with a UTF-8 sentence for the report's warnings. It is given once, however often it comes.
lpbus_status lpbus_comparison_mark_incomplete_because(lpbus_comparison *comparison,
                                                      const char *reason);

// Writes the results so far in a `format`. `needed`, which may be NULL, receives the size of the
// whole text with its zero; an empty `text` asks for that alone.
lpbus_status lpbus_comparison_report(lpbus_comparison *comparison,
                                     uint32_t format,
                                     char *text,
                                     size_t text_size,
                                     size_t *needed);

// Writes the message of the last call on the comparison, if that failed and had more to say than
// its status.
lpbus_status lpbus_comparison_error(const lpbus_comparison *comparison,
                                    char *text,
                                    size_t text_size);

// Records the bus, the beats and the phases in a file that `lpbus compare` replays to the same counts.
// Call it before the first beat or phase. Like the other files, it is refused if any unfinished output
// of this process goes there, and an earlier file is left as it is until there is traffic.
lpbus_status lpbus_comparison_write_recording(lpbus_comparison *comparison,
                                              const char *path);

// As lpbus_comparison_write_recording, but keeps the transfers with their addresses, so it replays on a
// bus of any width. Until it is finished, lpbus_comparison_push is refused.
lpbus_status lpbus_comparison_write_transfer_recording(lpbus_comparison *comparison,
                                                       const char *path);

// Writes every scheme's wires to a VCD file. Call it after the last scheme and before the first
// beat.
lpbus_status lpbus_comparison_write_vcd(lpbus_comparison *comparison, const char *path);

// Has lpbus_comparison_finish write the report as JSON. An earlier file is replaced only by a whole one.
// A full heap may abort the program, here and when that file is written.
lpbus_status lpbus_comparison_write_json(lpbus_comparison *comparison,
                                         const char *path);

// Gives up those files, for a set-up that has failed, and leaves those of an earlier run as they were.
// Call it before the first beat.
lpbus_status lpbus_comparison_cancel_files(lpbus_comparison *comparison);

// Completes and closes those files, and gives the first failure to write one. It also ends any other
// threads. Later beats are only counted, on the caller's thread. lpbus_comparison_free does this too,
// but cannot report a failure.
lpbus_status lpbus_comparison_finish(lpbus_comparison *comparison);

// Adds the beats of an access. The byte at address a travels on byte lane a modulo the width in
// bytes. A lane none of whose bytes a beat uses holds its wires and state; a lane that is partly
// used repeats its other bytes. On a bus of 1, 2 or 4 bits, a byte takes several beats.
lpbus_status lpbus_comparison_transfer(lpbus_comparison *comparison,
                                       const lpbus_transfer *transfer,
                                       size_t *beats);

// Sets up a write-back, write-allocate LRU cache for lpbus_comparison_transfer_cached, as in
// "size=8KiB,line=32,ways=4". The report gives its hit rate. Call it before the first beat.
lpbus_status lpbus_comparison_set_cache(lpbus_comparison *comparison, const char *cache);

// lpbus_comparison_transfer through the cache, if there is one: only its fills and write-backs cross the
// bus, and count in `beats`. Give it a write before `memory` takes that write.
lpbus_status lpbus_comparison_transfer_cached(lpbus_comparison *comparison,
                                              const lpbus_transfer *transfer,
                                              const lpbus_memory *memory,
                                              size_t *beats);
#endif

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* LPBUS_H */
