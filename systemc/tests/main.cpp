// The tests of the SystemC modules. They share one file because SystemC is slow to compile.

#define SC_INCLUDE_DYNAMIC_PROCESSES
#include "cache.h"
#include "configuration.h"
#include "dmi.h"
#include "endings.h"
#include "interface.h"
#include "losses.h"
#include "outputs.h"
#include "pin_level.h"
#include "random_traffic.h"
#include "threads.h"
#include "timing.h"

#include <atomic>

namespace {
std::atomic<std::size_t> allocations = 0;
} // namespace

// The linker sends calls to the heap here. _Znwm is `operator new`.
// NOLINTBEGIN(bugprone-reserved-identifier)
extern "C" {
void *__real_malloc(std::size_t size);
void *__real_calloc(std::size_t count, std::size_t size);
void *__real_realloc(void *block, std::size_t size);
void *__real__Znwm(std::size_t size);

void *__wrap_malloc(std::size_t size) {
    ++allocations;
    return __real_malloc(size);
}

void *__wrap_calloc(std::size_t count, std::size_t size) {
    ++allocations;
    return __real_calloc(count, size);
}

void *__wrap_realloc(void *block, std::size_t size) {
    ++allocations;
    return __real_realloc(block, size);
}

void *__wrap__Znwm(std::size_t size) {
    ++allocations;
    return __real__Znwm(size);
}
}
// NOLINTEND(bugprone-reserved-identifier)

namespace test {

void transactions_do_not_allocate() {
    lpbus::link_config config;
    config.vcd_file = "/dev/null";
    config.recording_file = "steady.txt";
    rig soc("soc", config);
    elaborate();
    unsigned char data[64] = {1, 2, 3};
    payload payload;
    const auto allocations_of = [&](unsigned transactions) {
        const std::size_t before = allocations;
        for (unsigned i = 0; i < transactions; ++i) {
            fill(payload, i % 3 == 0, i, data, 1 + i % 64);
            sc_time delay = ns(i);
            tlm::tlm_phase phase = tlm::BEGIN_REQ;
            soc.out->b_transport(payload, delay);
            soc.out->nb_transport_fw(payload, phase, delay);
        }
        return allocations - before;
    };
    // The first batches make the list of windows, which shows too that the count works.
    CHECK(allocations_of(200) > 5);
    CHECK_EQUAL(allocations_of(5000), 0U);
}

void nor_do_they_with_a_second_thread() {
    rig soc("soc", with_threads(2));
    elaborate();
    send_accesses(soc, 0, 100000);
    soc.link.report_json();
    const std::size_t before = allocations;
    send_accesses(soc, 100000, 300000);
    CHECK_EQUAL(allocations - before, 0U);
    CHECK_EQUAL(running_threads(), 2);
}

void an_abandoned_read_leaves_nothing_behind() {
    accepting_rig soc("soc", raw_only());
    elaborate();
    std::vector<payload> payloads(100);
    const std::size_t before = allocations;
    for (payload &payload : payloads) {
        fill(payload, false, 0, soc.memory, 4);
        sc_time delay;
        tlm::tlm_phase phase = tlm::BEGIN_REQ;
        soc.out->nb_transport_fw(payload, phase, delay);
        phase = tlm::END_REQ;
        CHECK_EQUAL(soc.in->nb_transport_bw(payload, phase, delay), tlm::TLM_COMPLETED);
    }
    CHECK_EQUAL(allocations - before, 1U);
    CHECK_EQUAL(json(soc.link.report_json()).number("beats"), 0);
}

} // namespace test

#define CASE(function) std::pair<const char *, void (*)()>(#function, test::function)

int sc_main(int, char *[]) {
    const auto cases = {
        CASE(random_traffic_matches_the_model),
        CASE(transactions_do_not_allocate),
        CASE(nor_do_they_with_a_second_thread),
        CASE(a_second_thread_changes_no_result_and_can_be_turned_off),
        CASE(both_sides_of_a_fork_go_on_and_lose_nothing_at_exit),
        CASE(a_finished_link_starts_no_thread),
        CASE(a_handler_that_calls_exit_does_not_wait_for_ever),
        CASE(an_abandoned_read_leaves_nothing_behind),
        CASE(the_cache_matches_the_model),
        CASE(only_a_miss_takes_the_time_of_beats),
        CASE(a_cache_needs_debug_transport),
        CASE(a_bad_cache_names_its_fault),
        CASE(stored_takes_lines_from_a_cache_or_a_burst_and_refuses_words),
        CASE(dmi_is_refused_by_default),
        CASE(dmi_can_be_switched_off_after_a_fast_boot),
        CASE(dmi_stops_at_the_edges_of_the_address_window),
        CASE(every_way_to_name_schemes_works),
        CASE(profiles_find_their_schemes_by_checksum),
        CASE(a_bad_configuration_names_its_key),
        CASE(a_link_still_forwards_if_errors_do_not_throw),
        CASE(times_are_picoseconds_at_any_resolution<sc_core::SC_FS>),
        CASE(times_are_picoseconds_at_any_resolution<sc_core::SC_NS>),
        CASE(files_are_finished_however_the_run_ends),
        CASE(an_earlier_report_gives_way_only_to_a_whole_one),
        CASE(address_lines_follow_the_configuration),
        CASE(power_is_over_the_simulated_time),
        CASE(the_codec_is_priced_at_the_ends_that_have_one),
        CASE(a_narrow_bus_takes_several_beats_a_byte),
        CASE(a_recording_keeps_the_bus_and_the_transfers),
        CASE(a_bus_that_is_never_idle_does_not_park),
        CASE(payloads_with_no_data_are_missed),
        CASE(a_transaction_that_reaches_into_the_window_is_missed),
        CASE(data_in_phases_of_another_protocol_is_missed),
        CASE(two_outputs_cannot_have_one_file_by_any_path),
        CASE(the_first_link_keeps_its_files_and_a_device_is_shared),
        CASE(exit_writes_a_report_after_another_was_written),
        CASE(a_full_disk_is_reported_and_loses_no_count),
        CASE(pins_follow_the_model_through_resets_and_idle_cycles),
        CASE(a_refused_word_holds_the_data_and_raises_error_once),
        CASE(pins_take_a_stride_a_restart_the_compact_order_and_parity),
        CASE(pins_check_their_scheme_and_take_a_profile),
        CASE(a_port_checks_its_lanes_and_goes_one_way_at_a_time),
    };
    int failures = 0;
    for (const auto &[name, function] : cases) {
        const bool passed = test::succeeds_in_a_child(function);
        std::cout << (passed ? "ok     " : "FAILED ") << name << '\n';
        failures += passed ? 0 : 1;
    }
    return failures == 0 ? 0 : 1;
}
