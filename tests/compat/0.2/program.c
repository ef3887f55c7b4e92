/* A C program written against release 0.2. Its argument is the folder that it lies in. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <lpbus.h>

#define CHECK(condition) check(condition, #condition)
#define OK(call) CHECK((call) == LPBUS_OK)
#define SCHEME "limited-weight:bits=8,wires=13,toggles=4,lanes=2,map=delta,stride=3,restart=10,order=compact,parity=true"

enum { BEATS = 48, FENCE = 64, MARK = 0xa5 };
static uint8_t values[2 * BEATS];
static uint16_t words[2 * BEATS];

static void check(int holds, const char *condition) {
    if (!holds) {
        fprintf(stderr, "failed: %s\n", condition);
        exit(1);
    }
}

static void read_stream(const char *folder) {
    char path[4096];
    FILE *files[2];
    for (int at = 0; at < 2; at++) {
        snprintf(path, sizeof path, "%s/stream.%s", folder, at ? "words" : "values");
        CHECK((files[at] = fopen(path, "r")) != NULL);
    }
    for (int beat = 0; beat < BEATS; beat++) {
        unsigned value, word;
        CHECK(fscanf(files[0], "%x", &value) == 1 && fscanf(files[1], "%x", &word) == 1);
        for (int lane = 0; lane < 2; lane++) {
            values[2 * beat + lane] = (uint8_t)(value >> 8 * lane);
            words[2 * beat + lane] = (uint16_t)(word >> 13 * lane & 0x1fff);
        }
    }
    fclose(files[0]);
    fclose(files[1]);
}

static void description(void) {
    struct {
        lpbus_scheme_info it;
        unsigned char fence[FENCE];
    } info;
    memset(&info, MARK, sizeof info);
    OK(lpbus_scheme_describe(SCHEME, &info.it, sizeof info.it));
    CHECK(info.it.toggle_bound == 8 && info.it.one_way_bound == 8 && info.fence[0] == MARK);
}

static void ports(void) {
    static uint64_t memory[LPBUS_PORT_MIN_SIZE(2) / 8];
    const uint8_t low_lane[] = {1, 0};
    uint8_t received[2 * BEATS];
    uint16_t sent[2 * BEATS], bad[2];
    lpbus_port *near_end, *far_end;
    size_t beats;

    OK(lpbus_port_init(SCHEME, NULL, memory, sizeof memory, &near_end));
    OK(lpbus_port_new_with_profile(SCHEME, NULL, 0, &far_end));
    OK(lpbus_port_send(near_end, values, sizeof values, NULL, 0, sent, sizeof sent, &beats));
    CHECK(beats == BEATS && memcmp(sent, words, sizeof sent) == 0);
    OK(lpbus_port_receive(far_end, words, sizeof words, NULL, 0, received, sizeof received, NULL));
    CHECK(memcmp(received, values, sizeof values) == 0);

    OK(lpbus_port_restart(near_end));
    OK(lpbus_port_restart(far_end));
    OK(lpbus_port_send(far_end, values, 2, low_lane, 2, sent, 4, NULL));
    OK(lpbus_port_receive(near_end, sent, 4, low_lane, 2, received, 2, NULL));
    CHECK(sent[1] == words[2 * BEATS - 1] && received[0] == values[0] && received[1] == 0);

    bad[0] = sent[0] ^ 1;
    bad[1] = sent[1];
    CHECK(lpbus_port_receive(near_end, bad, 4, NULL, 0, received, 2, NULL) == LPBUS_ERROR_WORD);
    OK(lpbus_port_skip(near_end, bad, 4, NULL, 0));
    OK(lpbus_port_set_wires(near_end, sent, 4));
    OK(lpbus_port_reset(near_end));
    lpbus_port_free(far_end);
}

static void interface(void) {
    static char text[1 << 16];
    const uint8_t data[] = {0xf0};
    lpbus_comparison *comparison;
    lpbus_transfer transfer;
    size_t beats;

    memset(&transfer, 0, sizeof transfer);
    transfer.size = sizeof transfer;
    transfer.direction = LPBUS_WRITE;
    transfer.address = 3;
    transfer.data = data;
    transfer.data_size = sizeof data;
    OK(lpbus_comparison_new(4, "lpddr5:strobes=1,coupling=0.1,idle=hold", &comparison));
    OK(lpbus_comparison_set_bit_order(comparison, LPBUS_MSB_FIRST));
    OK(lpbus_comparison_set_address(comparison, 8, LPBUS_PER_TRANSFER, "gray", NULL, 0));
    OK(lpbus_comparison_set_codec(comparison, "logic:node=28nm,voltage=0.9V", "memory"));
    OK(lpbus_comparison_add(comparison, "raw", NULL, 0));
    OK(lpbus_comparison_transfer(comparison, &transfer, &beats));
    OK(lpbus_comparison_report(comparison, LPBUS_JSON, text, sizeof text, NULL));
    CHECK(beats == 2 && strstr(text, "\"total_toggles\":8") && strstr(text, "\"strobe_joules\""));
    OK(lpbus_comparison_report(comparison, LPBUS_BRIEF, text, sizeof text, NULL));
    lpbus_comparison_free(comparison);
}

int main(int count, char **arguments) {
    CHECK(count == 2 && lpbus_version() >= 2000);
    read_stream(arguments[1]);
    description();
    ports();
    interface();
    return 0;
}
