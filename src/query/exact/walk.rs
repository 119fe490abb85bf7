//! For a single tree: depth-first search over true matches, with the priced messages as its bound.
//!
//! A step costs far less than a relaxation. So the walk finds good matches early, and once the gap
//! is small it finishes the node within its budget.

use super::relaxation::Relaxation;
use super::variables::Prices;
use super::volume::Volume;
use crate::query::goal::Goal;
use crate::query::space::NONE;
use crate::support::parallel;

/// A bound, the bound to go on with, and a vertex.
type Choice = (f64, f64, u32);

/// How far a walk may go, and how it is shared.
#[derive(Clone, Copy)]
pub struct Allowance {
    pub steps: u64,
    /// The first slot's choices are dealt out to this many parts, which split the steps evenly and do not hear of each
    /// other's matches. So the result depends on the parts, and not on the threads that run them.
    pub parts: usize,
    pub threads: usize,
}

struct Walk<'a, F> {
    relaxation: &'a Relaxation<'a>,
    prices: &'a Prices,
    goal: Goal,
    goes_on: &'a F,
    /// The channels whose sources are still to be placed after the top.
    order: &'a [usize],
    images: Vec<u32>,
    is_taken: Vec<bool>,
    /// Those of all open levels.
    choices: Vec<Choice>,
    steps_left: u64,
}

/// Searches under the last prices of `volume`. Returns the steps that it took, or `None` if they ran out, or
/// `goes_on` was false, before the node was searched in full.
pub fn walk(
    volume: &Volume,
    goal: &mut Goal,
    allowance: Allowance,
    goes_on: impl Fn() -> bool + Sync,
) -> Option<u64> {
    let (relaxation, prices) = (&volume.relaxation, &volume.prices);
    assert_eq!(relaxation.shape.trees.len(), 1, "the walk places one tree");
    let tree = &relaxation.trees[0];
    let start = |&vertex: &u32| {
        let bound = relaxation.messages.belief(prices, tree.top, vertex)
            + volume.constant
            + relaxation.shape.offset;
        (bound > f64::NEG_INFINITY && bound >= goal.need).then_some((bound, bound, vertex))
    };
    let mut starts = Vec::from_iter(relaxation.candidates[tree.top].iter().filter_map(start));
    sort_best_first(&mut starts);
    let parts = allowance.parts.min(starts.len()).max(1);
    let steps = allowance.steps / parts as u64;
    let mut outcomes = vec![(goal.clone(), None); parts];
    parallel::share(allowance.threads, &mut outcomes, |part, (goal, taken)| {
        let mut walk = Walk {
            relaxation,
            prices,
            order: &tree.channels,
            images: vec![NONE; relaxation.shape.len()],
            is_taken: vec![false; relaxation.space.len()],
            choices: Vec::from_iter(starts.iter().copied().skip(part).step_by(parts)),
            steps_left: steps,
            goal: goal.clone(),
            goes_on: &goes_on,
        };
        *taken = walk
            .try_choices(tree.top, 0, 0)
            .map(|()| steps - walk.steps_left);
        debug_assert!(
            taken.is_none() || !walk.is_taken.contains(&true),
            "a finished walk has freed every vertex"
        );
        *goal = walk.goal;
    });
    for (found, _) in &outcomes {
        goal.absorb(found);
    }
    outcomes.iter().map(|outcome| outcome.1).sum()
}

fn sort_best_first(choices: &mut [Choice]) {
    choices.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
}

impl<F: Fn() -> bool> Walk<'_, F> {
    /// Puts `slot` on each of the choices from `first` on, best first. The depth is at most the shape's size.
    fn try_choices(&mut self, slot: usize, first: usize, level: usize) -> Option<()> {
        sort_best_first(&mut self.choices[first..]);
        for position in first..self.choices.len() {
            let (bound, onward, vertex) = self.choices[position];
            if bound < self.goal.need {
                break;
            }
            self.images[slot] = vertex;
            self.is_taken[vertex as usize] = true;
            self.extend(level, onward)?;
            self.is_taken[vertex as usize] = false;
        }
        self.choices.truncate(first);
        Some(())
    }

    fn extend(&mut self, level: usize, bound: f64) -> Option<()> {
        let Relaxation {
            shape,
            space,
            messages,
            ..
        } = self.relaxation;
        let Some(&index) = self.order.get(level) else {
            self.goal.offer(shape, space, &self.images);
            self.steps_left = self.steps_left.checked_sub(4 * shape.len() as u64)?;
            return Some(());
        };
        (self.goes_on)().then_some(())?;
        let channel = &messages.channels[index];
        let from = self.images[channel.target];
        let (arcs, first) = (space.arcs_by(channel.way, from), self.choices.len());
        self.steps_left = self.steps_left.checked_sub(arcs.len() as u64 + 4)?;
        let rest = bound - channel.messages[from as usize].best;
        for arc in arcs {
            let (offer, base) = (
                &channel.offers[arc.to as usize],
                rest + self.prices.edges()[arc.edge as usize],
            );
            let bound = base + offer.toward(from);
            if bound >= self.goal.need
                && bound > f64::NEG_INFINITY
                && !self.is_taken[arc.to as usize]
            {
                self.choices.push((bound, base + offer.value, arc.to));
            }
        }
        self.try_choices(channel.source, first, level + 1)
    }
}
