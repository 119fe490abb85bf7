//! The relaxed problem, solved exactly under any prices.
//!
//! Seen from the root tree, every other tree of a match hangs by one edge, its entry. Here each tree
//! picks its images and its entry by itself, without asking whether the entry's far end is in use or
//! whether the entries form a cycle. Only the single slots are kept apart, by an assignment.

use super::messages::{Messages, Sharing};
use super::node::Node;
use super::singles::Singles;
use super::variables::{Prices, Variables};
use crate::query::shape::{Shape, Slots};
use crate::query::space::{Arc, NONE, Space};
use crate::support::parallel;

const LOWEST: f64 = f64::NEG_INFINITY;

/// A tree of more than one slot.
pub struct Tree {
    pub index: usize,
    /// The slot at which the dynamic program ends, and the channels toward it, nearest first.
    pub top: usize,
    pub channels: Vec<usize>,
    /// What it earns in the last solution.
    pub value: f64,
}

/// The ways in which one tree can hang from the others.
#[derive(Default)]
pub struct Entries {
    /// The candidates of the tree's slots.
    pub vertices: Vec<u32>,
    /// By vertex: the best entry there, and its price.
    pub best: Vec<(f64, Arc)>,
}

pub struct Relaxation<'a> {
    pub shape: &'a Shape<'a>,
    pub node: &'a Node,
    pub space: &'a Space,
    pub variables: Variables,
    pub root: usize,
    pub candidates: Vec<Vec<u32>>,
    /// By tree: the slots that it cannot hang from.
    pub groups: Vec<Slots>,
    /// For each vertex, the only tree that it can be in, or `NONE`.
    owners: Vec<u32>,
    pub messages: Messages,
    pub trees: Vec<Tree>,
    pub singles: Singles,
    /// By tree. The root has none.
    pub entries: Vec<Entries>,
    /// The last solution: each slot's image, and its variables, each as often as it is used.
    pub images: Vec<u32>,
    pub used: Vec<usize>,
}

impl<'a> Relaxation<'a> {
    pub fn new(shape: &'a Shape<'a>, node: &'a Node, root: usize, sharing: Sharing) -> Self {
        debug_assert!(
            !shape.trees[root].meets(node.optional | node.skipped),
            "the root is never skipped"
        );
        let space = &node.space;
        let candidates = space.candidates(shape.len());
        let messages = Messages::new(shape, sharing);
        let owner = |vertex: u32| {
            let slot = space
                .domain(vertex)
                .first()
                .filter(|&slot| space.domain(vertex).is_within(shape.tree(slot)));
            slot.map_or(NONE, |slot| shape.tree_of[slot] as u32)
        };
        let tree = |index: usize| {
            let top = (shape.trees[index] - shape.singles)
                .iter()
                .min_by_key(|&slot| candidates[slot].len())?;
            Some(Tree {
                index,
                top,
                channels: messages.toward(top),
                value: 0.0,
            })
        };
        let entries = |index: usize| {
            if index == root {
                return Entries::default();
            }
            let vertices = space
                .vertices()
                .filter(|&vertex| space.domain(vertex).meets(shape.trees[index]))
                .collect();
            Entries {
                vertices,
                best: vec![(LOWEST, Arc::default()); space.len()],
            }
        };
        Self {
            shape,
            node,
            space,
            variables: Variables::new(shape, node),
            root,
            groups: shape
                .trees
                .iter()
                .filter_map(|tree| tree.first())
                .map(|slot| shape.group(slot))
                .collect(),
            owners: space.vertices().map(owner).collect(),
            trees: (0..shape.trees.len()).filter_map(tree).collect(),
            singles: Singles::new(shape, node, shape.singles - node.skipped, &candidates),
            entries: (0..shape.trees.len()).map(entries).collect(),
            images: vec![NONE; shape.len()],
            used: Vec::new(),
            candidates,
            messages,
        }
    }

    /// The price of hanging `tree`, at `vertex`, from the far end of `arc`.
    #[inline]
    pub fn entry_price(&self, prices: &Prices, tree: usize, vertex: u32, arc: Arc) -> f64 {
        if self.space.domain(arc.to).is_within(self.groups[tree]) {
            return LOWEST;
        }
        let price = prices.edges()[arc.edge as usize] + prices.link(tree, arc.to);
        match self.owners[arc.to as usize] {
            NONE => price,
            owner => price + prices.link(owner as usize, vertex),
        }
    }

