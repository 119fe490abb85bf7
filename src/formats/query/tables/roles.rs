//! The roles of a table's columns, and how one row is read by them.

use super::layouts::Layout;
use super::table::Table;
use crate::formats::query::cells::{Cell, Separator};
use crate::formats::query::number;
use crate::formats::quote::excerpt;
use crate::formats::{InputError, Line};

/// STRING's downloads give confidences in thousandths.
pub(super) const STRING_SCALE: f64 = 1000.0;

/// What the cells of a column look like.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Type {
    Text,
    Integer,
    Real,
    /// A number in this range.
    Within(f64, f64),
    OneOf(&'static [&'static str]),
    /// `database:identifier`.
    CrossReference,
    /// `taxon.identifier`, as in `9606.ENSP00000269305`.
    StringId,
}

impl Type {
    #[inline]
    pub fn admits(self, cell: &str) -> bool {
        let is_digits =
            |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        match self {
            Self::Text => true,
            Self::Integer => {
                is_digits(cell)
                    || number::lenient(cell).is_some_and(|x| x >= 0.0 && x.fract() == 0.0)
            }
            Self::Real => is_digits(cell) || number::lenient(cell).is_some(),
            Self::Within(least, most) => {
                number::lenient(cell).is_some_and(|x| (least..=most).contains(&x))
            }
            Self::OneOf(words) => words.contains(&cell),
            Self::CrossReference => cell.contains(':'),
            Self::StringId => cell.split_once('.').is_some_and(|(taxon, name)| {
                is_digits(taxon)
                    && name.starts_with(|c: char| c.is_ascii_alphabetic())
                    && number::lenient(cell).is_none()
            }),
        }
    }
}

/// How a name is taken from a cell. Lists are separated by `|`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NameForm {
    Whole,
    /// Digits without the `.0` behind them.
    WholeNumber,
    FirstListed,
    /// Of a list of `database:identifier`, that of UniProt, or else the first.
    Reference,
    /// The same without its database.
    Accession,
    /// Of a list of `database:name(kind)`, the name whose kind is `gene name`.
    GeneName,
}

impl NameForm {
    /// Empty if the cell has no such name.
    #[inline]
    pub fn name(self, cell: &str) -> &str {
        fn value(item: &str) -> &str {
            item.split_once(':')
                .map_or(item, |(_, value)| value)
                .trim_matches('"')
        }
        let first = || cell.split('|').next().unwrap_or(cell);
        let reference = || {
            cell.split('|')
                .find(|item| item.starts_with("uniprotkb:"))
                .unwrap_or_else(first)
        };
        match self {
            Self::Whole => cell,
            Self::WholeNumber => cell
                .strip_suffix(".0")
                .filter(|digits| digits.parse::<u64>().is_ok())
                .unwrap_or(cell),
            Self::FirstListed => first(),
            Self::Reference => reference(),
            Self::Accession => value(reference()),
            Self::GeneName => cell
                .split('|')
                .find_map(|item| item.strip_suffix("(gene name)"))
                .map_or("", value),
        }
    }
}

/// How the cells of the column of numbers give a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unit {
    Plain,
    /// From 0 to 1, or in thousandths. The sample settles it as one of the next two.
    Confidence,
    Fraction,
    Thousandths,
    /// A list of `tag:value`, separated by `|`.
    Tagged,
}

/// Two columns that name the ends of a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Naming {
    pub columns: [usize; 2],
    pub form: NameForm,
}

impl Naming {
    pub fn whole(columns: [usize; 2]) -> Self {
        Self {
            columns,
            form: NameForm::Whole,
        }
    }

    /// The two names of a row. Those of absent cells are empty.
    #[inline]
    pub fn names<'a>(&self, cells: &'a [Cell]) -> [&'a str; 2] {
        self.columns.map(|column| {
            cells
                .get(column)
                .map_or("", |cell| self.form.name(&cell.text))
        })
    }

    pub fn describe(&self, table: &Table) -> String {
        let [a, b] = self.columns.map(|column| table.describe(column));
        let form = match self.form {
            NameForm::Accession => ", without the database",
            NameForm::GeneName => ", as gene names",
            _ => "",
        };
        format!("names from columns {a} and {b}{form}")
    }
}

/// What stands in a row beyond the columns that have a role.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rest {
    Annotations,
    /// Likewise, and a name alone is a vertex, as in SIF with columns of its own.
    AnnotationsOrNothing,
    /// Further ends of edges from the first name, as in plain SIF.
    Targets,
}

pub(super) struct Roles {
    /// What the user is told that the table is.
    pub title: &'static str,
    pub layout: Option<&'static Layout>,
    /// At least one. Where a table names each end in several ways, the usual one comes first.
    pub namings: Vec<Naming>,
    pub number: Option<usize>,
    pub unit: Unit,
    /// The tags that give the number under [`Unit::Tagged`].
    pub tags: Vec<String>,
    /// The column that says `true` if the two ends do not interact.
    pub negative: Option<usize>,
    pub rest: Rest,
    /// The types that were the evidence for the layout, so that every row must have them.
    pub types: &'static [(&'static str, Type)],
    /// The fewest and the most cells of a row.
    pub widths: (usize, usize),
    /// The separator, if a header vouches that an empty cell is a missing value.
    pub empty_after: Option<char>,
}

impl Roles {
    pub fn new(title: &'static str, namings: Vec<Naming>, number: Option<usize>) -> Self {
        assert!(!namings.is_empty(), "a table of pairs names their ends");
        Self {
            title,
            layout: None,
            namings,
            number,
            unit: Unit::Plain,
            tags: Vec::new(),
            negative: None,
            rest: Rest::Annotations,
            types: &[],
            widths: (0, usize::MAX),
            empty_after: None,
        }
    }

