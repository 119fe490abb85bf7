//! The graph of a fixed set of trees: all pairs that share a forest (Whidden and Matsen, section 3).
//!
//! A table of all fingerprints would miss the cache at every access. So each forest becomes one
//! word, written to the bin that its fingerprint chooses, and each bin is searched for repeats while
//! it is in the cache. Equal forests always meet in one bin. Shards and passes are ranges of bins.

use super::confirm::Coder;
use super::fingerprint::{Fingerprinter, Forests};
use super::joins::Join;
use super::parallel;
use super::store::{Store, Vertex};
use crate::formats::tree_graph::Shard;
use crate::{Control, Stopped};

/// The records that a bin should hold, so that its filter fits the second-level cache.
const RECORDS_PER_BIN: usize = 1 << 17;
/// The most bins that are written at once, for the same reason.
const MAX_BINS: usize = 1 << 11;
/// About one record in this many passes the filter without being a repeat.
const FILTER_BITS_PER_RECORD: usize = 12;
const MAX_PASSES: usize = 64;
/// Fewer records than this are not worth a thread.
const RECORDS_PER_THREAD: usize = 1 << 14;

/// How the work is done. Only `shard`, and with it `seed`, bears on the result.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub threads: usize,
    pub seed: u64,
    pub shard: Option<Shard>,
    /// The bytes that the run may hold. Fingerprints that need more are taken in several passes.
    pub memory: usize,
    /// The bits that are used of each hash. Tests clear most, to force collisions.
    pub hash_mask: u64,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { threads: 1, seed: 0, shard: None, memory: usize::MAX, hash_mask: u64::MAX }
    }
}

/// The edges of a graph, and what it took to find them.
#[derive(Debug, Default)]
pub struct Edges {
    /// Sorted, each with the smaller vertex first.
    pub pairs: Vec<(u32, u32)>,
    pub passes: usize,
    pub fingerprints: usize,
    /// Forests whose fingerprint was met twice, and which were therefore compared exactly.
    pub compared: usize,
    /// Comparisons in which equal fingerprints stood for different forests.
    pub collisions: usize,
}

/// A record is, from its top bit down: part of a fingerprint, a tree, and the forest's number.
#[derive(Clone, Copy)]
struct Layout {
    forest_bits: u32,
    /// The bits of the tree and the forest.
    place_mask: u64,
    /// The bins of one pass, and of all passes of all shards.
    bins: usize,
    all_bins: u64,
}

pub(super) fn edges(
    store: &Store,
    forests: Forests,
    settings: &Settings,
    control: &Control,
) -> Result<Edges, Stopped> {
    let per_tree = forests.count(store.leaf_count());
    if per_tree == 0 || store.len() < 2 {
        return Ok(Edges::default());
    }
    let Shard { index: shard, count: shards } = settings.shard.unwrap_or(Shard::WHOLE);
    let records = (store.len() * per_tree).div_ceil(shards);
    let room = (settings.memory.saturating_sub(store.memory()) / 2).max(1);
    let passes = (records * size_of::<u64>()).div_ceil(room).min(MAX_PASSES);
    let threads = settings.threads.clamp(1, records.div_ceil(RECORDS_PER_THREAD));
    let bins = (records / passes / RECORDS_PER_BIN).clamp(threads, MAX_BINS.max(threads));
    let bits = |count: usize| count.next_power_of_two().trailing_zeros();
    let layout = Layout {
        forest_bits: bits(per_tree),
        place_mask: (1 << (bits(per_tree) + bits(store.len()))) - 1,
        bins,
        all_bins: shards as u64 * (passes * bins) as u64,
    };

    let fingerprinter = Fingerprinter::new(forests, store.leaf_count(), settings.seed, settings.hash_mask);
    let mut matchers: Vec<Matcher> = (0..threads).map(|_| Matcher::default()).collect();
    let mut found = Edges { passes, ..Edges::default() };
    for pass in 0..passes {
        control.set_status(format!("fingerprinting {} trees, pass {} of {passes}", store.len(), pass + 1));
        let first_bin = ((shard - 1) * passes + pass) as u64 * bins as u64;
        let mut shares: Vec<Vec<Vec<Vec<u64>>>> = vec![Vec::new(); threads];
        parallel::for_each(&mut shares, threads, |done, share| {
            let trees = store.len() * share / threads..store.len() * (share + 1) / threads;
            let expected = records / passes / threads / bins;
            let mut filled: Vec<_> = (0..bins).map(|_| Vec::with_capacity(expected + expected / 8)).collect();
            let (mut fingerprinter, mut joins) = (fingerprinter.clone(), Vec::new());
            for tree in trees {
                control.check()?;
                let prints = fingerprinter.prints(store.unpack(tree as Vertex, &mut joins));
                scatter(prints, tree, layout, first_bin, &mut filled);
            }
            done.push(filled);
            Ok(())
        })?;
        found.fingerprints += shares.iter().flatten().flatten().map(Vec::len).sum::<usize>();

        control.set_status(format!("matching forests, pass {} of {passes}", pass + 1));
        parallel::for_each(&mut matchers, bins, |matcher, bin| {
            let parts: Vec<&[u64]> = shares.iter().flatten().map(|share| &share[bin][..]).collect();
            matcher.match_bin(&parts, store, forests, layout, control)
        })?;
    }

    control.check()?;
    for Matcher { found: mut part, .. } in matchers {
        found.pairs.append(&mut part.pairs);
        found.compared += part.compared;
        found.collisions += part.collisions;
    }
    sort_pairs(&mut found.pairs, store.len());
    Ok(found)
}

