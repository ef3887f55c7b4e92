//! Saying what stands at the ends of the bus.

use super::Comparison;
use super::accounts::Pricing;
use crate::cost::{Ends, Sample};
use crate::error::Result;

impl Comparison {
    /// Says what stands at the ends. Call it before the baselines, the defaults and the first beat.
    ///
    /// `codec` stands at both: `logic[:node=180nm,voltage=1.8V]`, which is the default, `fpga`,
    /// `software:instruction=100pJ[,core=m0|m3]`, or `none` for the wires alone. `far_end` overrides
    /// the end that sends the reads. It may also be `memory`, which costs nothing, and refuses the
    /// schemes that a plain memory cannot store. On a memory's preset the far end is a memory by
    /// default, and such a scheme is run, but marked.
    ///
    /// ```
    /// use lpbus::{Bus, Comparison, Scheme};
    ///
    /// let mut comparison = Comparison::new(8, Bus::default())?;
    /// comparison.set_codec(Some("logic:node=65nm"), None)?;
    /// comparison.add_baselines()?;
    /// comparison.push(&[0x00, 0xff].repeat(100))?;
    /// let bus_invert = &comparison.report()?.schemes[1];
    /// assert!(bus_invert.interface.codec_joules > 0.0);
    /// assert!(bus_invert.break_even_farads.is_some_and(|farads| farads < 5e-12));
    /// # Ok::<(), lpbus::Error>(())
    /// ```
    pub fn set_codec(&mut self, codec: Option<&str>, far_end: Option<&str>) -> Result<()> {
        let ends = Ends::new(&self.bus, codec)?.with_far_end(&self.bus, far_end)?;
        self.set_ends(ends, Sample::STRETCHES)
    }

    /// A search runs only the schemes that it adds, and on a part of its traffic. That is priced
    /// on the ends that the `whole` needs.
    #[cfg(feature = "tools")]
    pub(crate) fn serve_a_search(&mut self, whole: crate::cost::Flow) {
        (self.has_baseline, self.is_part) = (true, true);
        self.pricing.holds_lanes = whole.holds_lanes;
        self.pricing.is_two_way = whole.is_two_way;
    }

    /// The codecs are priced on a sample of at most so many `stretches`.
    pub(crate) fn set_ends(&mut self, ends: Ends, stretches: usize) -> Result<()> {
        self.check_unstarted()?;
        (self.trials.gather()?.iter()).try_for_each(|trial| ends.check(&trial.named))?;
        let pricing = Pricing::new(ends, self.width, stretches)?;
        if let Some(lines) = &mut self.address {
            let lines = &mut lines.comparison;
            lines.pricing = pricing.for_addresses(lines.width, lines.trials.gather()?)?;
        }
        self.pricing = pricing;
        Ok(())
    }
}
