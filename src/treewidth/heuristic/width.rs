//! The search for the least width: a first order at once, then bounds and safe reductions, then rounds of search
//! on whichever component is widest. `order` is always an order of the whole graph of width `upper`.

use super::peel;
use super::portfolio::Portfolio;
use super::rounds::{self, Round, Search};
use super::tunables::{
    FULL_BOUND_WIDTH, OPENING_SHARE, PARTIAL_BOUND_ARCS, PROMPT_SIZE, ROUND_GROWTH,
};
use crate::graph::Graph;
use crate::support::permutation::inverse;
use crate::support::{Control, Stopped};
use crate::treewidth::contraction;
use crate::treewidth::effort::Effort;
use crate::treewidth::elimination::Elimination;
use crate::treewidth::reduce::{Rule, reduce};
use std::cmp::Reverse;
use std::collections::BTreeSet;

/// An order that is narrower than those before it, or a higher lower bound.
pub struct Narrower<'a> {
    pub order: &'a [u32],
    pub lower: usize,
    pub upper: usize,
    pub technique: &'static str,
}

/// When the search ends, apart from a proof that the width is least.
#[derive(Clone, Copy)]
pub struct WidthGoal {
    /// At an order of at most this width.
    pub enough: usize,
    /// At a lower bound of at least this.
    pub useless: usize,
    /// After this much work, which is checked between rounds.
    pub budget: u64,
}

impl WidthGoal {
    pub const LEAST: Self = Self {
        enough: 0,
        useless: usize::MAX,
        budget: u64::MAX,
    };
}

/// The best order at the end of the search.
pub struct Narrowest {
    pub order: Vec<u32>,
    pub lower: usize,
    pub upper: usize,
    pub is_stopped: bool,
}

struct WidthSearch<'a> {
    goal: WidthGoal,
    order: Vec<u32>,
    lower: usize,
    upper: usize,
    observer: &'a mut dyn FnMut(&Narrower),
    threads: usize,
    components: Vec<Component>,
    /// The last is the component to work on: the widest, and among those the one with the fewest rounds.
    claims: BTreeSet<(usize, Reverse<u64>, usize)>,
}

struct Component {
    /// Its vertices' numbers in the graph, and where they start in the order.
    names: Vec<u32>,
    start: usize,
    /// Its width in the order.
    width: usize,
    rounds: u64,
    portfolio: Portfolio,
}

/// One round on one component.
struct WidthRound {
    component: usize,
    portfolio: Portfolio,
    opening: Option<Opening>,
}

/// The part of a round that the next one waits for.
#[derive(Clone, Copy)]
enum Opening {
    /// A large graph's first dissection, on so many threads.
    Dissection(usize),
    /// Local search on the best order, for this share of the round.
    LocalSearch(f64),
}

/// An order of one component.
struct WidthNews {
    component: usize,
    order: Vec<u32>,
    width: usize,
    technique: &'static str,
}

/// Tells `observer` of ever narrower orders, the first of them at once.
pub fn search(
    graph: &Graph,
    goal: WidthGoal,
    threads: usize,
    effort: &mut Effort,
    observer: &mut dyn FnMut(&Narrower),
) -> Narrowest {
    let mut search = WidthSearch {
        goal,
        order: graph.vertices().collect(),
        lower: 0,
        upper: graph.vertex_count().saturating_sub(1),
        observer,
        threads,
        components: Vec::new(),
        claims: BTreeSet::new(),
    };
    search.order.sort_by_key(|&vertex| graph.degree(vertex));
    let is_stopped = search.run(graph, effort).is_err();
    Narrowest {
        order: search.order,
        lower: search.lower,
        upper: search.upper,
        is_stopped,
    }
}

fn first_order(graph: &Graph, effort: &Effort) -> Result<Elimination, Stopped> {
    let unstoppable = Control::new();
    let control = if graph.vertex_count() + 2 * graph.edge_count() <= PROMPT_SIZE {
        &unstoppable
    } else {
        effort.control
    };
    let effort = &mut Effort {
        rng: effort.rng.clone(),
        control,
        spent: 0,
    };
    Ok(Elimination::new(
        graph,
        &peel::least_degree_order(graph, effort)?,
    ))
}

