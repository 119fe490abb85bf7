//! The table of names: it numbers them from 0 in the order of their first use.
//!
//! The names stand one after the other in one string. An open-addressing table holds the hash and
//! the number of each, so that only a probable match reads the text. A [`Spelling`] says which
//! names are equal, and may keep enough of a short name in its slot to spare even that.

use super::cache::{prefetch, touch};
use std::fmt::Debug;
use std::hint::select_unpredictable;

/// A table in which names are equal if their bytes are.
pub type Names = NameTable<Exact>;

/// Equal for any two spellings of one name.
pub(crate) type NameHash = u32;

/// The most bytes that two words hold.
const SHORT: usize = 16;
/// The most bytes that a key holds. STRING's identifiers fit, and a slot is half a cache line.
const KEYED: usize = 24;
/// Where keys decide, these bits of a hash hold the name's length, or `KEYED + 1` if it is longer.
const LENGTH_BITS: NameHash = 31;
/// The number in a slot that holds no name.
const FREE: u32 = u32::MAX;
/// A table of more names than this no longer fits the processor's caches.
const MOST_CACHED_NAMES: usize = 1 << 14;
/// While its slots take at most this many bytes the table is at most a quarter full, so that a
/// second probe is rare.
const SPARSE_UP_TO: usize = 512 << 10;
/// While its slots take at most this many bytes the table grows fourfold, which saves moves.
const LONG_STRIDES_UP_TO: usize = 32 << 20;

/// The rule by which two names are equal.
pub trait Spelling {
    /// What a slot keeps of a name.
    type Key: Copy + Debug + Default + PartialEq;
    /// Whether two names of up to 24 bytes are equal if their keys and lengths are.
    const KEY_DECIDES: bool;

    fn key(name: &[u8]) -> Self::Key;

    /// Maps each of eight bytes to one that stands for all that equal it.
    fn fold(word: u64) -> u64;
}

/// Byte for byte. Slots hold short names whole, which suits few names that are looked up often.
#[derive(Clone, Debug, Default)]
pub struct Exact;

impl Spelling for Exact {
    type Key = [u64; 3];
    const KEY_DECIDES: bool = true;

    #[inline(always)]
    fn key(name: &[u8]) -> [u64; 3] {
        let [first, last] = end_words(name);
        let second = name.get(..SHORT).map_or(0, |start| end_words(start)[1]);
        [first, second, last]
    }

    #[inline(always)]
    fn fold(word: u64) -> u64 {
        word
    }
}

/// An underscore equals a blank. Slots are small, which suits millions of names that are met once.
#[derive(Clone, Debug, Default)]
pub struct UnderscoreIsBlank;

impl Spelling for UnderscoreIsBlank {
    type Key = ();
    const KEY_DECIDES: bool = false;

    fn key(_: &[u8]) {}

    #[inline(always)]
    fn fold(word: u64) -> u64 {
        const ONES: u64 = u64::MAX / 255;
        let difference = word ^ (ONES * u64::from(b'_'));
        let underscores = !(((difference & (ONES * 0x7f)) + ONES * 0x7f) | difference) >> 7 & ONES;
        word ^ (underscores * u64::from(b'_' ^ b' '))
    }
}

#[derive(Clone, Copy, Debug)]
struct Slot<Key> {
    hash: NameHash,
    number: u32,
    key: Key,
}

/// Numbered names. Each keeps the spelling under which it was first seen.
#[derive(Clone, Debug, Default)]
pub struct NameTable<S: Spelling> {
    text: String,
    ends: Vec<usize>,
    /// A power of two of them, at most two thirds full. The first slot to try rises with the
    /// hash, so a larger table is filled from front to back.
    slots: Vec<Slot<S::Key>>,
    /// The number of names at which the table grows.
    room: usize,
}

impl<S: Spelling> NameTable<S> {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// Whether look-ups miss the processor's caches.
    #[inline]
    pub(crate) fn is_large(&self) -> bool {
        self.len() > MOST_CACHED_NAMES
    }

    /// The number of this name, which is added if it is new.
    #[inline]
    pub fn intern(&mut self, name: &str) -> u32 {
        self.intern_hashed(name, Self::hash(name.as_bytes()))
    }

