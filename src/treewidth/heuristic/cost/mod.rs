//! The search for the least total table size.
//!
//! Vertices of size 1 are left out, the rest is reduced, and the components of the kernel get rounds
//! of search in proportion to their costs. `order` is always an order of all the vertices that are
//! left in, and keeps within the limit on bags.

mod component;
mod exhaustive;
mod kernel;
mod lineage;
mod pool;
mod searches;
#[cfg(test)]
mod tests;
mod units;
pub mod weights;

use super::compact;
use super::rounds;
use super::tunables::{COST_ROUND_GROWTH, NEGLIGIBLE_BITS, REPORT_WORK_PER_SIZE, STALE_BITS};
use crate::graph::{Decomposition, Graph};
use crate::support::Stopped;
use crate::treewidth::effort::Effort;
use crate::treewidth::elimination::Elimination;
use component::ComponentSearch;
use searches::CostSearches;
use std::collections::BTreeSet;
use weights::{TOLERANCE, Weights};

/// A decomposition that is cheaper than those before it.
pub struct Cheaper {
    pub order: Vec<u32>,
    /// The bags, where vertices of size 1 make them cheaper than those of the order.
    pub bags: Option<Decomposition>,
    pub width: usize,
    /// The binary logarithm of the total table size.
    pub cost: f64,
    pub technique: &'static str,
}

/// The total table size of an order.
pub fn of_order(graph: &Graph, sizes: &[u64], order: &[u32]) -> f64 {
    Weights::new(sizes, None)
        .cost(graph, &Elimination::new(graph, order))
        .max(0.0)
}

/// What is minimised, and for how long.
#[derive(Clone, Copy)]
pub struct CostGoal<'a> {
    pub sizes: &'a [u64],
    pub max_width: Option<usize>,
    /// The search ends once this much work is spent, which is checked between rounds.
    pub budget: u64,
}

/// Tells `observer` of ever cheaper decompositions within the goal's width, starting from an order that is
/// within it, until none can be cheaper or the budget is spent.
pub fn search(
    graph: &Graph,
    goal: CostGoal,
    order: &[u32],
    threads: usize,
    effort: &mut Effort,
    observer: &mut dyn FnMut(Cheaper),
) -> Result<(), Stopped> {
    let CostGoal {
        sizes,
        max_width,
        budget,
    } = goal;
    let weights = Weights::new(sizes, max_width);
    let kept = Vec::from_iter(
        graph
            .vertices()
            .filter(|&vertex| sizes[vertex as usize] > 1),
    );
    let mut searches = vec![CostSearch::new(graph, &weights, kept, order)];
    // Putting the vertices of size 1 back may pass the limit, so a second search keeps them in.
    if max_width.is_some() && sizes.contains(&1) {
        searches.push(CostSearch::new(
            graph,
            &weights,
            graph.vertices().collect(),
            order,
        ));
    }
    let mut best = of_order(graph, sizes, order);
    let mut report = |found: Cheaper| {
        if found.cost < best - TOLERANCE && max_width.is_none_or(|most| found.width <= most) {
            best = found.cost;
            observer(found);
        }
    };
    let mut all = CostSearches {
        searches,
        growth: rounds::growth(COST_ROUND_GROWTH, threads),
        report: &mut report,
    };
    let outcome = rounds::run(&mut all, threads, budget, effort);
    for search in &mut all.searches {
        search.best.publish(all.report);
    }
    outcome
}

/// The best order of the subgraph on `kept`.
struct BestOrder<'a> {
    whole: &'a Graph,
    kept: Vec<u32>,
    graph: Graph,
    weights: Weights,
    order: Vec<u32>,
    /// The technique that changed the order last, if that change is not yet published.
    news: Option<&'static str>,
    /// The cost at the last publication.
    cost: f64,
    /// The work of all rounds, now and at that time.
    spent: u64,
    published_at: u64,
}

struct KernelComponent {
    search: ComponentSearch,
    /// By vertex: the twins that it stands for.
    members: Vec<Vec<u32>>,
    /// Where those start in the order, and their cost there.
    start: usize,
    cost: f64,
}

struct CostSearch<'a> {
    best: BestOrder<'a>,
    components: Vec<KernelComponent>,
    /// The components that are not solved, by their claim to the next round.
    open: BTreeSet<(i64, usize)>,
    /// The largest table that was contracted away as negligible, or infinity before the first reduction.
    largest_contracted: f64,
    may_contract: bool,
    is_finished: bool,
}

impl BestOrder<'_> {
    fn publish(&mut self, report: &mut dyn FnMut(Cheaper)) {
        let Some(technique) = self.news.take() else {
            return;
        };
        let tree = Elimination::new(&self.graph, &self.order);
        let cost = self.weights.cost(&self.graph, &tree).max(0.0);
        assert!(cost.is_finite(), "a bag is beyond the limit");
        self.cost = cost;
        if self.kept.len() == self.whole.vertex_count() {
            return report(Cheaper {
                order: tree.order,
                bags: None,
                width: tree.width,
                cost,
                technique,
            });
        }
        let bags = units::restore(
            self.whole,
            &self.kept,
            compact::cheap_decomposition(&self.graph, &tree.order),
        );
        report(Cheaper {
            order: bags.to_order(),
            width: bags.width(),
            bags: Some(bags),
            cost,
            technique,
        });
    }

    /// A publication takes some passes over the graph, so it waits until it is a small part of the work.
    fn publish_if_due(&mut self, report: &mut dyn FnMut(Cheaper)) {
        let size = (self.graph.vertex_count() + 2 * self.graph.edge_count()) as u64;
        if self.news.is_some() && self.spent >= self.published_at + REPORT_WORK_PER_SIZE * size {
            self.published_at = self.spent;
            self.publish(report);
        }
    }

    /// All tables up to this one together are negligible.
    fn negligible(&self) -> f64 {
        self.cost - (self.graph.vertex_count().max(1) as f64).log2() - NEGLIGIBLE_BITS
    }
}

