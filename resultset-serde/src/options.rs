//! Settings, and every way to write and read one entry with them.

use alloc::vec::Vec;

#[cfg(feature = "std")]
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

#[cfg(feature = "std")]
use crate::Error;
use crate::de::name_field;
use crate::{Deserializer, Result, Serializer};

/// Enough for a typical row to be written without growing.
const FIRST_CAPACITY: usize = 128;

/// The length of a BLOB or CLOB reference, which the bytes do not tell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LobSize {
    /// Provider and object id, as Tsubakuro 1.8 to 1.12 use. The reference tag reads as zero,
    /// and any other tag is an error on writing.
    Bytes16,
    /// Provider, object id and reference tag, as Tsubakuro uses since 1.13.
    #[default]
    Bytes24,
}

/// The limits, and the one choice that the bytes leave open.
///
/// Each function at the crate's root is the method of the same name with default options.
///
/// ```
/// use resultset_serde::{LobSize, Options};
///
/// let options = Options::new().max_depth(1).lob_size(LobSize::Bytes16);
/// assert!(options.to_bytes(&[[1]]).is_err());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Options {
    pub(crate) max_depth: usize,
    pub(crate) max_size: usize,
    pub(crate) max_number_size: usize,
    pub(crate) lob_size: LobSize,
}

impl Options {
    /// The defaults.
    pub const fn new() -> Self {
        Options {
            max_depth: 128,
            max_size: 256 << 20,
            max_number_size: 64 << 10,
            lob_size: LobSize::Bytes24,
        }
    }

    /// How deep rows and arrays may nest when read, skipped or written. The default is 128.
    ///
    /// A relation's own row is the first level. Each level read or written takes stack space.
    pub const fn max_depth(mut self, levels: usize) -> Self {
        self.max_depth = levels;
        self
    }

    /// How many bytes of a stream are buffered for one row or entry. The default is 256 MiB.
    ///
    /// A slice needs no buffer, so the limit does not apply to it.
    pub const fn max_size(mut self, bytes: usize) -> Self {
        self.max_size = bytes;
        self
    }

    /// How many bytes the coefficient of a decimal may take when read or written. The default
    /// is 64 KiB, which holds 157,826 digits; 16 bytes are always allowed.
    ///
    /// The time to print a decimal grows faster than its length, which is why this has a limit
    /// of its own.
    pub const fn max_number_size(mut self, bytes: usize) -> Self {
        self.max_number_size = if bytes < 16 { 16 } else { bytes };
        self
    }

    /// The length of BLOB and CLOB references. The default is 24 bytes.
    pub const fn lob_size(mut self, size: LobSize) -> Self {
        self.lob_size = size;
        self
    }

    /// See [`to_bytes`](crate::to_bytes).
    pub fn to_bytes<T: Serialize + ?Sized>(&self, value: &T) -> Result<Vec<u8>> {
        let mut out = Vec::with_capacity(FIRST_CAPACITY);
        self.append_to_vec(value, &mut out).map(|()| out)
    }

    /// See [`append_to_vec`](crate::append_to_vec).
    pub fn append_to_vec<T: Serialize + ?Sized>(&self, value: &T, out: &mut Vec<u8>) -> Result<()> {
        let start = out.len();
        let outcome = value.serialize(&mut Serializer::with_options(out, *self));
        outcome.inspect_err(|_| out.truncate(start))
    }

    /// See [`from_bytes`](crate::from_bytes).
    pub fn from_bytes<'de, T: Deserialize<'de>>(&self, bytes: &'de [u8]) -> Result<T> {
        let (value, mut deserializer) = self.read_first(bytes)?;
        deserializer.end().map(|()| value)
    }

    /// See [`take_from_bytes`](crate::take_from_bytes).
    pub fn take_from_bytes<'de, T: Deserialize<'de>>(
        &self,
        bytes: &'de [u8],
    ) -> Result<(T, &'de [u8])> {
        let (value, mut deserializer) = self.read_first(bytes)?;
        deserializer.check_intact().map(|()| (value, deserializer.rest()))
    }

    /// See [`to_writer`](crate::to_writer).
    #[cfg(feature = "std")]
    pub fn to_writer<W: std::io::Write, T: Serialize + ?Sized>(
        &self,
        mut writer: W,
        value: &T,
    ) -> Result<()> {
        writer.write_all(&self.to_bytes(value)?).map_err(Error::io)
    }

    /// See [`from_reader`](crate::from_reader).
    #[cfg(feature = "std")]
    pub fn from_reader<R: std::io::Read, T: DeserializeOwned>(&self, reader: R) -> Result<T> {
        use std::io::Read;

        let mut input = Vec::new();
        let outcome = reader.take((self.max_size as u64).saturating_add(1)).read_to_end(&mut input);
        outcome.map_err(|source| Error::io(source).at(input.len() as u64))?;
        if input.len() > self.max_size {
            return Err(Error::too_large("entry", self.max_size).at(0));
        }
        self.from_bytes(&input)
    }

    #[inline]
    fn read_first<'de, T: Deserialize<'de>>(
        &self,
        bytes: &'de [u8],
    ) -> Result<(T, Deserializer<'de>)> {
        let mut deserializer = Deserializer::with_options(bytes, *self);
        match deserializer.one_entry(|entry| T::deserialize(entry)) {
            Ok(value) => Ok((value, deserializer)),
            Err(error) => Err(name_field::<T>(bytes, *self, error)),
        }
    }

    pub(crate) const fn lob_len(&self) -> usize {
        match self.lob_size {
            LobSize::Bytes16 => 16,
            LobSize::Bytes24 => 24,
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
