//! Held lanes, accounts, windows and threads.

use std::panic::RefUnwindSafe;

use fastrand::Rng;
use lpbus::{Bus, Comparison, Direction, Scheme, Transfer};

use crate::model::Pair;

/// Lanes narrower than a byte, across bytes, with values and words of every size, and with every key.
const BUSES: [(u32, &[&str]); 6] = [
    (
        32,
        &[
            "limited-weight:bits=8,wires=9,map=delta,stride=1",
            "limited-weight:bits=8,wires=13,map=xor,stride=6,restart=7,order=compact,parity=true",
            "optimal:bits=8,wires=16,order=compact,invert=true",
            "bus-invert:bits=16,map=delta,stride=5,restart=1000,parity=true",
        ],
    ),
    (
        8,
        &[
            "limited-weight:bits=8,wires=9,map=delta,stride=3,restart=100",
            "two-state:bits=4,wires=7,map=xor,restart=1,parity=true",
        ],
    ),
    (
        24,
        &[
            "raw",
            "two-state:bits=4,toggles=3",
            "limited-weight:bits=12,wires=13,map=delta,invert=true",
            "constant-weight:bits=8,wires=11",
        ],
    ),
    (13, &["gray:bits=13", "bus-invert:bits=1"]),
    (64, &["bus-invert:bits=64,map=xor", "dbi-ddr4:bits=32"]),
    (1024, &["bus-invert:bits=64"]),
];

#[test]
fn idle_lanes_hold_however_the_beats_arrive() {
    for (seed, (width, schemes)) in (0..).zip(BUSES) {
        let (random, pair) = (&mut Rng::with_seed(seed), &mut Pair::new(width, schemes));
        for round in 0..3 {
            // Long enough to pass the waiting beats by, and to fill them.
            pair.push(random, [3, 900, 0][round]);
            for _ in 0..[950, 40, 300][round] {
                let time = random.u64(..1000);
                pair.push_beat(random, time);
                if random.u8(..) < 4 {
                    pair.phase(["boot", "work", ""][random.usize(..3)]);
                    pair.push(random, 2);
                }
            }
            pair.check();
        }
    }
}

#[test]
fn a_processors_accesses_are_counted_on_lanes_of_every_size() {
    for (width, window) in [(8, None), (16, Some(900)), (32, None), (64, Some(5000))] {
        let schemes = [
            "raw",
            "bus-invert:bits=4",
            "limited-weight:bits=2,wires=3,map=xor",
        ];
        let random = &mut Rng::with_seed(width.into());
        let pair = &mut Pair::new(width, &schemes);
        for bits in [1, 2, 4, 8] {
            pair.add_profiled(
                random,
                &format!("limited-weight:bits={bits},wires={}", bits + 1),
            );
        }
        if let Some(window) = window {
            pair.comparison.set_window(window).unwrap();
        }
        for step in 0..1100 {
            // Now and then time goes back, or something else comes between two accesses.
            pair.access(random, if step % 97 == 0 { step } else { 10 * step });
            match step % 400 {
                100 => pair.phase(["boot", "work"][step as usize / 400 % 2]),
                200 => pair.push(random, 1),
                300 => pair.push_beat(random, 3),
                _ => {}
            }
        }
        pair.check();
    }
}

#[test]
fn a_burst_is_cut_at_windows_and_batches() {
    for window in [None, Some(1), Some(70), Some(100), Some(u64::MAX)] {
        let (random, pair) = (
            &mut Rng::with_seed(1),
            &mut Pair::new(24, &["bus-invert:bits=8"]),
        );
        if let Some(window) = window {
            pair.comparison.set_window(window).unwrap();
        }
        for beats in [1, 0, 10, 884, 1, 1, 2000, 9] {
            let time = random.u64(..3000);
            pair.burst(random, time, beats);
        }
        pair.push(random, 1000);
        pair.check();
    }
}

