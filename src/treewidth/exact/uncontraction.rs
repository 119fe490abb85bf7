//! Raises the lower bound by undoing contractions, after Tamaki's contraction-recursive algorithm (2023).
//!
//! The graph is contracted to one bag, and the contractions are undone one by one. A minor on the way
//! that is wider than the lower bound raises it. One that is not hands its decomposition on as seeds,
//! which the next minor mostly needs to repair only around the vertex that was split.

use super::context::{Context, lifts};
use super::pieces::Improvement;
use super::recursion::{Recursion, Witness};
use crate::graph::Graph;
use crate::support::Stopped;
use crate::treewidth::contraction;
use crate::treewidth::elimination::Elimination;
use crate::treewidth::minor::{LowerBound, Minor};
use crate::treewidth::search::{Answer, MAX_SYMMETRIC_VERTICES, Search};
use crate::treewidth::symmetry::Group;
use crate::treewidth::technique::Technique;
use crate::treewidth::tunables::{
    BY_SIZE_SHARE, RECURSION_AFTER, RECURSION_SHARE, RECURSION_SIZE_FACTOR,
};

/// A minor that the order from below does not settle.
struct OpenMinor {
    width: usize,
    minor: Minor,
    graph: Graph,
    lifts: [Vec<u32>; 3],
    split: [u32; 2],
    /// Nothing, while it is on loan.
    search: Option<Search>,
    /// What it found on its last loan.
    answer: Answer,
    recursion: Option<Recursion>,
    by_size: Option<Search>,
    /// The work of `search`, and of the recursion or the search by size.
    searched: u64,
    helped: u64,
}

/// The long search on the open minor, which another thread advances while the recursion goes on.
pub(super) struct Loan {
    search: Search,
    pub due_work: u64,
    work: u64,
    answer: Answer,
}

impl Loan {
    pub fn advance(&mut self, context: &mut Context) -> Result<(), Stopped> {
        if self.due_work > 0 {
            let before = context.effort.spent;
            self.answer = context.advance(&mut self.search, before + self.due_work)?;
            self.work = context.effort.spent - before;
        }
        Ok(())
    }
}

pub(super) struct Uncontraction {
    /// The contractions that make the current minor.
    merges: Vec<(u32, u32)>,
    /// The best order of the current minor, in the graph's vertices.
    order: Vec<u32>,
    /// How many contractions the next step tries to undo.
    stride: usize,
    open: Option<OpenMinor>,
}

impl Uncontraction {
    /// For a connected graph.
    pub fn new(graph: &Graph, low: usize, context: &mut Context) -> Result<Self, Stopped> {
        let mut merges = contraction::chain(graph, &mut context.effort)?.merges;
        merges.truncate(graph.vertex_count().saturating_sub(low + 1));
        let order = Minor::contraction(graph.vertex_count(), &merges).kept;
        Ok(Self {
            merges,
            order,
            stride: 1,
            open: None,
        })
    }

    pub fn is_finished(&self) -> bool {
        self.merges.is_empty()
    }

    /// Whether the recursion has joined the search on the current minor.
    pub fn recurses(&self) -> bool {
        self.open
            .as_ref()
            .is_some_and(|open| open.recursion.is_some())
    }

    /// Whether the last loan has settled the open minor.
    pub fn has_answer(&self) -> bool {
        self.open
            .as_ref()
            .is_some_and(|open| open.answer != Answer::Undecided)
    }

    /// Nothing, unless the recursion has joined the search.
    pub fn lend(&mut self, context: &Context) -> Option<Loan> {
        let is_wanted = self.recurses() && !self.has_answer();
        let open = self.open.as_mut().filter(|_| is_wanted)?;
        let earned = context.turn(RECURSION_AFTER) + open.helped / RECURSION_SHARE;
        Some(Loan {
            search: open.search.take().expect("the last loan has ended"),
            due_work: earned.saturating_sub(open.searched),
            work: 0,
            answer: Answer::Undecided,
        })
    }

    /// The minor of the loan may have been settled since, and then the open one has a search of its own.
    pub fn take_back(&mut self, loan: Loan) {
        if let Some(open) = self.open.as_mut().filter(|open| open.search.is_none()) {
            (open.search, open.answer) = (Some(loan.search), loan.answer);
            open.searched += loan.work;
        }
    }

