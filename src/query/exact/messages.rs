//! The dynamic program over a pattern tree that ignores distinctness, except that a branch may not
//! step straight back to the vertex that it came from.
//!
//! A channel runs from a slot to one of its neighbours. For every vertex, it bounds what the slots
//! behind it can earn. Each direction is a relaxation of its own, so any of them may be used to prune.

use super::variables::Prices;
use crate::query::shape::Shape;
use crate::query::space::{Arc, NONE, Space, Way};
use crate::query::tunables::JOBS_PER_THREAD;
use crate::support::parallel;
use std::hint::select_unpredictable;

const LOWEST: f64 = f64::NEG_INFINITY;

/// What the slots behind a channel earn with its source on one vertex.
#[derive(Clone, Copy)]
pub struct Offer {
    pub value: f64,
    /// The lower value if the channel's target takes `wanted`, a vertex that the best branch uses.
    fallback: f64,
    wanted: u32,
}

impl Offer {
    #[inline]
    pub fn toward(&self, vertex: u32) -> f64 {
        if self.wanted == vertex {
            self.fallback
        } else {
            self.value
        }
    }
}

/// The two best offers that reach a vertex, edge included.
#[derive(Clone, Copy)]
pub struct Message {
    pub best: f64,
    second: f64,
    arcs: [Arc; 2],
}

impl Message {
    /// It has no branches, so that the loads of many arcs are under way at once. Ties go to the first arc.
    #[inline]
    fn gather(vertex: u32, arcs: &[Arc], offers: &[Offer], edge_prices: &[f64]) -> Self {
        let (mut best, mut second, mut places) = (LOWEST, LOWEST, [usize::MAX; 2]);
        for (place, arc) in arcs.iter().enumerate() {
            let value = offers[arc.to as usize].toward(vertex) + edge_prices[arc.edge as usize];
            let runner_up = select_unpredictable(value > second, place, places[1]);
            places[1] = select_unpredictable(value > best, places[0], runner_up);
            places[0] = select_unpredictable(value > best, place, places[0]);
            let lower = if value < best { value } else { best };
            second = if lower > second { lower } else { second };
            best = if value > best { value } else { best };
        }
        Self {
            best,
            second,
            arcs: places.map(|place| arcs.get(place).copied().unwrap_or(NO_MESSAGE.arcs[0])),
        }
    }
}

const NO_OFFER: Offer = Offer {
    value: LOWEST,
    fallback: LOWEST,
    wanted: NONE,
};
const NO_MESSAGE: Message = Message {
    best: LOWEST,
    second: LOWEST,
    arcs: [Arc {
        to: NONE,
        edge: NONE,
    }; 2],
};

pub struct Channel {
    pub source: usize,
    pub target: usize,
    /// How its edge runs, as seen from the target.
    pub way: Way,
    /// The channels into `source`, but for the one from `target`.
    pub feeds: Vec<usize>,
    /// By the source's vertex and by the target's. They are empty until the channel is first sent.
    pub offers: Vec<Offer>,
    pub messages: Vec<Message>,
}

/// The threads that may share a pass over the arcs. No result depends on it.
#[derive(Clone, Copy)]
pub struct Sharing {
    pub threads: usize,
    /// A pass over fewer arcs stays on one thread, since sharing it costs more.
    pub least_arcs: usize,
}

impl Sharing {
    /// The threads for a pass over the arcs of so many of the space's vertices.
    pub fn threads_for(self, space: &Space, vertices: usize) -> usize {
        let arcs = 2 * space.edges.len() * vertices / space.len().max(1);
        if arcs < self.least_arcs {
            1
        } else {
            self.threads
        }
    }
}

/// Computes the entries of `table` for `vertices`, which are ascending.
#[inline]
fn fill_at<T: Send>(
    vertices: &[u32],
    table: &mut [T],
    threads: usize,
    entry: impl Fn(u32) -> T + Sync,
) {
    let length = table
        .len()
        .div_ceil(1 + JOBS_PER_THREAD * (threads - 1))
        .max(1);
    parallel::share(threads, table.chunks_mut(length), |job, part| {
        let first = job * length;
        let from = |vertex: usize| vertices.partition_point(|&other| (other as usize) < vertex);
        for &vertex in &vertices[from(first)..from(first + length)] {
            part[vertex as usize - first] = entry(vertex);
        }
    });
}

pub struct Messages {
    pub sharing: Sharing,
    /// Channels `2i` and `2i + 1` are the two directions of the shape's edge `i`.
    pub channels: Vec<Channel>,
    /// The channels into each slot.
    pub inbound: Vec<Vec<usize>>,
}

