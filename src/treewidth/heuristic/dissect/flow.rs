//! Small balanced separators by incremental flow: FlowCutter (Hamann and Strasser 2018).
//!
//! Two sets of terminals grow towards each other, with a maximum set of vertex-disjoint paths
//! between them. The lighter side takes in all that it can reach, which shows a minimum separator,
//! and then one vertex of that separator. So the separators grow in size and in balance.
//!
//! A clique as a terminal has no capacity of its own: paths start at its members, which may be in the separator.

use super::cut::{Balance, CutSide, VertexCut};
use crate::graph::marks::Marks;
use crate::support::Stopped;
use crate::treewidth::effort::Effort;
use crate::treewidth::elimination::NONE;
use crate::treewidth::heuristic::subproblem::Subproblem;

/// One end of the flow. A search from it *enters* a vertex, and is *inside* once it has passed the
/// vertex's unit capacity.
struct End {
    is_terminal: Vec<bool>,
    /// In the order in which they were added.
    terminals: Vec<u32>,
    terminal_weight: u64,
    /// The vertices next to terminals.
    front: Vec<u32>,
    in_front: Vec<bool>,
    /// By vertex: its neighbour on its path towards this end, or `NONE` if it is on no path.
    toward: Vec<u32>,
    entered: Marks,
    entered_from: Vec<u32>,
    inside: Marks,
    inside_from: Vec<u32>,
    /// What the last search got inside of, terminals apart.
    reached: Vec<u32>,
    reached_weight: u64,
    distance: Vec<u32>,
}

struct Flow<'a> {
    subproblem: &'a Subproblem,
    balance: &'a Balance,
    /// The first terminals of each end.
    starts: [&'a [u32]; 2],
    ends: [End; 2],
    paths: usize,
    work: usize,
}

/// The best separator between the two sets of nodes that scores below `to_beat`, if one is found.
pub fn separate(
    subproblem: &Subproblem,
    balance: &Balance,
    terminals: [&[u32]; 2],
    to_beat: f64,
    effort: &mut Effort,
) -> Result<Option<VertexCut>, Stopped> {
    let ends = terminals.map(|set| End::new(subproblem, balance, set));
    let mut flow = Flow {
        subproblem,
        balance,
        starts: terminals,
        ends,
        paths: 0,
        work: 6 * subproblem.size(),
    };
    if flow.ends[0].touches(&flow.ends[1]) || flow.ends[1].touches(&flow.ends[0]) {
        return Ok(None);
    }
    // Large terminals start with most of the paths that they will have.
    let mut from = 0;
    while flow.add_many_paths(from) {
        from = 1 - from;
        effort.spend(3 * std::mem::take(&mut flow.work))?;
        if balance.best_possible(flow.paths) >= to_beat {
            return Ok(None);
        }
    }
    let (mut best, mut best_score) = (None, to_beat);
    let mut grown = 0;
    let mut flow_may_rise = true;
    loop {
        while flow_may_rise && let Some(terminal) = flow.search(1 - grown) {
            flow.augment(1 - grown, terminal);
            effort.spend(3 * std::mem::take(&mut flow.work))?;
            if balance.best_possible(flow.paths) >= best_score {
                return Ok(best.map(|best| flow.cut(best)));
            }
        }
        flow.search(grown);
        grown = usize::from(flow.ends[1].reached_weight < flow.ends[0].reached_weight);
        let end = &mut flow.ends[grown];
        flow.work += end.take_reached(subproblem, balance);
        let cut_weight: u64 = end.front.iter().map(|&vertex| balance.weight(vertex)).sum();
        let score = balance.score(
            flow.paths,
            end.terminal_weight,
            balance.total - end.terminal_weight - cut_weight,
        );
        if score < best_score {
            (best, best_score) = (Some((grown, end.terminals.len())), score);
        }
        let Some(vertex) = flow.vertex_to_pierce(grown) else {
            return Ok(best.map(|best| flow.cut(best)));
        };
        flow.ends[grown].add_terminal(subproblem, balance, vertex);
        flow_may_rise = flow.ends[1 - grown].entered.contains(vertex);
        if flow_may_rise {
            flow.augment(1 - grown, vertex);
        }
        effort.spend(3 * std::mem::take(&mut flow.work) + 8 * flow.paths + 50)?;
    }
}

