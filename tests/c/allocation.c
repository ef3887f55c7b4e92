/* Makes each allocation of a scenario fail in turn. The linker sends the static library's calls of
 * the allocator here. Usage: allocation [N], for every Nth allocation of the longest scenario. The
 * default is quick enough for Valgrind. */
#include <string.h>

#include "check.h"
#include "profile.h"

static long allocations, first_failure, last_failure, live_blocks;

/* A second thread may allocate too. */
#define ADD(counter, change) __atomic_add_fetch(&(counter), change, __ATOMIC_SEQ_CST)

static int may_allocate(void) {
    const long number = ADD(allocations, 1);
    return number < first_failure || number > last_failure;
}

static int may_add_block(void) {
    const int may = may_allocate();
    ADD(live_blocks, may);
    return may;
}

/* NOLINTBEGIN(bugprone-reserved-identifier): the names are the linker's */
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);
int __real_posix_memalign(void **block, size_t alignment, size_t size);
void __real_free(void *block);

void *__wrap_malloc(size_t size) {
    return may_add_block() ? __real_malloc(size) : NULL;
}
void *__wrap_calloc(size_t count, size_t size) {
    return may_add_block() ? __real_calloc(count, size) : NULL;
}
void *__wrap_realloc(void *block, size_t size) {
    return may_allocate() ? __real_realloc(block, size) : NULL;
}
int __wrap_posix_memalign(void **block, size_t alignment, size_t size) {
    return may_add_block() ? __real_posix_memalign(block, alignment, size) : 1;
}
void __wrap_free(void *block) {
    ADD(live_blocks, -(block != NULL));
    __real_free(block);
}
/* NOLINTEND(bugprone-reserved-identifier) */

static test_profile profile;
static uint8_t values[4096];
static uint16_t words[4096];
static char text[65536];

/* Keeps the first error. Scenarios carry on after one, as a careless caller would. */
static lpbus_status first_error;
static void note(lpbus_status status) {
    EXPECT(status != LPBUS_ERROR_INTERNAL);
    first_error = first_error == LPBUS_OK ? status : first_error;
}

static void codec(void) {
    lpbus_options options = {sizeof options, 0, profile.bytes, sizeof profile.bytes};
    lpbus_encoder *encoder;
    lpbus_decoder *decoder;
    lpbus_meter *meter;
    note(lpbus_encoder_new_with(profile.scheme, &options, &encoder));
    note(lpbus_decoder_new_with(profile.scheme, &options, &decoder));
    note(lpbus_meter_new(profile.scheme, &meter));
    note(lpbus_encode(encoder, values, sizeof values, words, sizeof words, NULL));
    note(lpbus_decode(decoder, words, sizeof words, values, sizeof values, NULL));
    note(lpbus_meter_count(meter, words, sizeof words, NULL));
    lpbus_encoder_free(encoder);
    lpbus_decoder_free(decoder);
    lpbus_meter_free(meter);
    EXPECT(allocations == 3);
}

static void queries(void) {
    static uint64_t memory[4096];
    lpbus_meter *meter;
    lpbus_energy energy;
    double toggles;
    note(lpbus_scheme_check("nonsense", text, sizeof text) == LPBUS_ERROR_SCHEME ? LPBUS_OK : -1);
    note(lpbus_bus_check("DDR4: rate=2400MT/s, capacitance=3pF", text, sizeof text));
    note(lpbus_scheme_mean_toggles("two-state:bits=32,wires=50", &toggles));
    note(lpbus_meter_init("raw:bits=8", memory, sizeof memory, &meter));
    note(lpbus_meter_energy(meter, "lpddr4:voltage=0.6V", &energy, sizeof energy));
}

