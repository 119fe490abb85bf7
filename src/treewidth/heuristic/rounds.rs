//! Runs the rounds of a search on several threads, so that the result does not depend on their timing.
//!
//! A round works on its own copy of the search's state. With N threads N rounds run at once, and the search
//! hears from them strictly in the order of their starts, so round k + N starts from what rounds up to k found.
//! Each round is longer than the one before. The oldest therefore ends first, and a thread seldom waits.
//!
//! Rounds that improved the same order side by side would waste each other's work. So a round may do that in a
//! short *opening*, and the next round starts from its result.

use super::tunables::THREADED_GROWTH_POWER;
use crate::support::{Control, Stopped};
use crate::treewidth::effort::Effort;
use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread::{self, Scope, ScopedJoinHandle};
use std::time::Duration;

/// How long the calling thread waits for news before it looks for a stop.
const POLL_INTERVAL: Duration = Duration::from_millis(5);

/// A piece of work that needs nothing but itself.
pub trait Round: Send {
    type News: Send;

    /// About the work that it will take.
    fn work(&self) -> u64;

    /// The opening, which tells of its results.
    fn open(&mut self, _: &mut dyn FnMut(Self::News), _: &mut Effort) {}

    /// The rest of the round. When stopped, it keeps what it has gained.
    fn run(&mut self, tell: &mut dyn FnMut(Self::News), effort: &mut Effort);
}

/// A search that hands out rounds and takes them back.
pub trait Search {
    type Round: Round;

    /// The next round, if there is one to start before the `running` ones have ended.
    fn next_round(
        &mut self,
        running: usize,
        effort: &mut Effort,
    ) -> Result<Option<Self::Round>, Stopped>;

    fn hear(&mut self, news: <Self::Round as Round>::News);

    /// Takes a result of the newest round's opening, for the rounds that follow.
    fn go_on_from(&mut self, opening: <Self::Round as Round>::News) {
        self.hear(opening);
    }

    fn take_back(&mut self, round: Self::Round);

    /// Whether the rounds that still run are of no use.
    fn is_done(&self) -> bool;
}

/// The factor from one round to the next, given that for one thread. More threads take smaller steps, or the
/// newest round would be far longer than all the others.
pub fn growth(for_one_thread: f64, threads: usize) -> f64 {
    for_one_thread.powf((THREADED_GROWTH_POWER / threads as f64).min(1.0))
}

enum Started<'scope, R: Round> {
    /// It runs on the calling thread when its turn comes.
    Waiting(R),
    Running {
        opening: Receiver<R::News>,
        news: Receiver<R::News>,
        /// It gives the round back, with the work that it took.
        thread: ScopedJoinHandle<'scope, (R, u64)>,
    },
}

/// Runs rounds until the search is done or has none left, or `effort` has spent `budget`.
pub fn run<S: Search>(
    search: &mut S,
    threads: usize,
    budget: u64,
    effort: &mut Effort,
) -> Result<(), Stopped> {
    let of_threads = Control::new();
    thread::scope(|scope| {
        // Also if the search panics, since the scope waits for its threads.
        let _stop = StopOnDrop(&of_threads);
        let (mut started, mut promised) = (VecDeque::new(), 0);
        let mut outcome = Ok(());
        while !search.is_done() {
            let may_start = outcome.is_ok()
                && started.len() < threads
                && effort.spent.saturating_add(promised) < budget;
            if may_start {
                while let Some((Started::Running { opening, .. }, _)) = started.back()
                    && let Some(result) = receive(opening, &of_threads, effort)
                {
                    search.go_on_from(result);
                }
                let next = search.next_round(started.len(), effort);
                outcome = next.as_ref().map(|_| ()).map_err(|&stopped| stopped);
                if let Ok(Some(round)) = next {
                    let work = round.work();
                    promised += work;
                    started.push_back(match threads {
                        1 => (Started::Waiting(round), work),
                        _ => (
                            start(scope, round, effort.rng.next_u64(), &of_threads),
                            work,
                        ),
                    });
                    continue;
                }
            }
            let Some((oldest, work)) = started.pop_front() else {
                return outcome;
            };
            promised -= work;
            let round = finish(oldest, search, &of_threads, effort);
            search.take_back(round);
            outcome = effort.control.check();
        }
        Ok(())
    })
}

struct StopOnDrop<'a>(&'a Control);

impl Drop for StopOnDrop<'_> {
    fn drop(&mut self) {
        self.0.stop();
    }
}

