//! A row in memory, between the file and serde.
//!
//! A record is the `Epoch` as an `i64`, then the columns as the file has them, then either a
//! fixed record's padding or a tick's `Nanoseconds`. So a slot becomes a record, and a record a
//! slot, by swapping its first eight bytes in place.

use super::header::{Header, KEY_LEN};
use super::schema::{EPOCH, ElementType, NANOSECONDS};
use crate::error::{Result, error};

pub(crate) const TICKS_LEN: usize = 4;

/// Where a value lies in a record, and how it is stored.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub(crate) at: u32,
    pub(crate) stored: ElementType,
}

impl Place {
    #[inline(always)]
    pub(crate) fn at(self) -> usize {
        self.at as usize
    }

    #[inline(always)]
    pub(crate) fn is_epoch(self) -> bool {
        self.at == 0
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub(crate) name: String,
    pub(crate) place: Place,
}

/// The arrangement of the records of one file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shape {
    /// `Epoch`, then `Nanoseconds` unless it is a column, then the columns.
    pub(crate) fields: Vec<Field>,
    /// How many fields come before the columns.
    pub(crate) time_fields: usize,
    /// Where a tick's nanoseconds are: at the end, or in the column that version 1 gives them.
    pub(crate) nanos_at: Option<usize>,
    pub(crate) len: usize,
}

impl Shape {
    pub(crate) fn new(header: &Header) -> Self {
        let field = |name: &str, at: usize, stored| Field {
            name: name.to_owned(),
            place: Place { at: at as u32, stored },
        };
        let mut fields = vec![field(EPOCH, 0, ElementType::Int64)];
        let mut end = KEY_LEN;
        for column in header.schema().columns() {
            let stored = column.element_type().stored_as(header.version());
            fields.push(field(column.name(), end, stored));
            end += stored.size();
        }
        if !header.is_variable() {
            return Self { fields, time_fields: 1, nanos_at: None, len: header.slot_len() };
        }
        let column = fields.iter().find(|field| field.name.eq_ignore_ascii_case(NANOSECONDS));
        let (time_fields, nanos_at) = match column.map(|field| field.place) {
            Some(place) if place.stored == ElementType::Int32 => (1, place.at()),
            Some(_) => (1, end),
            None => {
                fields.insert(1, field(NANOSECONDS, end, ElementType::Int32));
                (2, end)
            }
        };
        Self { fields, time_fields, nanos_at: Some(nanos_at), len: end + TICKS_LEN }
    }

    /// The field of this name or, failing that, the only one that differs just in letter case.
    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        self.fields.iter().position(|field| field.name == name).or_else(|| {
            let mut alike = (0..self.fields.len())
                .filter(|&position| self.fields[position].name.eq_ignore_ascii_case(name));
            alike.next().filter(|_| alike.next().is_none())
        })
    }

    /// Whether a tick's nanoseconds are stored in a column, beside its ticks.
    pub(crate) fn has_nanos_column(&self) -> bool {
        self.nanos_at.is_some_and(|at| at < self.len - TICKS_LEN)
    }

    /// Refuses ticks whose nanoseconds have no name, because a column of another type has it.
    pub(crate) fn check_writable(&self) -> Result<()> {
        if self.nanos_at.is_none() || self.time_fields == 2 || self.has_nanos_column() {
            return Ok(());
        }
        Err(error!(Unsupported, "ticks cannot be written unless it is int32")
            .in_column(NANOSECONDS))
    }

    /// The bytes of one tick in a block.
    pub(crate) fn tick_len(&self) -> usize {
        self.len - KEY_LEN
    }
}
