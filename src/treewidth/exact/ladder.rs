//! The attack from below, after Tamaki's contraction-recursive algorithm (2023).
//!
//! The ladder's rungs are contractions of the graph, each with one vertex more than the one below.
//! A rung that is wider than the lower bound raises it. One that is not hands its decomposition up
//! as seeds, which the next rung mostly needs to repair only around the vertex that was split.

use super::Context;
use crate::graph::{Decomposition, Graph};
use crate::support::Stopped;
use crate::treewidth::contraction;
use crate::treewidth::elimination::Elimination;
use crate::treewidth::minor::{LowerBound, Minor};
use crate::treewidth::search::{Answer, Search};

pub(super) enum Progress {
    Lower(LowerBound),
    /// An order of the whole graph.
    Upper(Vec<u32>),
}

pub(super) struct Ladder {
    /// The contractions that make the current rung.
    merges: Vec<(u32, u32)>,
    /// The best order of the current rung, in the graph's vertices.
    order: Vec<u32>,
    search: Option<(Search, Minor)>,
}

impl Ladder {
    /// For a connected graph.
    pub fn new(graph: &Graph, low: usize, context: &mut Context) -> Result<Self, Stopped> {
        let mut merges = contraction::chain(graph, &mut context.effort)?.merges;
        merges.truncate(graph.vertex_count().saturating_sub(low + 1));
        let order = Minor::contraction(graph.vertex_count(), &merges).kept;
        Ok(Self { merges, order, search: None })
    }

    /// Climbs until a bound improves or the work passes `deadline`.
    pub fn climb(
        &mut self,
        graph: &Graph,
        low: usize,
        deadline: u64,
        context: &mut Context,
    ) -> Result<Option<Progress>, Stopped> {
        while context.effort.spent < deadline {
            if let Some((search, rung)) = &mut self.search {
                match context.advance(search, deadline)? {
                    Answer::Undecided => break,
                    Answer::Yes(order) => self.order = rung.lift(&order),
                    Answer::No => {
                        return Ok(self
                            .search
                            .take()
                            .map(|(_, minor)| Progress::Lower(LowerBound { width: low + 1, minor })));
                    }
                }
                self.search = None;
            }
            let Some(split) = self.merges.pop() else {
                return Ok(Some(Progress::Upper(self.order.clone())));
            };
            self.step_up(graph, split, low, context)?;
        }
        Ok(None)
    }

    /// Undoes one contraction. Starts a search, unless a plain change to the order is enough.
    fn step_up(
        &mut self,
        graph: &Graph,
        (vertex, target): (u32, u32),
        low: usize,
        context: &mut Context,
    ) -> Result<(), Stopped> {
        let rung = Minor::contraction(graph.vertex_count(), &self.merges);
        let rung_graph = rung.apply(graph);
        let local = |vertex: u32| rung.kept.partition_point(|&other| other < vertex) as u32;
        let below: Vec<u32> = self.order.iter().map(|&other| local(other)).collect();
        let place = self.order.iter().position(|&other| other == target).unwrap_or(0);
        let lifts = [place, place + 1, 0]
            .map(|position| [&below[..position], &[local(vertex)], &below[position..]].concat());
        let ranked = lifts.iter().map(|order| (Elimination::new(&rung_graph, order).rank(), order));
        let ((width, _), best) = ranked.min().expect("there are three lifts");
        context.effort.spend(20 * graph.edge_count() + 60 * rung_graph.edge_count())?;
        self.order = rung.lift(best);
        if width > low {
            let pool = lifts.iter().flat_map(|order| Decomposition::from_order(&rung_graph, order).bags);
            let focus = [local(vertex), local(target)];
            self.search = Some((context.start(&rung_graph, low, &focus, &Vec::from_iter(pool)), rung));
        }
        Ok(())
    }
}
