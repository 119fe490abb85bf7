//! The table of scores between labels, and the candidate lists that follow from it.

use super::Names;
use super::builder::check_room;
use crate::formats::quote::excerpt;
use crate::formats::{InputError, Line};
use std::f64::consts::LN_10;

pub(super) const ANY_LABEL: &str = "*";
/// The logarithm of 1e-180, below which BLAST prints an E-value as 0.
const LN_OF_BLAST_ZERO: f64 = -180.0 * LN_10;

#[derive(Default)]
pub(super) struct Similarity {
    /// Pattern labels name the rows, and host labels the columns.
    rows: Names,
    columns: Names,
    entries: Vec<(u32, u32, f64)>,
    /// Whether there is a score, or a table that should have had some. If not, equal labels match.
    pub is_given: bool,
    /// The logarithm of the least positive E-value below 1.
    least_ln: f64,
}

impl Similarity {
    pub fn host_labels(&self) -> impl Iterator<Item = &str> {
        self.columns.iter()
    }

    pub fn has_row(&self, label: &str) -> bool {
        self.rows.find(label).is_some()
    }

    /// Starts to fetch what adding a score for these labels will read.
    #[inline]
    pub fn prefetch(&self, pattern_label: &str, host_label: &str) {
        self.rows.prefetch(Names::hash(pattern_label.as_bytes()));
        self.columns.prefetch(Names::hash(host_label.as_bytes()));
    }

    pub fn add(
        &mut self,
        line: &Line,
        pattern_label: &str,
        host_label: &str,
        score: f64,
    ) -> Result<(), InputError> {
        check_room(line, self.entries.len())?;
        self.is_given = true;
        self.entries.push((
            self.rows.intern(pattern_label),
            self.columns.intern(host_label),
            score,
        ));
        Ok(())
    }

    /// Passes on the logarithm of an E-value. That of 0 stays infinite until all scores are read.
    pub fn note_e_value(&mut self, ln: f64) -> f64 {
        if ln.is_finite() {
            self.least_ln = self.least_ln.min(ln);
        }
        ln
    }

    /// Gives the E-values of 0 a finite logarithm, beyond that of every other. Returns a note if there are any.
    pub fn settle_zero_e_values(&mut self) -> Option<String> {
        let (ln, mut count) = (LN_OF_BLAST_ZERO.min(self.least_ln - LN_10), 0);
        for (_, _, score) in self
            .entries
            .iter_mut()
            .filter(|entry| entry.2.is_infinite())
        {
            *score = ln.copysign(*score);
            count += 1;
        }
        (count > 0).then(|| format!("E-values of 0, which count as 1e{:.0}: {count}", ln / LN_10))
    }

    /// For each pattern label, the positions of the host labels that it may match, with the scores.
    /// The most specific line wins: `A B`, then `A *`, then `* B`, then `* *`.
    pub fn candidates(&self, pattern: &[&str], host: &[&str]) -> Vec<Vec<(u32, f64)>> {
        if !self.is_given {
            let equal = |label: &&str| {
                (0..)
                    .zip(host)
                    .filter(|entry| entry.1 == label)
                    .map(|entry| (entry.0, 0.0))
                    .collect()
            };
            return pattern.iter().map(equal).collect();
        }
        let any_column = self.columns.find(ANY_LABEL);
        let columns: Vec<_> = host.iter().map(|label| self.columns.find(label)).collect();
        let look_up = |row: &[Option<f64>], column: Option<u32>| {
            [column, any_column]
                .into_iter()
                .find_map(|column| row[column? as usize])
        };
        let general = self.row(ANY_LABEL);
        let list = |label: &&str| {
            let own = self.row(label);
            let scored = |(vertex, &column)| {
                Some((vertex, look_up(&own, column).or(look_up(&general, column))?))
            };
            (0..).zip(&columns).filter_map(scored).collect()
        };
        pattern.iter().map(list).collect()
    }

    /// The greatest score given to a pattern label in each column.
    fn row(&self, label: &str) -> Vec<Option<f64>> {
        let (mut row, wanted) = (vec![None::<f64>; self.columns.len()], self.rows.find(label));
        for &(_, column, score) in self.entries.iter().filter(|entry| Some(entry.0) == wanted) {
            let best = &mut row[column as usize];
            *best = Some(best.map_or(score, |best| best.max(score)));
        }
        row
    }

    /// The scored labels that no host vertex has. They mostly come from mixing two naming schemes.
    pub fn strangers(&self, host: &[&str]) -> Vec<&str> {
        let mut is_known = vec![false; self.columns.len()];
        let known = host
            .iter()
            .chain([&ANY_LABEL])
            .filter_map(|label| self.columns.find(label));
        for column in known {
            is_known[column as usize] = true;
        }
        self.columns
            .iter()
            .zip(is_known)
            .filter(|entry| !entry.1)
            .map(|entry| entry.0)
            .collect()
    }

    /// The cause and the remedy, if no pattern vertex has a candidate.
    pub fn why_nothing_matches(&self, pattern: &[&str], host: &[&str]) -> (String, &'static str) {
        let Some(in_host) = host.first().map(|label| excerpt(label)) else {
            return (
                "the input has no host network".into(),
                "add `e` records, or name a file with --host",
            );
        };
        let in_pattern = excerpt(pattern[0]);
        let has_any =
            |names: &Names, labels: &[&str]| labels.iter().any(|label| names.find(label).is_some());
        let strange = |sample: &str| {
            format!("identifiers, such as {sample}, match nothing in the host, which has {in_host}")
        };
        let same_names = "use the same identifiers, in the same letter case, in all files";
        if self.is_given && self.entries.is_empty() {
            (
                "the scores have no hit".into(),
                "search again with a looser threshold",
            )
        } else if self.entries.is_empty() {
            (
                format!("the pattern's {}", strange(&in_pattern)),
                "use the host's identifiers, or relate the two with --scores",
            )
        } else if has_any(&self.columns, pattern) && has_any(&self.rows, host) {
            let cause =
                "the scores match nothing, since they name the host first and the pattern second";
            (
                cause.into(),
                "swap their first two columns, as `--score-names 2,1` does",
            )
        } else if self.strangers(host).len() == self.columns.len() {
            (
                format!("the scored {}", strange(&excerpt(self.columns.name(0)))),
                same_names,
            )
        } else {
            let scored = excerpt(self.rows.name(0));
            (
                format!(
                    "no score joins the host to the pattern: the scores have {scored}, the pattern {in_pattern}"
                ),
                same_names,
            )
        }
    }
}
