//! Greedy orders on the quotient graph, after Amestoy, Davis and Duff (1996), with the fill scores
//! of Rothberg and Eisenstat (1998).
//!
//! An eliminated vertex becomes an *element* that stands for the clique on its members, so the
//! graph never grows. Twins are merged into one weighted vertex, and degrees are upper estimates.

use super::subproblem::Subproblem;
use super::tunables::{
    GREEDY_LATE_WORK_PER_SIZE, GREEDY_WORK, GREEDY_WORK_PER_SIZE, HUB_MEAN_DEGREES, HUB_ROOTS,
    SCORE_BITS, SHUFFLED_RUN,
};
use crate::graph::buckets::{Among, BucketQueue};
use crate::graph::marks::Marks;
use crate::support::{Stopped, hash::mix};
use crate::treewidth::effort::Effort;
use crate::treewidth::elimination::NONE;
use std::hint::select_unpredictable;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Score {
    Degree,
    /// Pairs of neighbours outside the newest clique.
    Fill,
    /// That fill per merged twin.
    MeanFill,
    /// That fill per neighbour.
    RelativeFill,
}

impl Score {
    pub const ALL: [Self; 4] = [Self::MeanFill, Self::RelativeFill, Self::Fill, Self::Degree];

    /// The score on a logarithmic scale, on which small degrees still differ.
    fn key(self, degree: u32, in_clique: u32, weight: u32) -> u32 {
        let above_one = (1.0 + self.of(degree, in_clique, weight)).to_bits() - 1f32.to_bits();
        above_one >> (f32::MANTISSA_DIGITS - 1 - SCORE_BITS)
    }

    fn of(self, degree: u32, in_clique: u32, weight: u32) -> f32 {
        let fill = (degree - in_clique) as f32 * (degree + in_clique).saturating_sub(1) as f32;
        match self {
            Self::Degree => degree as f32,
            Self::Fill => fill,
            Self::MeanFill => fill / weight as f32,
            Self::RelativeFill => fill / degree.max(1) as f32,
        }
    }
}

/// A vertex's row is `rows[start..start + length]`: its elements, then its plain neighbours.
#[derive(Clone, Copy)]
struct QuotientRow {
    start: u32,
    elements: u32,
    length: u32,
    /// The weight of its neighbours outside its newest element.
    degree: u32,
}

/// What a scan of a row reads of each entry. It is kept together, since such reads miss the caches.
#[derive(Clone, Copy)]
struct Weights {
    /// The twins that a vertex stands for, or an element's members; 0 once it is merged or absorbed.
    all: u32,
    /// The part of that outside the pivot's clique. An element's holds only once it is `seen`.
    outside: u32,
}

struct Quotient {
    rows: Vec<u32>,
    row: Vec<QuotientRow>,
    weights: Vec<Weights>,
    /// Circular lists of twins.
    next_twin: Vec<u32>,
    members: Vec<Vec<u32>>,
    seen: Marks,
    /// A hash table of the rows in the pivot's clique: hashes with their vertices.
    by_hash: Vec<(u32, u32)>,
    work: usize,
}

/// Orders the free vertices greedily. If that takes far more than linear work, as it does when one
/// large clique creeps across the graph, the rest follow by the scores that they have then.
pub(super) fn order(
    subproblem: &Subproblem,
    score: Score,
    effort: &mut Effort,
) -> Result<Vec<u32>, Stopped> {
    weighted_order(
        subproblem,
        vec![1; subproblem.vertex_count()],
        score,
        effort,
    )
}