/// For a graph that is numbered in a postorder of this `width`.
fn lower_bound(graph: &Graph, width: usize, effort: &mut Effort) -> Result<usize, Stopped> {
    if width <= FULL_BOUND_WIDTH {
        return Ok(contraction::chain(graph, effort)?.bound.width);
    }
    let mut arcs = 0;
    let fits = |&vertex: &u32| {
        arcs += graph.degree(vertex);
        arcs <= PARTIAL_BOUND_ARCS
    };
    // A prefix of a postorder is made of whole branches, so it is well connected.
    let part = graph.induced(&Vec::from_iter(graph.vertices().take_while(fits)));
    let least_degree = graph.vertices().map(|vertex| graph.degree(vertex)).min();
    Ok(contraction::chain(&part, effort)?
        .bound
        .width
        .max(least_degree.unwrap_or(0)))
}

impl WidthSearch<'_> {
    fn run(&mut self, graph: &Graph, effort: &mut Effort) -> Result<(), Stopped> {
        self.report("order by degree");
        let first = first_order(graph, effort)?;
        (self.order, self.upper) = (first.order, first.width);
        self.report("greedy order");
        if self.is_done() {
            return Ok(());
        }
        // Numbered in the order of elimination, the vertices of each branch lie together in memory.
        let renumbered = graph.renumbered(&self.order);
        self.lower = lower_bound(&renumbered, self.upper, effort)?;
        self.report("lower bound");
        if !self.is_done() {
            self.reduce(renumbered, effort)?;
            self.settle("reductions");
            rounds::run(self, self.threads, self.goal.budget, effort)?;
        }
        Ok(())
    }

    fn report(&mut self, technique: &'static str) {
        assert!(
            self.lower <= self.upper,
            "a lower bound exceeds a known width"
        );
        (self.observer)(&Narrower {
            order: &self.order,
            lower: self.lower,
            upper: self.upper,
            technique,
        });
    }

    /// Puts the vertices that the safe rules take at the front of the order. The rest keep their
    /// order as far as contraction allows, which widens nothing. `graph` is numbered as in the order.
    fn reduce(&mut self, graph: Graph, effort: &mut Effort) -> Result<(), Stopped> {
        let reduced = reduce(&graph, self.lower, &Rule::ALL, effort)?;
        let lower_before = self.lower;
        self.lower = self
            .lower
            .max(reduced.clique.map_or(0, |clique| clique.width));
        let kernel = reduced.kernel.apply(&graph);
        let position = inverse(&reduced.kernel.project(&Vec::from_iter(graph.vertices())));
        drop(graph);
        let name = |vertex: u32| self.order[vertex as usize];
        let mut order: Vec<u32> = reduced.bags.iter().map(|bag| name(bag[0])).collect();
        for vertices in kernel.components() {
            let mut local = Vec::from_iter(0..vertices.len() as u32);
            local.sort_by_key(|&vertex| position[vertices[vertex as usize] as usize]);
            let portfolio = Portfolio::new(kernel.induced(&vertices), &local);
            let names: Vec<u32> = reduced
                .kernel
                .lift(&vertices)
                .into_iter()
                .map(name)
                .collect();
            let width = portfolio.best().width;
            let start = order.len();
            order.extend(local.iter().map(|&vertex| names[vertex as usize]));
            self.claims
                .insert((width, Reverse(0), self.components.len()));
            self.components.push(Component {
                names,
                start,
                width,
                rounds: 0,
                portfolio,
            });
            effort.spend(100 * vertices.len())?;
        }
        assert_eq!(
            order.len(),
            self.order.len(),
            "each vertex is reduced or in one component"
        );
        self.order = order;
        if self.lower > lower_before {
            self.report("lower bound");
        }
        Ok(())
    }

    /// Changes a component, and its claim with it.
    fn update(&mut self, index: usize, change: impl FnOnce(&mut Component)) {
        let component = &mut self.components[index];
        let claim = |component: &Component| (component.width, Reverse(component.rounds), index);
        self.claims.remove(&claim(component));
        change(component);
        self.claims.insert(claim(component));
    }

    /// Reports the order if the kernel has become narrower. The reductions' bags keep within the lower bound.
    fn settle(&mut self, technique: &'static str) {
        let kernel_width = self.claims.last().map_or(0, |claim| claim.0);
        if kernel_width.max(self.lower) < self.upper {
            self.upper = kernel_width.max(self.lower);
            self.report(technique);
        }
    }
}

