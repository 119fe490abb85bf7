//! One level of the recursion: a minor, what is known about it, and its search.

use crate::graph::Graph;
use crate::support::Stopped;
use crate::support::hash::HashSet;
use crate::treewidth::contraction;
use crate::treewidth::effort::Effort;
use crate::treewidth::exact::Settings;
use crate::treewidth::exact::context::lifts;
use crate::treewidth::minor::Minor;
use crate::treewidth::search::{Answer, FreeThreads, Search};
use crate::treewidth::technique::Technique;
use crate::treewidth::tunables::{KEPT_ORDERS, LEVEL_SLICE};
use std::sync::Arc;

/// A contraction of the first level's graph, with what is known about it.
#[derive(Clone)]
pub(super) struct Contracted {
    /// The graph as a minor of the first level's, and of the level above.
    pub from_first: Minor,
    from_above: Minor,
    graph: Graph,
    orders: Vec<Vec<u32>>,
    needed: HashSet<(u32, u32)>,
    /// The edge that was last found needed. The orders are too wide only around it, so the root is grown from it.
    split: [u32; 2],
}

pub(super) struct Level {
    pub minor: Arc<Contracted>,
    /// A level that was skipped on the way down has none yet.
    pub search: Option<Search>,
    /// The work left to the search before the next contraction is tried.
    pub budget: u64,
    /// Orders that are still to seed the search.
    seeds: Vec<Vec<u32>>,
}

impl Contracted {
    /// `orders` are nearly narrow enough, and would be if the edge `split` were contracted.
    pub fn first(graph: Graph, orders: Vec<Vec<u32>>, split: [u32; 2]) -> Self {
        Self {
            from_first: Minor::whole(&graph),
            from_above: Minor::whole(&graph),
            graph,
            orders,
            needed: HashSet::from_iter([(split[0].min(split[1]), split[0].max(split[1]))]),
            split,
        }
    }

    pub fn needs_every_edge(&self) -> bool {
        debug_assert!(self.needed.iter().all(|&(u, v)| self.graph.has_edge(u, v)));
        self.needed.len() == self.graph.edge_count()
    }

    /// The work of making it.
    pub fn work(&self) -> u64 {
        200 * self.graph.edge_count() as u64
    }

    /// The next level, unless every edge is needed.
    pub fn contract(&self) -> Option<Self> {
        let untried = self
            .graph
            .edges()
            .filter(|edge| !self.needed.contains(edge));
        let edge = contraction::least_damaging(&self.graph, untried)?;
        let step = Minor::contraction(self.graph.vertex_count(), &[edge]);
        let image = step.images(self.graph.vertex_count());
        let needed = self
            .needed
            .iter()
            .map(|&(u, v)| (image[u as usize], image[v as usize]));
        Some(Self {
            from_first: self.from_first.then(&step),
            graph: step.apply(&self.graph),
            orders: self
                .orders
                .iter()
                .map(|order| step.project(order))
                .collect(),
            needed: needed.map(|(u, v)| (u.min(v), u.max(v))).collect(),
            split: self.split.map(|vertex| image[vertex as usize]),
            from_above: step,
        })
    }
}

impl Level {
    pub fn new(minor: Arc<Contracted>, budget: u64) -> Self {
        Self {
            minor,
            search: None,
            budget,
            seeds: Vec::new(),
        }
    }

    /// Searches on `threads` until there is an answer, the budget is spent, or `goes_on` is false between two slices.
    pub fn advance(
        &mut self,
        (width, settings): (usize, &Settings),
        threads: FreeThreads,
        effort: &mut Effort,
        goes_on: impl Fn() -> bool,
    ) -> Result<Answer, Stopped> {
        let (minor, mut seeds) = (&self.minor, std::mem::take(&mut self.seeds));
        let search = self.search.get_or_insert_with(|| {
            effort.spent += minor.work() / 2;
            seeds.extend_from_slice(&minor.orders);
            Search::new(&minor.graph, width, &minor.split, settings.threads)
        });
        if settings.techniques.has(Technique::Pool) && !seeds.is_empty() {
            search.add_pool(&seeds);
        }
        let mut answer = Answer::Undecided;
        while self.budget > 0 && answer == Answer::Undecided && goes_on() {
            let before = effort.spent;
            answer = search.advance_on(threads, self.budget.min(LEVEL_SLICE), effort)?;
            self.budget = self.budget.saturating_sub(effort.spent - before);
        }
        Ok(answer)
    }

    /// Learns from a narrow order of the level below.
    pub fn take_order(&mut self, below: &Contracted, order: &[u32]) {
        let edge = below.from_above.merges[0];
        self.seeds = lifts(&below.from_above.lift(order), &[edge]).to_vec();
        let minor = Arc::make_mut(&mut self.minor);
        minor.needed.insert(edge);
        minor.split = edge.into();
        minor.orders.push(self.seeds[0].clone());
        minor
            .orders
            .drain(..minor.orders.len().saturating_sub(KEPT_ORDERS));
    }
}
