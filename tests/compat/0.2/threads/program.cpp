// A program written against release 0.2 that chooses its threads, in C and for a link. The headers
// beside it are the release's; those in ../include lack only the names for threads.

#include <lpbus/link_config.h>

#include <lpbus.h>

int sc_main(int, char **) {
    lpbus::link_config config;
    config.threads = 3;
    const std::vector<unsigned char> ones(100000, 0xff);
    std::string json(1 << 16, '\0');
    lpbus_comparison *it = nullptr;
    const bool ran =
        lpbus_comparison_new(8, "lvcmos", &it) == LPBUS_OK &&
        lpbus_comparison_set_threads(it, config.threads) == LPBUS_OK &&
        lpbus_comparison_add(it, "raw", nullptr, 0) == LPBUS_OK &&
        lpbus_comparison_push(it, ones.data(), ones.size()) == LPBUS_OK &&
        lpbus_comparison_report(it, LPBUS_JSON, &json[0], json.size(), nullptr) == LPBUS_OK;
    lpbus_comparison_free(it);
    return ran && json.find("\"high_wire_beats\":800000,") != std::string::npos ? 0 : 1;
}
