//! Reads a row of one column as that column's value.

use core::any::TypeId;

use serde::Deserialize;

use super::Deserializer;
use super::access::Elements;
use crate::wire::header;
use crate::{Error, ErrorKind, Result};

/// A type that can take a row, such as `Vec` or an `Option` of a tuple, gets the row. Only one
/// that has refused it gets the value.
#[derive(Debug, Default)]
pub(crate) struct SingleColumn {
    /// The last type to refuse a row whatever it holds, which need not be asked again.
    refuses_rows: Option<TypeId>,
}

impl SingleColumn {
    #[inline]
    pub(crate) fn is_known_for<T>(&self) -> bool {
        self.refuses_rows == Some(typeid::of::<T>())
    }

    /// Reads the value, of a row that is known to have one column.
    #[inline(never)]
    pub(crate) fn read<'de, T: Deserialize<'de>>(row: &mut Deserializer<'de>) -> Result<T> {
        row.enter(header::ROW)?;
        Elements::new(row, header::ROW, 1).visit(|row| row.read(|value| T::deserialize(value)))
    }

    /// Reads the value of `row`, which has failed with `error` as a whole.
    #[cold]
    pub(crate) fn read_instead<'de, T: Deserialize<'de>>(
        &mut self,
        row: &'de [u8],
        deserializer: &mut Deserializer<'de>,
        error: Error,
    ) -> Result<T> {
        if !matches!(error.kind(), ErrorKind::TypeMismatch | ErrorKind::Custom) {
            return Err(error);
        }
        let refuses_rows = error.refuses_rows();
        if refuses_rows {
            self.refuses_rows = Some(typeid::of::<T>());
        }
        deserializer.rewind(row);
        deserializer.one_entry(Self::read).map_err(|second| {
            let is_nearer = error.column().is_none() && second.kind() == ErrorKind::OutOfRange;
            if refuses_rows || is_nearer { second } else { error }
        })
    }
}
