//! Bounds from trees of a given size whose colours are free.
//!
//! Each colour has a price, which a vertex pays for taking it. A match pays each price once, so its
//! score is its priced value plus a constant. The best priced tree with as many vertices is a bound on
//! that, and comes from a knapsack at each vertex over its arcs. It may repeat a vertex only by going
//! round a cycle.

use super::graph::{Graph, LOWEST};
use crate::query::tunables::LEAST_SHARED_WORK;
use crate::support::parallel;
use std::ops::Range;

/// The tables of so many arcs fit the nearest cache.
const ARCS_PER_JOB: usize = 1024;

/// Tables by number of vertices. A *branch* of a vertex is a subtree that hangs from it by one arc.
pub struct Sizes {
    /// By vertex: its best priced score, and the colour that gives it.
    pub own: Vec<(f64, usize)>,
    /// By size and arc: the best branch through the arc.
    pub through: Vec<Vec<f64>>,
    /// By size and arc: the best branches of the arc's tail, together, if none goes through the arc.
    pub beside: Vec<Vec<f64>>,
    /// By size and vertex: the best branches of the vertex together.
    pub around: Vec<Vec<f64>>,
}

/// Tables that are no longer needed. Using them again is far cheaper than touching new memory.
#[derive(Default)]
pub struct Spare(Vec<Vec<f64>>);

impl Spare {
    /// A table whose entries are arbitrary.
    fn take(&mut self, length: usize) -> Vec<f64> {
        let fitting = self.0.pop().filter(|table| table.capacity() <= 2 * length);
        let mut table = fitting.unwrap_or_else(|| vec![0.0; length]);
        table.resize(length, 0.0);
        table
    }

    pub fn keep(&mut self, sizes: Sizes) {
        self.0.extend(sizes.through.into_iter().chain(sizes.beside));
    }
}

/// The entries of one size for a run of vertices and their arcs, which one thread fills.
struct Share<'a> {
    vertices: Range<usize>,
    arcs: Range<usize>,
    /// Those of `through`, `earlier`, `later` and `beside`.
    by_arc: [&'a mut [f64]; 4],
    around: &'a mut [f64],
}

/// Cuts the tables of one size into `count` shares with about as many arcs each.
fn shares<'a>(
    graph: &Graph,
    count: usize,
    mut by_arc: [&'a mut [f64]; 4],
    mut around: &'a mut [f64],
) -> Vec<Share<'a>> {
    let cut = |rest: &mut &'a mut [f64], length: usize| {
        rest.split_off_mut(..length)
            .expect("the runs fit the tables")
    };
    let mut shares = Vec::new();
    for (vertices, arcs) in graph.runs(count) {
        shares.push(Share {
            by_arc: by_arc.each_mut().map(|rest| cut(rest, arcs.len())),
            around: cut(&mut around, vertices.len()),
            vertices,
            arcs,
        });
    }
    shares
}

fn threads_for(work: usize, threads: usize) -> usize {
    if work < LEAST_SHARED_WORK { 1 } else { threads }
}

/// Raises each entry of `best` to the sum of those of `a` and `b`. The loop is vectorised.
#[inline]
fn raise(best: &mut [f64], a: &[f64], b: &[f64]) {
    for ((best, a), b) in best.iter_mut().zip(a).zip(b) {
        *best = if a + b > *best { a + b } else { *best };
    }
}

impl Sizes {
    /// It takes time proportional to the arcs times the square of the match's size. An infinite price bars a colour.
    pub fn new(graph: &Graph, prices: &[f64], threads: usize, spare: &mut Spare) -> Self {
        let priced = |list: &Vec<(usize, f64)>| {
            let values = list
                .iter()
                .map(|&(colour, score)| (score - prices[colour], colour));
            values.fold(
                (LOWEST, 0),
                |best, next| if next.0 > best.0 { next } else { best },
            )
        };
        let (own, arcs): (Vec<_>, _) = (
            graph.colours.iter().map(priced).collect(),
            graph.heads.len(),
        );
        let gains: Vec<f64> = graph
            .heads
            .iter()
            .zip(&graph.weights)
            .map(|(&head, weight)| weight + own[head as usize].0)
            .collect();
        let mut filled = |value: f64| {
            let mut table = spare.take(arcs);
            table.fill(value);
            vec![table]
        };
        let mut sizes = Self {
            through: filled(LOWEST),
            beside: filled(0.0),
            around: vec![vec![0.0; own.len()]],
            own,
        };
        // By size and arc: the best branches through the tail's earlier arcs, and through its later ones.
        let (mut earlier, mut later) = (filled(0.0), filled(0.0));
        for size in 1..graph.match_size() {
            let mut tables = [(); 4].map(|()| spare.take(arcs));
            let mut around = vec![0.0; sizes.own.len()];
            let count = threads_for(arcs * size, threads);
            let by_arc = tables.each_mut().map(Vec::as_mut_slice);
            parallel::on_each(&mut shares(graph, count, by_arc, &mut around), |share| {
                sizes.fill(share, graph, &gains, [&earlier, &later]);
            });
            let [through, before, after, beside] = tables;
            sizes.through.push(through);
            earlier.push(before);
            later.push(after);
            sizes.beside.push(beside);
            sizes.around.push(around);
        }
        spare.0.extend(earlier.into_iter().chain(later));
        sizes
    }

