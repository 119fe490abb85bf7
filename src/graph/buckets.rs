//! A priority queue of vertices with small whole keys. Each key has a circular list, its *bucket*.
//!
//! A change touches only the vertex and its two neighbours in the list, so work on one part of a large
//! graph stays in the processor's caches, which a binary heap's does not.

const ABSENT: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Link {
    /// `ABSENT` if the vertex is not in the queue.
    key: u32,
    before: u32,
    after: u32,
}

/// Where a vertex goes among those of equal key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Among {
    First,
    Last,
}

pub(crate) struct BucketQueue {
    links: Vec<Link>,
    /// By key: the first vertex, or `ABSENT`.
    firsts: Vec<u32>,
    /// One bit for each key that has a vertex. The words before `least_word` are 0.
    occupied: Vec<u64>,
    least_word: usize,
}

impl BucketQueue {
    pub fn new(vertex_count: usize) -> Self {
        let absent = Link {
            key: ABSENT,
            before: ABSENT,
            after: ABSENT,
        };
        Self {
            links: vec![absent; vertex_count],
            firsts: Vec::new(),
            occupied: Vec::new(),
            least_word: 0,
        }
    }

    #[inline]
    pub fn key(&self, vertex: u32) -> Option<u32> {
        Some(self.links[vertex as usize].key).filter(|&key| key != ABSENT)
    }

    /// Inserts the vertex, or moves it. The queue takes four bytes for each number up to its largest key.
    #[inline]
    pub fn set(&mut self, vertex: u32, key: u32, among: Among) {
        self.remove(vertex);
        let word = key as usize / 64;
        if word >= self.occupied.len() {
            self.occupied.resize(word + 1, 0);
            self.firsts.resize(64 * (word + 1), ABSENT);
        }
        let first = self.firsts[key as usize];
        let (before, after) = if first == ABSENT {
            self.occupied[word] |= 1 << (key % 64);
            self.least_word = self.least_word.min(word);
            (vertex, vertex)
        } else {
            let last = std::mem::replace(&mut self.links[first as usize].before, vertex);
            self.links[last as usize].after = vertex;
            (last, first)
        };
        self.links[vertex as usize] = Link { key, before, after };
        if first == ABSENT || among == Among::First {
            self.firsts[key as usize] = vertex;
        }
    }

    #[inline]
    pub fn remove(&mut self, vertex: u32) {
        let Link { key, before, after } = self.links[vertex as usize];
        if key == ABSENT {
            return;
        }
        self.links[vertex as usize].key = ABSENT;
        if after == vertex {
            self.firsts[key as usize] = ABSENT;
            self.occupied[key as usize / 64] &= !(1 << (key % 64));
            return;
        }
        self.links[before as usize].after = after;
        self.links[after as usize].before = before;
        if self.firsts[key as usize] == vertex {
            self.firsts[key as usize] = after;
        }
    }

    /// Takes out the first vertex of least key.
    #[inline]
    pub fn pop(&mut self) -> Option<u32> {
        while *self.occupied.get(self.least_word)? == 0 {
            self.least_word += 1;
        }
        let key = 64 * self.least_word + self.occupied[self.least_word].trailing_zeros() as usize;
        let vertex = self.firsts[key];
        debug_assert_eq!(self.key(vertex), Some(key as u32));
        self.remove(vertex);
        Some(vertex)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::Rng;

    #[test]
    fn vertices_leave_as_from_a_sorted_list() {
        let (rng, mut queue) = (&mut Rng::new(1), BucketQueue::new(40));
        let mut plain: Vec<(u32, u32)> = Vec::new();
        for _ in 0..50_000 {
            let (vertex, key) = (rng.below(40) as u32, 30 * rng.below(8) as u32);
            let known = plain.iter().find(|entry| entry.1 == vertex);
            assert_eq!(queue.key(vertex), known.map(|entry| entry.0));
            let step = rng.below(4);
            if step == 0 {
                let least = (!plain.is_empty()).then(|| plain.remove(0).1);
                assert_eq!(queue.pop(), least);
                continue;
            }
            plain.retain(|entry| entry.1 != vertex);
            let (among, place) = match step {
                1 => {
                    queue.remove(vertex);
                    continue;
                }
                2 => (Among::First, plain.partition_point(|entry| entry.0 < key)),
                _ => (Among::Last, plain.partition_point(|entry| entry.0 <= key)),
            };
            queue.set(vertex, key, among);
            plain.insert(place, (key, vertex));
        }
    }
}
