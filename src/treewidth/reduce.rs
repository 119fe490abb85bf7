//! The simplicial, almost simplicial, buddy and cube rules (Bodlaender, Koster and van den Eijkhof
//! 2005). Each eliminates vertices in a way that leaves a minor, with bags no larger than the lower
//! bound allows, so the treewidth is the larger of the bound and the kernel's.

use super::effort::Effort;
use super::minor::{LowerBound, Minor};
use super::shrinking::Shrinking;
use crate::graph::{Graph, marks::Marks};
use crate::support::{Stopped, hash::HashMap};
use crate::treewidth::tunables::{PROMPT_DEGREE, REDUCTION_PASSES};
use std::collections::VecDeque;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Simplicial,
    AlmostSimplicial,
    Buddy,
    Cube,
}

impl Rule {
    pub const ALL: [Self; 4] = [
        Self::Simplicial,
        Self::AlmostSimplicial,
        Self::Buddy,
        Self::Cube,
    ];
}

pub(super) struct Reduced {
    pub kernel: Minor,
    /// One per eliminated vertex, in order: the vertex, then its neighbours at the time.
    pub bags: Vec<Vec<u32>>,
    /// A clique that raises the bound that was given.
    pub clique: Option<LowerBound>,
    /// Vertices eliminated, by rule.
    pub counts: [u64; 4],
}

enum Neighbourhood {
    Clique,
    CliqueWithout(u32),
    Other,
}

struct Reducer<'a> {
    graph: Shrinking,
    rules: &'a [Rule],
    low: usize,
    /// The largest clique above the given bound, with the number of merges that made it.
    clique: Option<(Vec<u32>, usize)>,
    queue: VecDeque<u32>,
    queued: Vec<bool>,
    marks: Marks,
    /// Vertices of degree 3, by the neighbours they had when last seen.
    by_triple: HashMap<[u32; 3], u32>,
    bags: Vec<Vec<u32>>,
    counts: [u64; 4],
}

/// Applies `rules`, given that a decomposition of width `low` is good enough.
pub(super) fn reduce(
    graph: &Graph,
    low: usize,
    rules: &[Rule],
    effort: &mut Effort,
) -> Result<Reduced, Stopped> {
    let mut reducer = Reducer {
        graph: Shrinking::new(graph),
        rules,
        low,
        clique: None,
        queue: VecDeque::new(),
        queued: vec![false; graph.vertex_count()],
        marks: Marks::new(graph.vertex_count()),
        by_triple: HashMap::default(),
        bags: Vec::new(),
        counts: [0; 4],
    };
    for _ in 0..REDUCTION_PASSES {
        let eliminated_before = reducer.bags.len();
        let mut vertices: Vec<u32> = graph
            .vertices()
            .filter(|&vertex| reducer.graph.is_alive(vertex))
            .collect();
        vertices.sort_by_key(|&vertex| reducer.graph.degree(vertex));
        for vertex in vertices {
            reducer.enqueue(vertex);
        }
        while let Some(vertex) = reducer.queue.pop_front() {
            reducer.queued[vertex as usize] = false;
            reducer
                .graph
                .prefetch([1, 3, 5, 8].map(|ahead| reducer.queue.get(ahead).copied()));
            if reducer.graph.is_alive(vertex) {
                effort.spend(50 * reducer.graph.degree(vertex))?;
                reducer.visit(vertex);
            }
        }
        if reducer.bags.len() == eliminated_before {
            break;
        }
    }
    let Reducer {
        graph: shrunk,
        clique,
        bags,
        counts,
        ..
    } = reducer;
    let kept = graph
        .vertices()
        .filter(|&vertex| shrunk.is_alive(vertex))
        .collect();
    let clique = clique.map(|(mut kept, merge_count)| {
        kept.sort_unstable();
        LowerBound {
            width: kept.len() - 1,
            minor: Minor {
                merges: shrunk.merges[..merge_count].to_vec(),
                kept,
            },
        }
    });
    Ok(Reduced {
        kernel: Minor {
            merges: shrunk.merges,
            kept,
        },
        bags,
        clique,
        counts,
    })
}

