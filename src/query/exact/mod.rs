//! `auto`: branch and bound on a Lagrangian relaxation. It proves its answer.
//!
//! Threads work in rounds of counted work, and trade matches and nodes only between rounds. So the
//! answer does not depend on their timing.

mod assignment;
mod branch;
mod cuts;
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
use super::{Counts, Run};
use crate::support::{Stopped, parallel};
use node::Node;
use screen::Screen;
use worker::{Effort, Worker};

/// Some milliseconds, which dwarfs the cost of starting a thread.
const WORK_PER_ROUND: u64 = 2_000_000;

/// Where bounds say little, as without weights, plain search beats branching. So after this much work,
/// and whenever the work has doubled, a walk over the whole space gets half as much.
const FIRST_LONG_WALK: u64 = 20_000_000;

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

fn search_shape(effort: Effort, shape: &Shape, goal: &mut Goal, run: &mut Run) -> Result<(), Stopped> {
    run.counts.shapes += 1;
    let mut stacks = vec![vec![Node::root(shape)]];
    let (mut work, mut next_walk) = (0, FIRST_LONG_WALK);
    while !stacks.is_empty() {
        share_out(&mut stacks, run.options.threads);
        let control = run.control;
        let hire = |stack| Worker {
            shape,
            control,
            effort,
            goal: goal.clone(),
            stack,
            counts: Counts::default(),
            work: 0,
        };
        let mut workers: Vec<_> = stacks.drain(..).map(hire).map(|worker| (worker, Ok(()))).collect();
        parallel::on_each(&mut workers, |(worker, outcome)| *outcome = worker.run(WORK_PER_ROUND));
        work += workers[0].0.work;
        if work >= next_walk && shape.trees.len() == 1 && shape.len() > 1 {
            next_walk = 2 * work;
            if workers[0].0.walk_from_scratch(work / 2) {
                workers.iter_mut().for_each(|(worker, _)| worker.stack.clear());
            }
        }
        for (worker, _) in &mut workers {
            if goal.absorb(&worker.goal) {
                goal.best.iter().for_each(&mut *run.improved);
            }
            run.counts.nodes += worker.counts.nodes;
            run.counts.relaxations += worker.counts.relaxations;
            run.counts.walk_steps += worker.counts.walk_steps;
            stacks.extend((!worker.stack.is_empty()).then(|| std::mem::take(&mut worker.stack)));
        }
        workers.iter().try_for_each(|worker| worker.1)?;
        let best = goal.best.as_ref().map_or("none".to_owned(), |found| found.score.to_string());
        control.set_status(format!(
            "best {best}, {} shapes, {} branchings",
            run.counts.shapes, run.counts.nodes
        ));
    }
    Ok(())
}

/// Gives each idle thread the oldest, and so the largest, node of the longest stack.
fn share_out(stacks: &mut Vec<Vec<Node>>, threads: usize) {
    while stacks.len() < threads
        && let Some(longest) =
            stacks.iter_mut().filter(|stack| stack.len() > 1).max_by_key(|stack| stack.len())
    {
        let node = longest.remove(0);
        stacks.push(vec![node]);
    }
}
