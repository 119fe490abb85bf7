//! Interned taxon names.
//!
//! Two names are one taxon when they are equal after turning underscores into blanks. A taxon
//! keeps the spelling under which it was first seen.

use super::phylogeny::NONE;
use super::write::{write_label, write_quoted};
use crate::support::hash::mix;

/// The number of a taxon in a [`Taxa`].
pub type Taxon = u32;

/// A set of taxon names, numbered from 0 in the order of their first use.
#[derive(Clone, Debug, Default)]
pub struct Taxa {
    text: String,
    ends: Vec<usize>,
    quoted: Vec<bool>,
    /// Open addressing, at most half full: the key of a name, and its taxon or `NONE`.
    slots: Vec<(u64, Taxon)>,
}

impl Taxa {
    /// An empty set.
    pub fn new() -> Taxa {
        Taxa::default()
    }

    /// The number of taxa.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there is no taxon.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The taxon of this name, which is added if it is new.
    pub fn intern(&mut self, name: &str) -> Taxon {
        self.intern_spelled(name, false)
    }

    pub(super) fn intern_spelled(&mut self, name: &str, quoted: bool) -> Taxon {
        if 2 * self.len() >= self.slots.len() {
            self.grow();
        }
        let key = key(name);
        let slot = self.slot(name, key);
        if self.slots[slot].1 == NONE {
            self.slots[slot] = (key, self.len() as Taxon);
            self.text.push_str(name);
            self.ends.push(self.text.len());
            self.quoted.push(quoted);
        }
        self.slots[slot].1
    }

    /// The taxon of this name, if there is one.
    pub fn find(&self, name: &str) -> Option<Taxon> {
        if self.is_empty() {
            return None;
        }
        Some(self.slots[self.slot(name, key(name))].1).filter(|&taxon| taxon != NONE)
    }

    /// The name as it was first spelled, without quotes.
    pub fn name(&self, taxon: Taxon) -> &str {
        let index = taxon as usize;
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        &self.text[start..self.ends[index]]
    }

    pub(super) fn was_quoted(&self, taxon: Taxon) -> bool {
        self.quoted[taxon as usize]
    }

    /// Appends the name as a Newick label, in quotes if the input had them or it needs them.
    pub fn write_name(&self, taxon: Taxon, out: &mut String) {
        if self.was_quoted(taxon) {
            write_quoted(self.name(taxon), out);
        } else {
            write_label(self.name(taxon), out);
        }
    }

    /// The first taxon of `among` whose name is the fewest edits from `name`, ignoring case.
    pub fn nearest(&self, name: &str, among: impl IntoIterator<Item = Taxon>) -> Option<Taxon> {
        let wanted: Vec<u8> = loosely(name).collect();
        let mut row = Vec::new();
        among.into_iter().min_by_key(|&taxon| edit_distance(&wanted, loosely(self.name(taxon)), &mut row))
    }

    /// The slot that holds `name`, or the free one where it belongs.
    fn slot(&self, name: &str, key: u64) -> usize {
        let mask = self.slots.len() - 1;
        let mut slot = mix(key) as usize & mask;
        loop {
            let (stored, taxon) = self.slots[slot];
            if taxon == NONE || (stored == key && (key < HASHED || same_name(self.name(taxon), name))) {
                return slot;
            }
            slot = (slot + 1) & mask;
        }
    }

    fn grow(&mut self) {
        let size = (2 * self.slots.len()).max(64);
        let old = std::mem::replace(&mut self.slots, vec![(0, NONE); size]);
        for entry in old.into_iter().filter(|entry| entry.1 != NONE) {
            let mut slot = mix(entry.0) as usize & (size - 1);
            while self.slots[slot].1 != NONE {
                slot = (slot + 1) & (size - 1);
            }
            self.slots[slot] = entry;
        }
    }
}

fn fold(byte: u8) -> u8 {
    if byte == b'_' { b' ' } else { byte }
}

pub(super) fn same_name(a: &str, b: &str) -> bool {
    a == b || a.bytes().map(fold).eq(b.bytes().map(fold))
}

/// Keys from here up are hashes. No UTF-8 text has the byte 0xff, so no short name reaches it.
const HASHED: u64 = 0xff << 56;

/// A name of up to eight bytes is its own key, which spares the cache misses of comparing it.
/// Input has no NUL bytes, so shorter names stay distinct.
fn key(name: &str) -> u64 {
    let word = |chunk: &[u8]| chunk.iter().fold(0, |word, &byte| word << 8 | u64::from(fold(byte)));
    if name.len() <= 8 {
        return word(name.as_bytes());
    }
    HASHED | name.as_bytes().chunks(8).fold(0, |hash, chunk| mix(hash ^ word(chunk)))
}

/// The start of a name without case; the cut bounds the quadratic cost of comparing two.
fn loosely(name: &str) -> impl Iterator<Item = u8> + '_ {
    name.bytes().take(128).map(|byte| fold(byte).to_ascii_lowercase())
}

fn edit_distance(a: &[u8], b: impl Iterator<Item = u8>, row: &mut Vec<usize>) -> usize {
    row.clear();
    row.extend(0..=a.len());
    for y in b {
        let mut diagonal = row[0];
        row[0] += 1;
        for (i, &x) in a.iter().enumerate() {
            let best = (diagonal + usize::from(x != y)).min(row[i].min(row[i + 1]) + 1);
            diagonal = std::mem::replace(&mut row[i + 1], best);
        }
    }
    row[a.len()]
}
