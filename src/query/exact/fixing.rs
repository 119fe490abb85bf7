//! Reduced-cost fixing: removes the placements, edges and skips that cost the bound more than its slack.
//!
//! The trees of the relaxation are independent, so losses in different trees add up.

use super::node::Node;
use super::relaxation::Relaxation;
use super::variables::Prices;
use crate::query::shape::Slots;
use crate::query::space::NONE;
use crate::support::parallel;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const LOWEST: f64 = f64::NEG_INFINITY;

struct Losses {
    vertex_count: usize,
    /// By slot and vertex.
    placing: Vec<f64>,
    /// By tree and vertex: if the tree has its best entry there.
    entering: Vec<f64>,
    is_edge_useful: Vec<AtomicBool>,
    may_skip: Slots,
}

impl Losses {
    fn at(&self, row: usize, vertex: u32) -> usize {
        row * self.vertex_count + vertex as usize
    }
}

/// The node without what cannot be in a solution within `slack` of the last one, which had these prices.
/// All channels must be up to date.
pub fn fix(relaxation: &Relaxation, prices: &Prices, slack: f64) -> Node {
    let (shape, space) = (relaxation.shape, relaxation.space);
    debug_assert!(slack >= 0.0, "a node without slack is closed");
    let mut losses = Losses {
        vertex_count: space.len(),
        placing: vec![f64::INFINITY; shape.len() * space.len()],
        entering: vec![f64::INFINITY; shape.trees.len() * space.len()],
        is_edge_useful: space.edges.iter().map(|_| AtomicBool::new(false)).collect(),
        may_skip: Slots::EMPTY,
    };
    relaxation.singles.losses(|slot, image, loss| match image {
        NONE if loss <= slack => losses.may_skip |= Slots::one(slot),
        NONE => {}
        _ => {
            let (placing, entering) = (
                losses.at(slot, image),
                losses.at(shape.tree_of[slot], image),
            );
            (losses.placing[placing], losses.entering[entering]) = (loss, loss);
        }
    });
    for position in 0..relaxation.trees.len() {
        tree_losses(relaxation, prices, position, &mut losses);
        mark_pattern_edges(relaxation, prices, position, slack, &losses);
    }
    mark_entries(relaxation, prices, slack, &mut losses);
    let affordable = |vertex: u32| {
        space
            .domain(vertex)
            .filter(|slot| losses.placing[losses.at(slot, vertex)] <= slack)
    };
    let domains: Vec<Slots> = space.vertices().map(affordable).collect();
    let node = relaxation.node;
    Node {
        space: space.restrict(&domains, |edge, _| {
            losses.is_edge_useful[edge].load(Relaxed)
        }),
        optional: node.optional & losses.may_skip,
        forced: node.forced.clone(),
        cuts: Vec::new(),
        ..*node
    }
}

fn tree_losses(relaxation: &Relaxation, prices: &Prices, position: usize, losses: &mut Losses) {
    let (tree, messages) = (&relaxation.trees[position], &relaxation.messages);
    let gains = (tree.index != relaxation.root).then(|| entry_gains(relaxation, prices, position));
    for slot in relaxation.shape.trees[tree.index].iter() {
        for &vertex in &relaxation.candidates[slot] {
            let (belief, entry) = (
                messages.belief(prices, slot, vertex),
                relaxation.entry(tree.index, vertex),
            );
            let elsewhere = gains.iter().flat_map(|gains| {
                messages.inbound[slot]
                    .iter()
                    .map(|&channel| gains[channel][vertex as usize])
            });
            let (placing, entering) = (losses.at(slot, vertex), losses.at(tree.index, vertex));
            losses.placing[placing] =
                (tree.value - (belief + elsewhere.fold(entry, f64::max))).max(0.0);
            losses.entering[entering] =
                losses.entering[entering].min((tree.value - (belief + entry)).max(0.0));
        }
    }
}

