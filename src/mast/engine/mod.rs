//! The largest agreement of a rooted tree with any rooting of a second tree (Kao et al., lemma 3.2).
//!
//! The second tree is cut by [`separators`]. The first is swept from the leaves up, and each node gets a
//! [`profile`] by a [`merge`] of its children's. The paper visits a cluster and then the nodes of the tree
//! compressed for it; this visits a node and then its clusters. Either way the work lies at the O(n log n)
//! pairs in which two children have leaves in the cluster, but in this order no rooted problem is solved twice.

mod compression;
mod merge;
mod polytomy;
mod profile;
mod score;
mod separators;

pub(super) use separators::Hierarchy;

use super::reduce::{Chain, Weights};
use super::solve::{Goal, Statistics};
use super::tree::{Label, NONE, Node, Tree, children, heavy_child};
use crate::support::{Control, Stopped};
use merge::Merger;
use profile::{Profiles, RecordId, Share};
use score::{Score, Size, Traced};
use separators::{ClusterId, HANGING, LEFT, RIGHT};

/// A rooted tree against a hierarchy that has all of its labels.
pub(super) struct Sweep<'a> {
    pub tree: &'a Tree,
    pub hierarchy: &'a Hierarchy,
    pub weights: &'a Weights,
    pub control: &'a Control,
}

/// What a sweep found.
pub(super) struct Found {
    pub size: usize,
    /// The labels of the agreement, if they were asked for.
    pub labels: Vec<Label>,
}

/// A profile, cut off at the smallest cluster that holds all of its leaves.
#[derive(Clone, Copy)]
struct Profile {
    cluster: ClusterId,
    record: RecordId,
}

impl Sweep<'_> {
    pub fn run(&self, goal: Goal, statistics: &mut Statistics) -> Result<Found, Stopped> {
        statistics.sweeps += 1;
        if goal == Goal::Size {
            let size = self.merge_all::<Size>(statistics)?.best.size() as usize;
            return Ok(Found { size, labels: Vec::new() });
        }
        let Profiles { best, ledger, .. } = self.merge_all::<Traced>(statistics)?;
        Ok(Found { size: best.size() as usize, labels: ledger.labels_of(best) })
    }

    fn merge_all<S: Score>(&self, statistics: &mut Statistics) -> Result<Profiles<S>, Stopped> {
        let mut merger = Merger::new(Profiles::new(self.weights.of.len(), self.hierarchy.upward));
        let sizes = self.tree.sizes();
        // Leaves get their profile only when their parent needs it.
        let mut finished: Vec<Profile> = Vec::new();
        for node in heavy_first_postorder(self.tree, &sizes) {
            self.control.check()?;
            let (mut start, mut chain) = (finished.len(), None);
            for child in children(&sizes, node) {
                match self.tree.label[child as usize] {
                    NONE => start -= 1,
                    label => {
                        chain = chain.or(self.weights.chain_at(label));
                        finished.push(self.leaf(&mut merger.profiles, label));
                    }
                }
            }
            let profile = self.merge_children(&mut merger, &finished[start..]);
            if let Some(chain) = chain {
                self.restore_chain(&mut merger.profiles, profile, chain);
            }
            finished.truncate(start);
            finished.push(profile);
        }
        let top =
            finished.pop().unwrap_or_else(|| self.leaf(&mut merger.profiles, self.tree.label[0])).record;
        let profiles = &mut merger.profiles;
        if self.hierarchy.upward {
            profiles.try_all_roots(top);
        } else {
            profiles.best = profiles.record(top).towards[RIGHT];
        }
        statistics.matchings += merger.polytomies.matchings;
        Ok(merger.profiles)
    }

    fn score<S: Score>(&self, label: Label) -> S {
        S::new(self.weights.of[label as usize], label)
    }

    fn leaf<S: Score>(&self, profiles: &mut Profiles<S>, label: Label) -> Profile {
        let cluster = self.hierarchy.leaves[label as usize];
        let shape = self.hierarchy.clusters[cluster as usize].shape;
        Profile { cluster, record: profiles.leaf(shape, self.score(label)) }
    }

    fn merge_children<S: Score>(&self, merger: &mut Merger<S>, children: &[Profile]) -> Profile {
        let clusters = &self.hierarchy.clusters;
        let mut top =
            children.iter().fold(children[0].cluster, |top, child| self.hierarchy.common(top, child.cluster));
        // A fan is merged from its vertex.
        while clusters[top as usize].shape.is_fan() {
            top = clusters[top as usize].parent;
        }
        for &Profile { mut cluster, mut record } in children {
            while cluster != top {
                let slot = clusters[cluster as usize].slot;
                cluster = clusters[cluster as usize].parent;
                record = merger.profiles.wrap(record, slot.into(), clusters[cluster as usize].shape);
            }
            merger.shares.push(Share { record, ..Share::default() });
        }
        Profile { cluster: top, record: merger.merge(0) }
    }

    /// Adds the removed leaves of a chain to the agreement that runs along it, past its middle leaf.
    fn restore_chain<S: Score>(&self, profiles: &mut Profiles<S>, profile: Profile, chain: Chain) {
        let cluster = |id: ClusterId| self.hierarchy.clusters[id as usize];
        let vertex = cluster(self.hierarchy.leaves[chain.middle as usize]).parent;
        let mut way = vec![vertex];
        while let Some(&id) = way.last().filter(|&&id| id != profile.cluster) {
            way.push(cluster(id).parent);
        }
        let (mut share, mut passed) = (Share { record: profile.record, ..Share::default() }, Vec::new());
        for step in way.windows(2).rev() {
            passed.push(share.record);
            share = profiles.descend(share, cluster(step[0]).slot.into());
        }
        let (from, onward) = if chain.reversed { (RIGHT, LEFT) } else { (LEFT, RIGHT) };
        let along = profiles.outlook(share, cluster(vertex).shape).along;
        if along[onward].size() > 0 {
            let mut whole = S::default();
            profiles.ledger.join(&mut whole, along[HANGING], self.score(chain.removed));
            profiles.ledger.join(
                &mut profiles.records[share.record as usize].avoiding[from],
                whole,
                along[onward],
            );
        }
        for id in passed.into_iter().chain([share.record]).rev() {
            profiles.pull(id, profiles.record(id).parts);
        }
    }
}

/// The inner nodes, children before parents and the largest child first, so that few profiles wait.
fn heavy_first_postorder(tree: &Tree, sizes: &[u32]) -> impl Iterator<Item = Node> {
    let inner = |&node: &Node| !tree.is_leaf(node as usize);
    let (mut reversed, mut pending) = (Vec::new(), Vec::from_iter(Some(0).filter(inner)));
    while let Some(node) = pending.pop() {
        reversed.push(node);
        let heavy = heavy_child(sizes, node).filter(inner);
        pending.extend(heavy);
        pending.extend(children(sizes, node).filter(inner).filter(|&child| Some(child) != heavy));
    }
    reversed.into_iter().rev()
}