    #[inline(always)]
    pub(crate) fn intern_hashed(&mut self, name: &str, hash: NameHash) -> u32 {
        debug_assert_eq!(hash, Self::hash(name.as_bytes()));
        if self.len() >= self.room {
            self.grow();
        }
        match self.search(name.as_bytes(), hash) {
            Ok(number) => number,
            Err(slot) => self.add(name, hash, slot),
        }
    }

    /// The number of this name, if it has one.
    #[inline]
    pub fn find(&self, name: &str) -> Option<u32> {
        if self.is_empty() {
            return None;
        }
        self.search(name.as_bytes(), Self::hash(name.as_bytes()))
            .ok()
    }

    #[inline]
    pub fn name(&self, number: u32) -> &str {
        &self.text[self.span(number)]
    }

    /// All names, in the order of their numbers.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len() as u32).map(|number| self.name(number))
    }

    /// Takes 16 bytes for each multiplication. The last 16 overlap those before them.
    #[inline(always)]
    pub(crate) fn hash(name: &[u8]) -> NameHash {
        let absorb = |state: u64, bytes: &[u8]| {
            let [first, last] = end_words(bytes).map(S::fold);
            let product = u128::from(first ^ state) * u128::from(last ^ 0x9e37_79b9_7f4a_7c15);
            product as u64 ^ (product >> 64) as u64
        };
        let (mut state, mut rest) = (0x243f_6a88_85a3_08d3, name);
        while rest.len() > SHORT {
            state = absorb(state, &rest[..SHORT]);
            rest = &rest[SHORT.min(rest.len() - SHORT)..];
        }
        let mixed = (absorb(state, rest).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32) as NameHash;
        match S::KEY_DECIDES {
            true => mixed & !LENGTH_BITS | name.len().min(KEYED + 1) as NameHash,
            false => mixed,
        }
    }

    /// Whether these are spellings of one name.
    #[inline]
    pub(crate) fn same(a: &[u8], b: &[u8]) -> bool {
        let folded = |byte: &u8| S::fold(u64::from(*byte));
        a == b || a.iter().map(folded).eq(b.iter().map(folded))
    }

    /// Starts to fetch the first slots that a look-up of this name will read.
    #[inline]
    pub(crate) fn prefetch(&self, hash: NameHash) {
        for step in [0, 3] {
            if let Some(slot) = self.slots.get(self.home(hash) + step) {
                prefetch(slot);
            }
        }
    }

    /// Draws into the processor's caches what looking up these names will read, and gives the
    /// numbers that they probably have.
    pub(crate) fn warm(
        &self,
        hashes: impl Iterator<Item = NameHash> + Clone,
        likely: &mut Vec<u32>,
    ) {
        likely.clear();
        if !self.is_large() {
            return;
        }
        let near = |hash: NameHash, step: usize| {
            self.slots[(self.home(hash) + step) & (self.slots.len() - 1)]
        };
        touch(
            hashes
                .clone()
                .map(|hash| near(hash, 0).hash ^ near(hash, 3).hash),
        );
        let guess = |hash: NameHash| {
            let pick = |found: u32, slot: Slot<S::Key>| {
                select_unpredictable(slot.hash == hash, slot.number, found)
            };
            (0..4).map(|step| near(hash, step)).fold(FREE, pick)
        };
        likely.extend(hashes.map(guess).filter(|&number| number != FREE));
        let last_byte = |&number: &u32| {
            self.text
                .as_bytes()
                .get(self.ends[number as usize].wrapping_sub(1))
        };
        touch(
            likely
                .iter()
                .filter_map(last_byte)
                .map(|&byte| u32::from(byte)),
        );
    }

    #[inline]
    fn span(&self, number: u32) -> std::ops::Range<usize> {
        let index = number as usize;
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        start..self.ends[index]
    }

    #[inline]
    fn home(&self, hash: NameHash) -> usize {
        ((u64::from(hash) * self.slots.len() as u64) >> NameHash::BITS) as usize
    }

    /// The number of this name, or else the free slot where it belongs.
    #[inline(always)]
    fn search(&self, name: &[u8], hash: NameHash) -> Result<u32, usize> {
        let (key, key_decides) = (S::key(name), S::KEY_DECIDES && name.len() <= KEYED);
        let mut index = self.home(hash);
        loop {
            let slot = &self.slots[index];
            if slot.number == FREE {
                return Err(index);
            }
            let is_named = || Self::same(&self.text.as_bytes()[self.span(slot.number)], name);
            if slot.hash == hash && slot.key == key && (key_decides || is_named()) {
                return Ok(slot.number);
            }
            index = (index + 1) & (self.slots.len() - 1);
        }
    }

    #[inline(never)]
    fn add(&mut self, name: &str, hash: NameHash, slot: usize) -> u32 {
        let (number, key) = (self.len() as u32, S::key(name.as_bytes()));
        self.slots[slot] = Slot { hash, number, key };
        self.text.push_str(name);
        self.ends.push(self.text.len());
        number
    }

    #[cold]
    fn grow(&mut self) {
        let is_small = 4 * size_of_val(&self.slots[..]) <= LONG_STRIDES_UP_TO;
        let size = (if is_small { 4 } else { 2 } * self.slots.len()).max(64);
        assert!(size as u64 <= 1 << NameHash::BITS, "numbers fit 32 bits");
        self.room = if size * size_of::<Slot<S::Key>>() <= SPARSE_UP_TO {
            size / 4
        } else {
            size / 3 * 2
        };
        let free = Slot {
            hash: 0,
            number: FREE,
            key: S::Key::default(),
        };
        let mut old = std::mem::replace(&mut self.slots, vec![free; size]);
        // Moving the entries to the front first spares a branch that cannot be predicted.
        let mut count = 0;
        for index in 0..old.len() {
            old[count] = old[index];
            count += usize::from(old[count].number != FREE);
        }
        debug_assert_eq!(count, self.len(), "each name has one slot");
        for &entry in &old[..count] {
            let mut index = self.home(entry.hash);
            while self.slots[index].number != FREE {
                index = (index + 1) & (size - 1);
            }
            self.slots[index] = entry;
        }
    }
}

