//! The way down from a level that stays undecided: ever further contractions, of which only the *stops* are searched.
//!
//! A YES is cheap to carry up and an undecided search is dear, so the strides between the stops grow. No contraction
//! depends on the searches before it. So threads search the next stops ahead of time, and what lies below the first
//! answer is thrown away, uncounted.

use super::level::{Contracted, Level};
use crate::support::{Stopped, parallel};
use crate::treewidth::effort::Effort;
use crate::treewidth::exact::context::Context;
use crate::treewidth::search::Answer;
use crate::treewidth::tunables::{LONGEST_STRIDE, STOPS_PER_CHAIN};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

const UNPOISONED: &str = "no search panics";

/// The contractions that were needed so far. The first is the level at the top.
struct Chain(Vec<Arc<Contracted>>);

/// How many contractions lie between the top and a stop.
fn depth_of(stop: usize) -> usize {
    (1..=stop).map(|stride| stride.min(LONGEST_STRIDE)).sum()
}

impl Chain {
    /// The depth of a stop below the top, unless the chain ends at an earlier one.
    fn reach(&mut self, stop: usize) -> Option<usize> {
        while self.0.len() <= depth_of(stop)
            && let Some(next) = self.0.last()?.contract()
        {
            self.0.push(Arc::new(next));
        }
        Some(depth_of(stop).min(self.0.len() - 1)).filter(|&depth| depth > depth_of(stop - 1))
    }
}

/// Searches `top` and the stops below it, each with `budget`, up to the first that answers. Gives the levels
/// from `top` to that one, and its answer.
pub(super) fn search(
    top: Level,
    width: usize,
    budget: u64,
    context: &mut Context,
) -> Result<(Vec<Level>, Answer), Stopped> {
    let (question, control) = ((width, context.settings), context.effort.control);
    let chain = Mutex::new(Chain(vec![Arc::clone(&top.minor)]));
    let top = Mutex::new(Some(top));
    let level_at = |stop: usize| {
        if stop == 0 {
            return Some((0, top.lock().expect(UNPOISONED).take()?));
        }
        let mut chain = chain.lock().expect(UNPOISONED);
        let depth = chain.reach(stop)?;
        Some((depth, Level::new(Arc::clone(&chain.0[depth]), budget)))
    };
    let last_stop = AtomicUsize::new(usize::MAX);
    let (threads, searching) = (context.free_threads(), AtomicUsize::new(0));
    let mut by_thread = Vec::from_iter((0..threads()).map(|_| Vec::new()));
    let stops = STOPS_PER_CHAIN * context.settings.threads;
    parallel::for_each(&mut by_thread, stops, |done, stop| {
        let is_wanted = || stop < last_stop.load(Relaxed);
        let Some((depth, mut level)) = is_wanted().then(|| level_at(stop)).flatten() else {
            last_stop.fetch_min(stop, Relaxed);
            return control.check();
        };
        let effort = &mut Effort::new(0, control);
        searching.fetch_add(1, Relaxed);
        // The threads that have no stop left help the searches that remain.
        let share = || (threads() / searching.load(Relaxed)).max(1);
        let answer = level.advance(question, &share, effort, is_wanted)?;
        searching.fetch_sub(1, Relaxed);
        if answer != Answer::Undecided {
            last_stop.fetch_min(stop, Relaxed);
        }
        done.push((stop, depth, level, answer, effort.spent));
        Ok(())
    })?;
    let mut searched = Vec::from_iter(by_thread.into_iter().flatten());
    searched.retain(|entry| entry.0 <= last_stop.load(Relaxed));
    searched.sort_by_key(|entry| entry.0);
    assert!((0..).zip(&searched).all(|(stop, entry)| entry.0 == stop));

    let Chain(minors) = chain.into_inner().expect(UNPOISONED);
    let (mut levels, mut last_answer) = (Vec::new(), Answer::Undecided);
    for (_, depth, level, answer, work) in searched {
        let skipped = minors[levels.len()..depth].iter();
        levels.extend(skipped.map(|minor| Level::new(Arc::clone(minor), 0)));
        levels.push(level);
        context.effort.spent += work;
        last_answer = answer;
    }
    context.effort.spent += levels[1..]
        .iter()
        .map(|level| level.minor.work())
        .sum::<u64>();
    Ok((levels, last_answer))
}
