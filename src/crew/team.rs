//! Threads, and the memory that they share. `Arc` would abort the C caller if memory ran out.

use std::panic::RefUnwindSafe;
use std::ptr::NonNull;

use super::system::{self, Thread};
use crate::error::Result;
use crate::heap;

pub(super) trait Work: Send + Sync + 'static {
    /// What each thread does. It must not panic.
    fn work(&self);
}

/// Dropping it waits for every thread's work to return.
pub(super) struct Team<W: Work> {
    /// A boxed slice of one, which is only ever borrowed shared.
    work: NonNull<[W]>,
    threads: Vec<Thread>,
    forks: usize,
}

// SAFETY: it owns a `W`, which is `Send` and `Sync`, and any thread may join another.
unsafe impl<W: Work> Send for Team<W> {}
// SAFETY: a borrowed team gives only `&W`.
unsafe impl<W: Work> Sync for Team<W> {}
impl<W: Work> RefUnwindSafe for Team<W> {}

impl<W: Work> Team<W> {
    /// Starts as many of `count` threads as the system allows, which may be none.
    pub(super) fn start(work: W, count: usize) -> Result<Self> {
        let mut threads = heap::room(count)?;
        let work = heap::collect([work].into_iter())?.into_boxed_slice();
        let work = NonNull::from(Box::leak(work));
        // SAFETY: the work is freed only after the threads have been joined, or are gone.
        threads.extend((0..count).map_while(|_| Thread::start(unsafe { &work.as_ref()[0] })));
        Ok(Self {
            work,
            threads,
            forks: system::forks(),
        })
    }

    pub(super) fn work(&self) -> &W {
        // SAFETY: it lives as long as the team.
        unsafe { &self.work.as_ref()[0] }
    }

    /// Whether this is a child process, to which the threads did not come.
    pub(super) fn is_orphaned(&self) -> bool {
        self.forks != system::forks()
    }
}

impl<W: Work> Drop for Team<W> {
    fn drop(&mut self) {
        if !self.is_orphaned() {
            self.threads.drain(..).for_each(Thread::join);
        }
        // SAFETY: it was a box, and no thread is left to use it.
        drop(unsafe { Box::from_raw(self.work.as_ptr()) });
    }
}
