//! The exact solver: preprocess, then close the gap between the bounds on the widest piece first.

mod ascent;
pub(super) mod certify;
mod context;
mod dense_minors;
mod from_above;
mod from_both_sides;
mod glue;
mod pieces;
mod recursion;
mod settings;
mod side;
mod simplify;
pub(super) mod small;
mod solver;
mod strategy;
#[cfg(test)]
mod tests;
mod uncontraction;

pub(super) use settings::{Outcome, Settings, State};

use crate::graph::Graph;
use crate::support::Control;

/// Solves a graph, telling `observer` of better bounds. A stop leaves the bounds and the best order.
pub(super) fn run(
    graph: &Graph,
    settings: &Settings,
    control: &Control,
    observer: &mut dyn FnMut(&State),
) -> Outcome {
    let mut solver = solver::Solver::new(graph, settings, control, observer);
    let stopped = solver.run().is_err();
    solver.into_outcome(stopped)
}
