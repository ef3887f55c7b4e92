//! A report as CSV.

use std::fmt::{self, Display};

use super::Report;

impl Report {
    /// The totals as CSV, a row for each scheme, with the names of the JSON keys as headings.
    pub fn csv(&self) -> impl Display {
        Csv(self)
    }
}

struct Csv<'a>(&'a Report);

impl Display for Csv<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let prices = self.0.prices;
        out.write_str(
            "scheme,wires,toggle_bound,beats,total_toggles,peak_toggles,mean_toggles,energy_joules,\
             average_watts,rise_joules,fall_joules,low_joules,high_joules,energy_vs_raw,\
             seconds,utilization,data_joules,address_joules,strobe_joules,codec_joules,total_joules,\
             total_watts,total_vs_raw,break_even_farads,one_way_bound,total_vs_baseline,idle_joules,storable,\
             command_joules\n",
        )?;
        for row in &self.0.schemes {
            let (counts, energy) = (row.total.counts, row.total.energy);
            // A canonical scheme holds commas, but no quotes and nothing that starts a formula.
            write!(
                out,
                "\"{}\",{},{},{},",
                row.scheme, row.wires, row.toggle_bound, counts.beats
            )?;
            write!(
                out,
                "{},{},{},",
                counts.total_toggles, counts.peak_toggles, row.total.mean_toggles
            )?;
            for figure in [
                energy.energy_joules,
                energy.average_watts,
                prices.rise_joules,
                prices.fall_joules,
                prices.low_joules,
                prices.high_joules,
            ] {
                write!(out, "{figure:e},")?;
            }
            if let Some(ratio) = row.total.energy_vs_raw {
                write!(out, "{ratio}")?;
            }
            write!(out, ",{:e},{},", self.0.seconds, self.0.utilization)?;
            let interface = row.interface;
            let [data, commands, address, strobes, codec] = interface.parts();
            for figure in [
                data,
                address,
                strobes,
                codec,
                interface.total_joules,
                interface.total_watts,
            ] {
                write!(out, "{figure:e},")?;
            }
            if let Some(ratio) = interface.total_vs_raw {
                write!(out, "{ratio}")?;
            }
            out.write_str(",")?;
            if let Some(farads) = row.break_even_farads {
                write!(out, "{farads:e}")?;
            }
            write!(out, ",{},", row.one_way_bound)?;
            if let Some(ratio) = interface.total_vs_baseline {
                write!(out, "{ratio}")?;
            }
            write!(out, ",{:e},", interface.idle_joules)?;
            if let Some(storable) = row.storable {
                write!(out, "{storable}")?;
            }
            writeln!(out, ",{commands:e}")?;
        }
        Ok(())
    }
}