static void comparison(void) {
    lpbus_transfer transfer = {.size = sizeof transfer, .data = values, .data_size = 64};
    lpbus_comparison *it;
    note(lpbus_comparison_new(8, "ddr4:idle=high,coupling=0.2,strobes=1", &it));
    note(lpbus_comparison_set_address(it, 10, LPBUS_PER_BEAT, "bus-invert", NULL, 0));
    note(lpbus_comparison_set_codec(it, "logic", "software:instruction=50pJ"));
    note(lpbus_comparison_add(it, profile.scheme, profile.bytes, sizeof profile.bytes));
    note(lpbus_comparison_add_baselines(it));
    note(lpbus_comparison_keep_to_rate(it));
    note(lpbus_comparison_set_cache(it, "size=1KiB"));
    note(lpbus_comparison_set_window(it, 1000));
    note(lpbus_comparison_write_recording(it, "allocation.recording"));
    note(lpbus_comparison_write_vcd(it, "allocation.vcd"));
    note(lpbus_comparison_push(it, values, 100));
    for (int phase = 0; phase < 2; phase++) {
        note(lpbus_comparison_phase(it, phase == 0 ? "first" : "second"));
        transfer.picoseconds += 5000;
        note(lpbus_comparison_transfer(it, &transfer, NULL));
    }
    note(lpbus_comparison_mark_incomplete_because(it, "A reason."));
    note(lpbus_comparison_report(it, LPBUS_TABLE, text, sizeof text, NULL));
    note(lpbus_comparison_report(it, LPBUS_JSON, text, sizeof text, NULL));
    note(lpbus_comparison_report(it, LPBUS_CSV, text, sizeof text, NULL));
    note(lpbus_comparison_report(it, LPBUS_BRIEF, text, sizeof text, NULL));
    note(lpbus_comparison_error(it, text, sizeof text));
    note(lpbus_comparison_finish(it));
    lpbus_comparison_free(it);
}

/* Without memory for a second thread, the first does all the work. */
static void threads(void) {
    lpbus_comparison *it;
    note(lpbus_comparison_new(8, "lvcmos", &it));
    note(lpbus_comparison_add(it, "raw", NULL, 0));
    note(lpbus_comparison_set_threads(it, 2));
    for (int push = 0; push < 40; push++) {
        note(lpbus_comparison_push(it, values, 2000));
    }
    note(lpbus_comparison_report(it, LPBUS_JSON, text, sizeof text, NULL));
    EXPECT(first_error != LPBUS_OK || strstr(text, "\"beats\":80000,") != NULL);
    lpbus_comparison_free(it);
}

static lpbus_status run(void (*scenario)(void), long first, long last) {
    allocations = live_blocks = first_error = 0;
    first_failure = first;
    last_failure = last;
    scenario();
    EXPECT(live_blocks == 0);
    return first_error;
}

static long starve(const char *name, void (*scenario)(void), long step) {
    CHECK(run(scenario, 0, 0));
    const long needed = allocations;
    printf("%s: %ld allocations\n", name, needed);
    fflush(stdout);
    for (long nth = 1; nth <= needed; nth += step) {
        EXPECT(run(scenario, nth, nth) == LPBUS_ERROR_OUT_OF_MEMORY);
        EXPECT(run(scenario, nth, INT32_MAX) == LPBUS_ERROR_OUT_OF_MEMORY);
    }
    return needed;
}

static void starve_threads(long step) {
    CHECK(run(threads, 0, 0));
    long spared = 0;
    for (long nth = allocations; nth > 0; nth -= step) {
        spared += run(threads, nth, nth) == LPBUS_OK;
        EXPECT(run(threads, nth, INT32_MAX) == LPBUS_ERROR_OUT_OF_MEMORY);
    }
    EXPECT(spared > 0);
}

int main(int argc, char *argv[]) {
    profile = make_profile();
    EXPECT(starve("codec", codec, 1) > 0);
    starve_threads(argc > 1 ? 1 : 7);
    EXPECT(starve("queries", queries, 1) == 0);
    EXPECT(starve("comparison", comparison, argc > 1 ? strtol(argv[1], NULL, 10) : 13) > 0);
    return 0;
}