    /// Works until a bound improves or the work passes `deadline`.
    pub fn advance(
        &mut self,
        graph: &Graph,
        low: usize,
        deadline: u64,
        context: &mut Context,
    ) -> Result<Option<Improvement>, Stopped> {
        // Another search may have raised the bound past the width of the open one.
        if let Some(open) = self.open.take_if(|open| open.width < low) {
            self.order = open.minor.lift(&open.lifts[0]);
        }
        while context.effort.spent < deadline {
            if let Some(open) = &mut self.open {
                let Some(witness) = open.advance(deadline, context)? else {
                    break;
                };
                let minor = std::mem::take(&mut open.minor);
                self.open = None;
                match witness {
                    Witness::Order(order) => self.order = minor.lift(&order),
                    Witness::Obstruction(inner) => {
                        return Ok(Some(Improvement::Lower(LowerBound {
                            width: low + 1,
                            minor: minor.then(&inner),
                        })));
                    }
                }
            }
            if self.is_finished() {
                return Ok(Some(Improvement::Upper(self.order.clone())));
            }
            self.undo(graph, low, context)?;
        }
        Ok(None)
    }

    /// Undoes a stride of contractions if a plain change to the order is enough. Otherwise the
    /// stride shrinks, and a single step that fails starts a search.
    fn undo(&mut self, whole: &Graph, low: usize, context: &mut Context) -> Result<(), Stopped> {
        let (remaining, undone) = self
            .merges
            .split_at(self.merges.len().saturating_sub(self.stride));
        let minor = Minor::contraction(whole.vertex_count(), remaining);
        let graph = minor.apply(whole);
        context
            .effort
            .spend(30 * whole.edge_count() + 60 * graph.edge_count())?;
        let local = |vertex: u32| minor.kept.partition_point(|&other| other < vertex) as u32;
        let undone: Vec<(u32, u32)> = undone
            .iter()
            .map(|&(vertex, target)| (local(vertex), local(target)))
            .collect();
        let lifts = lifts(
            &Vec::from_iter(self.order.iter().map(|&other| local(other))),
            &undone,
        );
        let narrow = lifts
            .iter()
            .find(|order| Elimination::new(&graph, order).width <= low);
        if narrow.is_none() && undone.len() > 1 {
            self.stride = undone.len().div_ceil(4);
            return Ok(());
        }
        self.merges.truncate(remaining.len());
        self.order = minor.lift(narrow.unwrap_or(&lifts[0]));
        if narrow.is_some() {
            self.stride = 2 * undone.len();
            return Ok(());
        }
        let split: [u32; 2] = undone[0].into();
        let search = context.start(&graph, low, &split, &lifts);
        self.open = Some(OpenMinor {
            width: low,
            minor,
            graph,
            lifts,
            split,
            search: Some(search),
            answer: Answer::Undecided,
            recursion: None,
            searched: 0,
            helped: 0,
            by_size: None,
        });
        Ok(())
    }
}

impl OpenMinor {
    /// A long search alternates with the recursion if the minor has vertices to spare, else with a search by size.
    fn advance(
        &mut self,
        deadline: u64,
        context: &mut Context,
    ) -> Result<Option<Witness>, Stopped> {
        if self.answer != Answer::Undecided {
            return Ok(self.witness(self.answer.clone()));
        }
        let (before, size) = (context.effort.spent, self.graph.vertex_count());
        let recurses = size > RECURSION_SIZE_FACTOR * self.width;
        let share = if recurses {
            RECURSION_SHARE * u64::from(context.uses(Technique::Recursion))
        } else {
            let has_given_up = self.by_size.as_ref().is_some_and(Search::has_given_up);
            BY_SIZE_SHARE
                * u64::from(
                    context.uses(Technique::Ascent)
                        && size <= MAX_SYMMETRIC_VERTICES
                        && !has_given_up,
                )
        };
        let is_due =
            self.helped >= share * self.searched.saturating_sub(context.turn(RECURSION_AFTER));
        if let Some(search) = &mut self.search
            && is_due
        {
            let answer = context.advance(search, deadline)?;
            self.searched += context.effort.spent - before;
            return Ok(self.witness(answer));
        }
        let witness = if recurses {
            let recursion = self.recursion.get_or_insert_with(|| {
                context.statistics.count(Technique::Recursion, 1);
                Recursion::new(
                    self.graph.clone(),
                    self.width,
                    self.lifts.to_vec(),
                    self.split,
                )
            });
            recursion.advance(deadline, context)?
        } else {
            let start = || {
                Search::by_orbits(
                    &self.graph,
                    &Group::trivial(size),
                    self.width,
                    context.settings.threads,
                )
            };
            let answer = context.advance(self.by_size.get_or_insert_with(start), deadline)?;
            context
                .statistics
                .count(Technique::Ascent, u64::from(answer != Answer::Undecided));
            self.witness(answer)
        };
        self.helped += context.effort.spent - before;
        Ok(witness)
    }

    fn witness(&self, answer: Answer) -> Option<Witness> {
        match answer {
            Answer::Yes(order) => Some(Witness::Order(order)),
            Answer::No => Some(Witness::Obstruction(Minor::whole(&self.graph))),
            Answer::Undecided => None,
        }
    }
}