impl Reducer<'_> {
    fn enqueue(&mut self, vertex: u32) {
        if !std::mem::replace(&mut self.queued[vertex as usize], true) {
            self.queue.push_back(vertex);
        }
    }

    fn visit(&mut self, vertex: u32) {
        let neighbours = self.graph.neighbours(vertex).to_vec();
        let within_bound = neighbours.len() <= self.low;
        match (self.classify(&neighbours, within_bound), &neighbours[..]) {
            (Neighbourhood::Clique, _) if self.rules.contains(&Rule::Simplicial) => {
                self.remove_simplicial(vertex, neighbours)
            }
            (Neighbourhood::CliqueWithout(odd), _)
                if self.rules.contains(&Rule::AlmostSimplicial) =>
            {
                self.eliminate(Rule::AlmostSimplicial, &[(vertex, odd)]);
            }
            (_, &[a, b, c]) if within_bound && !self.try_buddy(vertex, [a, b, c]) => {
                self.try_cube(vertex, [a, b, c])
            }
            _ => {}
        }
    }

    /// Every missing edge must end in the odd vertex, so the first one leaves two suspects.
    fn classify(&mut self, neighbours: &[u32], allow_odd: bool) -> Neighbourhood {
        let mut suspects: Option<[Option<u32>; 2]> = None;
        for (position, &u) in neighbours.iter().enumerate() {
            let later = &neighbours[position + 1..];
            let by_marks = later.len() > 8 && self.graph.degree(u) < 8 * later.len();
            if by_marks {
                self.marks.assign(self.graph.neighbours(u));
            }
            for &v in later {
                let adjacent = if by_marks {
                    self.marks.contains(v)
                } else {
                    self.graph.has_edge(u, v)
                };
                if adjacent {
                    continue;
                }
                let left = suspects
                    .unwrap_or([Some(u), Some(v)])
                    .map(|suspect| suspect.filter(|&s| s == u || s == v));
                if !allow_odd || left == [None, None] {
                    return Neighbourhood::Other;
                }
                suspects = Some(left);
            }
        }
        suspects
            .and_then(|[a, b]| a.or(b))
            .map_or(Neighbourhood::Clique, Neighbourhood::CliqueWithout)
    }

    /// Neighbours with no edge out of the clique are simplicial too, and need no test.
    fn remove_simplicial(&mut self, vertex: u32, mut clique: Vec<u32>) {
        let degree = clique.len();
        clique.insert(0, vertex);
        if degree > self.low {
            self.low = degree;
            self.clique = Some((clique.clone(), self.graph.merges.len()));
        }
        clique.retain(|&member| self.graph.degree(member) == degree);
        for member in clique {
            let neighbours = self.graph.delete(member);
            self.record(Rule::Simplicial, member, neighbours);
        }
    }

    fn eliminate(&mut self, rule: Rule, merges: &[(u32, u32)]) {
        for &(vertex, target) in merges {
            let neighbours = self.graph.contract(vertex, target);
            self.record(rule, vertex, neighbours);
        }
    }

    fn record(&mut self, rule: Rule, vertex: u32, mut bag: Vec<u32>) {
        for &neighbour in &bag {
            if self.graph.degree(neighbour) <= self.low.max(PROMPT_DEGREE) {
                self.enqueue(neighbour);
            }
        }
        debug_assert!(bag.len() <= self.low, "a rule keeps within the bound");
        bag.insert(0, vertex);
        self.bags.push(bag);
        self.counts[rule as usize] += 1;
    }

    fn triple(&mut self, vertex: u32) -> Option<[u32; 3]> {
        if !self.graph.is_alive(vertex) || self.graph.degree(vertex) != 3 {
            return None;
        }
        let mut triple: [u32; 3] = self.graph.neighbours(vertex).try_into().ok()?;
        triple.sort_unstable();
        Some(triple)
    }

    /// Two vertices with the same three neighbours contract to a triangle on those.
    fn try_buddy(&mut self, vertex: u32, mut triple: [u32; 3]) -> bool {
        if !self.rules.contains(&Rule::Buddy) {
            return false;
        }
        triple.sort_unstable();
        let buddy = self
            .by_triple
            .insert(triple, vertex)
            .filter(|&other| other != vertex && self.triple(other) == Some(triple));
        if let Some(buddy) = buddy {
            self.eliminate(Rule::Buddy, &[(vertex, triple[0]), (buddy, triple[1])]);
        }
        buddy.is_some()
    }

    /// A corner of a cube: `arms` have degree 3 and join `corner` to the three pairs of a triple.
    /// Contracting each arm into another vertex of the triple leaves a clique with the corner.
    fn try_cube(&mut self, corner: u32, arms: [u32; 3]) {
        if !self.rules.contains(&Rule::Cube) {
            return;
        }
        let mut ends = |arm: u32| {
            let mut others = self
                .triple(arm)?
                .into_iter()
                .filter(|other| *other != corner && !arms.contains(other));
            Some([others.next()?, others.next()?])
        };
        let [Some([x, y]), Some(second), Some(third)] = arms.map(&mut ends) else {
            return;
        };
        for (with_y, with_x, [p, q], other_pair) in [
            (arms[1], arms[2], second, third),
            (arms[2], arms[1], third, second),
        ] {
            let z = if p == y { q } else { p };
            if (p == y || q == y) && z != x && other_pair == [x.min(z), x.max(z)] {
                return self.eliminate(Rule::Cube, &[(arms[0], x), (with_y, y), (with_x, z)]);
            }
        }
    }
}
