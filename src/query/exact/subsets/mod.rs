//! For topology-free queries: a dynamic program over sets of pattern vertices, called colours here, as in
//! Dreyfus and Wagner (1971), pruned by a bound.
//!
//! The program lets two colours share a host vertex. If the best tree does that, the vertex is guarded
//! from then on and the pass is repeated (decremental state-space relaxation; Righini and Salani, 2008).
//! The passes first ask for a score near the bound, and for less each time that they fail.

mod centroid;
mod graph;
mod labels;
mod pass;
mod sizes;

use super::node::Node;
use crate::query::goal::Goal;
use crate::query::prepared::ROUNDING;
use crate::query::run::Run;
use crate::query::shape::{Shape, Slots};
use crate::query::space::{NONE, Space};
use crate::query::tunables::{
    CENTROIDS_PER_THREAD, FIRST_PRICE_STEP, FIRST_SUBSET_GAP, LAST_SUBSET_GAP, MOST_COLOURS,
    MOST_TABLE_ENTRIES, PRICE_STEP_DECAY, PRICE_STEPS, SUBSET_GAP_GROWTH,
};
use crate::support::Stopped;
use graph::Graph;
use labels::{COUNT_BITS, Key, Labels, Setting};
use pass::Pass;
use sizes::{Sizes, Spare};

/// The program keeps one of two nearly equal subtrees, so rounding errors must be far below a tie.
const MAX_ROUNDING_ERROR: f64 = 1e-8;

/// How a turn of the program ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The shape has nothing better than the goal's match.
    Finished,
    OutOfWork,
    /// It needs more memory or more guards than it may have.
    TooLarge,
}

/// Why a pass was given up.
type EarlyEnd = Result<Outcome, Stopped>;

pub struct Subsets<'a> {
    shape: &'a Shape<'a>,
    space: Space,
    graph: Graph,
    prices: Vec<f64>,
    /// The bounds under those prices, and if there are insertions, also those without any.
    sizes: Vec<Sizes>,
    /// A little less than any match scores.
    floor: f64,
    /// By vertex: its bit in a key, or 0.
    guards: Vec<Key>,
    guarded: usize,
    /// How far below the bound the next pass asks, once the first has been made.
    gap: Option<f64>,
}

/// Whether the program can search a shape. Twins would make it tell apart all their permutations.
pub fn suits(shape: &Shape, goal: &Goal) -> bool {
    let (instance, colours) = (shape.instance, shape.instance.wildcard() - shape.deleted);
    let classes: Slots = shape.origins[..colours]
        .iter()
        .map(|&origin| instance.classes[origin])
        .collect();
    shape.edges.is_empty()
        && shape.optional.is_empty()
        && goal.quotas.is_empty()
        && (2..=MOST_COLOURS).contains(&colours)
        && classes.len() == colours
        && 2 * (shape.len() - colours) < 1 << COUNT_BITS
        && 2 * instance.space.edges.len() * shape.len() <= MOST_TABLE_ENTRIES
        && instance.rounding_error(goal.score.max(0.0)) <= MAX_ROUNDING_ERROR
}

/// The vertices near enough to a candidate, with the heaviest edge between each two.
fn graph_of(shape: &Shape, space: &Space) -> Graph {
    let wild = shape.instance.wildcard() - shape.deleted;
    let insertions = shape.len() - wild;
    let colours_of = |vertex: u32| {
        let slots = space.domain(vertex).iter().filter(|&slot| slot <= wild);
        slots
            .map(|slot| {
                (
                    slot,
                    shape.scores(slot)[space.ids[vertex as usize] as usize],
                )
            })
            .collect()
    };
    let colours: Vec<Vec<(usize, f64)>> = space.vertices().map(colours_of).collect();
    let mut is_near: Vec<bool> = colours
        .iter()
        .map(|list| list.first().is_some_and(|first| first.0 < wild))
        .collect();
    // An insertion that is no leaf lies on a path between two images.
    for _ in 0..if shape.instance.leaves_pay() {
        insertions
    } else {
        insertions.div_ceil(2)
    } {
        let reaches = |vertex: u32| {
            is_near[vertex as usize]
                || space
                    .arcs(vertex)
                    .iter()
                    .any(|arc| is_near[arc.to as usize])
        };
        is_near = space.vertices().map(reaches).collect();
    }
    let mut edges = Vec::new();
    for vertex in space.vertices().filter(|&vertex| is_near[vertex as usize]) {
        for arc in space
            .arcs(vertex)
            .iter()
            .filter(|arc| arc.to > vertex && is_near[arc.to as usize])
        {
            edges.push((vertex, arc.to, space.edges[arc.edge as usize].weight));
        }
    }
    Graph::new(wild, insertions, colours, &edges)
}

