//! Sets of labels. A label is a tree node, or `IDLE` for "no tree arc runs here".
//!
//! The two children of a binary tree node are labels 2i and 2i + 1, so a shift finds all siblings.

use crate::containment::tree::Tree;
use crate::formats::newick::{NONE, Node};
use crate::graph::bitset;
use std::ops::{BitAnd, BitOr, Sub};
use std::rc::Rc;

pub type Label = usize;
pub const IDLE: Label = 0;
pub const ROOT: Label = 1;

/// Arrays for small trees, where the compiler unrolls every loop, and the heap for the rest.
pub trait Words: AsRef<[u64]> + AsMut<[u64]> + Clone {
    fn zeroed(length: usize) -> Self;
}

impl<const N: usize> Words for [u64; N] {
    #[inline(always)]
    fn zeroed(_: usize) -> Self {
        [0; N]
    }
}

/// Copied only when written, so the many wires that are never narrowed again are stored once.
#[derive(Clone)]
pub struct Shared(Rc<[u64]>);

impl Words for Shared {
    fn zeroed(length: usize) -> Self {
        Self(std::iter::repeat_n(0, length).collect())
    }
}

impl AsRef<[u64]> for Shared {
    #[inline(always)]
    fn as_ref(&self) -> &[u64] {
        &self.0
    }
}

impl AsMut<[u64]> for Shared {
    #[inline(always)]
    fn as_mut(&mut self) -> &mut [u64] {
        Rc::make_mut(&mut self.0)
    }
}

#[derive(Clone, Debug)]
pub struct Set<W>(W);

impl<W: Words> Set<W> {
    pub fn of(labels: impl IntoIterator<Item = Label>, label_count: usize) -> Self {
        let mut set = Self(W::zeroed(label_count.div_ceil(64)));
        labels.into_iter().for_each(|label| set.insert(label));
        set
    }

    /// An empty set of the same width.
    #[inline(always)]
    pub fn blank(&self) -> Self {
        Self(W::zeroed(self.words().len()))
    }

    /// A set of the same width with one label.
    #[inline(always)]
    pub fn only(&self, label: Label) -> Self {
        let mut set = self.blank();
        set.insert(label);
        set
    }

    #[inline(always)]
    fn words(&self) -> &[u64] {
        self.0.as_ref()
    }

    #[inline(always)]
    fn combined(&self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        let mut result = self.clone();
        let words = result.0.as_mut();
        let others = &other.words()[..words.len()];
        for at in 0..words.len() {
            words[at] = combine(words[at], others[at]);
        }
        result
    }

    #[inline(always)]
    fn any(&self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> bool {
        let words = self.words();
        let (others, mut any) = (&other.words()[..words.len()], 0);
        for at in 0..words.len() {
            any |= combine(words[at], others[at]);
        }
        any != 0
    }

    #[inline(always)]
    pub fn has(&self, label: Label) -> bool {
        bitset::contains(self.words(), label as u32)
    }

    #[inline(always)]
    pub fn insert(&mut self, label: Label) {
        self.insert_if(true, label);
    }

    #[inline(always)]
    pub fn insert_if(&mut self, condition: bool, label: Label) {
        self.0.as_mut()[label / 64] |= u64::from(condition) << (label % 64);
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        !self.meets(self)
    }

    #[inline(always)]
    pub fn meets(&self, other: &Self) -> bool {
        self.any(other, |a, b| a & b)
    }

    #[inline(always)]
    pub fn is_within(&self, other: &Self) -> bool {
        !self.any(other, |a, b| a & !b)
    }

    pub fn len(&self) -> usize {
        bitset::count(self.words())
    }

    #[inline(always)]
    pub fn has_several(&self) -> bool {
        self.iter().nth(1).is_some()
    }

    #[inline(always)]
    pub fn first_common(&self, other: &Self) -> Option<Label> {
        let common = self.words().iter().zip(other.words()).map(|(a, b)| a & b);
        common
            .enumerate()
            .find(|&(_, word)| word != 0)
            .map(|(at, word)| at * 64 + word.trailing_zeros() as usize)
    }

    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = Label> + '_ {
        bitset::members(self.words()).map(|label| label as Label)
    }

    /// Calls `visit` with each label of `paired` that is in this set and has its sibling in `other`.
    #[inline(always)]
    pub fn for_each_pair(&self, other: &Self, paired: &Self, mut visit: impl FnMut(Label)) {
        const EVEN: u64 = 0x5555_5555_5555_5555;
        for at in 0..self.words().len() {
            let siblings = (other.words()[at] & EVEN) << 1 | other.words()[at] >> 1 & EVEN;
            for bit in bitset::members(&[self.words()[at] & siblings & paired.words()[at]]) {
                visit(at * 64 + bit as Label);
            }
        }
    }
}

impl<W: Words> BitAnd for &Set<W> {
    type Output = Set<W>;
    #[inline(always)]
    fn bitand(self, other: Self) -> Set<W> {
        self.combined(other, |a, b| a & b)
    }
}

impl<W: Words> BitOr for &Set<W> {
    type Output = Set<W>;
    #[inline(always)]
    fn bitor(self, other: Self) -> Set<W> {
        self.combined(other, |a, b| a | b)
    }
}

impl<W: Words> Sub for &Set<W> {
    type Output = Set<W>;
    #[inline(always)]
    fn sub(self, other: Self) -> Set<W> {
        self.combined(other, |a, b| a & !b)
    }
}

/// The tree in terms of labels.
pub struct Alphabet<W> {
    /// `NONE` for `IDLE`.
    pub node: Vec<Node>,
    pub of_node: Vec<Label>,
    pub parent: Vec<u32>,
    /// Siblings are consecutive.
    pub children: Vec<std::ops::Range<Label>>,
    /// The children of binary nodes.
    pub paired: Set<W>,
}

impl<W: Words> Alphabet<W> {
    pub fn new(tree: &Tree) -> Self {
        let families = || tree.bottom_up().iter().rev().map(|&node| tree.children(node));
        let mut node = vec![NONE, tree.root()];
        node.extend(families().filter(|family| family.len() == 2).flatten());
        let pairs = ROOT + 1..node.len();
        node.extend(families().filter(|family| family.len() > 2).flatten());
        let mut of_node = vec![IDLE; tree.node_count()];
        (ROOT..node.len()).for_each(|label| of_node[node[label] as usize] = label);
        let (mut parent, mut children) = (vec![0; node.len()], vec![0..0; node.len()]);
        for label in ROOT..node.len() {
            if let family @ [first, ..] = tree.children(node[label]) {
                children[label] = of_node[*first as usize]..of_node[*first as usize] + family.len();
                children[label].clone().for_each(|child| parent[child] = label as u32);
            }
        }
        Self { paired: Set::of(pairs, node.len()), node, of_node, parent, children }
    }
}
