//! The public deserializer, which reads each value as a message.

use serde::de::Visitor;

use super::{DescribedDeserializer, SlotDeserializer};
use crate::message::{self, Form};
use crate::wire::Reader;
use crate::{Error, Options, Result};

/// A serde deserializer that reads one message from a slice each time it is used.
///
/// [`from_bytes`](crate::from_bytes) covers ordinary use; this is for a `DeserializeSeed` and for
/// adapters such as `serde_path_to_error`. After an error it is still at the failed message.
///
/// ```
/// use serde::Deserialize;
///
/// let bytes = flexbin_serde::to_bytes(&[1, 2])?;
/// let mut deserializer = flexbin_serde::Deserializer::new(&bytes);
/// assert_eq!(Vec::<u32>::deserialize(&mut deserializer)?, [1, 2]);
/// deserializer.end()?;
/// # Ok::<(), flexbin_serde::Error>(())
/// ```
#[derive(Debug)]
pub struct Deserializer<'de> {
    rest: &'de [u8],
    offset: u64,
    pub(crate) options: Options,
}

impl<'de> Deserializer<'de> {
    /// Reads `bytes` with default options.
    pub fn new(bytes: &'de [u8]) -> Self {
        Self::with_options(bytes, Options::new())
    }

    /// Reads `bytes` with `options`.
    pub fn with_options(bytes: &'de [u8], options: Options) -> Self {
        Deserializer { rest: bytes, offset: 0, options }
    }

    /// The offset of the next message.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The bytes after the last message that was read.
    pub fn rest(&self) -> &'de [u8] {
        self.rest
    }

    /// Checks that all of the input has been read.
    ///
    /// # Errors
    /// Bytes are left.
    pub fn end(&mut self) -> Result<()> {
        match self.rest {
            [] => Ok(()),
            rest => Err(message::trailing_bytes(rest, self.offset)),
        }
    }

    #[inline]
    pub(crate) fn message<T>(
        &mut self,
        read: impl FnOnce(&mut Reader<'de>) -> Result<T>,
    ) -> Result<T> {
        let mut reader = Reader::limited(self.rest, self.offset, &self.options);
        let result = read(&mut reader);
        if result.is_ok() {
            (self.rest, self.offset) = (reader.rest(), reader.offset());
        }
        result
    }
}

macro_rules! forward {
    ($($method:ident($($argument:ident: $type:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value> {
            let form = self.options.form();
            self.message(|reader| message::read(reader, (form, false), |reader, code| match form {
                Form::Described => DescribedDeserializer::in_form(reader, code).$method($($argument,)* visitor),
                _ => SlotDeserializer::new(reader, code).$method($($argument,)* visitor),
            }))
        }
    )*};
}

impl<'de> serde::Deserializer<'de> for &mut Deserializer<'de> {
    type Error = Error;

    forward! {
        deserialize_any() deserialize_bool() deserialize_f32() deserialize_f64()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
        deserialize_char() deserialize_str() deserialize_string()
        deserialize_bytes() deserialize_byte_buf() deserialize_option() deserialize_unit()
        deserialize_seq() deserialize_map() deserialize_identifier() deserialize_ignored_any()
        deserialize_unit_struct(name: &'static str)
        deserialize_newtype_struct(name: &'static str)
        deserialize_tuple(len: usize)
        deserialize_tuple_struct(name: &'static str, len: usize)
        deserialize_struct(name: &'static str, fields: &'static [&'static str])
        deserialize_enum(name: &'static str, variants: &'static [&'static str])
    }

    fn is_human_readable(&self) -> bool {
        crate::native::note_question();
        self.options.form() != Form::Compact
    }
}