/// The same, where each vertex counts as so many twins.
pub(super) fn weighted_order(
    subproblem: &Subproblem,
    weights: Vec<u32>,
    score: Score,
    effort: &mut Effort,
) -> Result<Vec<u32>, Stopped> {
    debug_assert!(!weights.contains(&0));
    let (mut quotient, hubs) = Quotient::new(subproblem, weights);
    let free = subproblem.free;
    let (start, mut is_over_budget) = (effort.spent, false);
    let allowed = |progress: f64| {
        GREEDY_WORK
            + subproblem.size() as f64
                * (GREEDY_WORK_PER_SIZE + GREEDY_LATE_WORK_PER_SIZE * progress * progress)
    };
    let mut queue = BucketQueue::new(free);
    let mut vertices = Vec::from_iter(0..free as u32);
    for run in vertices.chunks_mut(SHUFFLED_RUN) {
        effort.rng.shuffle(run);
    }
    for vertex in vertices {
        let (degree, weight) = (
            quotient.row[vertex as usize].degree,
            quotient.weight(vertex),
        );
        if weight > 0 {
            queue.set(vertex, score.key(degree, 0, weight), Among::Last);
        }
    }
    // Whether a vertex whose score has just changed should win a tie depends on the graph.
    let chance_of_first = effort.rng.unit();
    let mut order = Vec::with_capacity(free);
    let all_vertices = 0..subproblem.vertex_count() as u32;
    let mut remaining: u32 = all_vertices.map(|vertex| quotient.weight(vertex)).sum();
    while let Some(pivot) = queue.pop() {
        remaining -= quotient.weight(pivot);
        order.extend(quotient.twins(pivot));
        is_over_budget |= (effort.spent - start) as f64 > allowed(order.len() as f64 / free as f64);
        if is_over_budget {
            continue;
        }
        let mut clique = quotient.eliminate(pivot);
        let work = 250 + 50 * clique.len();
        for &vertex in &clique {
            let hash = quotient.update_row(vertex, pivot);
            let is_free = (vertex as usize) < free;
            if quotient.row[vertex as usize].degree > 0 || !is_free {
                // The last bit keeps free vertices and those of the halo apart.
                quotient.merge_with_twin(vertex, hash << 1 | u32::from(is_free));
                continue;
            }
            // With no neighbour outside the clique, it follows the pivot without fill.
            order.extend(quotient.twins(vertex));
            let weight = std::mem::take(&mut quotient.weights[vertex as usize].all);
            quotient.weights[pivot as usize].all -= weight;
            remaining -= weight;
        }
        clique.retain(|&vertex| {
            let weight = quotient.weight(vertex);
            quotient.weights[vertex as usize].outside = weight;
            if weight == 0 && (vertex as usize) < free {
                queue.remove(vertex);
            } else if (vertex as usize) < free {
                let in_clique = quotient.weight(pivot) - weight;
                let outside = quotient.row[vertex as usize].degree;
                let degree = outside.saturating_add(in_clique).min(remaining - weight);
                let among = if effort.rng.chance(chance_of_first) {
                    Among::First
                } else {
                    Among::Last
                };
                queue.set(vertex, score.key(degree, in_clique, weight), among);
            }
            weight > 0
        });
        effort.spend(work + 2 * std::mem::take(&mut quotient.work))?;
        quotient.members[pivot as usize] = clique;
    }
    order.extend(hubs.into_iter().filter(|&hub| (hub as usize) < free));
    assert_eq!(
        order.len(),
        free,
        "each vertex is a pivot, a twin of one, or a hub"
    );
    Ok(order)
}

impl Quotient {
    /// Leaves out and returns the hubs, whose long rows would make the time quadratic.
    fn new(subproblem: &Subproblem, mut weight: Vec<u32>) -> (Self, Vec<u32>) {
        let (graph, count) = (&subproblem.graph, subproblem.node_count());
        let hub_degree = (HUB_ROOTS * count.isqrt())
            .max(HUB_MEAN_DEGREES * 2 * graph.edge_count() / count.max(1));
        let is_hub = |node: u32| graph.degree(node) > hub_degree && !subproblem.is_clique(node);
        let vertices = 0..subproblem.vertex_count() as u32;
        let without_hubs = |node: u32| {
            graph
                .neighbours(node)
                .iter()
                .copied()
                .filter(|&other| !is_hub(other))
        };
        let mut members = vec![Vec::new(); subproblem.vertex_count()];
        for clique in subproblem.cliques() {
            let own: Vec<u32> = without_hubs(clique).collect();
            weight.push(own.iter().map(|&member| weight[member as usize]).sum());
            members.push(own);
        }
        let mut hubs: Vec<u32> = vertices.clone().filter(|&vertex| is_hub(vertex)).collect();
        hubs.sort_by_key(|&hub| graph.degree(hub));
        for &hub in &hubs {
            weight[hub as usize] = 0;
        }
        let mut rows = Vec::with_capacity(2 * graph.edge_count());
        let row_of = |vertex: u32| {
            let (start, mut elements, mut degree) = (rows.len(), 0, 0u32);
            for &node in graph.neighbours(vertex).iter().rev() {
                let mut adds = weight[node as usize];
                if adds > 0 {
                    rows.push(node);
                    if subproblem.is_clique(node) {
                        (elements, adds) = (elements + 1, adds - weight[vertex as usize]);
                    }
                    degree = degree.saturating_add(adds);
                }
            }
            QuotientRow {
                start: start as u32,
                elements,
                length: (rows.len() - start) as u32,
                degree,
            }
        };
        let quotient = Self {
            row: vertices.clone().map(row_of).collect(),
            work: rows.len(),
            rows,
            weights: Vec::from_iter(weight.iter().map(|&all| Weights { all, outside: all })),
            next_twin: vertices.collect(),
            members,
            seen: Marks::new(count),
            by_hash: Vec::new(),
        };
        (quotient, hubs)
    }

    fn weight(&self, node: u32) -> u32 {
        self.weights[node as usize].all
    }

    /// The vertex, and those that were merged into it.
    fn twins(&self, vertex: u32) -> impl Iterator<Item = u32> {
        let next =
            move |&twin: &u32| Some(self.next_twin[twin as usize]).filter(|&next| next != vertex);
        std::iter::successors(Some(vertex), next)
    }

