//! The few fields of Tsurugi's messages that the stand-in reads or writes.

use tsubakuro_rust_core::prelude::{SqlParameter, SqlPlaceholder};

macro_rules! messages {
    ($($name:ident { $($(#[$tag:meta])* $field:ident: $type:ty,)* })*) => {$(
        #[derive(Clone, PartialEq, prost::Message)]
        pub(crate) struct $name { $($(#[$tag])* pub(crate) $field: $type,)* }
    )*};
}

messages! {
    RequestHeader { #[prost(uint64, tag = "11")] service: u64, }
    Request {
        #[prost(bytes, optional, tag = "2")] begin: Option<Vec<u8>>,
        #[prost(message, optional, tag = "3")] prepare: Option<Prepare>,
        #[prost(bytes, optional, tag = "5")] query: Option<Vec<u8>>,
        #[prost(message, optional, tag = "7")] prepared_query: Option<PreparedQuery>,
    }
    Prepare {
        #[prost(string, tag = "1")] sql: String,
        #[prost(message, repeated, tag = "2")] placeholders: Vec<SqlPlaceholder>,
    }
    PreparedQuery { #[prost(message, repeated, tag = "3")] parameters: Vec<SqlParameter>, }
}

/// A field that holds a number.
pub(super) fn number(tag: u32, value: u64) -> Vec<u8> {
    let mut field = Vec::new();
    prost::encoding::uint64::encode(tag, &value, &mut field);
    field
}

/// `content` inside a field for each of `tags`, the outermost first.
pub(super) fn nested(tags: &[u32], content: impl Into<Vec<u8>>) -> Vec<u8> {
    tags.iter().rev().fold(content.into(), |inner, &tag| {
        let mut field = Vec::new();
        prost::encoding::bytes::encode(tag, &inner, &mut field);
        field
    })
}
