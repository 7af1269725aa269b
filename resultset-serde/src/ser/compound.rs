//! The elements of a row, an array or a map.

use serde::{Serialize, ser};

use super::Serializer;
use crate::wire::header::{self, Counted};
use crate::wire::write;
use crate::{Error, ErrorKind, Result};

/// A row or an array that is being written.
#[derive(Debug)]
pub struct Compound<'s, 'a> {
    serializer: &'s mut Serializer<'a>,
    kind: Counted,
    /// Where the header is, and the length that it was written for.
    start: usize,
    declared: usize,
    written: usize,
    outer_depth: usize,
}

impl<'s, 'a> Compound<'s, 'a> {
    #[inline(always)]
    pub(super) fn open(
        serializer: &'s mut Serializer<'a>,
        kind: Counted,
        declared: usize,
    ) -> Result<Self> {
        let (start, outer_depth) = (serializer.out.len(), serializer.depth);
        serializer.open(kind, declared)?;
        Ok(Compound { serializer, kind, start, declared, written: 0, outer_depth })
    }

    /// Makes the end of this row the end of the variant around it too.
    pub(super) fn returning_to(self, outer_depth: usize) -> Self {
        Compound { outer_depth, ..self }
    }

    #[inline(always)]
    fn element<T: Serialize + ?Sized>(&mut self, name: Option<&str>, value: &T) -> Result<()> {
        let index = self.written;
        self.written += 1;
        value.serialize(&mut *self.serializer).map_err(|error| match self.kind {
            header::ROW => error.in_column(index, name),
            _ => error.in_element(index),
        })
    }

    #[inline(always)]
    fn close(self) -> Result<()> {
        if self.written != self.declared {
            write::recount(self.serializer.out, self.start, self.kind, self.declared, self.written);
        }
        self.serializer.depth = self.outer_depth;
        Ok(())
    }
}

#[cold]
pub(super) fn skipped_field() -> Error {
    let message = "a row cannot leave a column out, as `skip_serializing_if` asks";
    Error::new(ErrorKind::Unsupported, message)
}

macro_rules! unnamed_elements {
    ($($compound:ident::$method:ident)*) => {$(
        impl ser::$compound for Compound<'_, '_> {
            type Ok = ();
            type Error = Error;

            #[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.element(None, value)
            }

            #[inline]
            fn end(self) -> Result<()> {
                self.close()
            }
        }
    )*};
}

unnamed_elements! {
    SerializeSeq::serialize_element
    SerializeTuple::serialize_element
    SerializeTupleStruct::serialize_field
    SerializeTupleVariant::serialize_field
}

macro_rules! named_elements {
    ($($compound:ident)*) => {$(
        impl ser::$compound for Compound<'_, '_> {
            type Ok = ();
            type Error = Error;

            #[inline(always)]
            fn serialize_field<T>(&mut self, name: &'static str, value: &T) -> Result<()>
            where
                T: Serialize + ?Sized,
            {
                self.element(Some(name), value)
            }

            fn skip_field(&mut self, name: &'static str) -> Result<()> {
                Err(skipped_field().in_column(self.written, Some(name)))
            }

            #[inline]
            fn end(self) -> Result<()> {
                self.close()
            }
        }
    )*};
}

named_elements!(SerializeStruct SerializeStructVariant);

/// A map is an array of rows, each of a key and a value.
impl ser::SerializeMap for Compound<'_, '_> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        let index = self.written;
        self.serializer.open(header::ROW, 2).map_err(|error| error.in_element(index))?;
        key.serialize(&mut *self.serializer)
            .map_err(|error| error.in_column(0, Some("key")).in_element(index))
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        value
            .serialize(&mut *self.serializer)
            .map_err(|error| error.in_column(1, Some("value")).in_element(self.written))?;
        self.written += 1;
        self.serializer.depth = self.outer_depth + 1;
        Ok(())
    }

    fn end(self) -> Result<()> {
        self.close()
    }
}
