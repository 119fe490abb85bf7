//! Similarity scores from tables: `PATTERN HOST SCORE` rows, or the hits of BLAST, DIAMOND or MMseqs2.

use super::layouts::{self, ALIGNER};
use super::preamble::{Opening, Sign};
use super::roles::Roles;
use super::table::{Headings, Table};
use super::{Part, columns, numbers};
use crate::formats::query::builder::{Builder, check_name};
use crate::formats::query::cells::Cell;
use crate::formats::query::missing::Gaps;
use crate::formats::query::similarity::ANY_LABEL;
use crate::formats::query::{Numbers, TableOptions, Transform, number};
use crate::formats::{Input, InputError, Line};

/// A positive score below this is taken for an E-value, of which less is better.
const SMALLEST_PLAIN_SCORE: f64 = 1e-10;
/// One below this gets a note if its column has no heading.
const SMALLEST_USUAL_SCORE: f64 = 1e-4;

impl Builder {
    /// Adds the scores of a table. Its first name is a label of the pattern, and its second one of the
    /// host, unless the headings say otherwise. Of an aligner's hits, the query is the pattern's.
    ///
    /// # Errors
    /// If a row does not fit the table, or the file leaves a doubt that `options` do not settle.
    pub fn read_scores(&mut self, input: Input, options: &TableOptions) -> Result<(), InputError> {
        self.read_table(input, Part::Scores, options, |builder, mut table| {
            if let Opening::Titles(count) = table.opening(Sign::Wording, |name| builder.knows(name)) {
                table.skip(count);
            }
            table.skip_lone_cells();
            if table.sample().is_empty() {
                return Err(table.error("the file holds no score").remedy("search again with a looser threshold"));
            }
            let roles = columns::assign(&mut table, options)?;
            if roles.number.is_none() && options.numbers != Numbers::Zero {
                let remedy = "write `PATTERN HOST SCORE` rows, or give --score-column none to score each pair 0";
                return Err(table.error("no column holds scores").remedy(remedy));
            }
            builder.matching_table = Some(table.file().to_owned());
            builder.notes.push(roles.summary(&table));
            let transform = builder.choose_transform(&table, &roles, options)?;
            builder.read_score_rows(table, &roles, transform, options)
        })
    }

    /// Greater scores win, so E-values must not be taken as they stand.
    fn choose_transform(
        &mut self,
        table: &Table,
        roles: &Roles,
        options: &TableOptions,
    ) -> Result<Transform, InputError> {
        const ADVICE: &str = "greater scores win, so E-values need --score-transform neg-log";
        let Some(column) = roles.number else {
            return Ok(Transform::Identity);
        };
        let is_e_value = table.heading("evalue") == Some(column);
        let is_unasked = options.transform.is_none() && options.numbers == Numbers::Recognised;
        let numbers = table.cells(column).filter_map(number::lenient);
        let reach_below = |least: f64| {
            numbers.clone().all(|x| x >= 0.0) && numbers.clone().any(|x| x > 0.0 && x < least)
        };
        let looks_like_e_values = reach_below(SMALLEST_PLAIN_SCORE);
        let may_be_e_values = table.headings != Headings::Sure && reach_below(SMALLEST_USUAL_SCORE);
        if is_unasked && is_e_value {
            self.notes.push(format!(
                "{}: the scores are the negated logarithms of its E-values",
                table.file()
            ));
            return Ok(Transform::NegatedLog);
        } else if is_unasked && looks_like_e_values && table.headings != Headings::Sure {
            let error = table.error("the scores look like E-values");
            return Err(error.remedy(format!(
                "{ADVICE}; --score-transform none takes them as they are"
            )));
        }
        let transform = options.transform.unwrap_or(Transform::Identity);
        if (is_e_value || looks_like_e_values || may_be_e_values)
            && matches!(transform, Transform::Identity | Transform::Log)
        {
            self.notes.push(ADVICE.into());
        } else {
            self.notes
                .extend(numbers::advice_on_costs(table, column, transform));
        }
        Ok(transform)
    }

    fn read_score_rows(
        &mut self,
        table: Table,
        roles: &Roles,
        transform: Transform,
        options: &TableOptions,
    ) -> Result<(), InputError> {
        let (file, naming) = (table.file().to_owned(), roles.namings[0]);
        let is_aligner = roles.layout.is_some_and(|layout| layout.is(&ALIGNER));
        let has_e_values = transform == Transform::NegatedLog
            || transform == Transform::Log && roles.number == table.heading("evalue");
        let may_be_aligner =
            options.format.is_none() && (table.headings != Headings::Sure || table.width() > 3);
        let (mut without_hit, mut gaps) = (0, Gaps::default());
        let note = table.for_each_row(|line, cells| {
            let [pattern, host] = naming.names(cells);
            self.similarity.prefetch(pattern, host);
            if is_aligner && layouts::is_remark(line.text) {
                return Ok(());
            }
            if host == ANY_LABEL && (is_aligner || may_be_aligner && is_unaligned(line, cells)?)
                || is_aligner && pattern == ANY_LABEL
            {
                without_hit += 1;
                return Ok(());
            }
            roles.check(line, cells)?;
            let is_missing = |name: &&str| {
                name.is_empty() && roles.empty_after.is_some()
                    || self.missing.marks(name) && !self.knows(name)
            };
            if let Some(mark) = [pattern, host].into_iter().find(is_missing) {
                gaps.count(mark, false);
                return Ok(());
            }
            let absent = Cell::plain("");
            let cell = |column: usize| cells.get(column).unwrap_or(&absent);
            let score = match roles.number.map(cell) {
                None => 0.0,
                Some(cell) => match number::parse(line, cell)? {
                    e_value if has_e_values && e_value >= 0.0 => {
                        let ln = self
                            .similarity
                            .note_e_value(number::ln_of_e_value(e_value, &cell.text));
                        if transform == Transform::Log { ln } else { -ln }
                    }
                    number => transform.apply(number, line, cell)?,
                },
            };
            let [first, second] = naming.columns.map(|column| cell(column).place);
            self.similarity.add(
                line,
                check_name(line, pattern, first)?,
                check_name(line, host, second)?,
                score,
            )
        })?;
        self.notes.extend(note);
        self.notes.extend(gaps.take_note(&file));
        if without_hit > 0 {
            self.notes.push(format!(
                "{file}: rows of queries without a hit: {without_hit}"
            ));
        }
        self.similarity.is_given = true;
        Ok(())
    }
}

/// Whether a row with `*` for the host is DIAMOND's for a query without a hit, which has -1 for every number.
fn is_unaligned(line: &Line, cells: &[Cell]) -> Result<bool, InputError> {
    let numbers = cells.iter().filter(|cell| cell.text == "-1");
    match numbers.count() {
        0 => Ok(false),
        1 if cells.len() == 3 => Err(line
            .error(
                line.text,
                "this `*` may stand for any protein, or be an aligner's mark for no hit",
            )
            .remedy(format!("say which with {}", Part::Scores.format_flag()))),
        _ => Ok(true),
    }
}
