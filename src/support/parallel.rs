//! Numbered jobs on several threads. With one worker, no thread is started.

pub use super::helpers::with_helpers;
use std::convert::Infallible;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, PoisonError};

/// Runs `work` on each job of `0..jobs`, which are handed out in order, with a thread per worker.
///
/// If the system refuses a thread, or one is slow to start, the other workers do its part.
pub fn for_each<W: Send, E: Send>(
    workers: &mut [W],
    jobs: usize,
    work: impl Fn(&mut W, usize) -> Result<(), E> + Sync,
) -> Result<(), E> {
    let next = AtomicUsize::new(0);
    let run = |worker: &mut W| {
        loop {
            let job = next.fetch_add(1, Relaxed);
            if job >= jobs {
                return Ok(());
            }
            work(worker, job)?;
        }
    };
    let helpers = workers.len().min(jobs).saturating_sub(1);
    if helpers == 0 {
        return workers.first_mut().map_or(Ok(()), run);
    }
    let outcomes = workers
        .iter_mut()
        .map(|worker| Mutex::new((worker, Ok(()))));
    let outcomes = Vec::from_iter(outcomes);
    let serve = |number: usize| {
        let (worker, outcome) = &mut *outcomes[number]
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        *outcome = run(worker);
    };
    with_helpers(helpers, || serve(0), &serve);
    outcomes.into_iter().try_for_each(|outcome| {
        outcome
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
            .1
    })
}

/// Runs `work` once on each item, with its number, on up to so many threads.
pub fn share<T: Send>(
    threads: usize,
    items: impl IntoIterator<Item = T>,
    work: impl Fn(usize, T) + Sync,
) {
    let items = items.into_iter();
    if threads == 1 {
        return items.enumerate().for_each(|(job, item)| work(job, item));
    }
    let items = Vec::from_iter(items.map(|item| Mutex::new(Some(item))));
    let Ok(()) = for_each(&mut vec![(); threads], items.len(), |(), job| {
        let item = items[job]
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take();
        work(job, item.expect("each job is run once"));
        Ok::<(), Infallible>(())
    });
}

/// Runs `work` once on each item, with a thread for each.
pub fn on_each<T: Send>(items: &mut [T], work: impl Fn(&mut T) + Sync) {
    share(items.len(), items, |_, item| work(item));
}

/// As [`for_each`], and after each job's `prepare` comes its `finish`, in the order of the jobs.
pub fn in_order<W: Send, E: Send>(
    workers: &mut [W],
    jobs: usize,
    prepare: impl Fn(&mut W, usize) + Sync,
    finish: impl FnMut(&mut W) -> Result<(), E> + Send,
) -> Result<(), E> {
    // The job whose turn it is; `None` after a failure.
    let (turn, changed) = (Mutex::new((Some(0), finish)), Condvar::new());
    for_each(workers, jobs, |worker, job| {
        prepare(worker, job);
        let turn = turn.lock().unwrap_or_else(PoisonError::into_inner);
        let turn = changed.wait_while(turn, |turn| turn.0.is_some_and(|next| next != job));
        let (next, finish) = &mut *turn.unwrap_or_else(PoisonError::into_inner);
        let result = next.map_or(Ok(()), |_| finish(worker));
        *next = next.filter(|_| result.is_ok()).map(|_| job + 1);
        changed.notify_all();
        result
    })
}
