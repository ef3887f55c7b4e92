/* Reading at any offset from an asset that lies coded in a quad SPI flash, with no heap. Each line
 * decodes by itself, so a read fetches only the lines that it touches.
 *
 *     lpbus image stored:bits=8,lanes=2,width=4,line=32,map=delta,stride=1 arch.u8 -o arch.bin
 */
#include "check.h"

#include <string.h>

enum { LANES = 2, LINE = 32, ASSET_SIZE = 4 * LINE };

static const char scheme[] = "stored:bits=8,lanes=2,width=4,line=32,map=delta,stride=1";

/* The asset before it was coded: one arch of a wave. */
static uint8_t sample(size_t at) {
    return (uint8_t)(at * (ASSET_SIZE - 1 - at) / 16);
}

/* This stands for the flash. Lanes of 8 bits are its bytes as they lie; lanes of 4 bits would go
 * through lpbus_unpack before the decoder, and lpbus_pack after it. */
static const uint8_t flash[ASSET_SIZE] = {
    0x00, 0x0c, 0xdf, 0xec, 0xc0, 0x13, 0x3f, 0xf3, 0x3f, 0xf3, 0x3f, 0xf6, 0x6a, 0xa3, 0x3a, 0xa6,
    0x6f, 0xfa, 0xa3, 0x3a, 0xaf, 0xf6, 0x63, 0x36, 0x63, 0x36, 0x63, 0xbb, 0xbe, 0x66, 0xee, 0xeb,
    0x86, 0x44, 0xcc, 0x44, 0x66, 0xee, 0xcc, 0xee, 0xcc, 0xee, 0xcc, 0xc4, 0x66, 0x6e, 0xe6, 0x44,
    0x4c, 0xce, 0xe6, 0x6e, 0xec, 0xc4, 0x46, 0x64, 0x46, 0x64, 0x46, 0x66, 0x64, 0x44, 0x44, 0x46,
    0x44, 0x45, 0x55, 0x55, 0x54, 0x44, 0x45, 0x54, 0x45, 0x54, 0x45, 0x51, 0x10, 0x04, 0x40, 0x01,
    0x15, 0x44, 0x40, 0x04, 0x55, 0x51, 0x00, 0x11, 0x00, 0x11, 0x00, 0x44, 0x55, 0x11, 0x55, 0x44,
    0xaf, 0xfc, 0x88, 0xcc, 0xcf, 0xbb, 0xb8, 0x8b, 0xb8, 0x8b, 0xb8, 0x8e, 0xed, 0xdb, 0xbd, 0xde,
    0xe8, 0x82, 0x24, 0x42, 0x28, 0x8e, 0xe4, 0x4e, 0xe4, 0x4e, 0xe4, 0x54, 0x4e, 0xfe, 0xfe, 0xe4,
};

static lpbus_status read_asset(lpbus_decoder *decoder, size_t offset, uint8_t *to, size_t size) {
    if (offset > ASSET_SIZE || size > ASSET_SIZE - offset) {
        return LPBUS_ERROR_ARGUMENT;
    }
    /* The first line may be any, and the decoder then counts its own way to the next. */
    lpbus_status status = lpbus_decoder_restart(decoder);
    while (status == LPBUS_OK && size > 0) {
        uint8_t line[LINE];
        size_t skipped = offset % LINE;
        size_t taken = size < LINE - skipped ? size : LINE - skipped;
        status = lpbus_decode(decoder, flash + offset - skipped, LINE, line, sizeof line, NULL);
        if (status == LPBUS_OK) {
            memcpy(to, line + skipped, taken);
        }
        to += taken;
        offset += taken;
        size -= taken;
    }
    return status;
}

int main(void) {
    static uint64_t memory[LPBUS_DECODER_MIN_SIZE(LANES) / 8];
    uint8_t bytes[ASSET_SIZE];
    uint32_t seed = 1;
    lpbus_decoder *decoder;
    CHECK(lpbus_decoder_init(scheme, NULL, memory, sizeof memory, &decoder));

    for (int turn = 0; turn < 200; turn++) {
        seed = seed * 1664525u + 1013904223u;
        size_t offset = (seed >> 24) % ASSET_SIZE;
        size_t size = (seed >> 8) % (ASSET_SIZE - offset + 1);
        CHECK(read_asset(decoder, offset, bytes, size));
        for (size_t at = 0; at < size; at++) {
            EXPECT(bytes[at] == sample(offset + at));
        }
    }
    EXPECT(read_asset(decoder, ASSET_SIZE - 1, bytes, 2) == LPBUS_ERROR_ARGUMENT);
    printf("200 reads at random offsets of a coded asset of %d bytes\n", ASSET_SIZE);
    return 0;
}
