//! Parking and address lines in the search.

use crate::data;
use crate::workspace::{Workspace, best, name, rows, summary, total_joules};

#[test]
fn the_commonest_value_gets_the_word_at_which_the_wires_park() {
    let beats = data::skewed(1000).into_iter().zip(0..);
    let lines = beats.map(|(value, beat)| format!("w {} {value:02x} 1\n", 100_000 * beat));
    let text = format!(
        "lpbus-recording 1\nwidth 8\n{}end 1000\n",
        String::from_iter(lines)
    );
    let work = Workspace::with(text);
    for (idle, away) in [("high", "low_wire_beats"), ("low", "high_wire_beats")] {
        let report = work.json(&format!(
            "recommend data --max-wires 8 --idle {idle} --memoryless"
        ));
        // Half of the values leave the wires parked, and the others move one and then return it.
        let per_beat = |key: &str| best(&report)[key].as_f64().unwrap() / 500.0;
        assert!((per_beat("total_toggles") - 1.0).abs() < 0.1, "{idle}");
        assert!((per_beat(away) - 0.5).abs() < 0.05, "{idle}");
    }
    let work = Workspace::with(data::channels(1, 500));
    let answer = work.text("recommend data --format raw --max-wires 9 --idle high");
    assert!(answer.contains(" --set-wires "), "{answer}");
}

#[test]
fn whether_the_traffic_fits_the_rate_is_said_of_all_of_it() {
    for (first, second, is_too_fast) in [(11_000, 9_500, false), (8_000, 10_000, true)] {
        let time = |beat: u64| first * beat.min(500) + second * beat.saturating_sub(500);
        let beats = data::skewed(1000).into_iter().zip(0..);
        let lines = beats.map(|(value, beat)| format!("w {} {value:02x} 1\n", time(beat)));
        let lines = String::from_iter(lines);
        let work = Workspace::with(format!("lpbus-recording 1\nwidth 8\n{lines}end 1000\n"));
        let report = work.json("recommend data");
        assert_eq!(report["recommendation"]["scored_on"], "second_half");
        assert_eq!(
            report["warnings"].to_string().contains("does not fit"),
            is_too_fast
        );
    }
}

#[test]
fn a_limit_on_toggles_covers_the_parks() {
    let work = Workspace::with(data::noise(2000, 1));
    for idle in ["high", "low"] {
        let report = work.json(&format!(
            "recommend data --format raw --max-wires 12 --max-toggles 6 --idle {idle}"
        ));
        let scheme = name(best(&report));
        assert!(
            scheme.starts_with("optimal") && scheme.contains("invert") == (idle == "high"),
            "{scheme}"
        );
        let tight =
            format!("recommend data --format raw --max-wires 12 --max-toggles 3 --idle {idle}");
        work.refuses(
            &tight,
            1,
            "if the edges of a park count, which --idle hold would spare",
        );
    }
}

#[test]
fn address_lines_are_part_of_the_interface_of_which_a_share_is_saved() {
    let beats = data::skewed(1000).into_iter().zip(0..);
    let lines = Vec::from_iter(beats.map(|(value, at)| format!("0x{at:03x},0x{value:02x}\n")));
    let work = Workspace::with([]);
    work.write("all.csv", format!("at,value\n{}", lines.concat()));
    work.write("rest.csv", format!("at,value\n{}", lines[500..].concat()));
    let flags = "--signal value --address at --address-bits 10 --coupling 0.3 --codec logic";
    let report = work.json(&format!(
        "recommend all.csv {flags} --max-wires 8 --save-profile p"
    ));
    let own = best(&report);
    let check = work.json(&format!(
        "compare rest.csv {flags} --scheme {} --profile p",
        name(own)
    ));
    assert_eq!(own, &rows(&check)[0]);
    assert!(own["interface"]["address_joules"].as_f64() > Some(0.0));
    let raw = rows(&report)
        .iter()
        .find(|row| name(row) == "raw:bits=8,lanes=1");
    let ratio = total_joules(own) / total_joules(raw.unwrap());
    assert!(summary(&report).contains(&format!("{ratio:.3} of raw's energy")));
}
