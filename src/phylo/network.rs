//! Rooted phylogenetic networks, as acyclic digraphs in compressed rows.
//!
//! Nodes keep the numbers they were read with. A node that the root does not reach is ignored.

use crate::formats::newick::{NONE, Node, Phylogeny};
use std::ops::Range;

/// An arc's position in the rows. The arcs that leave one node are consecutive.
pub type ArcId = u32;

#[derive(Clone, Debug)]
pub struct Network {
    root: Node,
    row_starts: Vec<ArcId>,
    heads: Vec<Node>,
    bottom_up: Vec<Node>,
}

impl Network {
    pub fn new(phylogeny: &Phylogeny) -> Self {
        Self::from_arcs(phylogeny.len(), 0, &phylogeny.arcs().collect::<Vec<_>>())
    }

    /// The arcs of one tail keep their order, so a list sorted by tail keeps its numbering.
    pub fn from_arcs(node_count: usize, root: Node, arcs: &[(Node, Node)]) -> Self {
        let mut row_starts = vec![0; node_count + 1];
        arcs.iter().for_each(|&(tail, _)| row_starts[tail as usize] += 1);
        for node in 0..node_count {
            row_starts[node + 1] += row_starts[node];
        }
        let mut heads = vec![NONE; arcs.len()];
        for &(tail, head) in arcs.iter().rev() {
            row_starts[tail as usize] -= 1;
            heads[row_starts[tail as usize] as usize] = head;
        }
        let mut network = Self { root, row_starts, heads, bottom_up: Vec::new() };
        network.bottom_up = network.postorder();
        network
    }

    fn postorder(&self) -> Vec<Node> {
        let mut order = Vec::with_capacity(self.node_count());
        let mut seen = vec![false; self.node_count()];
        let mut stack = vec![(self.root, self.arcs_from(self.root))];
        while let Some((node, arcs)) = stack.last_mut() {
            match arcs.next().map(|arc| self.head(arc)) {
                Some(child) if std::mem::replace(&mut seen[child as usize], true) => {}
                Some(child) => stack.push((child, self.arcs_from(child))),
                None => {
                    order.push(*node);
                    stack.pop();
                }
            }
        }
        order
    }

    pub fn root(&self) -> Node {
        self.root
    }

    pub fn node_count(&self) -> usize {
        self.row_starts.len() - 1
    }

    pub fn arc_count(&self) -> usize {
        self.heads.len()
    }

    /// Depth-first postorder: every node comes after all of its descendants.
    pub fn bottom_up(&self) -> &[Node] {
        &self.bottom_up
    }

    #[inline]
    pub fn arcs_from(&self, node: Node) -> Range<ArcId> {
        self.row_starts[node as usize]..self.row_starts[node as usize + 1]
    }

    #[inline]
    pub fn head(&self, arc: ArcId) -> Node {
        self.heads[arc as usize]
    }

    #[inline]
    pub fn children(&self, node: Node) -> &[Node] {
        let arcs = self.arcs_from(node);
        &self.heads[arcs.start as usize..arcs.end as usize]
    }

    /// Tail and head of every arc, in the order of the arcs' numbers.
    pub fn arcs(&self) -> impl Iterator<Item = (Node, Node)> + '_ {
        (0..self.node_count() as Node)
            .flat_map(|tail| self.children(tail).iter().map(move |&head| (tail, head)))
    }

    /// For each node, the arcs that enter it, ascending.
    pub fn arcs_into(&self) -> Vec<smallvec::SmallVec<[ArcId; 2]>> {
        let mut entering = vec![smallvec::SmallVec::new(); self.node_count()];
        (0..).zip(&self.heads).for_each(|(arc, &head)| entering[head as usize].push(arc));
        entering
    }

    /// The tail of every arc.
    pub fn tails(&self) -> Vec<Node> {
        self.arcs().map(|(tail, _)| tail).collect()
    }
}
