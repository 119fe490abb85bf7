//! Points out the names of an edge list that may not mean a vertex of their own.

use crate::formats::accents::decomposed;
use crate::formats::quote::excerpt;
use crate::support::hash::HashMap;
use std::borrow::Cow;

/// Up to so many words among numbers are more likely a title or a mark for a gap than names.
const FEW_WORDS: usize = 2;

pub(super) fn notes(names: &[String]) -> Vec<String> {
    let mut notes = Vec::new();
    let alike = spelled_alike(names);
    if let Some(&(one, other)) = alike.iter().min() {
        let (one, other, count) = (excerpt(&names[one]), excerpt(&names[other]), alike.len());
        notes.push(format!("{one} and {other} are two vertices, since names are compared as text ({count} such pairs)"));
    }
    let is_word = |name: &&String| !name.parse::<f64>().is_ok_and(f64::is_finite);
    let words = Vec::from_iter(names.iter().filter(is_word).take(FEW_WORDS + 1));
    if (1..=FEW_WORDS).contains(&words.len()) && names.len() > words.len() + FEW_WORDS {
        notes.push(format!(
            "{} is read as a vertex, though nearly all others are numbers",
            excerpt(words[0])
        ));
    }
    notes
}

/// The spelling that a name shares with those that differ from it in case, in the encoding of accents, or in how a
/// number is written: pandas writes `7.0` in a column with a gap.
fn plain(name: &str) -> Cow<'_, str> {
    let is_plain_number = name.bytes().all(|byte| byte.is_ascii_digit()) && !name.starts_with('0');
    match name.parse::<f64>() {
        _ if is_plain_number => name.into(),
        Ok(value) if value.abs() < 1e15 => value.to_string().into(),
        _ => decomposed(name.trim_end_matches('.')).to_lowercase().into(),
    }
}

/// Pairs of vertices, the earlier one first.
fn spelled_alike(names: &[String]) -> Vec<(usize, usize)> {
    let (mut other_spellings, mut pairs) = (HashMap::default(), Vec::new());
    for (vertex, name) in names.iter().enumerate() {
        let plain = plain(name);
        if plain != name.as_str()
            && let Some(earlier) = other_spellings.insert(plain, vertex)
        {
            pairs.push((earlier, vertex));
        }
    }
    for (vertex, name) in names.iter().enumerate() {
        if let Some(&other) = other_spellings.get(name.as_str()) {
            pairs.push((vertex.min(other), vertex.max(other)));
        }
    }
    pairs
}