    /// The price of a tree's best entry at a vertex.
    #[inline]
    pub fn entry(&self, tree: usize, vertex: u32) -> f64 {
        self.entries[tree].at(vertex)
    }

    /// The total price of the best solution, or minus infinity if there is none.
    pub fn solve(&mut self, prices: &Prices) -> f64 {
        self.used.clear();
        let mut entries = std::mem::take(&mut self.entries);
        let vertices = entries.iter().map(|entries| entries.vertices.len()).sum();
        let threads = self.messages.sharing.threads_for(self.space, vertices);
        parallel::share(threads, &mut entries, |tree, entries| {
            self.price_entries(prices, tree, entries)
        });
        self.entries = entries;
        let (shape, entries) = (self.shape, &self.entries);
        let profit = |slot: usize, vertex| {
            prices.placing(slot, vertex) + entries[shape.tree_of[slot]].at(vertex)
        };
        let mut total = self
            .singles
            .solve(profit, shape.skip_score(), &mut self.images);
        for position in 0..self.trees.len() {
            total += self.solve_tree(prices, position);
        }
        if total == LOWEST {
            return total;
        }
        for slot in 0..shape.len() {
            let image = self.images[slot];
            if image != NONE {
                self.used.extend([
                    self.variables.vertex(image),
                    self.variables.placement(slot, image),
                ]);
                if shape.singles.has(slot) {
                    self.use_entry(shape.tree_of[slot], image);
                }
            }
        }
        total + shape.offset + shape.skip_score() * self.node.skipped.len() as f64
    }

    fn price_entries(&self, prices: &Prices, tree: usize, entries: &mut Entries) {
        for &vertex in &entries.vertices {
            let mut best = (LOWEST, Arc::default());
            for &arc in self.space.arcs(vertex) {
                let price = self.entry_price(prices, tree, vertex, arc);
                if price > best.0 {
                    best = (price, arc);
                }
            }
            entries.best[vertex as usize] = best;
        }
    }

    fn use_entry(&mut self, tree: usize, vertex: u32) {
        if let Some(&(_, arc)) = self.entries[tree].best.get(vertex as usize) {
            self.used.extend([
                self.variables.edge(arc.edge),
                self.variables.link(tree, arc.to),
            ]);
            let owner = self.owners[arc.to as usize];
            if owner != NONE {
                self.used.push(self.variables.link(owner as usize, vertex));
            }
        }
    }

    /// Brings the remaining channels up to date: `solve` needs only one direction in the root tree.
    pub fn send_rest(&mut self, prices: &Prices) {
        if let Some(position) = self.trees.iter().position(|tree| tree.index == self.root) {
            self.send_outward(prices, position);
        }
    }

    fn send_outward(&mut self, prices: &Prices, position: usize) {
        for &channel in &self.trees[position].channels {
            self.messages
                .send(channel ^ 1, self.space, &self.candidates, prices);
        }
    }

    fn solve_tree(&mut self, prices: &Prices, position: usize) -> f64 {
        let Tree { index, top, .. } = self.trees[position];
        for &channel in self.trees[position].channels.iter().rev() {
            self.messages
                .send(channel, self.space, &self.candidates, prices);
        }
        if index != self.root {
            self.send_outward(prices, position);
        }
        let mut best = (LOWEST, top, NONE);
        for slot in self.shape.trees[index]
            .iter()
            .filter(|&slot| slot == top || index != self.root)
        {
            for &vertex in &self.candidates[slot] {
                let value = self.messages.belief(prices, slot, vertex) + self.entry(index, vertex);
                if value > best.0 {
                    best = (value, slot, vertex);
                }
            }
        }
        let (value, slot, vertex) = best;
        if value > LOWEST {
            self.images[slot] = vertex;
            self.messages.trace(slot, &mut self.images, |edge| {
                self.used.push(self.variables.edge(edge))
            });
            self.use_entry(index, vertex);
        }
        self.trees[position].value = value;
        value
    }
}

impl Entries {
    /// The root needs no entry, which is worth 0.
    #[inline]
    fn at(&self, vertex: u32) -> f64 {
        self.best.get(vertex as usize).map_or(0.0, |entry| entry.0)
    }
}