impl<'a> Subsets<'a> {
    /// `None` if the shape has no match.
    pub fn new(shape: &'a Shape<'a>, goal: &Goal, run: &Run) -> Result<Option<Self>, Stopped> {
        debug_assert!(suits(shape, goal) && shape.wired.is_empty());
        let Some(node) = Node::root(shape).narrow(shape, goal) else {
            return Ok(None);
        };
        let graph = graph_of(shape, &node.space);
        // At first each colour costs its mean score.
        let mut totals = vec![(0.0, 0); graph.wild + 1];
        for &(colour, score) in graph.colours.iter().flatten() {
            totals[colour] = (totals[colour].0 + score, totals[colour].1 + 1);
        }
        let mut subsets = Self {
            shape,
            prices: totals
                .iter()
                .map(|&(sum, count)| sum / f64::from(count.max(1)))
                .collect(),
            floor: node.floor(shape),
            guards: vec![0; graph.colours.len()],
            guarded: 0,
            gap: None,
            sizes: Vec::new(),
            space: node.space,
            graph,
        };
        subsets.tune_prices(goal, run)?;
        Ok(Some(subsets))
    }

    /// What a match scores beyond its priced value, and a little more for rounding errors.
    fn constant(&self) -> f64 {
        let (graph, instance) = (&self.graph, self.shape.instance);
        let paid = self.prices[..graph.wild].iter().sum::<f64>()
            + self.prices[graph.wild] * graph.insertions as f64;
        let size =
            self.prices.iter().map(|price| price.abs()).sum::<f64>() * graph.match_size() as f64;
        paid + self.shape.offset + ROUNDING * size + instance.rounding_error(paid.min(0.0))
    }

    /// Lowers the bound by subgradient steps, and removes the edges that it rules out on the way.
    fn tune_prices(&mut self, goal: &Goal, run: &Run) -> Result<(), Stopped> {
        let need = goal.need.max(self.floor);
        let (mut best, mut step_size) = ((f64::INFINITY, self.prices.clone()), FIRST_PRICE_STEP);
        let (threads, spare) = (run.options.threads, &mut Spare::default());
        for _ in 0..PRICE_STEPS {
            run.control.check()?;
            let sizes = Sizes::new(&self.graph, &self.prices, threads, spare);
            let constant = self.constant();
            let bound = sizes.best().0 + constant;
            if bound < best.0 {
                best = (bound, self.prices.clone());
            } else {
                step_size *= PRICE_STEP_DECAY;
            }
            if bound < need {
                break;
            }
            let mut surplus: Vec<f64> = sizes
                .colours_of_best(&self.graph)
                .iter()
                .map(|&count| count as f64 - 1.0)
                .collect();
            surplus[self.graph.wild] += 1.0 - self.graph.insertions as f64;
            let best_trees = sizes.with_each_arc(threads);
            self.graph = self
                .graph
                .with_edges(|tail, arc| sizes.own[tail].0 + best_trees[arc] + constant >= need);
            spare.keep(sizes);
            let norm: f64 = surplus.iter().map(|excess| excess * excess).sum();
            if norm == 0.0 {
                break;
            }
            let distance = if goal.best.is_some() {
                bound - need
            } else {
                (bound - need) / self.graph.match_size() as f64
            };
            for (price, excess) in self.prices.iter_mut().zip(surplus) {
                *price += step_size * distance / norm * excess;
            }
        }
        self.prices = best.1;
        self.sizes
            .push(Sizes::new(&self.graph, &self.prices, threads, spare));
        if self.graph.insertions > 0 {
            let barred = [&self.prices[..self.graph.wild], &[f64::INFINITY]].concat();
            self.sizes
                .push(Sizes::new(&self.graph, &barred, threads, spare));
        }
        Ok(())
    }

