//! Merging the occurrences of each hybrid tag into one node (Cardona, Rosselló, Valiente 2008).
//!
//! The occurrence with children is the node; a hybrid leaf is its first named occurrence. Since
//! sample names such as `6259_5#12` look tagged too, a `#` is part of a leaf's name unless the
//! tag is a usual one (`#H1`, `#R1`, `#LGT1`) or something else in the string pairs with it.

use super::ReadError;
use super::leaves::Leaves;
use super::phylogeny::{NONE, Node, Phylogeny};
use super::scanner::{Place, Scanner, excerpt};
use super::taxa::{Taxa, Taxon, same_name};
use crate::support::hash::HashSet;

struct Occurrence {
    node: Node,
    is_leaf: bool,
    name: Box<str>,
    quoted: bool,
    tag: Taxon,
    place: Place,
}

impl Occurrence {
    fn is_bare(&self) -> bool {
        self.is_leaf && self.name.is_empty()
    }
}

/// The tagged nodes of the string being read.
#[derive(Default)]
pub(super) struct Tags {
    tags: Taxa,
    occurrences: Vec<Occurrence>,
}

impl Tags {
    pub fn clear(&mut self) {
        if !self.occurrences.is_empty() {
            *self = Tags::default();
        }
    }

    pub fn push(&mut self, node: Node, is_leaf: bool, name: (&str, bool), tag: &str, place: Place) {
        let (name, quoted, tag) = (name.0.into(), name.1, self.tags.intern(tag));
        self.occurrences.push(Occurrence { node, is_leaf, name, quoted, tag, place });
    }

    /// Gives tagged leaves their taxa, and turns references to hybrids into arcs.
    pub fn resolve(
        &mut self,
        tree: &mut Phylogeny,
        leaves: &mut Leaves,
        scanner: &mut Scanner,
        taxa: &mut Taxa,
    ) -> Result<(), ReadError> {
        if self.occurrences.is_empty() {
            return Ok(());
        }
        self.pair_by_number();
        let is_hybrid = self.hybrid_tags();
        let definitions = self.definitions(&is_hybrid, scanner)?;
        let mut references = Vec::new();
        for this in &self.occurrences {
            let mut claim = |name: &str| leaves.claim((name, this.quoted), this.place, scanner, taxa);
            if !is_hybrid[this.tag as usize] {
                tree.taxon[this.node as usize] =
                    claim(&format!("{}#{}", this.name, self.tags.name(this.tag)))?;
                continue;
            }
            match definitions[this.tag as usize] {
                Some(definition) if definition.node != this.node => {
                    references.push((this, definition.node));
                }
                Some(_) if this.is_leaf => {
                    tree.taxon[this.node as usize] = claim(this.name.trim_end())?;
                }
                Some(_) => {}
                None => {
                    let remedy = "give one occurrence children or a name, as in (a)#H1";
                    return Err(self.error(this, "is never defined", remedy, scanner));
                }
            }
        }
        let arcs = references.iter().map(|&(this, hybrid)| (this.node, hybrid));
        merge(tree, arcs.collect());
        match arc_on_cycle(tree) {
            None => Ok(()),
            Some(arc) => {
                let remedy = "remove the cycle: no node of a network lies below itself";
                Err(self.error(references[arc].0, "closes a cycle", remedy, scanner))
            }
        }
    }

    /// Lets a tag that is only referred to, like `#H0`, mean the one defined with its number, `#R0`.
    fn pair_by_number(&mut self) {
        let mut defined = vec![false; self.tags.len()];
        for this in self.occurrences.iter().filter(|this| !this.is_bare()) {
            defined[this.tag as usize] = true;
        }
        if !defined.contains(&false) {
            return;
        }
        let mut numbers = Taxa::new();
        let number_of: Vec<usize> = (0..self.tags.len() as Taxon)
            .map(|tag| numbers.intern(split_tag(self.tags.name(tag)).1) as usize)
            .collect();
        let mut owners = vec![(0, NONE); numbers.len()];
        for tag in (0..defined.len()).filter(|&tag| defined[tag]) {
            owners[number_of[tag]] = (owners[number_of[tag]].0 + 1, tag as Taxon);
        }
        for this in self.occurrences.iter_mut().filter(|this| !defined[this.tag as usize]) {
            let number = number_of[this.tag as usize];
            if owners[number].0 == 1 && !numbers.name(number as Taxon).is_empty() {
                this.tag = owners[number].1;
            }
        }
    }

