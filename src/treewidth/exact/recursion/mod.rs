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
    WORK_BEFORE_CHAIN,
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
        let (question, is_new) = ((self.width, context.settings), top.search.is_none());
        let budget = context.turn(LEVEL_WORK) + self.spent / LEVEL_WORK_DIVISOR;
        let is_last = top.minor.needs_every_edge();
        let (threads, alone) = if is_last {
            top.budget = budget;
            (context.free_threads(), u64::MAX)
        } else {
            (1, context.effort.spent + context.turn(WORK_BEFORE_CHAIN))
        };
        // Most levels that get new seeds answer sooner than a thread starts.
        let mut answer = top.advance(question, threads, &mut context.effort, |effort| {
            effort.spent < alone
        })?;
        let mut levels = vec![top];
        if answer == Answer::Undecided && !is_last {
            (levels, answer) = chain::search(levels.remove(0), self.width, budget, context)?;
        }
        for search in levels.iter_mut().filter_map(|level| level.search.as_mut()) {
            context.statistics.searches += 1;
            context.count(search);
        }
        context.statistics.searches -= u64::from(!is_new);
        self.levels.extend(levels);
        Ok(answer)
    }
}