/// By channel and vertex: how much the message can grow if the tree's entry lies behind the channel.
fn entry_gains(relaxation: &Relaxation, prices: &Prices, position: usize) -> Vec<Vec<f64>> {
    let (tree, space, channels) = (
        &relaxation.trees[position],
        relaxation.space,
        &relaxation.messages.channels,
    );
    let mut gains = vec![Vec::new(); channels.len()];
    let mut entered = vec![LOWEST; space.len()];
    for index in tree
        .channels
        .iter()
        .rev()
        .copied()
        .chain(tree.channels.iter().map(|channel| channel ^ 1))
    {
        let channel = &channels[index];
        entered.fill(LOWEST);
        for &vertex in &relaxation.candidates[channel.source] {
            let behind = channel
                .feeds
                .iter()
                .map(|&feed| &gains[feed])
                .map(|gains: &Vec<f64>| gains[vertex as usize]);
            let gain = behind.fold(relaxation.entry(tree.index, vertex), f64::max);
            entered[vertex as usize] = channel.offers[vertex as usize].value + gain;
        }
        gains[index] = vec![LOWEST; space.len()];
        for &vertex in &relaxation.candidates[channel.target] {
            let plain = channel.messages[vertex as usize].best;
            let offers = space
                .arcs_by(channel.way, vertex)
                .iter()
                .map(|arc| entered[arc.to as usize] + prices.edges()[arc.edge as usize]);
            if plain > LOWEST {
                gains[index][vertex as usize] = offers.fold(LOWEST, f64::max) - plain;
            }
        }
    }
    gains
}

fn mark_pattern_edges(
    relaxation: &Relaxation,
    prices: &Prices,
    position: usize,
    slack: f64,
    losses: &Losses,
) {
    let (tree, channels) = (&relaxation.trees[position], &relaxation.messages.channels);
    let entries = relaxation.entries[tree.index]
        .vertices
        .iter()
        .map(|&vertex| relaxation.entry(tree.index, vertex));
    let least = tree.value - slack - entries.reduce(f64::max).unwrap_or(0.0);
    let (space, sharing) = (relaxation.space, relaxation.messages.sharing);
    let sources = tree
        .channels
        .iter()
        .map(|&index| relaxation.candidates[channels[index].source].len());
    let threads = sharing.threads_for(space, sources.sum());
    parallel::share(threads, &tree.channels, |_, &index| {
        let (up, down) = (&channels[index], &channels[index ^ 1]);
        for &vertex in &relaxation.candidates[up.source] {
            if losses.placing[losses.at(up.source, vertex)] > slack {
                continue;
            }
            for arc in space.arcs_by(down.way, vertex) {
                let is_useful = &losses.is_edge_useful[arc.edge as usize];
                let sides = || {
                    up.offers[vertex as usize].toward(arc.to)
                        + down.offers[arc.to as usize].toward(vertex)
                };
                if !is_useful.load(Relaxed)
                    && sides() + prices.edges()[arc.edge as usize] >= least
                    && losses.placing[losses.at(up.target, arc.to)] <= slack
                {
                    is_useful.store(true, Relaxed);
                }
            }
        }
    });
}

/// An entry costs its own tree's loss, and that of the tree which has to use its far end.
fn mark_entries(relaxation: &Relaxation, prices: &Prices, slack: f64, losses: &mut Losses) {
    let space = relaxation.space;
    let cheapest = |vertex: u32| {
        space
            .domain(vertex)
            .iter()
            .map(|slot| losses.placing[losses.at(slot, vertex)])
            .fold(f64::INFINITY, f64::min)
    };
    let using: Vec<f64> = space
        .vertices()
        .filter(|_| relaxation.entries.len() > 1)
        .map(cheapest)
        .collect();
    for (tree, entries) in relaxation.entries.iter().enumerate() {
        for &vertex in &entries.vertices {
            let least =
                relaxation.entry(tree, vertex) + losses.entering[losses.at(tree, vertex)] - slack;
            for &arc in space.arcs(vertex) {
                let price = relaxation.entry_price(prices, tree, vertex, arc);
                *losses.is_edge_useful[arc.edge as usize].get_mut() |=
                    price - using[arc.to as usize] >= least;
            }
        }
    }
}
