//! The exact solver: preprocess, then close the gap between the bounds on the widest piece first.

pub mod certify;
mod context;
mod glue;
mod ladder;
mod pieces;
mod simplify;
#[cfg(test)]
mod tests;

use super::effort::Effort;
use super::enumerate;
use super::heuristic::quick_order;
use super::minor::{LowerBound, Minor};
use super::search::Answer;
use super::technique::{Statistics, Technique, Techniques};
use crate::graph::bitset::MAX_BITS;
use crate::graph::{Decomposition, Graph};
use crate::support::{Control, Stopped};
use context::Context;
use ladder::{Ladder, Progress};
use pieces::{Piece, Pieces};

/// The counted work that each side gets before the other has its turn.
const TURN: u64 = 2_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Algorithm {
    /// Closed blocks, on the graph from above and on its contractions from below.
    #[default]
    Auto,
    /// Closed blocks on the graph, for each width from the lower bound up.
    Closed,
    /// The paper's ptds and ptdurs, for each width from the lower bound up.
    Enumerate,
}

#[derive(Clone, Debug)]
pub struct Options {
    pub algorithm: Algorithm,
    pub techniques: Techniques,
    pub seed: u64,
    pub threads: usize,
    /// Counted work after which the search gives up: about a nanosecond a unit.
    pub budget: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::Auto,
            techniques: Techniques::default(),
            seed: 0,
            threads: 1,
            budget: u64::MAX,
        }
    }
}

/// Bounds on the treewidth, as they improve.
pub struct Bounds<'a> {
    pub lower: usize,
    pub upper: usize,
    /// Builds an elimination order of width `upper`.
    pub order: &'a dyn Fn() -> Vec<u32>,
}

pub struct Solution {
    /// Less than `upper` only if the budget ran out or a piece is larger than `MAX_BITS`.
    pub lower: usize,
    pub upper: usize,
    pub order: Vec<u32>,
    /// A minor whose treewidth is `lower`.
    pub forcing_minor: Minor,
}

struct Solver<'a> {
    context: Context<'a>,
    pieces: Pieces,
    observer: &'a mut dyn FnMut(&Bounds),
}

/// Solves a graph, telling `observer` of better bounds. `statistics` are filled even when stopped.
pub fn solve(
    graph: &Graph,
    options: &Options,
    control: &Control,
    statistics: &mut Statistics,
    observer: &mut dyn FnMut(&Bounds),
) -> Result<Solution, Stopped> {
    let greedy = options.techniques.has(Technique::GreedyBound);
    let first_order =
        if greedy { quick_order(graph, options.seed, control)?.1 } else { graph.vertices().collect() };
    let (pieces, whole) = Pieces::new(graph, first_order);
    let context =
        Context { options, effort: Effort::new(options.seed, control), statistics: Statistics::default() };
    let mut solver = Solver { context, pieces, observer };
    let outcome = solver.run(whole);
    let Solver { context, pieces, .. } = solver;
    *statistics = context.statistics;
    outcome?;
    Ok(Solution {
        lower: pieces.low,
        upper: pieces.high(None),
        order: pieces.order(None),
        forcing_minor: pieces.forcing_minor(),
    })
}

impl Solver<'_> {
    fn run(&mut self, whole: Piece) -> Result<(), Stopped> {
        self.report(&whole);
        self.simplify(whole)?;
        self.pieces.open.sort_by_key(|piece| (piece.width, std::cmp::Reverse(piece.graph.vertex_count())));
        let mut too_hard = Vec::new();
        while let Some(mut piece) = self.pieces.open.pop() {
            if piece.simplified_at != Some(self.pieces.low) || piece.width <= self.pieces.low {
                self.simplify(piece)?;
                continue;
            }
            self.report(&piece);
            let largest = &mut self.context.statistics.largest_piece;
            *largest = piece.graph.vertex_count().max(*largest);
            if piece.graph.vertex_count() <= MAX_BITS {
                match self.context.options.algorithm {
                    Algorithm::Auto => self.close_from_both_sides(&mut piece)?,
                    Algorithm::Closed | Algorithm::Enumerate => self.ascend(&mut piece)?,
                }
            }
            if piece.width > self.pieces.low {
                too_hard.push(piece);
                break;
            }
            self.pieces.finish(piece);
        }
        self.pieces.open.extend(too_hard);
        Ok(())
    }

    fn report(&mut self, current: &Piece) {
        let (lower, upper) = (self.pieces.low, self.pieces.high(Some(current)));
        (self.observer)(&Bounds { lower, upper, order: &|| self.pieces.order(Some(current)) });
    }

    fn record(&mut self, piece: &mut Piece, progress: Progress) {
        match progress {
            Progress::Lower(bound) => self.pieces.raise(piece, bound),
            Progress::Upper(order) => piece.offer(order),
        }
        self.report(piece);
    }

    /// Tries each width in turn.
    fn ascend(&mut self, piece: &mut Piece) -> Result<(), Stopped> {
        while self.pieces.low < piece.width {
            let (width, context) = (self.pieces.low, &mut self.context);
            let answer = if context.options.algorithm == Algorithm::Enumerate {
                let order = enumerate::decide(
                    &piece.graph,
                    width,
                    context.options.techniques,
                    &mut context.statistics,
                    &mut context.effort,
                )?;
                order.map_or(Answer::No, Answer::Yes)
            } else {
                let mut search = context.start(&piece.graph, width, &[], &[]);
                context.advance(&mut search, context.options.budget)?
            };
            let Some(progress) = Progress::from_answer(answer, &piece.graph, width) else { break };
            self.record(piece, progress);
        }
        Ok(())
    }

    fn close_from_both_sides(&mut self, piece: &mut Piece) -> Result<(), Stopped> {
        let mut ladder = Ladder::new(&piece.graph, self.pieces.low, &mut self.context)?;
        let mut descent = None;
        while self.pieces.low < piece.width && self.context.effort.spent < self.context.options.budget {
            let deadline = self.context.effort.spent + TURN;
            if self.context.uses(Technique::Ladder)
                && let Some(progress) =
                    ladder.climb(&piece.graph, self.pieces.low, deadline, &mut self.context)?
            {
                self.context.statistics.count(Technique::Ladder, 1);
                self.record(piece, progress);
                continue;
            }
            let search = descent.get_or_insert_with(|| {
                let pool = Decomposition::from_order(&piece.graph, &piece.order).bags;
                self.context.start(&piece.graph, piece.width - 1, &[], &pool)
            });
            let answer = self.context.advance(search, self.context.effort.spent + TURN)?;
            if let Some(progress) = Progress::from_answer(answer, &piece.graph, piece.width - 1) {
                descent = None;
                self.record(piece, progress);
            }
        }
        Ok(())
    }
}

impl Progress {
    /// What an answer for the whole of `graph` at `width` shows.
    fn from_answer(answer: Answer, graph: &Graph, width: usize) -> Option<Self> {
        match answer {
            Answer::Yes(order) => Some(Self::Upper(order)),
            Answer::No => Some(Self::Lower(LowerBound {
                width: width + 1,
                minor: Minor::contraction(graph.vertex_count(), &[]),
            })),
            Answer::Undecided => None,
        }
    }
}
