//! [guide]: manual::guide
//! [derive]: manual::derive
//! [schemas]: manual::schemas
//! [flexbin]: manual::flexbin
//!
#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod buffer;
mod de;
mod error;
pub mod flexstring;
mod framing;
mod functions;
mod guesses;
#[cfg(all(doc, not(doctest)))]
pub mod manual;
mod message;
#[doc(hidden)]
mod native;
mod options;
#[cfg(feature = "schema")]
pub mod schema;
mod ser;
mod stream;
mod types;
mod value;
#[doc(hidden)]
mod wire;

#[cfg(feature = "derive")]
pub use flexbin_derive::{Deserialize, Serialize};
// The traits go by the derives' names, as in serde, so that one `use` brings both.
#[doc(no_inline)]
pub use serde::{de::Deserialize, ser::Serialize};

pub use de::Deserializer;
pub use error::{Error, ErrorKind, Result};
pub use functions::{
    append_to_vec, encoded_len, from_bytes, from_bytes_described, from_bytes_named,
    take_from_bytes, to_bytes, to_bytes_described, to_bytes_named, to_slice,
};
#[cfg(feature = "bytes")]
pub use functions::{from_buf, to_buf};
#[cfg(feature = "std")]
pub use functions::{from_reader, to_writer};
pub use options::Options;
pub use ser::Serializer;
#[cfg(feature = "tokio")]
pub use stream::Codec;
#[cfg(feature = "std")]
pub use stream::MessageReader;
pub use stream::Messages;
pub use types::{Currency, Date, DateTime, EnumSet, Time};
pub use value::{Fields, Object, Part, PartKind, Value};

/// What the derives' output calls. It is not public API, and changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use serde;

    /// The code of one byte.
    pub const UINT8: Code = crate::wire::code::UINT8;

    pub use crate::de::FixedDeserializer;
    pub use crate::native::*;
    #[cfg(feature = "schema")]
    pub use crate::schema::private as schema;
    pub use crate::ser::SlotSerializer;
    pub use crate::wire::{Code, Meaning, MovedIds, Out, Quick, Reader, Size, Slot, Writer};
    pub use crate::{__with_schema as with_schema, Fields, Result};
}

/// The derives' own `schema` feature may be on for the sake of another build of this crate.
#[cfg(feature = "schema")]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_schema {
    ($item:item) => {
        $item
    };
}

#[cfg(not(feature = "schema"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_schema {
    ($item:item) => {};
}
