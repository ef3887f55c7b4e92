/* A small data logger: it calibrates and filters a sensor's samples, and prints a checked record
 * for each batch. With the compiler's soft floating point, it is several times as large as the
 * cache. */
#include <stdint.h>

#ifndef CONSOLE
#define CONSOLE(letter) (*(volatile uint32_t *)0x2000000 = (letter))
#endif

enum { BATCHES = 2, SAMPLES = 2, RECORD = 64 };

typedef struct {
    char text[RECORD];
    unsigned length;
} record;

static void put(record *line, char letter) {
    if (line->length < RECORD) {
        line->text[line->length++] = letter;
    }
}

static void put_number(record *line, const char *label, uint32_t number, uint32_t base) {
    char digits[10];
    unsigned count = 0;
    while (*label != '\0') {
        put(line, *label++);
    }
    do {
        digits[count++] = "0123456789abcdef"[number % base];
        number /= base;
    } while (number != 0);
    while (count > 0) {
        put(line, digits[--count]);
    }
}

static uint32_t checksum(const record *line) {
    uint32_t low = 1, high = 0;
    for (unsigned at = 0; at < line->length; ++at) {
        low += (uint8_t)line->text[at];
        high += low;
    }
    return (high % 65521) << 16 | low;
}

static void sort(uint32_t *values, unsigned count) {
    for (unsigned sorted = 1; sorted < count; ++sorted) {
        const uint32_t value = values[sorted];
        unsigned at = sorted;
        for (; at > 0 && values[at - 1] > value; --at) {
            values[at] = values[at - 1];
        }
        values[at] = value;
    }
}

static float calibrated(uint32_t reading) {
    const float volts = (float)reading / 1241.0F;
    return 40.0F + volts * (61.5F - 2.25F * volts);
}

int main(void) {
    uint32_t noise = 1;
    float smooth = 100.0F;
    for (uint32_t batch = 0; batch < BATCHES; ++batch) {
        uint32_t samples[SAMPLES];
        record line;
        line.length = 0;
        for (unsigned at = 0; at < SAMPLES; ++at) {
            noise = noise * 1664525 + 1013904223;
            smooth += (calibrated(noise >> 20) - smooth) * 0.25F;
            samples[at] = (uint32_t)(smooth * 10.0F);
        }
        sort(samples, SAMPLES);
        put_number(&line, "batch ", batch, 10);
        put_number(&line, " from ", samples[0], 10);
        put_number(&line, " to ", samples[SAMPLES - 1], 10);
        put_number(&line, " sum ", checksum(&line), 16);
        put(&line, '\n');
        for (unsigned at = 0; at < line.length; ++at) {
            CONSOLE((uint8_t)line.text[at]);
        }
    }
    return 0;
}
