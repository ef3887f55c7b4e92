/* A C program written against release 0.3. Its argument is the folder that it lies in. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <lpbus.h>

#define CHECK(condition) check(condition, #condition)
#define OK(call) CHECK((call) == LPBUS_OK)
#define SCHEME "stored:bits=8,lanes=4,width=4,line=32,profile=1550221849"

enum { SIZE = 256, LINE = 32 };
static uint8_t plain[SIZE], coded[SIZE], profile[4096];
static size_t profile_size;

static void check(int holds, const char *condition) {
    if (!holds) {
        fprintf(stderr, "failed: %s\n", condition);
        exit(1);
    }
}

static size_t load(const char *folder, const char *name, uint8_t *bytes, size_t size) {
    char path[4096];
    FILE *file;
    snprintf(path, sizeof path, "%s/%s", folder, name);
    CHECK((file = fopen(path, "rb")) != NULL);
    size = fread(bytes, 1, size, file);
    fclose(file);
    return size;
}

static void image(void) {
    uint8_t bytes[SIZE];
    lpbus_encoder *encoder;
    lpbus_decoder *decoder;
    lpbus_port *port;

    OK(lpbus_encoder_new_with_profile(SCHEME, profile, profile_size, &encoder));
    OK(lpbus_encode(encoder, plain, SIZE, bytes, SIZE, NULL));
    CHECK(memcmp(bytes, coded, SIZE) == 0);
    OK(lpbus_decoder_new_with_profile(SCHEME, profile, profile_size, &decoder));
    OK(lpbus_decode(decoder, coded + 3 * LINE, LINE, bytes, LINE, NULL));
    CHECK(memcmp(bytes, plain + 3 * LINE, LINE) == 0);
    CHECK(lpbus_port_new_with_profile(SCHEME, profile, profile_size, &port) == LPBUS_ERROR_UNSUPPORTED);
    lpbus_encoder_free(encoder);
    lpbus_decoder_free(decoder);
}

static void refused_lane(void) {
    const uint16_t words[] = {0xfff, 0x822};
    uint8_t values[2], refused[2];
    lpbus_port *port;

    OK(lpbus_port_new_with_profile("optimal:bits=8,toggles=6,lanes=2", NULL, 0, &port));
    OK(lpbus_port_receive_lanes(port, words, 4, NULL, 0, values, 2, refused, 2, NULL));
    CHECK(refused[0] == 1 && refused[1] == 0 && values[0] == 0 && values[1] == 0xff);
    lpbus_port_free(port);
}

static size_t fill(void *context, uint64_t address, uint8_t *bytes, size_t size) {
    memcpy(bytes, (const uint8_t *)context + address, size);
    return size;
}

static void cache(void) {
    static char text[1 << 16];
    lpbus_comparison *comparison;
    lpbus_transfer transfer;
    lpbus_memory memory;
    uint32_t width;
    size_t beats;

    memset(&memory, 0, sizeof memory);
    memory.size = sizeof memory;
    memory.read = fill;
    memory.context = plain;
    memset(&transfer, 0, sizeof transfer);
    transfer.size = sizeof transfer;
    transfer.direction = LPBUS_READ;
    transfer.address = 36;
    transfer.data = plain + 36;
    transfer.data_size = 4;
    OK(lpbus_bus_width("qspi", &width));
    OK(lpbus_comparison_new(width, "qspi:continuous=true,latency=6", &comparison));
    OK(lpbus_comparison_keep_to_rate(comparison));
    OK(lpbus_comparison_set_codec(comparison, "fpga", NULL));
    OK(lpbus_comparison_set_cache(comparison, "size=1KiB,line=32,ways=2"));
    OK(lpbus_comparison_add(comparison, SCHEME, profile, profile_size));
    OK(lpbus_comparison_transfer_cached(comparison, &transfer, &memory, &beats));
    CHECK(beats == 2 * LINE);
    OK(lpbus_comparison_transfer_cached(comparison, &transfer, &memory, &beats));
    CHECK(beats == 0);
    OK(lpbus_comparison_mark_incomplete_because(comparison, "DMA was not seen."));
    OK(lpbus_comparison_report(comparison, LPBUS_JSON, text, sizeof text, NULL));
    CHECK(strstr(text, "\"hit_rate\":0.5") && strstr(text, "DMA was not seen."));
    lpbus_comparison_free(comparison);
}

int main(int count, char **arguments) {
    CHECK(count == 2 && lpbus_version() >= 3000);
    profile_size = load(arguments[1], "stream.lpbp", profile, sizeof profile);
    CHECK(load(arguments[1], "plain.bin", plain, SIZE) == SIZE);
    CHECK(load(arguments[1], "coded.bin", coded, SIZE) == SIZE);
    image();
    refused_lane();
    cache();
    return 0;
}