impl Messages {
    pub fn new(shape: &Shape, sharing: Sharing) -> Self {
        let ends: Vec<(usize, usize)> = shape
            .edges
            .iter()
            .flat_map(|&(p, q, _)| [(p, q), (q, p)])
            .collect();
        let mut inbound = vec![Vec::new(); shape.len()];
        for (channel, &(_, target)) in ends.iter().enumerate() {
            inbound[target].push(channel);
        }
        let channel = |(index, &(source, target)): (usize, &(usize, usize))| {
            let feeds = inbound[source]
                .iter()
                .copied()
                .filter(|&feed| feed != index ^ 1)
                .collect();
            Channel {
                source,
                target,
                way: shape.way(target, source),
                feeds,
                offers: Vec::new(),
                messages: Vec::new(),
            }
        };
        Self {
            sharing,
            channels: ends.iter().enumerate().map(channel).collect(),
            inbound,
        }
    }

    /// The channels that point at `root` from all over its tree, nearest first.
    pub fn toward(&self, root: usize) -> Vec<usize> {
        let mut order = self.inbound[root].clone();
        let mut next = 0;
        while let Some(&channel) = order.get(next) {
            order.extend(&self.channels[channel].feeds);
            next += 1;
        }
        order
    }

    /// What a slot's whole tree can earn with the slot on this vertex.
    #[inline]
    pub fn belief(&self, prices: &Prices, slot: usize, vertex: u32) -> f64 {
        let received = self.inbound[slot]
            .iter()
            .map(|&channel| self.channels[channel].messages[vertex as usize].best);
        prices.placing(slot, vertex) + received.sum::<f64>()
    }

    /// Brings a channel up to date. Its feeds must be so already.
    pub fn send(&mut self, index: usize, space: &Space, candidates: &[Vec<u32>], prices: &Prices) {
        let channel = &mut self.channels[index];
        let (mut offers, mut messages) = (
            std::mem::take(&mut channel.offers),
            std::mem::take(&mut channel.messages),
        );
        offers.resize(space.len(), NO_OFFER);
        messages.resize(space.len(), NO_MESSAGE);
        let channel = &self.channels[index];
        let is_sent = |&feed: &usize| self.channels[feed].messages.len() == space.len();
        debug_assert!(channel.feeds.iter().all(is_sent), "feeds come first");
        let (sources, targets) = (&candidates[channel.source], &candidates[channel.target]);
        let threads = self.sharing.threads_for(space, targets.len());
        fill_at(sources, &mut offers, threads, |vertex| {
            self.offer(channel, vertex, prices)
        });
        fill_at(targets, &mut messages, threads, |vertex| {
            Message::gather(
                vertex,
                space.arcs_by(channel.way, vertex),
                &offers,
                prices.edges(),
            )
        });
        (self.channels[index].offers, self.channels[index].messages) = (offers, messages);
    }

    #[inline]
    fn offer(&self, channel: &Channel, vertex: u32, prices: &Prices) -> Offer {
        let (mut value, mut wanted, mut loss) = (prices.placing(channel.source, vertex), NONE, 0.0);
        for &feed in &channel.feeds {
            let message = &self.channels[feed].messages[vertex as usize];
            value += message.best;
            if message.best - message.second > loss {
                (wanted, loss) = (message.arcs[0].to, message.best - message.second);
            }
        }
        Offer {
            value,
            fallback: value - loss,
            wanted,
        }
    }

    /// Places the rest of the tree as in the belief of `slot` at its image, and reports the edges used.
    pub fn trace(&self, slot: usize, images: &mut [u32], mut use_edge: impl FnMut(u32)) {
        let mut pending: Vec<(usize, bool)> = self.inbound[slot]
            .iter()
            .map(|&channel| (channel, false))
            .collect();
        while let Some((index, gives_way)) = pending.pop() {
            let channel = &self.channels[index];
            let from = images[channel.target];
            let arc = channel.messages[from as usize].arcs[usize::from(gives_way)];
            images[channel.source] = arc.to;
            use_edge(arc.edge);
            let offer = channel.offers[arc.to as usize];
            let mut is_blocked = offer.wanted == from;
            for &feed in &channel.feeds {
                let message = &self.channels[feed].messages[arc.to as usize];
                let is_the_one = message.arcs[0].to == from
                    && offer.value - (message.best - message.second) == offer.fallback;
                pending.push((feed, is_blocked && is_the_one));
                is_blocked &= !is_the_one;
            }
        }
    }
}