#[test]
fn windows_merge_to_keep_their_number_bounded() {
    let (random, pair) = (&mut Rng::with_seed(2), &mut Pair::new(8, &["raw"]));
    for (more, length) in [(256, 1), (1, 2), (255, 2), (3585, 32)] {
        pair.push(random, more);
        assert_eq!(pair.check().window_beats, Some(length));
    }

    let pair = &mut Pair::new(8, &["raw"]);
    pair.comparison.set_window(1).unwrap();
    for time in [0, 1, 5, 1 << 40, 9] {
        pair.burst(random, time, 3);
    }
    assert_eq!(pair.check().schemes[0].windows.watts.len(), (1 << 19) + 1);
}

#[test]
fn the_last_time_there_is_does_not_overflow() {
    let mut comparison = Comparison::new(8, Bus::default()).unwrap();
    comparison
        .add(&"raw:bits=8".parse().unwrap(), None)
        .unwrap();
    comparison.set_window(1 << 60).unwrap();
    let mut transfer = Transfer::new(Direction::Write, u64::MAX, &[1, 2, 3]);
    (transfer.picoseconds, transfer.beat_picoseconds) = (u64::MAX - 1, u64::MAX);
    assert_eq!(comparison.transfer(&transfer), Ok(3));
    let windows = &comparison.report().unwrap().schemes[0].windows;
    assert_eq!(windows.peak_toggles[14..], [0, 2]);
}

#[test]
fn neither_threads_nor_the_size_of_a_push_changes_the_report() {
    let mut data = vec![0; 200_000];
    Rng::with_seed(3).fill(&mut data);
    let report = |threads, push_size| {
        let mut comparison = Comparison::new(16, Bus::default()).unwrap();
        comparison.add_defaults().unwrap();
        comparison.set_threads(threads);
        for piece in data.chunks(push_size) {
            comparison.push(piece).unwrap();
        }
        comparison.report().unwrap()
    };
    let expected = report(1, 6);
    for (threads, push_size) in [(1, 1794), (2, 70_000), (64, data.len()), (0, data.len())] {
        assert!(report(threads, push_size) == expected, "{threads} threads");
    }
}

#[test]
fn threads_change_nothing_on_a_bus_that_parks_or_with_short_windows() {
    fn is_as_shareable_as_ever<T: Send + Sync + RefUnwindSafe + Unpin>(_: &T) {}
    for (width, bus, window) in [
        (32, "lvcmos", 1500),
        (128, "ddr4:idle=high,coupling=0.2", 1 << 30),
    ] {
        let reports = |threads: [usize; 2]| {
            let mut comparison = Comparison::new(width, bus.parse().unwrap()).unwrap();
            is_as_shareable_as_ever(&comparison);
            comparison.add_baselines().unwrap();
            comparison.set_window(window).unwrap();
            let (mut rng, mut data, mut now) = (Rng::with_seed(4), [0; 40], 0);
            threads.map(|threads| {
                comparison.set_threads(threads);
                for _ in 0..15_000 {
                    rng.fill(&mut data);
                    let direction = [Direction::Read, Direction::Write][rng.usize(..2)];
                    let mut transfer =
                        Transfer::new(direction, rng.u64(..), &data[..rng.usize(1..40)]);
                    now += rng.u64(..2000);
                    transfer.picoseconds = now;
                    comparison.transfer(&transfer).unwrap();
                }
                let described = format!("{comparison:?}");
                comparison.add_baselines().unwrap();
                (described, comparison.report().unwrap())
            })
        };
        let expected = reports([1, 1]);
        assert!(
            reports([2, 3]) == expected && reports([8, 1]) == expected,
            "{bus}"
        );
    }
}

#[test]
fn an_idle_lane_costs_a_transition_scheme_nothing() {
    let mut comparison = Comparison::new(16, Bus::default()).unwrap();
    let scheme = Scheme::for_width("limited-weight:bits=8,wires=9", 16).unwrap();
    comparison.add(&scheme, None).unwrap();
    for (address, data) in [(1, [0xff]), (0, [1]), (2, [1]), (4, [1])] {
        let transfer = Transfer::new(Direction::Write, address, &data);
        assert_eq!(comparison.transfer(&transfer), Ok(1));
    }
    let toggles = &comparison.report().unwrap().schemes[0].wire_toggles;
    assert_eq!(toggles[..9], [3, 0, 0, 0, 0, 0, 0, 0, 0]);
    assert_eq!(toggles[9..], [0, 0, 0, 0, 0, 1, 1, 1, 1]);
}
