//! Where the energy goes: a bar for each scheme, cut into the parts of the interface.

use maud::{Markup, html};

use super::series::{Series, scheme_name};
use super::tables::change;
use crate::compare::{InterfaceEnergy, Report};
use crate::meter::Si;

/// In the order of [`parts`].
const COLOURS: [&str; 7] = [
    "#1f6fc4", "#8fbbe8", "#128a62", "#c23b5a", "#d96c06", "#7b8494", "#8a4fc2",
];

/// Each part's name and energy, with the data wires' coupling and idle levels by themselves.
fn parts(report: &Report, row: &Series) -> [(&'static str, f64); 7] {
    let [data, commands, address, strobes, codec] = row.report.interface.parts();
    let (wires, idle) = (
        report.with_extra(row.report) * row.report.total.energy.energy_joules,
        row.report.interface.idle_joules,
    );
    let [
        data_name,
        commands_name,
        address_name,
        strobes_name,
        codec_name,
    ] = InterfaceEnergy::names(report.command_beats > 0);
    [
        (data_name, wires),
        ("coupling", (data - wires - idle - 1e-9 * data).max(0.0)),
        ("idle", idle),
        (commands_name, commands),
        (address_name, address),
        (strobes_name, strobes),
        (codec_name, codec),
    ]
}

pub(super) fn section(report: &Report, rows: &[Series]) -> Markup {
    let parts = |row| parts(report, row);
    let totals = rows.iter().map(|row| row.report.interface.total_joules);
    let most = totals.fold(f64::MIN_POSITIVE, f64::max);
    let watts = |joules| Si(report.watts(joules), "W");
    let is_shown = |part: &usize| *part == 0 || rows.iter().any(|row| parts(row)[*part].1 > 0.0);
    let shown: Vec<usize> = (0..COLOURS.len()).filter(is_shown).collect();
    html! {
        section {
            h2 { "Where the energy goes" }
            div.scrolls { table.shares {
                thead { tr {
                    th {} th {}
                    @if let Some(first) = rows.first() {
                        @for &part in &shown {
                            th { span.key style={ "background:" (COLOURS[part]) } {} (parts(first)[part].0) }
                        }
                    }
                    th { "total" } th { "vs " (report.baseline_name()) }
                } }
                tbody {
                    @for row in rows {
                        @let interface = row.report.interface;
                        tr {
                            td { (row.badge()) }
                            td.stack { div role="img" aria-label="The parts of the total, to scale" {
                                @for ((name, joules), colour) in parts(row).into_iter().zip(COLOURS) {
                                    @if joules > 0.0 {
                                        span title=(name) style=(format!("width:{:.1}%;background:{colour}", 100.0 * joules / most)) {}
                                    }
                                }
                            } }
                            @for &part in &shown { td { (watts(parts(row)[part].1)) } }
                            td { b { (watts(interface.total_joules)) } }
                            (change(interface.total_vs_baseline, ""))
                        }
                    }
                }
            } }
            p.quiet {
                "Mean power over the whole run."
                @if !report.has_interface() {
                    " Only the data wires were metered: address lines, strobes and coupling are off \
                      unless they are asked for."
                }
            }
        }
        @if let Some(lines) = report.address() { (address_lines(lines)) }
    }
}

fn address_lines(lines: &Report) -> Markup {
    html! {
        section {
            h2 { "Address lines" }
            div.scrolls { table.parts {
                thead { tr {
                    th { "Scheme" } th { "Wires" } th { "Bound" } th { "One-way" }
                    th { "Worst" } th { "Mean" } th { "Power" } th { "vs raw" }
                } }
                tbody {
                    @for (index, row) in lines.schemes.iter().enumerate() {
                        tr {
                            td {
                                (scheme_name(&row.scheme))
                                @if index == 0 { " " span.tag { "in use" } }
                            }
                            td { (row.wires) }
                            td { (row.toggle_bound) }
                            td { (row.one_way_bound) }
                            td { (row.total.counts.peak_toggles) }
                            td { (format!("{:.2}", row.total.mean_toggles)) }
                            td { (Si(lines.watts(row.interface.total_joules), "W")) }
                            (change(row.interface.total_vs_raw, ""))
                        }
                    }
                }
            } }
        }
    }
}
