//! Finds where an entry ends without decoding it, in a loop that can wait for more input.

use alloc::vec::Vec;

use super::header::{self, Type};
use super::read::{cut_inside, not_a_value, take_count};
use super::varint::{peek_len, take_uint};
use crate::{Error, Options};

/// What the first bytes of an entry say about its length.
enum Shape {
    /// The whole length, which may pass the end of the input.
    Atom(usize),
    /// A row or an array.
    Container { header_len: usize, count: usize },
    /// A reserved header or an end of contents.
    NotAValue,
}

/// For each header, the bytes of fixed length (its own included) and the varints after them.
/// It has no bytes where that does not describe the entry.
static LAYOUTS: [(u8, u8); 256] = {
    let mut layouts = [(0, 0); 256];
    let mut index = 0;
    while index < layouts.len() {
        let first = index as u8;
        layouts[index] = match first {
            0x00..=0x3f | 0xc0..=0xcf | header::NULL => (1, 0),
            0x40..=0x7f => (first - header::CHARACTER.first + 2, 0),
            0xd0..=0xdf => (first - header::OCTET.first + 2, 0),
            0xe0..=0xe7 => (2, 0),
            header::FLOAT4 => (5, 0),
            header::FLOAT8 => (9, 0),
            header::INT | header::DATE | header::TIME_OF_DAY => (1, 1),
            header::DECIMAL_COMPACT | header::TIME_OF_DAY_WITH_OFFSET | header::TIME_POINT => {
                (1, 2)
            }
            header::TIME_POINT_WITH_OFFSET => (1, 3),
            header::INTERVAL => (1, 4),
            _ => (0, 0),
        };
        index += 1;
    }
    layouts
};

/// The input after its first entry, if that is whole and one of the table's.
#[inline(always)]
fn after_plain_entry(input: &[u8]) -> Option<&[u8]> {
    let (len @ 1.., varints) = LAYOUTS[usize::from(*input.first()?)] else { return None };
    (0..varints).try_fold(input.get(len.into()..)?, |rest, _| rest.get(peek_len(rest)?..))
}

/// The shape of the entry that `input` starts with, or `None` if it ends too soon to tell.
#[inline(always)]
fn shape(input: &[u8], options: &Options) -> Option<Shape> {
    let (&first, mut rest) = input.split_first()?;
    match LAYOUTS[usize::from(first)] {
        (0, _) => counted_shape(input, options),
        (len, 0) => Some(Shape::Atom(len.into())),
        (_, varints) => {
            (0..varints).try_for_each(|_| take_uint(&mut rest).map(drop))?;
            Some(Shape::Atom(input.len() - rest.len()))
        }
    }
}

/// The shape of an entry whose header alone does not give its layout.
#[inline(always)]
fn counted_shape(input: &[u8], options: &Options) -> Option<Shape> {
    let mut rest = input;
    let payload = match Type::peek(input)? {
        kind @ (Type::Row | Type::Array) => {
            let kind = if kind == Type::Row { header::ROW } else { header::ARRAY };
            let count = take_count(&mut rest, kind)?;
            return Some(Shape::Container { header_len: input.len() - rest.len(), count });
        }
        Type::Character => take_count(&mut rest, header::CHARACTER)?,
        Type::Octet => take_count(&mut rest, header::OCTET)?,
        Type::Bit => take_count(&mut rest, header::BIT)?.div_ceil(8),
        Type::Blob | Type::Clob => 1 + options.lob_len(),
        Type::Decimal => {
            rest = &rest[1..];
            let _exponent = take_uint(&mut rest)?;
            take_uint(&mut rest)?.try_into().unwrap_or(usize::MAX)
        }
        _ => return Some(Shape::NotAValue),
    };
    Some(Shape::Atom(payload.saturating_add(input.len() - rest.len())))
}

/// How far a [`Scanner`] got.
pub(crate) enum Scan {
    /// The entry is whole, and this long.
    Complete(usize),
    /// The entry is cut, and at least this long.
    Incomplete(usize),
    /// The entry has no end: it holds something that is not a value, or nests too deeply.
    Broken,
}

/// A row or an array that the scanner is inside.
#[derive(Clone, Copy, Debug)]
struct Level {
    count: usize,
    left: usize,
    is_row: bool,
}

/// The state of a walk over one entry and all that it contains.
#[derive(Debug, Default)]
pub(crate) struct Scanner {
    position: usize,
    /// The innermost level is kept apart, so that a flat row never allocates.
    inner: Option<Level>,
    outer: Vec<Level>,
}

impl Scanner {
    /// Carries on through `input`, which starts at the same entry in every call until the scan
    /// is complete. The entry may nest `max_depth` levels.
    pub(crate) fn scan(&mut self, input: &[u8], max_depth: usize, options: &Options) -> Scan {
        let (mut position, mut inner) = (self.position, self.inner);
        let outcome = 'entries: loop {
            // Most entries need no more than this. The last of a level must close it, below.
            if let Some(level) = &mut inner {
                let mut rest = &input[position..];
                while level.left > 1
                    && let Some(after) = after_plain_entry(rest)
                {
                    (rest, level.left) = (after, level.left - 1);
                }
                position = input.len() - rest.len();
            }
            match shape(&input[position..], options) {
                None => break Scan::Incomplete(input.len() + 1),
                Some(Shape::NotAValue) => break Scan::Broken,
                Some(Shape::Atom(len)) if len > input.len() - position => {
                    break Scan::Incomplete(position.saturating_add(len));
                }
                Some(Shape::Atom(len)) => position += len,
                Some(Shape::Container { header_len, count }) => {
                    if self.outer.len() + usize::from(inner.is_some()) >= max_depth {
                        break Scan::Broken;
                    }
                    let is_row = Type::of(input[position]) == Type::Row;
                    position += header_len;
                    if count > 0 {
                        self.outer.extend(inner.replace(Level { count, left: count, is_row }));
                        continue;
                    }
                }
            }
            while let Some(level) = &mut inner {
                level.left -= 1;
                if level.left > 0 {
                    continue 'entries;
                }
                inner = self.outer.pop();
            }
            break Scan::Complete(core::mem::take(&mut position));
        };
        (self.position, self.inner) = (position, inner);
        outcome
    }

    /// Why the scan of `input`, which lies at `offset`, is not complete.
    #[cold]
    pub(crate) fn explain(&self, input: &[u8], offset: u64, options: &Options) -> Error {
        let rest = &input[self.position..];
        let error = match (rest.first(), shape(rest, options)) {
            (None, _) => Error::cut("an entry"),
            (Some(&first), Some(Shape::NotAValue)) => not_a_value(first),
            (Some(_), Some(Shape::Container { .. })) => Error::too_deep(options.max_depth),
            (Some(&first), _) => cut_inside(Type::of(first)),
        };
        self.locate(error, offset)
    }

    /// Places `error` at the entry where the scan stopped.
    #[cold]
    pub(crate) fn locate(&self, error: Error, offset: u64) -> Error {
        let levels = self.inner.iter().chain(self.outer.iter().rev());
        levels.fold(error.at(offset + self.position as u64), |error, level| {
            let index = level.count - level.left;
            if level.is_row { error.in_column(index, None) } else { error.in_element(index) }
        })
    }
}
