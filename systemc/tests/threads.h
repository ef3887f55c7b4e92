// The link's second thread changes no result, and the platform does not notice it.

#ifndef LPBUS_TESTS_THREADS_H
#define LPBUS_TESTS_THREADS_H

#include <filesystem>

#include <sys/time.h>

#include "endings.h"

namespace test {

inline long running_threads() {
    using listing = std::filesystem::directory_iterator;
    return std::distance(listing("/proc/self/task"), listing());
}

/// The kernel lists a thread for a moment after it was joined. The alarm ends a wait in vain.
inline void wait_until_alone() {
    alarm(60);
    while (running_threads() > 1) {
        usleep(1000);
    }
}

/// The default schemes are so many that the second thread falls behind, and always has work.
inline lpbus::link_config with_threads(unsigned threads) {
    lpbus::link_config config;
    config.address_bits = 12;
    config.threads = threads;
    return config;
}

/// Accesses number `first` to `end` of one stream: reads and writes of 1 to 4 bytes, and some
/// bursts.
inline void send_accesses(rig &soc, std::uint32_t first, std::uint32_t end) {
    payload payload;
    for (std::uint32_t number = first; number < end; ++number) {
        const std::uint32_t mixed = number * 2654435761U;
        std::uint32_t data[5] = {mixed, number, ~mixed, 0, mixed / 7};
        const unsigned size = number % 101 == 0 ? sizeof data : 1 + mixed % 7 % 4;
        fill(payload, mixed % 3 == 0, mixed >> 20, data, size);
        sc_time delay = ns(100) * number;
        soc.out->b_transport(payload, delay);
    }
}

inline void a_second_thread_changes_no_result_and_can_be_turned_off() {
    lpbus::link_config config = with_threads(1);
    config.power_window = ns(5000);
    config.recording_file = "alone.txt";
    rig alone("alone", config);
    config.threads = lpbus::link_config().threads;
    config.recording_file = "helped.txt";
    rig helped("helped", config);
    elaborate();
    const auto reports_of = [](rig &soc) {
        send_accesses(soc, 0, 70000);
        soc.link.phase("later");
        send_accesses(soc, 70000, 100000);
        const std::string early = soc.link.report_json();
        send_accesses(soc, 100000, 150000);
        return early + soc.link.report_json();
    };
    const std::string expected = reports_of(alone);
    CHECK_EQUAL(running_threads(), 1);
    CHECK(reports_of(helped) == expected);
    CHECK_EQUAL(running_threads(), 2);

    // The second thread would take this signal and end the process, if it took any.
    sigset_t signals;
    int signal = 0;
    CHECK(sigemptyset(&signals) == 0 && sigaddset(&signals, SIGUSR1) == 0);
    CHECK(pthread_sigmask(SIG_BLOCK, &signals, nullptr) == 0 && kill(getpid(), SIGUSR1) == 0);
    helped.link.finish();
    CHECK(sigwait(&signals, &signal) == 0 && signal == SIGUSR1);

    alone.link.finish();
    CHECK(read_file("helped.txt") == read_file("alone.txt"));
    wait_until_alone();
}

/// A plugin may then be unloaded, so nothing may start the thread again.
inline void a_finished_link_starts_no_thread() {
    rig soc("soc", with_threads(2));
    elaborate();
    send_accesses(soc, 0, 50001);
    CHECK_EQUAL(running_threads(), 2);
    soc.link.finish();
    wait_until_alone();
    const double beats = json(soc.link.report_json()).number("beats");
    CHECK_EQUAL(running_threads(), 1);
    send_accesses(soc, 50001, 100000);
    CHECK(json(soc.link.report_json()).number("beats") > beats);
    CHECK_EQUAL(running_threads(), 1);
}

/// Many simulators do this on Ctrl-C, although POSIX does not allow it.
inline void a_handler_that_calls_exit_does_not_wait_for_ever() {
    for (long attempt = 0; attempt < 10; ++attempt) {
        CHECK(succeeds_in_a_child([&] {
            lpbus::link_config config = with_threads(2);
            config.width = 8;
            config.address_bits = 0;
            config.schemes.assign(40, "optimal:bits=8,toggles=4");
            config.json_file = "interrupted.json";
            rig soc("soc", config);
            elaborate();
            send_accesses(soc, 0, 100000);
            soc.link.report_json();
            const itimerval soon = {{}, {0, 20000 + 1000 * attempt}};
            // NOLINTNEXTLINE(bugprone-signal-handler)
            CHECK(std::signal(SIGVTALRM, [](int) { std::exit(0); }) != SIG_ERR);
            CHECK(setitimer(ITIMER_VIRTUAL, &soon, nullptr) == 0);
            alarm(60);
            payload payload;
            fill(payload, true, 0, soc.memory, sizeof soc.memory);
            for (sc_time delay;;) {
                soc.out->b_transport(payload, delay);
            }
        }));
    }
}

inline void both_sides_of_a_fork_go_on_and_lose_nothing_at_exit() {
    constexpr std::uint32_t step = 40000, end = 6 * step;
    lpbus::link_config config = with_threads(2);
    config.json_file = "forked.json";
    rig alone("alone", with_threads(1)), helped("helped", config);
    elaborate();
    send_accesses(alone, 0, end);
    const std::string expected = alone.link.report_json() + '\n';
    for (std::uint32_t done = 0; done < end; done += step) {
        send_accesses(helped, done, done + step);
        std::remove(config.json_file.c_str());
        CHECK(succeeds_in_a_child([&] { send_accesses(helped, done + step, end); }));
        CHECK(read_file(config.json_file) == expected);
    }
    CHECK(helped.link.report_json() + '\n' == expected);
}

} // namespace test

#endif