impl<'a> CostSearch<'a> {
    fn new(whole: &'a Graph, weights: &Weights, kept: Vec<u32>, order: &[u32]) -> Self {
        let local = |vertex: &u32| Some(kept.binary_search(vertex).ok()? as u32);
        let best = BestOrder {
            whole,
            graph: whole.induced(&kept),
            weights: weights.of(&kept),
            order: order.iter().filter_map(local).collect(),
            kept,
            news: Some("greedy order"),
            cost: f64::INFINITY,
            spent: 0,
            published_at: 0,
        };
        Self {
            best,
            components: Vec::new(),
            open: BTreeSet::new(),
            largest_contracted: f64::INFINITY,
            may_contract: true,
            is_finished: false,
        }
    }

    /// Whether there has been no reduction yet, or the cost has fallen so far that it contracted too much.
    fn is_stale(&self) -> bool {
        self.largest_contracted == f64::INFINITY
            || self.largest_contracted > self.best.negligible() + STALE_BITS
    }

    /// The component with the best claim and a copy of its search, unless the kernel is stale or solved.
    fn fork(&mut self, growth: f64) -> Option<(usize, ComponentSearch)> {
        if self.is_stale() {
            return None;
        }
        let (_, index) = self.open.pop_last()?;
        let copy = self.components[index].search.fork(growth);
        self.open.extend(self.claim(index));
        Some((index, copy))
    }

    fn join(&mut self, index: usize, copy: ComponentSearch) {
        if let Some(claim) = self.claim(index) {
            self.open.remove(&claim);
        }
        let search = &mut self.components[index].search;
        search.join(copy);
        let (order, cost) = (search.best().tree.order.clone(), search.best().cost);
        self.take_order(index, &order, cost, "pool of bags");
        self.open.extend(self.claim(index));
    }

    /// Puts an order of a component into the best order, if that makes it cheaper.
    fn take_order(&mut self, index: usize, order: &[u32], cost: f64, technique: &'static str) {
        let component = &mut self.components[index];
        if cost < component.cost - TOLERANCE {
            let members = &component.members;
            let vertices = order.iter().flat_map(|&vertex| &members[vertex as usize]);
            for (place, &vertex) in self.best.order[component.start..].iter_mut().zip(vertices) {
                *place = vertex;
            }
            (component.cost, self.best.news) = (cost, Some(technique));
        }
    }

    /// A component's entry in `open`, unless it is solved.
    fn claim(&self, index: usize) -> Option<(i64, usize)> {
        let search = &self.components[index].search;
        let claim = search.best().cost - (search.round_work() as f64).log2();
        (!search.is_optimal()).then_some(((256.0 * claim) as i64, index))
    }

    /// For a kernel that is stale or solved.
    fn reduce_or_finish(
        &mut self,
        report: &mut dyn FnMut(Cheaper),
        effort: &mut Effort,
    ) -> Result<(), Stopped> {
        let is_solved = !self.is_stale();
        self.best.publish(report);
        if is_solved {
            // That proves the order cheapest only if no vertex was contracted.
            self.is_finished = self.largest_contracted == f64::NEG_INFINITY;
            self.may_contract = false;
        }
        if self.is_finished {
            return Ok(());
        }
        self.reduce(effort)
    }

    fn reduce(&mut self, effort: &mut Effort) -> Result<(), Stopped> {
        let best = &self.best;
        let negligible = self.may_contract.then(|| best.negligible());
        let mut kernel =
            kernel::reduce(&best.graph, &best.weights, &best.order, negligible, effort)?;
        let mut order = kernel.prefix;
        let mut components = Vec::new();
        for vertices in kernel.graph.components() {
            let mut local = Vec::from_iter(0..vertices.len() as u32);
            local.sort_unstable_by_key(|&vertex| {
                kernel.position[vertices[vertex as usize] as usize]
            });
            let search = ComponentSearch::new(
                kernel.graph.induced(&vertices),
                kernel.weights.of(&vertices),
                &local,
            );
            let take = |&vertex: &u32| std::mem::take(&mut kernel.members[vertex as usize]);
            let members: Vec<Vec<u32>> = vertices.iter().map(take).collect();
            let start = order.len();
            order.extend(local.iter().flat_map(|&vertex| &members[vertex as usize]));
            components.push(KernelComponent {
                cost: search.best().cost,
                search,
                members,
                start,
            });
            effort.spend(300 * vertices.len())?;
        }
        assert_eq!(
            order.len(),
            best.order.len(),
            "each vertex is reduced or in one component"
        );
        (self.best.order, self.best.news) = (order, Some("reductions"));
        (self.components, self.largest_contracted) = (components, kernel.largest_contracted);
        self.open.clear();
        for index in 0..self.components.len() {
            self.open.extend(self.claim(index));
        }
        Ok(())
    }
}