    /// Sets how many cells a row may have, once the columns are chosen.
    pub fn measure(&mut self, table: &Table) {
        let columns = self.namings[0].columns.into_iter().chain(self.number);
        let needed = columns
            .max()
            .map_or(0, |column| column + 1)
            .max(self.types.len());
        let width = table.width().max(needed);
        self.widths = match table.rows.separator() {
            _ if self.rest == Rest::Targets => (needed, usize::MAX),
            // One blank too many or too few would shift the columns.
            Separator::Blanks => (width, width),
            _ if width > needed || self.layout.is_some_and(|layout| layout.is_unquoted) => {
                (needed, usize::MAX)
            }
            _ => (needed, needed.max(table.header.len())),
        };
        self.empty_after = table
            .rows
            .separator()
            .mark()
            .filter(|_| !table.header.is_empty());
    }

    /// The note that tells the user how the table is read.
    pub fn summary(&self, table: &Table) -> String {
        let mut summary = table.summary(self.title);
        if self.namings.len() == 1
            && self.namings[0].columns != [0, 1]
            && self.rest != Rest::Targets
        {
            summary += &format!(", {}", self.namings[0].describe(table));
        }
        if let Some(column) = self.number {
            summary += &format!(", numbers from column {}", table.describe(column));
        }
        match self.unit {
            _ if self.number.is_none() => summary,
            Unit::Thousandths => summary + ", in thousandths",
            Unit::Tagged => summary + &format!(", tagged {}", self.tags.join(" or ")),
            _ => summary,
        }
    }

    /// Whether the layout uses this cell for a missing value.
    #[inline]
    pub fn is_missing(&self, cell: &str) -> bool {
        self.layout
            .is_some_and(|layout| layout.missing.contains(&cell))
    }

    /// Refuses a row that does not have the table's form.
    #[inline]
    pub fn check(&self, line: &Line, cells: &[Cell]) -> Result<(), InputError> {
        if (self.widths.0..=self.widths.1).contains(&cells.len()) && self.types.is_empty() {
            return Ok(());
        }
        self.check_with_care(line, cells)
    }

    fn check_with_care(&self, line: &Line, cells: &[Cell]) -> Result<(), InputError> {
        let (fewest, most) = self.widths;
        let ends_with_empty_cells = || {
            let text = line.text.trim_end_matches([' ', '"']);
            self.empty_after.is_some_and(|mark| text.ends_with(mark))
        };
        let error = if let Some(extra) = cells.get(most) {
            line.error(
                extra.place,
                format!("this row has more than the table's {most} columns"),
            )
        } else if cells.len() < fewest && !ends_with_empty_cells() {
            line.error("", format!("this row lacks column {}", cells.len() + 1))
        } else {
            let mut typed = cells.iter().zip(self.types);
            let Some((cell, (heading, _))) = typed.find(|(cell, column)| {
                !column.1.admits(&cell.text) && !self.is_missing(&cell.text)
            }) else {
                return Ok(());
            };
            let cause = format!(
                "{} does not fit the column `{heading}` of {}",
                excerpt(&cell.text),
                self.title
            );
            return Err(line
                .error(cell.place, cause)
                .remedy("if the columns are others, put their headings in a first row"));
        };
        Err(error.remedy("give all rows the same columns, quote names that hold the separator, and start a title with #"))
    }

    /// Whether the row says that its two ends do not interact.
    #[inline]
    pub fn is_denied(&self, cells: &[Cell]) -> bool {
        let cell = self.negative.and_then(|column| cells.get(column));
        cell.is_some_and(|cell| cell.text.eq_ignore_ascii_case("true"))
    }

    /// The number in a cell of the column of numbers, or `None` if the layout marks it as missing.
    #[inline]
    pub fn number_in(&self, line: &Line, cell: &Cell) -> Result<Option<f64>, InputError> {
        if self.is_missing(&cell.text) {
            return Ok(None);
        }
        let refuse = |unit: &str| {
            let cause = format!(
                "{} is not {unit}, as the confidences above it are",
                excerpt(&cell.text)
            );
            Err(line
                .error(cell.place, cause)
                .remedy("use one scale, or take the numbers as they are with --host-format edges"))
        };
        match self.unit {
            Unit::Plain | Unit::Confidence => number::parse(line, cell).map(Some),
            Unit::Fraction => match number::parse(line, cell)? {
                number if number > 1.0 => refuse("a fraction of 1"),
                number => Ok(Some(number)),
            },
            Unit::Thousandths => match number::parse(line, cell)? {
                number if number > 0.0 && number < 1.0 => refuse("in thousandths"),
                number => Ok(Some(number / STRING_SCALE)),
            },
            Unit::Tagged => tagged(&cell.text)
                .find(|(tag, _)| self.tags.iter().any(|wanted| wanted == tag))
                .map(|(_, value)| {
                    number::parse(
                        line,
                        &Cell {
                            place: cell.place,
                            text: value.into(),
                        },
                    )
                })
                .transpose(),
        }
    }
}

/// The items of a list of `tag:value(comment)`, as tag and value.
pub(super) fn tagged(cell: &str) -> impl Iterator<Item = (&str, &str)> {
    cell.split('|').filter_map(|item| {
        let (tag, value) = item.split_once(':')?;
        Some((
            tag.trim_matches('"'),
            value.split('(').next()?.trim_matches('"'),
        ))
    })
}