/// The first and the last bytes as two words, which with the length give a name of up to 16 bytes.
#[inline(always)]
fn end_words(bytes: &[u8]) -> [u64; 2] {
    if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        [u64::from_le_bytes(*first), u64::from_le_bytes(*last)]
    } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        [
            u32::from_le_bytes(*first).into(),
            u32::from_le_bytes(*last).into(),
        ]
    } else {
        [
            bytes
                .iter()
                .fold(0, |word, &byte| word << 8 | u64::from(byte)),
            0,
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::Rng;
    use std::collections::BTreeMap;

    fn numbers_as_a_plain_map<S: Spelling + Default>(underscore: &str) {
        let (mut rng, mut names, mut map) =
            (Rng::new(1), NameTable::<S>::default(), BTreeMap::new());
        for _ in 0..100_000 {
            let (longest, letters) = (rng.below(40), 1 + rng.below(5));
            let name: String = (0..rng.below(longest + 1))
                .map(|_| ['\0', '_', ' ', '^', 'ß'][rng.below(letters)])
                .collect();
            let (key, next) = (name.replace('_', underscore), map.len() as u32);
            assert_eq!(names.find(&name), map.get(&key).copied());
            assert_eq!(names.intern(&name), *map.entry(key).or_insert(next));
        }
        assert!(
            (0..)
                .zip(names.iter())
                .all(|(number, name)| names.find(name) == Some(number))
        );
    }

    #[test]
    fn every_byte_of_a_keyed_name_is_in_its_key() {
        for length in 1..=KEYED {
            for changed in 0..length {
                let mut name = vec![b'a'; length];
                let key = Exact::key(&name);
                name[changed] = b'b';
                assert_ne!(Exact::key(&name), key, "byte {changed} of {length}");
            }
        }
    }

    #[test]
    fn names_are_numbered_as_by_a_plain_map() {
        numbers_as_a_plain_map::<Exact>("_");
        numbers_as_a_plain_map::<UnderscoreIsBlank>(" ");
    }
}
