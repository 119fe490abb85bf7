//! The state of a run, and its main loop.
//!
//! Whenever a step returns, stopped or not, every piece is finished or open in `pieces`.

use super::context::Context;
use super::pieces::{Piece, Pieces};
use super::{Outcome, Settings, State};
use crate::graph::Graph;
use crate::graph::bitset::MAX_BITS;
use crate::support::{Control, Stopped};
use crate::treewidth::heuristic::{quick_elimination, quick_order};
use crate::treewidth::technique::Technique;

pub(super) struct Solver<'a> {
    pub input: &'a Graph,
    pub context: Context<'a>,
    pub pieces: Pieces,
    observer: &'a mut dyn FnMut(&State),
    /// The bounds that the observer knows.
    reported: Option<(usize, usize)>,
}

impl<'a> Solver<'a> {
    pub fn new(
        graph: &'a Graph,
        settings: &'a Settings,
        control: &'a Control,
        observer: &'a mut dyn FnMut(&State),
    ) -> Self {
        Self {
            input: graph,
            context: Context::new(settings, settings.seed, control),
            pieces: Pieces::new(graph, settings.at_most.unwrap_or(0)),
            observer,
            reported: None,
        }
    }

    pub fn run(&mut self) -> Result<(), Stopped> {
        let mut whole = Piece::whole(self.input);
        self.report(Some(&whole), "one bag");
        // A large graph is reduced first.
        let greedy = if whole.is_large() {
            Ok(())
        } else {
            self.offer_greedy_order(&mut whole)
        };
        self.report(Some(&whole), "greedy order");
        self.pieces.keep_open(whole);
        greedy?;
        while !self.is_refuted()
            && let Some(mut piece) = self.pieces.take_widest()
        {
            if piece.simplified_at != Some(self.pieces.target) || piece.width <= self.pieces.target
            {
                self.simplify(piece)?;
                continue;
            }
            self.report(Some(&piece), "preprocessing");
            let largest = &mut self.context.statistics.largest_piece;
            *largest = piece.graph.vertex_count().max(*largest);
            let searched = match piece.graph.vertex_count() {
                ..=MAX_BITS => self.close_gap(&mut piece),
                _ => Ok(()),
            };
            if piece.width > self.pieces.target {
                self.pieces.keep_open(piece);
                return searched;
            }
            self.pieces.finish(piece);
        }
        Ok(())
    }

    /// The cheapest greedy order, for a large piece that has none.
    pub fn offer_first_order(&mut self, piece: &mut Piece) -> Result<(), Stopped> {
        if self.is_open(piece) && self.context.uses(Technique::GreedyBound) {
            let effort = &mut self.context.effort;
            piece.offer(
                quick_elimination(
                    &piece.graph,
                    |_| true,
                    effort.rng.next_u64(),
                    effort.control,
                )?
                .order,
            );
            self.report(Some(piece), "greedy order");
        }
        Ok(())
    }

    pub fn offer_greedy_order(&mut self, piece: &mut Piece) -> Result<(), Stopped> {
        piece.is_greedy = true;
        if piece.width > self.pieces.target && self.context.uses(Technique::GreedyBound) {
            self.context.statistics.count(Technique::GreedyBound, 1);
            let effort = &mut self.context.effort;
            piece.offer(quick_order(&piece.graph, effort.rng.next_u64(), effort.control)?.1);
        }
        Ok(())
    }

    /// Whether the treewidth is known to exceed the one width that was asked about.
    pub fn is_refuted(&self) -> bool {
        let asked = self.context.settings.at_most;
        asked.is_some_and(|width| self.pieces.lower > width)
    }

    /// Whether a search on the piece is still of use.
    pub fn is_open(&self, piece: &Piece) -> bool {
        self.pieces.target < piece.width && !self.is_refuted()
    }

    /// Tells the observer of better bounds. `current` is the one piece that `pieces` lacks.
    pub fn report(&mut self, current: Option<&Piece>, technique: &'static str) {
        let (lower, upper) = (self.pieces.lower, self.pieces.upper(current));
        debug_assert!(lower <= upper);
        if self.reported.replace((lower, upper)) != Some((lower, upper)) {
            (self.observer)(&State {
                lower,
                upper,
                technique,
                order: &|| self.pieces.order(current),
            });
        }
    }

    pub fn into_outcome(mut self, stopped: bool) -> Outcome {
        self.report(None, "preprocessing");
        Outcome {
            lower: self.pieces.lower,
            upper: self.pieces.upper(None),
            order: self.pieces.order(None),
            forcing_minor: self.pieces.forcing_minor(),
            statistics: self.context.statistics,
            stopped,
        }
    }
}