/// If the system refuses a thread, the round waits for the calling one.
fn start<'scope, R: Round + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    round: R,
    seed: u64,
    control: &'scope Control,
) -> Started<'scope, R> {
    let (give, take) = mpsc::channel::<R>();
    let ((tell_opening, opening), (tell, news)) = (mpsc::channel(), mpsc::channel());
    let work = move || {
        let mut round = take.recv().expect("the round follows its thread");
        let mut effort = Effort::new(seed, control);
        // Sending fails once the search is done and nobody listens.
        round.open(&mut |item| drop(tell_opening.send(item)), &mut effort);
        drop(tell_opening);
        round.run(&mut |item| drop(tell.send(item)), &mut effort);
        (round, effort.spent)
    };
    match thread::Builder::new().spawn_scoped(scope, work) {
        Ok(thread) => {
            assert!(give.send(round).is_ok(), "the thread waits for its round");
            Started::Running {
                opening,
                news,
                thread,
            }
        }
        Err(_) => Started::Waiting(round),
    }
}

/// The next item, unless the sender is gone. A stop during the wait is passed on to the threads.
fn receive<T>(items: &Receiver<T>, of_threads: &Control, effort: &Effort) -> Option<T> {
    loop {
        if effort.control.check().is_err() {
            of_threads.stop();
        }
        match items.recv_timeout(POLL_INTERVAL) {
            Err(RecvTimeoutError::Timeout) => {}
            outcome => return outcome.ok(),
        }
    }
}

/// Passes on a round's news until it ends.
fn finish<S: Search>(
    started: Started<S::Round>,
    search: &mut S,
    of_threads: &Control,
    effort: &mut Effort,
) -> S::Round {
    match started {
        Started::Waiting(mut round) => {
            round.open(&mut |item| search.hear(item), effort);
            round.run(&mut |item| search.hear(item), effort);
            round
        }
        Started::Running {
            opening,
            news,
            thread,
        } => {
            for items in [opening, news] {
                while let Some(item) = receive(&items, of_threads, effort) {
                    search.hear(item);
                }
            }
            let (round, work) = thread
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            effort.spent += work;
            round
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::treewidth::heuristic::tests::RUNNING;
    use std::sync::{Arc, Barrier};

    /// Its first rounds can end only if they all run at once.
    struct Counting {
        barrier: Arc<Barrier>,
        threads: usize,
        started: usize,
        opened: usize,
        heard: Vec<usize>,
    }

    /// What an opening adds to the number of its round.
    const OPENING: usize = 1000;

    struct Numbered(usize, Option<Arc<Barrier>>);

    impl Round for Numbered {
        type News = usize;

        fn work(&self) -> u64 {
            10
        }

        fn open(&mut self, tell: &mut dyn FnMut(usize), _: &mut Effort) {
            tell(OPENING + self.0);
        }

        fn run(&mut self, tell: &mut dyn FnMut(usize), effort: &mut Effort) {
            tell(2 * self.0);
            if let Some(barrier) = &self.1 {
                barrier.wait();
            }
            tell(2 * self.0 + 1);
            effort.spent += 10;
        }
    }

    impl Search for Counting {
        type Round = Numbered;

        fn next_round(
            &mut self,
            running: usize,
            _: &mut Effort,
        ) -> Result<Option<Numbered>, Stopped> {
            assert_eq!(running, self.started.min(self.threads - 1));
            assert_eq!(self.opened, self.started, "every earlier opening is known");
            let barrier = (self.started < self.threads).then(|| Arc::clone(&self.barrier));
            self.started += 1;
            Ok(Some(Numbered(self.started - 1, barrier)))
        }

        fn hear(&mut self, news: usize) {
            if news >= OPENING {
                self.opened += 1;
            } else {
                self.heard.push(news);
            }
        }

        fn take_back(&mut self, round: Numbered) {
            assert_eq!(self.heard.last(), Some(&(2 * round.0 + 1)));
        }

        fn is_done(&self) -> bool {
            false
        }
    }

    #[test]
    fn every_thread_has_a_round_and_news_comes_in_the_order_of_the_starts() {
        for threads in [1, 2, 3, 8] {
            let mut search = Counting {
                barrier: Arc::new(Barrier::new(threads)),
                threads,
                started: 0,
                opened: 0,
                heard: Vec::new(),
            };
            let effort = &mut Effort::new(0, &RUNNING);
            assert_eq!(run(&mut search, threads, 200, effort), Ok(()));
            assert_eq!((search.heard, effort.spent), (Vec::from_iter(0..40), 200));
        }
    }
}
