//! Threads that run the same jobs on one parcel after another, while the caller fills the next.
//!
//! Each job sees every parcel, in order, and only one thread has it at a time. So its results do not
//! depend on the threads. The caller runs jobs too whenever it would otherwise wait, and so nothing
//! is lost if no thread ever runs.

#![allow(unsafe_code)]

mod bell;
#[cfg_attr(all(unix, not(miri)), path = "posix.rs")]
mod system;
mod team;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock};

use crate::error::{Cause, Error, Result};
use crate::heap;
use bell::Bell;
use team::{Team, Work};

/// The most parcels that wait. With several, a quick job can run ahead of a slow one.
const WAITING: usize = 4;

pub(crate) trait Job: Send + 'static {
    type Parcel: Send + Sync;

    fn run(&mut self, parcel: &Self::Parcel) -> Result<()>;
    fn empty(parcel: &mut Self::Parcel);
}

pub(crate) struct Crew<J: Job> {
    team: Team<Shared<J>>,
}

struct Shared<J: Job> {
    /// Parcel number `n` lies at `n % WAITING`.
    parcels: Vec<RwLock<J::Parcel>>,
    board: Mutex<Board<J>>,
    /// Rung after each change to the board that someone may be waiting for.
    bell: Bell,
}

struct Board<J> {
    posts: Vec<Post<J>>,
    sent: usize,
    failure: Option<Error>,
    is_closed: bool,
}

struct Post<J> {
    /// Is away while it runs.
    job: Option<J>,
    /// The parcels that it has yet to finish.
    behind: usize,
}

impl<J: Job> Crew<J> {
    /// Takes all the memory for up to `jobs` jobs, and starts as many of `threads` threads as it can.
    pub(crate) fn new(
        threads: usize,
        jobs: usize,
        mut empty_parcel: impl FnMut() -> Result<J::Parcel>,
    ) -> Result<Self> {
        let shared = Shared {
            parcels: heap::try_collect((0..WAITING).map(|_| empty_parcel().map(RwLock::new)))?,
            board: Mutex::new(Board {
                posts: heap::room(jobs)?,
                sent: 0,
                failure: None,
                is_closed: false,
            }),
            bell: Bell::default(),
        };
        Team::start(shared, threads).map(|team| Self { team })
    }

    /// Takes `jobs` away, until [`Crew::gather`].
    pub(crate) fn lend(&mut self, jobs: &mut Vec<J>) {
        let posts = jobs.drain(..).map(|job| Post {
            job: Some(job),
            behind: 0,
        });
        undisturbed(|| self.team.work().board().posts.extend(posts));
    }

    /// The number of jobs that it has.
    pub(crate) fn jobs(&self) -> usize {
        undisturbed(|| self.team.work().board().posts.len())
    }

    /// Has every job run on `parcel`, and leaves an empty one in its place. An error is that of a job
    /// on an earlier parcel.
    pub(crate) fn send(&mut self, parcel: &mut J::Parcel) -> Result<()> {
        undisturbed(|| {
            let mut board = self.help_until_behind_by(WAITING - 1);
            let place = self.team.work().parcels[board.sent % WAITING].write();
            std::mem::swap(&mut *place.unwrap_or_else(PoisonError::into_inner), parcel);
            J::empty(parcel);
            board.sent = board.sent.wrapping_add(1);
            board.posts.iter_mut().for_each(|post| post.behind += 1);
            let failure = board.failure.take();
            drop(board);
            self.ring();
            failure.map_or(Ok(()), Err)
        })
    }

    /// Finishes every parcel, and puts the jobs back in the list that lent them.
    pub(crate) fn gather(&mut self, jobs: &mut Vec<J>) -> Result<()> {
        undisturbed(|| {
            let mut board = self.help_until_behind_by(0);
            jobs.extend(board.posts.drain(..).filter_map(|post| post.job));
            board.failure.take().map_or(Ok(()), Err)
        })
    }

    /// Whether its threads were left behind by a `fork`. The caller then does all the work.
    pub(crate) fn is_alone(&self) -> bool {
        self.team.is_orphaned()
    }

    fn help_until_behind_by(&self, most: usize) -> MutexGuard<'_, Board<J>> {
        let shared = self.team.work();
        loop {
            let rings = (!self.is_alone()).then(|| shared.bell.rings());
            let board = shared.board();
            if board.posts.iter().all(|post| post.behind <= most) {
                return board;
            }
            match (shared.run_a_job(board), rings) {
                (Some(()), _) => self.ring(),
                (None, Some(rings)) => shared.bell.wait_past(rings),
                (None, None) => {}
            }
        }
    }

    /// A thread that a `fork` left behind may have been holding the bell.
    fn ring(&self) {
        if !self.is_alone() {
            self.team.work().bell.ring();
        }
    }
}

