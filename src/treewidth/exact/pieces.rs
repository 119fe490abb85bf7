//! The graph as finished bags and open pieces. Together their bags always form a decomposition,
//! and each open piece is a minor of the input, so both bounds hold at every moment.

use super::glue;
use crate::graph::{Decomposition, Graph};
use crate::treewidth::minor::{LowerBound, Minor};
use crate::treewidth::search::Answer;
use crate::treewidth::tunables::LARGE_PIECE;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// A minor that was made from an earlier one, or from the input.
#[derive(Clone, Copy)]
pub(super) struct Origin(Option<usize>);

pub(super) struct Piece {
    pub graph: Graph,
    /// The vertex of the input that names each vertex.
    names: Vec<u32>,
    origin: Origin,
    /// The best decomposition so far, as an order and as bags of the input's vertices.
    pub order: Vec<u32>,
    bags: Vec<Vec<u32>>,
    pub width: usize,
    /// The lower bound under which preprocessing last found nothing to do.
    pub simplified_at: Option<usize>,
    /// Whether all greedy orders have been tried on it.
    pub is_greedy: bool,
    /// Whether its order is still arbitrary, so that the bags of that order could fill any memory.
    is_unordered: bool,
    /// Whether it may share vertices with other pieces or with finished bags, as the parts at a separator do.
    pub is_glued: bool,
}

impl Piece {
    /// The whole graph in one bag.
    pub fn whole(graph: &Graph) -> Self {
        Self::in_one_bag(graph.clone(), graph.vertices().collect(), Origin(None))
    }

    fn in_one_bag(graph: Graph, names: Vec<u32>, origin: Origin) -> Self {
        Self {
            order: graph.vertices().collect(),
            width: names.len().saturating_sub(1),
            bags: vec![names.clone()],
            graph,
            names,
            origin,
            simplified_at: None,
            is_greedy: false,
            is_unordered: true,
            is_glued: false,
        }
    }

    /// Takes the order if it is better than the one held.
    pub fn offer(&mut self, order: Vec<u32>) {
        self.is_unordered = false;
        let decomposition = Decomposition::from_order(&self.graph, &order);
        if decomposition.width() < self.width || self.has_one_bag() {
            (self.width, self.order) = (decomposition.width(), order);
            self.bags = decomposition
                .bags
                .iter()
                .map(|bag| self.named(bag))
                .collect();
        }
    }

    pub fn is_large(&self) -> bool {
        self.graph.vertex_count() + self.graph.edge_count() > LARGE_PIECE
    }

    pub fn has_one_bag(&self) -> bool {
        self.bags.len() == 1
    }

    fn named(&self, vertices: &[u32]) -> Vec<u32> {
        vertices
            .iter()
            .map(|&vertex| self.names[vertex as usize])
            .collect()
    }
}

/// A better bound on a piece.
pub(super) enum Improvement {
    Lower(LowerBound),
    /// An order of the whole piece.
    Upper(Vec<u32>),
}

impl Improvement {
    /// What an answer for the whole of `graph` at `width` shows.
    pub fn from_answer(answer: Answer, graph: &Graph, width: usize) -> Option<Self> {
        match answer {
            Answer::Yes(order) => Some(Self::Upper(order)),
            Answer::No => Some(Self::Lower(LowerBound {
                width: width + 1,
                minor: Minor::whole(graph),
            })),
            Answer::Undecided => None,
        }
    }
}

pub(super) struct Pieces {
    vertex_count: usize,
    /// By width; among equals, the small ones last, since they raise the lower bound soonest.
    open: BTreeMap<(usize, Reverse<usize>), Vec<Piece>>,
    /// The pieces that preprocessing is still to look at.
    pub pending: Vec<Piece>,
    /// The start of every order. These vertices are in no piece and no finished bag.
    eliminated: Vec<u32>,
    finished: Vec<Vec<u32>>,
    steps: Vec<(Origin, Minor)>,
    finished_width: usize,
    /// A piece that is no wider than this is finished: the lower bound, or a larger width that is enough.
    pub target: usize,
    pub lower: usize,
    /// A minor of width `lower` or more.
    lower_origin: Origin,
}

impl Pieces {
    /// No piece yet. A decomposition of width `enough` ends the run.
    pub fn new(graph: &Graph, enough: usize) -> Self {
        let one_vertex = Minor {
            merges: Vec::new(),
            kept: graph.vertices().take(1).collect(),
        };
        Self {
            vertex_count: graph.vertex_count(),
            open: BTreeMap::new(),
            pending: Vec::new(),
            eliminated: Vec::new(),
            finished: Vec::new(),
            steps: vec![(Origin(None), one_vertex)],
            finished_width: 0,
            target: enough.min(graph.vertex_count()),
            lower: 0,
            lower_origin: Origin(Some(0)),
        }
    }

    fn step(&mut self, parent: Origin, minor: Minor) -> Origin {
        self.steps.push((parent, minor));
        Origin(Some(self.steps.len() - 1))
    }

