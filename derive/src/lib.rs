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
/// Other formats write the type as they would with serde's derive, `#[serde(...)]` included.
///
#[doc = include_str!("attributes.md")]
#[proc_macro_derive(Serialize, attributes(flexbin, serde))]
pub fn derive_serialize(input: TokenStream) -> TokenStream {
    expand::derive(syn::parse_macro_input!(input), Direction::Write).into()
}

/// Implements serde's `Deserialize`, with field ids for FlexBin.
///
/// Other formats read the type as they would with serde's derive, `#[serde(...)]` included.
///
#[doc = include_str!("attributes.md")]
#[proc_macro_derive(Deserialize, attributes(flexbin, serde))]
pub fn derive_deserialize(input: TokenStream) -> TokenStream {
    expand::derive(syn::parse_macro_input!(input), Direction::Read).into()
}
