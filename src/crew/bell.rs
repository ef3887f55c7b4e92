//! Sleeping until something changes.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// Count its rings, then look for work, then wait past that count: no ring is missed that way.
#[derive(Default)]
pub(super) struct Bell {
    rings: Mutex<u64>,
    rung: Condvar,
}

impl Bell {
    pub(super) fn rings(&self) -> u64 {
        *self.lock()
    }

    pub(super) fn ring(&self) {
        *self.lock() += 1;
        self.rung.notify_all();
    }

    pub(super) fn wait_past(&self, rings: u64) {
        drop(self.rung.wait_while(self.lock(), |now| *now == rings));
    }

    fn lock(&self) -> MutexGuard<'_, u64> {
        self.rings.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