    /// The piece for `graph`, a minor of `parent`. It inherits the parent's decomposition.
    pub fn derive(&mut self, parent: &Piece, minor: Minor, graph: Graph, order: Vec<u32>) -> Piece {
        assert_eq!(graph.vertex_count(), minor.kept.len());
        let names = parent.named(&minor.kept);
        let mut piece = Piece::in_one_bag(graph, names, self.step(parent.origin, minor));
        (piece.is_unordered, piece.is_glued) = (parent.is_unordered, parent.is_glued);
        if !parent.has_one_bag() {
            piece.offer(order);
        }
        piece
    }

    /// As long as a piece is unordered, the best decomposition of the input is one bag.
    fn width_with(&self, piece: &Piece) -> usize {
        if piece.is_unordered {
            self.vertex_count.saturating_sub(1)
        } else {
            piece.width
        }
    }

    pub fn keep_open(&mut self, piece: Piece) {
        let key = (self.width_with(&piece), Reverse(piece.graph.vertex_count()));
        self.open.entry(key).or_default().push(piece);
    }

    pub fn take_widest(&mut self) -> Option<Piece> {
        let mut widest = self.open.last_entry()?;
        let piece = widest.get_mut().pop();
        if widest.get().is_empty() {
            widest.remove();
        }
        piece
    }

    pub fn raise(&mut self, piece: &Piece, bound: LowerBound) {
        self.raise_from(piece.origin, bound);
    }

    /// The same for a minor of the input.
    pub fn raise_by_input(&mut self, bound: LowerBound) {
        self.raise_from(Origin(None), bound);
    }

    fn raise_from(&mut self, origin: Origin, bound: LowerBound) {
        if bound.width > self.lower {
            self.lower = bound.width;
            self.target = self.target.max(bound.width);
            self.lower_origin = self.step(origin, bound.minor);
        }
    }

    /// Keeps bags of the piece's vertices that are no wider than the target.
    pub fn finish_bags(&mut self, piece: &Piece, bags: &[Vec<u32>]) {
        self.count_finished(bags);
        self.finished
            .extend(bags.iter().map(|bag| piece.named(bag)));
    }

    /// The same for bags whose first vertices are eliminated in turn. Where that order will do, the bags need no gluing.
    pub fn finish_eliminated(&mut self, piece: &Piece, bags: &[Vec<u32>]) {
        if piece.is_glued {
            return self.finish_bags(piece, bags);
        }
        self.count_finished(bags);
        self.eliminated
            .extend(bags.iter().map(|bag| piece.names[bag[0] as usize]));
    }

    fn count_finished(&mut self, bags: &[Vec<u32>]) {
        let largest = bags.iter().map(Vec::len).max().unwrap_or(0);
        assert!(largest <= self.target + 1);
        self.finished_width = self.finished_width.max(largest.saturating_sub(1));
    }

    pub fn finish(&mut self, piece: Piece) {
        assert!(piece.width <= self.target);
        self.finished_width = self.finished_width.max(piece.width);
        self.finished.extend(piece.bags);
    }

    /// The width of the best decomposition, with `current` as one more open piece.
    pub fn upper(&self, current: Option<&Piece>) -> usize {
        self.open
            .keys()
            .next_back()
            .map(|key| key.0)
            .into_iter()
            .chain(
                self.pending
                    .iter()
                    .chain(current)
                    .map(|piece| self.width_with(piece)),
            )
            .fold(self.finished_width, usize::max)
    }

    /// The best order of the input, with `current` as one more open piece.
    pub fn order(&self, current: Option<&Piece>) -> Vec<u32> {
        let bags = self
            .open
            .values()
            .flatten()
            .chain(&self.pending)
            .chain(current)
            .flat_map(|piece| &piece.bags)
            .chain(&self.finished);
        let rest = glue::order(self.vertex_count, &Vec::from_iter(bags.map(Vec::as_slice)));
        let order = [&self.eliminated[..], &rest].concat();
        assert_eq!(
            order.len(),
            self.vertex_count,
            "each vertex is eliminated or in a bag"
        );
        order
    }

    /// A minor of the input whose treewidth is at least `lower`.
    pub fn forcing_minor(&self) -> Minor {
        self.minor_from(self.lower_origin).unwrap_or_default()
    }

    /// The order of a piece that is no wider than this order of the input.
    pub fn project(&self, piece: &Piece, order: Vec<u32>) -> Vec<u32> {
        match self.minor_from(piece.origin) {
            Some(minor) => minor.project(&order),
            None => order,
        }
    }

    /// Nothing stands for the input itself.
    fn minor_from(&self, origin: Origin) -> Option<Minor> {
        let steps = std::iter::successors(origin.0, |&step| self.steps[step].0.0)
            .map(|step| &self.steps[step].1);
        steps.cloned().reduce(|inner, outer| outer.then(&inner))
    }
}
