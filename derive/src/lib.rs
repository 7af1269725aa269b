#![doc = include_str!("../README.md")]

mod attr;
mod bounds;
mod counterpart;
mod decode;
mod encode;
mod expand;
mod model;
mod position;
#[cfg(feature = "schema")]
mod schema;
mod twin;
mod valid;

use proc_macro::TokenStream;

use crate::model::Direction;

/// Implements serde's `Serialize`, with field ids for FlexBin.
///
/// In every other format the type is written exactly as serde's own derive would write it, and
/// `#[serde(...)]` attributes apply as usual.
///
/// | `#[flexbin(...)]` | On | Meaning |
/// |---|---|---|
/// | `id = N` | a field or a variant | Its id, from 0 to 255 |
/// | `required` | a field | Packed and always written. This is the default mode |
/// | `optional` | a field | Packed, and left out when it equals its default |
/// | `default = EXPR` | an optional field | That default, in place of `Default::default()` |
/// | `simplified` | a field | Always written, at its type's full width; zero or empty if absent |
/// | `fixed` | a field | Raw data with no id or type, before the other fields |
/// | any of the four modes | a struct, an enum or a variant | The mode of fields that name none |
/// | `class = N` | a struct or each variant | An object of that class, from 0 to 65535 |
/// | `other` | a unit variant | Takes any unknown id or class, as `#[serde(other)]` does |
/// | `crate = "PATH"` | a struct or an enum | Where `flexbin_serde` is, if it is renamed |
#[proc_macro_derive(Serialize, attributes(flexbin, serde))]
pub fn derive_serialize(input: TokenStream) -> TokenStream {
    expand::derive(syn::parse_macro_input!(input), Direction::Write).into()
}

/// Implements serde's `Deserialize`, with field ids for FlexBin.
///
/// It takes the same attributes as [`Serialize`](macro@Serialize).
#[proc_macro_derive(Deserialize, attributes(flexbin, serde))]
pub fn derive_deserialize(input: TokenStream) -> TokenStream {
    expand::derive(syn::parse_macro_input!(input), Direction::Read).into()
}
