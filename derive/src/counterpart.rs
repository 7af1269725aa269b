//! What one direction of a type has to know of the other, where serde's attributes make them differ.

use proc_macro2::TokenStream;
use quote::quote;

use crate::decode::{MEANING_LEVELS, borrows_cow};
use crate::model::{Body, Container, Direction, Field, Layout};

/// The name of each trait under `__flexbin` to implement, with its items.
pub(crate) fn impls(container: &Container<'_>) -> Vec<(TokenStream, TokenStream)> {
    let fields = container.data().into_iter().flat_map(|data| data.active());
    let of_fields = fields.filter_map(|field| of_field(field, container.direction));
    let written = container.direction == Direction::Write;
    of_fields.chain(declared(container).map(|items| (quote!(Declared<#written>), items))).collect()
}

/// Lends a field's function to the other derive, which cannot name it: a module may have only one.
fn of_field(field: &Field<'_>, direction: Direction) -> Option<(TokenStream, TokenStream)> {
    let (with, index, ty) = (field.with?, field.index, field.serde.ty);
    match (direction, field.other_with) {
        (Direction::Write, Some(_)) => Some((
            quote!(WritesWith<#index, #ty>),
            quote! {
                #[inline]
                fn write<const __DESCRIBED: ::core::primitive::bool>(__value: &#ty, __format: __flexbin::SlotSerializer<'_, __DESCRIBED>) -> __flexbin::Result<()> {
                    #with(__value, __format)
                }
            },
        )),
        (Direction::Read, None) if !borrows_cow(field) => Some((
            quote!(ReadsWith<#index>),
            quote! {
                #[inline]
                fn asks_for_elements() -> bool {
                    __flexbin::asks_for_elements::<#ty>(|__format| #with(__format))
                }
            },
        )),
        _ => None,
    }
}

/// The items of `Declared`, for a type that is converted in this direction and would be misread if
/// that went as the other type likes.
pub(crate) fn declared(container: &Container<'_>) -> Option<TokenStream> {
    let Body::Converted(Some(body)) = &container.body else { return None };
    let mut meaning = None;
    let ids: Vec<(Option<u8>, &str)> = match &**body {
        Body::Struct(data)
            if data.layout == Layout::Transparent && container.direction == Direction::Read =>
        {
            let facts = data.fields.first()?.facts();
            meaning = Some(
                quote!(#[inline] fn meaning() -> __flexbin::Meaning { #facts::meaning(#MEANING_LEVELS) }),
            );
            Vec::new()
        }
        Body::Struct(data)
            if data.active().any(|f| f.attrs.id.is_some()) || data.fixed().next().is_some() =>
        {
            data.active()
                .map(|field| (field.attrs.id.as_ref().map(|id| id.value), field.name()))
                .collect()
        }
        Body::Enum(variants) => {
            let ids =
                variants.iter().filter_map(|v| Some((Some(v.attrs.id.as_ref()?.value), v.name())));
            ids.collect()
        }
        _ => return None,
    };
    let in_place =
        |(position, &(id, _)): (usize, &(Option<u8>, &str))| id.map(usize::from) == Some(position);
    if meaning.is_none() && ids.iter().enumerate().all(in_place) {
        return None;
    }
    // No type has a field at this position and of no name, so a fixed field never agrees.
    let ids = ids.iter().map(|(id, name)| id.map_or(quote!((255, "")), |id| quote!((#id, #name))));
    let is_enum = matches!(**body, Body::Enum(_));
    Some(
        quote!(const IDS: __flexbin::MovedIds = &[#(#ids),*]; const IS_ENUM: bool = #is_enum; #meaning),
    )
}