impl End {
    fn new(subproblem: &Subproblem, balance: &Balance, terminals: &[u32]) -> Self {
        // The extra node stands for all terminals in `toward` and `entered_from`.
        let count = subproblem.node_count() + 1;
        let mut end = Self {
            is_terminal: vec![false; count],
            terminals: Vec::new(),
            terminal_weight: 0,
            front: Vec::new(),
            in_front: vec![false; count],
            toward: vec![NONE; count],
            entered: Marks::new(count),
            entered_from: vec![NONE; count],
            inside: Marks::new(count),
            inside_from: vec![NONE; count],
            reached: Vec::new(),
            reached_weight: 0,
            distance: balance.distances(subproblem, terminals).0,
        };
        end.is_terminal[count - 1] = true;
        for &clique in balance.ignored.iter() {
            end.is_terminal[clique as usize] = true;
        }
        for &node in terminals {
            if subproblem.is_clique(node) {
                end.is_terminal[node as usize] = true;
                end.extend_front(subproblem.graph.neighbours(node));
            } else {
                end.reached.push(node);
            }
        }
        end.take_reached(subproblem, balance);
        end
    }

    fn add_terminal(&mut self, subproblem: &Subproblem, balance: &Balance, vertex: u32) {
        self.is_terminal[vertex as usize] = true;
        self.terminals.push(vertex);
        self.terminal_weight += balance.weight(vertex);
        for node in subproblem.graph.neighbours(vertex) {
            let neighbours = match subproblem.is_clique(*node) {
                true if std::mem::replace(&mut self.is_terminal[*node as usize], true) => continue,
                true => subproblem.graph.neighbours(*node),
                false => std::slice::from_ref(node),
            };
            self.extend_front(neighbours);
        }
    }

    fn extend_front(&mut self, vertices: &[u32]) {
        let is_new = |other: &&u32| !std::mem::replace(&mut self.in_front[**other as usize], true);
        self.front.extend(vertices.iter().filter(is_new));
    }

    /// Whether a terminal of the other end is one of this end's, or next to one.
    fn touches(&self, other: &Self) -> bool {
        let is_near =
            |&vertex: &u32| self.in_front[vertex as usize] || self.is_terminal[vertex as usize];
        other.terminals.iter().any(is_near)
    }

    /// Makes terminals of all that was reached, and returns the work.
    fn take_reached(&mut self, subproblem: &Subproblem, balance: &Balance) -> usize {
        let mut work = 0;
        while let Some(vertex) = self.reached.pop() {
            self.add_terminal(subproblem, balance, vertex);
            work += 4 + subproblem.graph.degree(vertex);
        }
        self.front
            .retain(|&vertex| !self.is_terminal[vertex as usize]);
        work
    }

    /// Enters all that lies next to a vertex that the search is inside of, and returns the work.
    #[inline(always)]
    fn leave(&mut self, subproblem: &Subproblem, vertex: u32) -> usize {
        let graph = &subproblem.graph;
        let mut work = 6 + graph.degree(vertex);
        self.enter(vertex, vertex);
        for &node in graph.neighbours(vertex) {
            if !subproblem.is_clique(node) {
                self.enter(node, vertex);
            } else if !self.is_terminal[node as usize] && self.inside.insert(node) {
                for &member in graph.neighbours(node) {
                    self.enter(member, vertex);
                }
                work += graph.degree(node);
            }
        }
        work
    }

    #[inline(always)]
    fn enter(&mut self, vertex: u32, from: u32) {
        if !self.is_terminal[vertex as usize] && self.entered.insert(vertex) {
            self.entered_from[vertex as usize] = from;
            // A vertex on a path is full, but the search can take the path over from there back.
            let next = Some(self.toward[vertex as usize])
                .filter(|&next| next != NONE)
                .unwrap_or(vertex);
            if !self.is_terminal[next as usize] && self.inside.insert(next) {
                self.inside_from[next as usize] = vertex;
                self.reached.push(next);
            }
        }
    }
}