/// Puts the records of one tree in their bins, if those belong to this pass.
fn scatter(prints: &[u64], tree: usize, layout: Layout, first_bin: u64, bins: &mut [Vec<u64>]) {
    for (&print, place) in prints.iter().zip((tree as u64) << layout.forest_bits..) {
        // The high word chooses the bin, and the low word is what that choice leaves unused.
        let product = u128::from(print) * u128::from(layout.all_bins);
        let bin = ((product >> 64) as u64).wrapping_sub(first_bin);
        if bin < layout.bins as u64 {
            bins[bin as usize].push(product as u64 & !layout.place_mask | place);
        }
    }
}

/// Sorts edges and drops repeats, which NNI neighbours cause by sharing several forests.
fn sort_pairs(pairs: &mut Vec<(Vertex, Vertex)>, vertices: usize) {
    let mut ends = vec![0; vertices + 1];
    pairs.iter().for_each(|pair| ends[pair.0 as usize + 1] += 1);
    (1..vertices).for_each(|vertex| ends[vertex] += ends[vertex - 1]);
    let mut larger = vec![0; pairs.len()];
    for (u, v) in pairs.drain(..) {
        larger[ends[u as usize]] = v;
        ends[u as usize] += 1;
    }
    let mut start = 0;
    for (u, &end) in (0..).zip(&ends[..vertices]) {
        larger[start..end].sort_unstable();
        pairs.extend(larger[start..end].chunk_by(|v, w| v == w).map(|same| (u, same[0])));
        start = end;
    }
}

#[derive(Default)]
struct Matcher {
    /// A bit for each value of the top of a record: seen once, and seen again.
    filter: Vec<[u32; 2]>,
    suspects: Vec<u64>,
    coder: Coder,
    joins: Vec<Join>,
    first_code: Vec<u32>,
    found: Edges,
}

impl Matcher {
    fn match_bin(
        &mut self,
        parts: &[&[u64]],
        store: &Store,
        forests: Forests,
        layout: Layout,
        control: &Control,
    ) -> Result<(), Stopped> {
        control.check()?;
        let mut suspects = std::mem::take(&mut self.suspects);
        self.possible_repeats(parts, layout, &mut suspects);
        suspects.sort_unstable();
        for mut group in suspects.chunk_by_mut(|a, b| a ^ b <= layout.place_mask) {
            while group.len() > 1 {
                control.check()?;
                let equal = self.link_to_first(group, store, forests, layout);
                group = &mut group[equal..];
            }
        }
        self.suspects = suspects;
        Ok(())
    }

    /// All records whose fingerprint is repeated, and a few others.
    fn possible_repeats(&mut self, parts: &[&[u64]], layout: Layout, suspects: &mut Vec<u64>) {
        let records: usize = parts.iter().map(|part| part.len()).sum();
        let bits = (records * FILTER_BITS_PER_RECORD).max(32).next_power_of_two().trailing_zeros();
        let bits = bits.min(layout.place_mask.leading_zeros());
        self.filter.clear();
        self.filter.resize(1 << (bits - 5), [0, 0]);
        let filter = &mut self.filter[..];
        let locate = |record: u64| ((record >> (64 - bits) >> 5) as usize, 1 << (record >> (64 - bits) & 31));
        for part in parts {
            for &record in *part {
                let (word, bit) = locate(record);
                let [once, again] = filter[word];
                filter[word] = [once | bit, again | once & bit];
            }
        }
        // Writing each record and counting only some spares a branch that cannot be predicted.
        suspects.resize(records, 0);
        let (slots, mut count) = (&mut suspects[..], 0);
        for part in parts {
            for &record in *part {
                let (word, bit) = locate(record);
                slots[count] = record;
                count += usize::from(filter[word][1] & bit != 0);
            }
        }
        suspects.truncate(count);
    }

    /// Links all records whose forest is exactly the first one's, moves them to the front and counts them.
    fn link_to_first(&mut self, group: &mut [u64], store: &Store, forests: Forests, layout: Layout) -> usize {
        let tree = |record: u64| ((record & layout.place_mask) >> layout.forest_bits) as Vertex;
        let mut equal = 0;
        for next in 0..group.len() {
            let record = group[next];
            let forest = (record & ((1 << layout.forest_bits) - 1)) as usize;
            let code = self.coder.code(store.unpack(tree(record), &mut self.joins), forests, forest);
            if next == 0 {
                code.clone_into(&mut self.first_code);
            } else if code != self.first_code {
                self.found.collisions += 1;
                continue;
            }
            let pair = |&other| (tree(other).min(tree(record)), tree(other).max(tree(record)));
            self.found.pairs.extend(group[..equal].iter().map(pair));
            group.swap(equal, next);
            equal += 1;
        }
        self.found.compared += equal;
        equal
    }
}