    /// Makes passes until the shape is finished or `budget` is spent. A later call takes up the last pass again.
    pub fn search(
        &mut self,
        goal: &mut Goal,
        run: &mut Run,
        mut budget: u64,
    ) -> Result<Outcome, Stopped> {
        let bound = self.sizes[0].best().0 + self.constant();
        loop {
            let range = bound - goal.need.max(self.floor);
            if range < 0.0 {
                return Ok(Outcome::Finished);
            }
            let first_gap = FIRST_SUBSET_GAP * range
                / if goal.best.is_some() {
                    1.0
                } else {
                    self.graph.match_size() as f64
                };
            let gap = *self.gap.get_or_insert(first_gap);
            let aim = if gap < LAST_SUBSET_GAP * range && gap > 0.0 {
                bound - gap
            } else {
                self.floor
            };
            let repeated = match self.pass(aim, goal, run, &mut budget) {
                Ok(repeated) => repeated,
                Err(early_end) => return early_end,
            };
            if repeated.is_empty() && aim <= goal.need.max(self.floor) {
                return Ok(Outcome::Finished);
            } else if repeated.is_empty() {
                self.gap = Some(gap * SUBSET_GAP_GROWTH);
            }
            for vertex in repeated {
                let Some(bit) =
                    Key::checked_shl(1, (COUNT_BITS + self.graph.wild + self.guarded) as u32)
                else {
                    return Ok(Outcome::TooLarge);
                };
                assert_eq!(
                    self.guards[vertex as usize], 0,
                    "a guarded vertex is not repeated"
                );
                (self.guards[vertex as usize], self.guarded) = (bit, self.guarded + 1);
            }
        }
    }

    /// Offers the best match at each centroid that reaches `aim`. Returns the vertices that a tree above the
    /// goal's need has twice; if there are none, the goal has the best match that reaches `aim`.
    fn pass(
        &self,
        aim: f64,
        goal: &mut Goal,
        run: &mut Run,
        budget: &mut u64,
    ) -> Result<Vec<u32>, EarlyEnd> {
        let (graph, constant) = (&self.graph, self.constant());
        let setting = Setting {
            graph,
            prices: &self.prices,
            sizes: [0, self.sizes.len() - 1].map(|index| &self.sizes[index]),
            guards: &self.guards,
            leaves_pay: self.shape.instance.leaves_pay(),
        };
        let (threads, vertices) = (run.options.threads, graph.vertices());
        let mut labels = Labels::new(&setting, aim.max(goal.need) - constant);
        let mut pass = Pass::new(threads, run.control, budget, &mut run.counts.labels);
        for size in 1..=graph.match_size() / 2 {
            if size > 1 {
                let trees = pass.at_each(vertices.clone(), |pool, vertex| {
                    labels.trees_of(vertex, size, pool)
                })?;
                labels.add_trees(trees);
            }
            let branches = pass.at_each(vertices.clone(), |pool, vertex| {
                labels.branches_of(vertex, size, pool)
            })?;
            labels.add_branches(branches);
        }
        let centroids: Vec<usize> = vertices
            .filter(|&vertex| labels.may_be_centroid(vertex))
            .collect();
        let mut repeats = Vec::new();
        for batch in centroids.chunks(if threads > 1 {
            threads * CENTROIDS_PER_THREAD
        } else {
            1
        }) {
            let trees = pass.at_each(0..batch.len(), |pool, position| {
                centroid::complete(&labels, batch[position], pool)
            })?;
            for (value, mut tree) in trees.into_iter().flatten() {
                tree.sort_unstable();
                for pair in tree.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
                    repeats.push((pair[0].0, value));
                }
                if goal.offer(self.shape, &self.space, &self.images(&tree)) {
                    (run.improved)(goal.best.as_ref());
                    labels.need = labels.need.max(goal.need - constant);
                }
            }
        }
        let mut repeated: Vec<u32> = repeats
            .iter()
            .filter(|entry| entry.1 >= labels.need)
            .map(|entry| entry.0)
            .collect();
        repeated.sort_unstable();
        repeated.dedup();
        Ok(repeated)
    }

    /// The vertex of each slot. The slots of the insertions come last.
    fn images(&self, tree: &[(u32, usize)]) -> Vec<u32> {
        let mut images = vec![NONE; self.graph.wild];
        for &(vertex, colour) in tree {
            match images.get_mut(colour).filter(|_| colour < self.graph.wild) {
                Some(image) => *image = vertex,
                None => images.push(vertex),
            }
        }
        debug_assert!(
            images.len() == self.shape.len() && !images.contains(&NONE),
            "a full tree has each colour"
        );
        images
    }
}
