//! Looks for a smaller reason why a hard graph is too wide: the recursion of Tamaki (2023).
//!
//! A graph that a short search does not settle gives way to one of its contractions. A NO there is
//! a NO for the graph, at a far lower price. A YES marks the edge as needed, here and in every
//! further contraction, and its bags seed the search one level up. A search is exhaustive only
//! where every edge is needed.

mod chain;
mod level;

use super::context::Context;
use crate::graph::Graph;
use crate::support::Stopped;
use crate::treewidth::minor::Minor;
use crate::treewidth::search::Answer;
use crate::treewidth::technique::Technique;
use crate::treewidth::tunables::{
    LEVEL_WORK, LEVEL_WORK_DIVISOR, RESEEDED_LEVEL_WORK, RESEEDED_LEVEL_WORK_DIVISOR,
};
use level::{Contracted, Level};
use std::sync::Arc;

/// What settles whether a graph is narrow enough.
pub(super) enum Witness {
    /// A minor that is too wide.
    Obstruction(Minor),
    /// An order of the graph that is narrow enough.
    Order(Vec<u32>),
}

pub(super) struct Recursion {
    width: usize,
    /// Never empty while the question is open.
    levels: Vec<Level>,
    spent: u64,
}

impl Recursion {
    /// `orders` are nearly narrow enough, and would be if the edge `split` were contracted.
    pub fn new(graph: Graph, width: usize, orders: Vec<Vec<u32>>, split: [u32; 2]) -> Self {
        let first = Level::new(Arc::new(Contracted::first(graph, orders, split)), 0);
        Self {
            width,
            levels: vec![first],
            spent: 0,
        }
    }

    pub fn advance(
        &mut self,
        deadline: u64,
        context: &mut Context,
    ) -> Result<Option<Witness>, Stopped> {
        while context.effort.spent < deadline {
            let before = context.effort.spent;
            let answer = self.go_down(context)?;
            self.spent += context.effort.spent - before;
            if answer == Answer::Undecided {
                continue;
            }
            let answered = self.levels.pop().expect("a level has answered").minor;
            let Answer::Yes(order) = answer else {
                return Ok(Some(Witness::Obstruction(answered.from_first.clone())));
            };
            let Some(above) = self.levels.last_mut() else {
                return Ok(Some(Witness::Order(order)));
            };
            above.take_order(&answered, &order);
            above.budget =
                context.turn(RESEEDED_LEVEL_WORK) + self.spent / RESEEDED_LEVEL_WORK_DIVISOR;
            context
                .statistics
                .count(Technique::Pool, u64::from(context.uses(Technique::Pool)));
        }
        Ok(None)
    }

    /// Searches the last level, and adds further ones while they stay undecided. Gives the answer of the last.
    fn go_down(&mut self, context: &mut Context) -> Result<Answer, Stopped> {
        let mut top = self.levels.pop().expect("the question is open");
        let resumed = usize::from(top.search.is_some());
        let budget = context.turn(LEVEL_WORK) + self.spent / LEVEL_WORK_DIVISOR;
        let (mut levels, answer) = if top.minor.needs_every_edge() {
            top.budget = budget;
            let (question, threads) = ((self.width, context.settings), context.free_threads());
            let answer = top.advance(question, &threads, &mut context.effort, || true)?;
            (vec![top], answer)
        } else {
            chain::search(top, self.width, budget, context)?
        };
        let searches = levels.iter_mut().filter_map(|level| level.search.as_mut());
        for (index, search) in searches.enumerate() {
            context.statistics.searches += u64::from(index >= resumed);
            context.count(search);
        }
        self.levels.extend(levels);
        Ok(answer)
    }
}
