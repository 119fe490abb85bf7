//! How often a random split has to be repeated.
//!
//! A split sends each host vertex left with a chance in sixteenths, near the paper's
//! `left / (left + right)`, so that four random words split 64 vertices. The counts use the chance as drawn.

use crate::support::Rng;

const CHANCE_BITS: u32 = 4;
/// The paper's Lemmas 2 and 6: a call finds a given best solution with at least this chance.
pub const CALL_SUCCESS: f64 = 1.0 - 1.0 / std::f64::consts::E;

#[derive(Clone, Copy, Debug)]
pub struct Odds {
    sixteenths: u32,
    /// The chance that one repetition finds a given best solution.
    success: f64,
}

impl Odds {
    /// The solution has `left` and `right` vertices on the two sides. Given a split that suits it,
    /// the two recursive calls both succeed with chance `calls`.
    pub fn new(left: usize, right: usize, calls: f64) -> Self {
        let whole = 1 << CHANCE_BITS;
        let sixteenths =
            ((f64::from(whole) * left as f64 / (left + right) as f64).round() as u32).clamp(1, whole - 1);
        let chance = f64::from(sixteenths) / f64::from(whole);
        Self { sixteenths, success: chance.powi(left as i32) * (1.0 - chance).powi(right as i32) * calls }
    }

    /// The repetitions after which the chance of a miss is at most `error`.
    pub fn repetitions(self, error: f64) -> u64 {
        (error.ln() / (-self.success).ln_1p()).ceil() as u64
    }

    /// The repetitions of an inner call.
    pub fn inner_repetitions(self) -> u64 {
        self.repetitions(1.0 - CALL_SUCCESS)
    }

    /// The chance that an inner call succeeds, which is at least [`CALL_SUCCESS`].
    pub fn inner_success(self) -> f64 {
        -(self.inner_repetitions() as f64 * (-self.success).ln_1p()).exp_m1()
    }

    /// Splits a set of vertices. The draws do not depend on the set, so a repetition can be replayed.
    pub fn split(self, rng: &mut Rng, set: &[u64], left: &mut Vec<u64>, right: &mut Vec<u64>) {
        left.resize(set.len(), 0);
        right.resize(set.len(), 0);
        for ((&word, left), right) in set.iter().zip(left).zip(right) {
            let mix_in = |mask: u64, bit: u32| match self.sixteenths >> bit & 1 {
                0 => mask & rng.next_u64(),
                _ => mask | rng.next_u64(),
            };
            let mask = (self.sixteenths.trailing_zeros()..CHANCE_BITS).fold(0, mix_in);
            (*left, *right) = (word & mask, word & !mask);
        }
    }
}

/// A vertex beyond the set's words, such as the added root, is not in it.
#[inline]
pub fn has(set: &[u64], vertex: u32) -> bool {
    set.get(vertex as usize / 64).is_some_and(|word| word >> (vertex % 64) & 1 == 1)
}

/// The vertices in both sets, in order.
#[inline]
pub fn for_each_common(a: &[u64], b: &[u64], mut visit: impl FnMut(u32)) {
    for (position, (a, b)) in a.iter().zip(b).enumerate() {
        let mut word = a & b;
        while word != 0 {
            visit(position as u32 * 64 + word.trailing_zeros());
            word &= word - 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splits_have_the_chance_that_the_counts_assume() {
        for (left, right) in [(1, 1), (1, 2), (2, 1), (4, 5), (3, 2), (1, 40)] {
            let (odds, mut sides) = (Odds::new(left, right, 1.0), (Vec::new(), Vec::new()));
            odds.split(&mut Rng::new(1), &[u64::MAX; 4000], &mut sides.0, &mut sides.1);
            let share = f64::from(sides.0.iter().map(|word| word.count_ones()).sum::<u32>()) / 256_000.0;
            assert!((share - f64::from(odds.sixteenths) / 16.0).abs() < 0.004);
            assert!(sides.0.iter().zip(&sides.1).all(|(a, b)| *a == !b));
            assert!(odds.inner_success() >= CALL_SUCCESS);
        }
    }
}
