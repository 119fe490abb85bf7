//! Preprocessing: bounds, reduction rules, components and safe separators, until none applies.

use super::glue;
use super::pieces::Piece;
use super::solver::Solver;
use crate::graph::{Decomposition, Graph};
use crate::support::Stopped;
use crate::support::permutation::inverse;
use crate::treewidth::effort::Effort;
use crate::treewidth::minor::{LowerBound, Minor};
use crate::treewidth::reduce::{Rule, reduce};
use crate::treewidth::technique::Technique;
use crate::treewidth::{contraction, separators};

impl Solver<'_> {
    /// Replaces a piece by open pieces that no preprocessing changes, and finished bags.
    pub(super) fn simplify(&mut self, piece: Piece) -> Result<(), Stopped> {
        self.pieces.pending.push(piece);
        let mut outcome = Ok(());
        while let Some(mut piece) = self.pieces.pending.pop() {
            if outcome.is_ok() && !self.is_refuted() {
                match self.replace(&mut piece) {
                    Ok(true) => continue,
                    Ok(false) => piece.simplified_at = Some(self.pieces.target),
                    Err(stopped) => outcome = Err(stopped),
                }
            }
            if piece.width <= self.pieces.target {
                self.pieces.finish(piece);
            } else {
                self.pieces.keep_open(piece);
            }
        }
        outcome
    }

    /// Whether finished bags and pending pieces have taken the place of `piece`. A stop comes before they do.
    fn replace(&mut self, piece: &mut Piece) -> Result<bool, Stopped> {
        if piece.is_large() && piece.has_one_bag() {
            // The rules may leave far less to order and to contract.
            if piece.graph.vertex_count() == self.input.vertex_count() {
                self.raise_by_contraction(piece, contraction::bound_of_part)?;
                if self.is_open(piece) && self.apply_rules(piece)? {
                    return Ok(true);
                }
            }
            self.offer_first_order(piece)?;
        }
        self.raise_by_contraction(piece, |graph, effort| {
            Ok(contraction::chain(graph, effort)?.bound)
        })?;
        if !self.is_open(piece) {
            return Ok(false);
        }
        if self.apply_rules(piece)? || self.split_components(piece) {
            return Ok(true);
        }
        if !piece.is_greedy {
            self.offer_greedy_order(piece)?;
            self.report(Some(piece), "greedy order");
        }
        Ok(self.is_open(piece) && self.split_at_separators(piece)?)
    }

    fn raise_by_contraction(
        &mut self,
        piece: &Piece,
        find: fn(&Graph, &mut Effort) -> Result<LowerBound, Stopped>,
    ) -> Result<(), Stopped> {
        if self.is_open(piece) && self.context.uses(Technique::ContractionBound) {
            let bound = find(&piece.graph, &mut self.context.effort)?;
            let raises = u64::from(bound.width > self.pieces.lower);
            self.context
                .statistics
                .count(Technique::ContractionBound, raises);
            self.pieces.raise(piece, bound);
        }
        if piece.is_large() {
            self.report(Some(piece), "contraction");
        }
        Ok(())
    }

    /// The better of an inherited order and a greedy one is a new piece's first decomposition.
    fn derive(&mut self, parent: &Piece, minor: Minor, graph: Graph, inherited: Vec<u32>) {
        let mut piece = self.pieces.derive(parent, minor, graph, inherited);
        // A control stays stopped, so the next step notices.
        if !piece.is_large() {
            self.offer_greedy_order(&mut piece).ok();
        }
        self.pieces.pending.push(piece);
    }

    fn apply_rules(&mut self, piece: &Piece) -> Result<bool, Stopped> {
        let rules: Vec<Rule> = Rule::ALL
            .into_iter()
            .filter(|&rule| self.context.uses(Technique::of_rule(rule)))
            .collect();
        let reduced = reduce(
            &piece.graph,
            self.pieces.target,
            &rules,
            &mut self.context.effort,
        )?;
        if reduced.bags.is_empty() {
            return Ok(false);
        }
        for (rule, count) in Rule::ALL.into_iter().zip(reduced.counts) {
            self.context
                .statistics
                .count(Technique::of_rule(rule), count);
        }
        if let Some(clique) = reduced.clique {
            self.pieces.raise(piece, clique);
        }
        self.pieces.finish_eliminated(piece, &reduced.bags);
        let (graph, order) = (
            reduced.kernel.apply(&piece.graph),
            reduced.kernel.project(&piece.order),
        );
        self.derive(piece, reduced.kernel, graph, order);
        Ok(true)
    }

    fn split_components(&mut self, piece: &Piece) -> bool {
        let components = piece.graph.components();
        if components.len() == 1 {
            return false;
        }
        let position = inverse(&piece.order);
        for kept in components {
            let graph = piece.graph.induced(&kept);
            let mut order: Vec<u32> = graph.vertices().collect();
            order.sort_unstable_by_key(|&vertex| position[kept[vertex as usize] as usize]);
            self.derive(
                piece,
                Minor {
                    merges: Vec::new(),
                    kept,
                },
                graph,
                order,
            );
        }
        true
    }

    fn split_at_separators(&mut self, piece: &mut Piece) -> Result<bool, Stopped> {
        let decomposition = Decomposition::from_order(&piece.graph, &piece.order);
        let (low, techniques) = (self.pieces.target, self.context.settings.techniques);
        let parts = separators::split(
            &piece.graph,
            &decomposition,
            low,
            techniques,
            &mut self.context.statistics,
            &mut self.context.effort,
        )?;
        if parts.len() == 1 {
            return Ok(false);
        }
        piece.is_glued = true;
        for mut part in parts {
            if part.bags.iter().all(|bag| bag.len() <= low + 1) {
                self.pieces.finish_bags(piece, &part.bags);
                continue;
            }
            let kept = &part.minor.kept;
            for vertex in part.bags.iter_mut().flatten() {
                *vertex = kept.partition_point(|other| other < vertex) as u32;
            }
            let order = glue::order(
                kept.len(),
                &Vec::from_iter(part.bags.iter().map(Vec::as_slice)),
            );
            self.derive(piece, part.minor, part.graph, order);
        }
        Ok(true)
    }
}
