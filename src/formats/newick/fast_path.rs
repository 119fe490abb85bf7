//! The fast path of the parser: brackets, commas, plain labels, tags, lengths and comments that lie
//! whole in the scanner's window.
//!
//! It gives the result that reading token by token would give. Tags, and names once there are many,
//! are postponed and looked up in batches, so that their cache misses overlap.

use super::cursor::{After, Cursor};
use super::decimal_comma;
use super::hybrids::Spelled;
use super::label::leading_number;
use super::phylogeny::{NONE, Phylogeny};
use super::span::{Postponed, Span, comment_end, ends_label};
use super::taxa::Taxa;
use super::tree::TreeParser;
use super::{MAX_DEPTH, ReadError};

const BATCH: usize = 256;

impl TreeParser {
    /// Reads as far as it can. It stops before a token that is rare, faulty or cut by the window's end.
    pub fn read_common_tokens(
        &mut self,
        cursor: &mut Cursor,
        taxa: &mut Taxa,
        tree: &mut Phylogeny,
    ) -> Result<(), ReadError> {
        loop {
            tree.make_room();
            let length = self.scan(cursor, taxa, tree);
            let is_full = self.postponed.len() >= BATCH;
            self.enter_postponed(length, taxa, tree)?;
            if !is_full {
                return Ok(());
            }
        }
    }

    /// Adds nodes until a batch is full, and returns the bytes that this took. The scanner stays.
    #[inline(never)]
    fn scan(&mut self, saved: &mut Cursor, taxa: &mut Taxa, tree: &mut Phylogeny) -> usize {
        let (text, drops_annotations) = (self.scanner.rest(), !self.keep_annotations);
        let (mut cursor, mut at) = (*saved, 0);
        self.postponed.clear();
        let postpones_names = taxa.names().is_large();
        'nodes: loop {
            if cursor.after == After::Separator {
                while text.get(at) == Some(&b'(') && cursor.depth < MAX_DEPTH {
                    cursor.open_bracket(tree);
                    at += 1;
                }
                let Some(span) = Span::at(text, at) else {
                    break;
                };
                if span.is_tagged() || postpones_names {
                    if self.postponed.len() >= BATCH || span.is_tagged() && !drops_annotations {
                        break;
                    }
                    cursor.add_node(tree, NONE);
                    let label = span.postpone(text, cursor.node, true);
                    if !span.is_tagged() {
                        taxa.names().prefetch(label.hash);
                    }
                    self.postponed.push(label);
                } else {
                    let Some(taxon) = self.leaves.claim_plain(&text[at..], span.end - at, taxa)
                    else {
                        break;
                    };
                    cursor.add_node(tree, taxon);
                }
                (cursor.after, at) = (After::Name, span.end);
            }
            loop {
                match text.get(at) {
                    _ if cursor.depth == 0 => break 'nodes,
                    Some(b',') => break,
                    Some(b')') => {
                        cursor.close_bracket(tree);
                        at += 1;
                    }
                    Some(b':') if cursor.after >= After::Number && !drops_annotations => {
                        break 'nodes;
                    }
                    Some(b':') => (cursor.after, at) = (After::Colon, at + 1),
                    Some(b'[') if drops_annotations => {
                        let Some(end) = comment_end(text, at) else {
                            break 'nodes;
                        };
                        at = end;
                    }
                    Some(_) if cursor.after == After::Colon => {
                        let number = leading_number(&text[at..]);
                        let end = at + number.end;
                        if end == at || !(ends_label(text, end) || text.get(end) == Some(&b'[')) {
                            break 'nodes;
                        }
                        if !cursor.saw_point {
                            if number.is_whole && decimal_comma::may_follow(&text[end..]) {
                                break 'nodes;
                            }
                            cursor.saw_point = number.has_point;
                        }
                        (cursor.after, at) = (After::Number, end);
                    }
                    Some(_) if cursor.after == After::Children && drops_annotations => {
                        let Some(span) = Span::at(text, at) else {
                            break 'nodes;
                        };
                        if span.is_tagged() {
                            self.postponed.push(span.postpone(text, cursor.node, false));
                        } else if cursor.has_one_child
                            || span.end == at + 1 && decimal_comma::may_follow(&text[span.end..])
                        {
                            break 'nodes;
                        }
                        (cursor.after, at) = (After::Name, span.end);
                    }
                    _ => break 'nodes,
                }
            }
            (cursor.after, at) = (After::Separator, at + 1);
        }
        *saved = cursor;
        at
    }

    /// Enters the postponed labels in the order of the text, and moves the scanner on by `length`.
    fn enter_postponed(
        &mut self,
        length: usize,
        taxa: &mut Taxa,
        tree: &mut Phylogeny,
    ) -> Result<(), ReadError> {
        if self.postponed.is_empty() {
            self.scanner.advance(length);
            return Ok(());
        }
        let hashes = |tagged: bool| {
            self.postponed
                .iter()
                .filter(move |label| label.span.is_tagged() == tagged)
                .map(|label| label.hash)
        };
        self.leaves.warm(hashes(false), taxa);
        self.tags.warm(hashes(true));
        // The input is UTF-8, and the fast path starts and stops beside ASCII bytes.
        self.scanned.clear();
        self.scanned
            .push_str(std::str::from_utf8(&self.scanner.rest()[..length]).unwrap_or_default());
        let (text, mut passed) = (&self.scanned, 0);
        for &Postponed {
            node,
            is_leaf,
            span,
            hash,
        } in &self.postponed
        {
            let Span {
                start,
                name_end,
                end,
            } = span;
            if !span.is_tagged()
                && let Some(taxon) = self.leaves.claim_hashed(&text[start..end], hash, taxa)
            {
                tree.taxon[node as usize] = taxon;
                continue;
            }
            self.scanner
                .advance(start - std::mem::replace(&mut passed, start));
            let (name, place) = (&text[start..name_end], self.scanner.place());
            if span.is_tagged() {
                let spelled = Spelled::plain(name, &text[name_end + 1..end]);
                self.tags.push(node, is_leaf, spelled, place);
            } else {
                tree.taxon[node as usize] =
                    self.leaves
                        .claim((name, false), place, &mut self.scanner, taxa)?;
            }
        }
        self.scanner.advance(length - passed);
        Ok(())
    }
}