/// The end `from`, and the other one.
fn facing(ends: &mut [End; 2], from: usize) -> (&mut End, &End) {
    let [first, second] = ends;
    if from == 0 {
        (first, second)
    } else {
        (second, first)
    }
}

impl Flow<'_> {
    /// Searches depth first from each vertex of one end's front, and adds the paths that it finds. The searches
    /// share their marks, so the paths are disjoint. False if there is none.
    fn add_many_paths(&mut self, from: usize) -> bool {
        let before = self.paths;
        let graph = &self.subproblem.graph;
        let terminals = graph.vertex_count() as u32;
        self.ends[from].entered.clear();
        self.ends[from].inside.clear();
        for index in 0..self.ends[from].front.len() {
            let (end, other) = facing(&mut self.ends, from);
            end.reached.clear();
            end.enter(end.front[index], terminals);
            while let Some(vertex) = end.reached.pop() {
                if other.in_front[vertex as usize] {
                    end.entered_from[terminals as usize] = vertex;
                    self.augment(from, terminals);
                    break;
                }
                let old = end.reached.len();
                self.work += 2 + end.leave(self.subproblem, vertex);
                // The vertex nearest to the other end goes next.
                let new = &mut end.reached[old..];
                if let Some(nearest) =
                    (0..new.len()).min_by_key(|&i| other.distance[new[i] as usize])
                {
                    new.swap(nearest, new.len() - 1);
                }
            }
        }
        self.paths > before
    }

    /// Searches from one end. Returns a terminal of the other end if it enters one.
    fn search(&mut self, from: usize) -> Option<u32> {
        let (end, other) = facing(&mut self.ends, from);
        let graph = &self.subproblem.graph;
        end.entered.clear();
        end.inside.clear();
        end.reached.clear();
        end.reached_weight = end.terminal_weight;
        for index in 0..end.front.len() {
            end.enter(end.front[index], graph.vertex_count() as u32);
        }
        let mut next = 0;
        while let Some(&vertex) = end.reached.get(next) {
            next += 1;
            end.reached_weight += self.balance.weight(vertex);
            let meets_other_end = other.in_front[vertex as usize];
            if meets_other_end {
                let terminals = graph.vertex_count();
                end.entered_from[terminals] = vertex;
                return Some(terminals as u32);
            }
            self.work += end.leave(self.subproblem, vertex);
        }
        None
    }

    /// Adds the path by which the last search from `from` entered `vertex`.
    fn augment(&mut self, from: usize, mut vertex: u32) {
        self.paths += 1;
        loop {
            let before = self.ends[from].entered_from[vertex as usize];
            let leaves_its_path = before == vertex;
            self.ends[from].toward[vertex as usize] = if leaves_its_path { NONE } else { before };
            self.ends[1 - from].toward[before as usize] =
                if leaves_its_path { NONE } else { vertex };
            if self.ends[from].is_terminal[before as usize] {
                return;
            }
            vertex = self.ends[from].inside_from[before as usize];
        }
    }

    /// Prefers a vertex that opens no new path, then one far from the other end.
    fn vertex_to_pierce(&self, from: usize) -> Option<u32> {
        let (end, other) = (&self.ends[from], &self.ends[1 - from]);
        let allowed = end
            .front
            .iter()
            .copied()
            .filter(|&vertex| !other.in_front[vertex as usize]);
        allowed.max_by_key(|&vertex| {
            let lead = i64::from(other.distance[vertex as usize])
                - i64::from(end.distance[vertex as usize]);
            (!other.entered.contains(vertex), lead)
        })
    }

    /// The separator around the first `count` terminals of an end.
    fn cut(&self, (from, count): (usize, usize)) -> VertexCut {
        let nodes = [self.starts[from], &self.ends[from].terminals[..count]].concat();
        let end = End::new(self.subproblem, self.balance, &nodes);
        let mut sides = vec![CutSide::Right; self.subproblem.vertex_count()];
        for &vertex in end.terminals.iter() {
            sides[vertex as usize] = CutSide::Left;
        }
        for &vertex in end.front.iter() {
            sides[vertex as usize] = CutSide::Separator;
        }
        VertexCut::new(sides, self.balance)
    }
}
