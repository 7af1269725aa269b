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
pub(crate) struct Framing<const DESCRIBED: bool> {
    pub(crate) named: bool,
}

pub(crate) const COMPACT: Framing<false> = Framing { named: false };
pub(crate) const NAMED: Framing<false> = Framing { named: true };
pub(crate) const DESCRIBED: Framing<true> = Framing { named: true };

/// Enough for a typical small message to be written without growing.
const FIRST_CAPACITY: usize = 128;

impl<const DESCRIBED: bool> Framing<DESCRIBED> {
    #[inline(always)]
    fn form(self) -> Form {
        Form::of(DESCRIBED, self.named)
    }

    #[inline]
    pub(crate) fn to_bytes<T: Serialize + ?Sized>(self, value: &T) -> Result<Vec<u8>> {
        let mut out = Vec::with_capacity(FIRST_CAPACITY);
        self.append(value, &mut out)?;
        Ok(out)
    }

    #[inline]
    pub(crate) fn append<T: Serialize + ?Sized>(self, value: &T, out: &mut Vec<u8>) -> Result<()> {
        Loan::of(out).outgoing.write(
            self.form(),
            #[inline(always)]
            |writer, slot| value.serialize(SlotSerializer::<DESCRIBED>::in_form(writer, slot)),
        )
    }

    /// Reads all of `bytes`, with the default limits.
    #[inline(always)]
    pub(crate) fn read_all<'de, T: Deserialize<'de>>(self, bytes: &'de [u8]) -> Result<T> {
        self.read(Reader::limited(bytes, 0, &Options::new()), true)
    }

    /// Reads the start of `bytes`, and gives the rest.
    #[inline(always)]
    pub(crate) fn take<'de, T: Deserialize<'de>>(
        self,
        bytes: &'de [u8],
        limits: &Options,
    ) -> Result<(T, &'de [u8])> {
        let mut reader = Reader::limited(bytes, 0, limits);
        Ok((self.read(&mut reader, false)?, reader.rest()))
    }

    #[inline(always)]
    pub(crate) fn read<'de, T: Deserialize<'de>>(
        self,
        reader: impl BorrowMut<Reader<'de>>,
        whole: bool,
    ) -> Result<T> {
        message::read(
            reader,
            (self.form(), whole),
            #[inline(always)]
            |reader, code| T::deserialize(SlotDeserializer::<DESCRIBED>::in_form(reader, code)),
        )
    }
}