impl<J: Job> Drop for Crew<J> {
    fn drop(&mut self) {
        undisturbed(|| {
            self.team.work().board().is_closed = true;
            self.ring();
        });
    }
}

/// For the caller's own work on the board. A signal's handler or a child process may call `exit`, and
/// so ask for a report. That would wait for ever for a job or a lock that the caller had taken.
fn undisturbed<T>(work: impl FnOnce() -> T) -> T {
    system::without_signals(|| system::without_a_fork(work))
}

impl<J: Job> Shared<J> {
    fn board(&self) -> MutexGuard<'_, Board<J>> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs the free job that is furthest behind on its next parcel, if any has one.
    fn run_a_job(&self, mut board: MutexGuard<Board<J>>) -> Option<()> {
        let sent = board.sent;
        let free = (board.posts.iter_mut().enumerate())
            .filter(|(_, post)| post.job.is_some() && post.behind > 0);
        let (index, post) = free.min_by_key(|(_, post)| WAITING - post.behind)?;
        let (mut job, number) = (post.job.take()?, sent.wrapping_sub(post.behind));
        drop(board);

        let result = catch_unwind(AssertUnwindSafe(|| {
            let parcel = self.parcels[number % WAITING].read();
            job.run(&parcel.unwrap_or_else(PoisonError::into_inner))
        }));
        let result = result.unwrap_or(Err(Cause::SelfCheck("a thread panicked").into()));

        let mut board = self.board();
        board.failure = board.failure.or(result.err());
        board.posts[index].job = Some(job);
        board.posts[index].behind -= 1;
        Some(())
    }
}

impl<J: Job> Work for Shared<J> {
    fn work(&self) {
        loop {
            let rings = self.bell.rings();
            let has_run = system::without_a_fork(|| {
                let board = self.board();
                (!board.is_closed).then(|| self.run_a_job(board).is_some())
            });
            match has_run {
                Some(true) => self.bell.ring(),
                Some(false) => self.bell.wait_past(rings),
                None => return,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Keeps what it sees, fails on its `bad` parcel, and panics on the next.
    struct Diary {
        seen: Vec<u32>,
        bad: u32,
    }

    impl Job for Diary {
        type Parcel = u32;

        fn empty(parcel: &mut u32) {
            *parcel = 0;
        }

        fn run(&mut self, &parcel: &u32) -> Result<()> {
            self.seen.push(parcel);
            assert_ne!(parcel, self.bad + 1, "as the test asks");
            (parcel != self.bad)
                .then_some(())
                .ok_or(Cause::OutOfMemory.into())
        }
    }

    fn diaries(count: usize, bad: u32) -> Vec<Diary> {
        let seen = Vec::new;
        (0..count).map(|_| Diary { seen: seen(), bad }).collect()
    }

    #[test]
    fn every_job_sees_every_parcel_in_order_with_any_number_of_threads() {
        for (threads, count) in [(0, 2), (1, 1), (1, 5), (4, 3)] {
            let mut jobs = diaries(count, 1000);
            let mut crew = Crew::new(threads, count, || Ok(0)).unwrap();
            for parcels in [0..30, 30..30, 30..31, 31..60] {
                crew.lend(&mut jobs);
                assert_eq!((jobs.len(), crew.jobs()), (0, count));
                (parcels.clone()).for_each(|mut parcel| crew.send(&mut parcel).unwrap());
                crew.gather(&mut jobs).unwrap();
                assert_eq!(jobs.len(), count);
                assert!(
                    jobs.iter()
                        .all(|job| job.seen.iter().copied().eq(0..parcels.end))
                );
            }
        }
    }

    #[test]
    fn a_failure_or_a_panic_is_told_once_and_loses_no_job() {
        let (mut jobs, mut crew) = (diaries(1, 1), Crew::new(1, 1, || Ok(0)).unwrap());
        let results = [0, 1, 2, 3].map(|mut parcel| {
            crew.lend(&mut jobs);
            crew.send(&mut parcel).unwrap();
            crew.gather(&mut jobs).err().map(|error| error.kind())
        });
        use crate::ErrorKind::{Internal, OutOfMemory};
        assert_eq!(results, [None, Some(OutOfMemory), Some(Internal), None]);
        assert_eq!(jobs[0].seen, [0, 1, 2, 3]);
    }
}
