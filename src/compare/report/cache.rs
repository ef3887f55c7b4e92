//! What a report says of the cache before the bus.

use std::fmt::{self, Display, Formatter};

use serde::{Deserialize, Serialize};

use super::figures::Percent;

/// An access makes one look-up for each line that it uses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct CacheReport {
    pub size: usize,
    pub line: usize,
    pub ways: usize,
    pub hits: u64,
    pub misses: u64,
    pub hit_rate: f64,
    pub write_backs: u64,
    /// These have not crossed the bus yet.
    pub dirty_lines: u64,
}

impl CacheReport {
    #[cfg(feature = "ffi")]
    pub fn count(&mut self, is_hit: bool) {
        *if is_hit {
            &mut self.hits
        } else {
            &mut self.misses
        } += 1;
        self.hit_rate = self.hits as f64 / (self.hits + self.misses) as f64;
    }
}

impl Display for CacheReport {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(
            out,
            "Cache: hit rate {}, fills {}, write-backs {}, lines left dirty and not metered {}.",
            Percent(100.0 * self.hit_rate),
            self.misses,
            self.write_backs,
            self.dirty_lines
        )
    }
}
