//! A serde value to and from a whole message.

use alloc::vec::Vec;
use core::borrow::BorrowMut;

use serde::{Deserialize, Serialize};

use crate::de::SlotDeserializer;
use crate::message::{self, Form, Loan};
use crate::ser::SlotSerializer;
use crate::wire::Reader;
use crate::{Options, Result};

/// A form. A type's serde impls are compiled once for the described form and once for the other two,
/// so a call that knows its form costs a program only that one.
#[derive(Clone, Copy)]
pub(crate) struct Framing<const DESCRIBED: bool>(pub(crate) Form);

pub(crate) const COMPACT: Framing<false> = Framing(Form::Compact);
pub(crate) const NAMED: Framing<false> = Framing(Form::Named);
pub(crate) const DESCRIBED: Framing<true> = Framing(Form::Described);

/// Enough for a typical small message to be written without growing.
pub(crate) const FIRST_CAPACITY: usize = 128;

impl<const DESCRIBED: bool> Framing<DESCRIBED> {
    #[inline]
    pub(crate) fn to_bytes<T: Serialize + ?Sized>(self, value: &T) -> Result<Vec<u8>> {
        let mut out = Vec::with_capacity(FIRST_CAPACITY);
        self.append(value, &mut out)?;
        Ok(out)
    }

    #[inline]
    pub(crate) fn append<T: Serialize + ?Sized>(self, value: &T, out: &mut Vec<u8>) -> Result<()> {
        Loan::of(out).outgoing.write(
            if DESCRIBED { Form::Described } else { self.0 },
            #[inline(always)]
            |writer, slot| value.serialize(SlotSerializer::<DESCRIBED>::in_form(writer, slot)),
        )
    }

    /// Reads all of `bytes`, with the default limits.
    #[inline(always)]
    pub(crate) fn read_all<'de, T: Deserialize<'de>>(self, bytes: &'de [u8]) -> Result<T> {
        self.read(Reader::limited(bytes, 0, &Options::new()), true)
    }

    #[inline(always)]
    pub(crate) fn read<'de, T: Deserialize<'de>>(
        self,
        reader: impl BorrowMut<Reader<'de>>,
        whole: bool,
    ) -> Result<T> {
        message::read(
            reader,
            (self.0, whole),
            #[inline(always)]
            |reader, code| T::deserialize(SlotDeserializer::<DESCRIBED>::in_form(reader, code)),
        )
    }
}
