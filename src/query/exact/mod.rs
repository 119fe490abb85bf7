//! `auto`: branch and bound on a Lagrangian relaxation. It proves its answer.

mod assignment;
mod branch;
mod cuts;
mod explore;
mod fixing;
mod greedy;
mod kruskal;
mod messages;
mod node;
mod relaxation;
mod screen;
mod singles;
#[cfg(test)]
mod tests;
mod variables;
mod volume;
mod walk;
mod worker;

use super::edits::{self, Isolated};
use super::goal::Goal;
use super::instance::Instance;
use super::shape::Shape;
use super::Run;
use crate::support::Stopped;
use explore::{Until, explore};
use node::Node;
use screen::Screen;
use worker::Effort;

/// The first and the last aspiration lie this part of the way from the bound to the best match.
const FIRST_GAP: f64 = 0.25;
const LAST_GAP: f64 = 0.7;
const GAP_GROWTH: f64 = 1.5;

pub(super) fn search(instance: &Instance, goal: &mut Goal, run: &mut Run) -> Result<(), Stopped> {
    search_with(Effort::USUAL, instance, goal, run)
}

fn search_with(effort: Effort, instance: &Instance, goal: &mut Goal, run: &mut Run) -> Result<(), Stopped> {
    let has_edits = instance.rules.insertions.limit + instance.rules.deletions.limit > 0;
    let mut screen = has_edits.then(|| Screen::new(instance));
    edits::for_each_shape(instance, Isolated::Optional, &mut |shape| {
        run.control.check()?;
        let is_admitted = screen.as_mut().is_none_or(|screen| screen.admits(&shape, goal.need));
        if is_admitted { search_shape(effort, &shape, goal, run) } else { Ok(()) }
    })
}

/// A depth-first search with a poor match in hand is slow to leave a poor part of its tree, whereas one
/// that asks for too much soon fails. So once the root has branched, the search first aspires to scores
/// near the bound, and asks for less each time that it fails.
fn search_shape(effort: Effort, shape: &Shape, goal: &mut Goal, run: &mut Run) -> Result<(), Stopped> {
    run.counts.shapes += 1;
    let mut explore = |nodes, until, goal: &mut Goal| explore(nodes, until, effort, shape, goal, run);
    let open = explore(vec![Node::root(shape)], Until::BranchedWithMatch, goal)?;
    let bound = open.iter().map(|node| node.bound).fold(goal.need, f64::max);
    // Aspirations within one step of the scores' grid would repeat a search.
    let mut gap = (FIRST_GAP * (bound - goal.need)).max(2.0 * shape.instance.step.unwrap_or(0.0));
    while gap > 0.0 && gap < LAST_GAP * (bound - goal.improving) {
        goal.need = bound - gap;
        let outcome = explore(open.clone(), Until::Finished, goal);
        let is_reached = std::mem::replace(&mut goal.need, goal.improving) == goal.improving;
        if outcome.map(|_| is_reached)? {
            return Ok(());
        }
        gap *= GAP_GROWTH;
    }
    explore(open, Until::Finished, goal).map(drop)
}