    /// Turns the pivot into an element that absorbs its own elements, and returns its members.
    fn eliminate(&mut self, pivot: u32) -> Vec<u32> {
        self.weights[pivot as usize].outside = 0;
        let (elements, neighbours) = self.row[pivot as usize].split(&self.rows);
        let listed = elements
            .iter()
            .map(|&element| self.members[element as usize].len());
        let mut clique = vec![0; neighbours.len() + listed.sum::<usize>()];
        self.work += clique.len();
        let (mut count, mut size) = (0, 0);
        let mut gather = |vertices: &[u32]| {
            for &vertex in vertices {
                let weight = std::mem::take(&mut self.weights[vertex as usize].outside);
                clique[count] = vertex;
                count += usize::from(weight > 0);
                size += weight;
            }
        };
        gather(neighbours);
        for &element in elements {
            gather(&std::mem::take(&mut self.members[element as usize]));
        }
        for &element in elements {
            self.weights[element as usize].all = 0;
        }
        clique.truncate(count);
        self.weights[pivot as usize].all = size;

        self.seen.clear();
        for &vertex in &clique {
            let weight = self.weight(vertex);
            for &element in self.row[vertex as usize].split(&self.rows).0 {
                let Weights { all, outside } = &mut self.weights[element as usize];
                let before = select_unpredictable(self.seen.insert(element), *all, *outside);
                *outside = before.saturating_sub(weight);
            }
        }
        self.by_hash.clear();
        self.by_hash
            .resize((2 * count).next_power_of_two(), (0, NONE));
        clique
    }

    /// Drops from the row what the pivot's element covers, adds that element, and stores the
    /// degree outside it. Returns a hash of the row.
    fn update_row(&mut self, vertex: u32, pivot: u32) -> u32 {
        let row = &mut self.row[vertex as usize];
        let entries = &mut self.rows[row.start as usize..][..row.length as usize];
        self.work += 2 * entries.len();
        let (mut kept, mut degree, mut hash) = (0, 0u64, 0u32);
        // Without a branch: an entry is copied in any case, and counts only if it adds to the degree.
        let mut sift = |places: Range<usize>| {
            for place in places {
                let entry = entries[place];
                let adds = self.weights[entry as usize].outside;
                entries[kept] = entry;
                kept += usize::from(adds > 0);
                degree += u64::from(adds);
                hash = hash.wrapping_add(entry.wrapping_mul(entry | 1).wrapping_mul(adds));
            }
            kept
        };
        let kept_elements = sift(0..row.elements as usize);
        sift(row.elements as usize..row.length as usize);
        // The pivot or one of its elements was dropped, so there is room.
        debug_assert!(kept < entries.len());
        entries[kept] = pivot;
        entries.swap(kept, kept_elements);
        (row.elements, row.length) = (kept_elements as u32 + 1, kept as u32 + 1);
        row.degree = degree.try_into().unwrap_or(u32::MAX);
        hash
    }

    /// Merges a vertex of the pivot's clique into an earlier one with the same row and `hash`, if there is one.
    fn merge_with_twin(&mut self, vertex: u32, hash: u32) {
        let mask = self.by_hash.len() - 1;
        let mut slot = mix(hash.into()) as usize & mask;
        while self.by_hash[slot].1 != NONE && self.by_hash[slot].0 != hash {
            slot = (slot + 1) & mask;
        }
        let keeper = self.by_hash[slot].1;
        if keeper != NONE {
            let [own, other] =
                [vertex, keeper].map(|one| self.row[one as usize].entries(&self.rows));
            self.seen.assign(other);
            if own.len() == other.len() && own.iter().all(|&entry| self.seen.contains(entry)) {
                self.weights[keeper as usize].all +=
                    std::mem::take(&mut self.weights[vertex as usize].all);
                return self.next_twin.swap(keeper as usize, vertex as usize);
            }
        }
        self.by_hash[slot] = (hash, vertex);
    }
}

impl QuotientRow {
    fn entries(self, rows: &[u32]) -> &[u32] {
        &rows[self.start as usize..][..self.length as usize]
    }

    fn split(self, rows: &[u32]) -> (&[u32], &[u32]) {
        self.entries(rows).split_at(self.elements as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Graph;
    use crate::support::{Control, Rng};
    use crate::treewidth::generate;

    fn width(graph: Graph, score: Score) -> usize {
        let subproblem = Subproblem::whole(graph);
        subproblem
            .rank(&order(&subproblem, score, &mut Effort::new(1, &Control::new())).unwrap())
            .0
    }

    #[test]
    fn orders_are_narrow_on_graphs_of_known_width() {
        let wheel: Vec<(u32, u32)> = (1..50_000)
            .flat_map(|v| [(0, v), (v, v % 49_999 + 1)])
            .collect();
        assert_eq!(width(Graph::from_edges(50_000, &wheel), Score::Degree), 3);
        for score in Score::ALL {
            assert!(
                width(
                    generate::partial_k_tree(300, 6, 1.0, &mut Rng::new(2)),
                    score
                ) <= 12
            );
            assert!(width(generate::grid(20, 20), score) <= 35);
        }
    }
}