    /// For each tag, whether it marks a hybrid rather than being the end of some names.
    fn hybrid_tags(&self) -> Vec<bool> {
        let mut is_hybrid: Vec<bool> = (0..self.tags.len() as Taxon)
            .map(|tag| split_tag(self.tags.name(tag)))
            .map(|(kind, number)| matches!(kind, "H" | "R" | "LGT") && !number.is_empty())
            .collect();
        let mut seen = HashSet::default();
        for this in &self.occurrences {
            let known = &mut is_hybrid[this.tag as usize];
            *known = *known || !this.is_leaf || this.is_bare() || !seen.insert((this.tag, &this.name));
        }
        is_hybrid
    }

    /// For each hybrid tag, the occurrence that becomes the node.
    fn definitions(
        &self,
        is_hybrid: &[bool],
        scanner: &Scanner,
    ) -> Result<Vec<Option<&Occurrence>>, ReadError> {
        let mut definitions = vec![None; self.tags.len()];
        for this in self.occurrences.iter().filter(|this| !this.is_leaf) {
            if definitions[this.tag as usize].replace(this).is_some() {
                let remedy = "list its children at one occurrence only";
                return Err(self.error(this, "is defined twice", remedy, scanner));
            }
        }
        let named_leaves = self.occurrences.iter().filter(|this| this.is_leaf && !this.is_bare());
        for this in named_leaves.filter(|this| is_hybrid[this.tag as usize]) {
            let first = *definitions[this.tag as usize].get_or_insert(this);
            if !first.name.is_empty() && !same_name(first.name.trim_end(), this.name.trim_end()) {
                let names = [first, this].map(|one| excerpt(one.name.as_bytes()));
                let fault = format!("is named both {} and {}", names[0], names[1]);
                let remedy = "use one name, or put names that hold a # in single quotes";
                return Err(self.error(this, &fault, remedy, scanner));
            }
        }
        Ok(definitions)
    }

    fn error(&self, this: &Occurrence, fault: &str, remedy: &str, scanner: &Scanner) -> ReadError {
        let tag = excerpt(format!("#{}", self.tags.name(this.tag)).as_bytes());
        scanner.error(this.place, format!("hybrid {tag} {fault}"), remedy).into()
    }
}

/// `LGT12` as `LGT` and `12`.
fn split_tag(tag: &str) -> (&str, &str) {
    tag.split_at(tag.trim_end_matches(|c: char| c.is_ascii_digit()).len())
}

/// Replaces each (reference, hybrid) by an arc, and renumbers the nodes that remain.
fn merge(tree: &mut Phylogeny, references: Vec<(Node, Node)>) {
    let mut number = vec![0; tree.len()];
    for &(reference, _) in &references {
        number[reference as usize] = NONE;
    }
    let tails: Vec<Node> = references.iter().map(|pair| tree.parent[pair.0 as usize]).collect();
    let mut kept = 0;
    for node in 0..tree.len() {
        if number[node] != NONE {
            number[node] = kept as Node;
            tree.parent[kept] = number.get(tree.parent[node] as usize).copied().unwrap_or(NONE);
            tree.taxon[kept] = tree.taxon[node];
            kept += 1;
        }
    }
    tree.parent.truncate(kept);
    tree.taxon.truncate(kept);
    for ((reference, hybrid), tail) in references.into_iter().zip(tails) {
        number[reference as usize] = number[hybrid as usize];
        tree.hybrid_arcs.push((number[tail as usize], number[hybrid as usize]));
    }
    for (node, _) in tree.labels.iter_mut().chain(&mut tree.comments) {
        *node = number[*node as usize];
    }
}

/// The index of a hybrid arc that lies on a cycle, if there is a cycle.
fn arc_on_cycle(tree: &Phylogeny) -> Option<usize> {
    // Peel nodes from the top. Each node that remains has a parent that remains.
    let children = tree.children();
    let mut parents_left = vec![0u32; tree.len()];
    tree.arcs().for_each(|(_, head)| parents_left[head as usize] += 1);
    let mut free: Vec<Node> = if parents_left[0] == 0 { vec![0] } else { Vec::new() };
    while let Some(node) = free.pop() {
        for &child in children.of(node) {
            parents_left[child as usize] -= 1;
            if parents_left[child as usize] == 0 {
                free.push(child);
            }
        }
    }
    let mut node = parents_left.iter().position(|&left| left > 0)?;
    let mut arc_into = vec![None; tree.len()];
    for (arc, &(tail, head)) in tree.hybrid_arcs.iter().enumerate() {
        if parents_left[tail as usize] > 0 {
            arc_into[head as usize] = Some(arc);
        }
    }
    // A walk upwards among them is on a cycle after n steps, and every cycle has a hybrid arc.
    let mut steps = 0;
    loop {
        node = match arc_into[node] {
            Some(arc) if steps >= tree.len() => return Some(arc),
            Some(arc) => tree.hybrid_arcs[arc].0 as usize,
            None => tree.parent[node] as usize,
        };
        steps += 1;
    }
}