    /// Computes a share of the next size from the tables of the smaller ones.
    fn fill(&self, share: &mut Share, graph: &Graph, gains: &[f64], sides: [&[Vec<f64>]; 2]) {
        let (size, arcs, [earlier, later]) = (self.through.len(), share.arcs.clone(), sides);
        let [through, before, after, beside] = &mut share.by_arc;
        let onward = &self.beside[size - 1];
        for (entry, arc) in through.iter_mut().zip(arcs.clone()) {
            *entry = gains[arc] + onward[graph.reverses[arc] as usize];
        }
        before.copy_from_slice(through);
        after.copy_from_slice(through);
        for part in 1..size {
            let branch = &self.through[part][arcs.clone()];
            raise(before, branch, &earlier[size - part][arcs.clone()]);
            raise(after, branch, &later[size - part][arcs.clone()]);
        }
        let shift = |best: f64, value: &mut f64| best.max(std::mem::replace(value, best));
        for (around, vertex) in share.around.iter_mut().zip(share.vertices.clone()) {
            let own = graph.arcs(vertex);
            let own = own.start - arcs.start..own.end - arcs.start;
            *around = before[own.clone()].iter_mut().fold(LOWEST, shift);
            after[own].iter_mut().rev().fold(LOWEST, shift);
        }
        beside.copy_from_slice(after);
        raise(beside, before, &later[0][arcs.clone()]);
        for part in 1..size {
            raise(
                beside,
                &earlier[part][arcs.clone()],
                &later[size - part][arcs.clone()],
            );
        }
    }

    /// The best priced tree of the full size, and a vertex of it.
    pub fn best(&self) -> (f64, usize) {
        let totals = self
            .own
            .iter()
            .zip(&self.around[self.around.len() - 1])
            .map(|(own, around)| own.0 + around);
        totals.zip(0..).fold(
            (LOWEST, 0),
            |best, next| if next.0 > best.0 { next } else { best },
        )
    }

    /// By arc: the best priced tree of the full size that has its edge, less the priced score of its tail.
    pub fn with_each_arc(&self, threads: usize) -> Vec<f64> {
        let (last, mut best) = (self.around.len() - 1, vec![LOWEST; self.through[0].len()]);
        let threads = threads_for(best.len() * last, threads);
        parallel::share(threads, best.chunks_mut(ARCS_PER_JOB), |job, best| {
            let first = job * ARCS_PER_JOB;
            for size in 1..=last {
                raise(
                    best,
                    &self.through[size][first..],
                    &self.beside[last - size][first..],
                );
            }
        });
        best
    }

    /// How often the best tree has each colour. There must be a tree.
    pub fn colours_of_best(&self, graph: &Graph) -> Vec<usize> {
        let mut counts = vec![0; graph.wild + 1];
        let mut pending = vec![(self.best().1, usize::MAX, self.around.len() - 1)];
        while let Some((vertex, barred, mut left)) = pending.pop() {
            counts[self.own[vertex].1] += 1;
            // The knapsack once more: by arc and size, the best value and the size of the arc's branch in it.
            let arcs: Vec<usize> = graph.arcs(vertex).filter(|&arc| arc != barred).collect();
            let mut table = vec![
                (0..=left)
                    .map(|size| (if size == 0 { 0.0 } else { LOWEST }, 0))
                    .collect::<Vec<_>>(),
            ];
            for (position, &arc) in arcs.iter().enumerate() {
                let without = &table[position];
                let best = |size: usize| {
                    let options = (1..=size)
                        .map(|part| (without[size - part].0 + self.through[part][arc], part));
                    options.fold((without[size].0, 0), |best, next| {
                        if next.0 > best.0 { next } else { best }
                    })
                };
                table.push((0..=left).map(best).collect());
            }
            for (&arc, row) in arcs.iter().zip(&table[1..]).rev() {
                let part = row[left].1;
                if part > 0 {
                    pending.push((
                        graph.heads[arc] as usize,
                        graph.reverses[arc] as usize,
                        part - 1,
                    ));
                    left -= part;
                }
            }
        }
        counts
    }
}