impl Search for WidthSearch<'_> {
    type Round = WidthRound;

    fn next_round(
        &mut self,
        running: usize,
        _: &mut Effort,
    ) -> Result<Option<WidthRound>, Stopped> {
        let Some(&(.., component)) = self.claims.last() else {
            return Ok(None);
        };
        self.update(component, |component| component.rounds += 1);
        let Component {
            portfolio, rounds, ..
        } = &mut self.components[component];
        portfolio.raise_lower(self.lower);
        let opening = match self.threads {
            1 => None,
            threads if running == 0 && portfolio.wants_shared_dissection() => {
                Some(Opening::Dissection(threads))
            }
            // The first rounds know only the greedy order, which is seldom worth improving.
            threads if *rounds <= threads as u64 => None,
            threads => Some(Opening::LocalSearch(OPENING_SHARE / threads as f64)),
        };
        Ok(Some(WidthRound {
            component,
            portfolio: portfolio.fork(rounds::growth(ROUND_GROWTH, self.threads)),
            opening,
        }))
    }

    fn hear(&mut self, news: WidthNews) {
        let component = &self.components[news.component];
        if news.width < component.width {
            for (place, local) in self.order[component.start..].iter_mut().zip(news.order) {
                *place = component.names[local as usize];
            }
            self.update(news.component, |component| component.width = news.width);
            self.settle(news.technique);
        }
    }

    fn go_on_from(&mut self, opening: WidthNews) {
        self.components[opening.component]
            .portfolio
            .adopt(&opening.order);
        self.hear(opening);
    }

    fn take_back(&mut self, round: WidthRound) {
        let lower = round.portfolio.lower();
        self.components[round.component]
            .portfolio
            .join(round.portfolio);
        if lower > self.lower {
            self.lower = lower;
            self.report("lower bound");
        }
    }

    fn is_done(&self) -> bool {
        self.upper <= self.lower.max(self.goal.enough) || self.lower >= self.goal.useless
    }
}

impl WidthNews {
    fn new(component: usize, tree: &Elimination, technique: &'static str) -> Self {
        Self {
            component,
            order: tree.order.clone(),
            width: tree.width,
            technique,
        }
    }
}

impl Round for WidthRound {
    type News = WidthNews;

    fn work(&self) -> u64 {
        self.portfolio.round_work()
    }

    fn open(&mut self, tell: &mut dyn FnMut(WidthNews), effort: &mut Effort) {
        let mut listener =
            |tree: &Elimination, technique| tell(WidthNews::new(self.component, tree, technique));
        match self.opening {
            Some(Opening::Dissection(threads)) => {
                self.portfolio
                    .open_by_dissection(threads, &mut listener, effort)
                    .ok();
            }
            Some(Opening::LocalSearch(share)) => {
                self.portfolio.open_round(share, effort).ok();
                listener(self.portfolio.best(), "local search");
            }
            None => {}
        }
    }

    fn run(&mut self, tell: &mut dyn FnMut(WidthNews), effort: &mut Effort) {
        let mut listener =
            |tree: &Elimination, technique| tell(WidthNews::new(self.component, tree, technique));
        self.portfolio.run_round(&mut listener, effort).ok();
    }
}
