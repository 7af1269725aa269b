//! The items of a type's `Describe` impl, from which its schema is made.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Lifetime;

use crate::attr::{Mode, Setting};
use crate::decode::{absent_value, borrows_cow, plain_route, route_of};
use crate::model::{Body, Container, Data, Direction, Field, Layout, Variant, is_skipped, option};

/// `None` if the type has no `Decode` impl in this direction.
pub(crate) fn items(container: &Container<'_>, de: &Lifetime) -> Option<TokenStream> {
    let name = &container.serde.attrs.name().deserialize_name().value;
    let (reserved, denies) =
        (&container.attrs.reserved, container.serde.attrs.deny_unknown_fields());
    let body = match &container.body {
        _ if container.direction == Direction::Write => return None,
        Body::Converted(_) | Body::Serde => return None,
        Body::ByName => {
            let read = quote!(<Self as __flexbin::DeserializeTwin<#de>>::deserialize_twin(__input));
            quote!(__schema.trace(true, &|__input| #read.map(::core::mem::drop)))
        }
        Body::Struct(data) => {
            let class = option(container.attrs.class.as_ref().map(|class| class.value));
            let def = def_of(data, class, reserved, denies);
            quote!(__schema.define::<Self>(#name, &|__schema| #def))
        }
        Body::Enum(variants) => {
            let by_class = variants.iter().any(|variant| variant.attrs.class.is_some());
            let variants = variants.iter().filter_map(|variant| variant_of(name, variant, denies));
            let reserved = reserved.iter().map(|id| id.value);
            let def = quote!(__flexbin::schema::Def::of_enum(#by_class, &[#(#reserved),*], ::core::convert::From::from([#(#variants),*])));
            quote!(__schema.define::<Self>(#name, &|__schema| #def))
        }
    };
    Some(
        quote!(#[inline] fn describe(__schema: &mut __flexbin::schema::Builder) -> __flexbin::schema::Type { #body }),
    )
}

fn def_of(
    data: &Data<'_>,
    class: TokenStream,
    reserved: &[Setting<u16>],
    denies: bool,
) -> TokenStream {
    let types = data.active().map(type_of);
    match data.layout {
        Layout::Transparent => quote!(__flexbin::schema::Def::of_newtype(#(#types)*)),
        Layout::Tuple => {
            quote!(__flexbin::schema::Def::of_tuple(::core::convert::From::from([#(#types),*])))
        }
        Layout::Unit | Layout::Record => {
            let fields = data.fields.iter().filter(|field| !is_skipped(field.serde)).map(field_of);
            let reserved = reserved.iter().map(|id| id.value);
            quote!(__flexbin::schema::Def::of_record(#class, #denies, &[#(#reserved),*], ::core::convert::From::from([#(#fields),*])))
        }
    }
}

fn variant_of(owner: &str, variant: &Variant<'_>, denies: bool) -> Option<TokenStream> {
    let (written, read) = (variant.is_active(Direction::Write), variant.is_active(Direction::Read));
    let id = variant.attrs.id.as_ref().map(|id| u16::from(id.value));
    let key = option(id.or(variant.attrs.class.as_ref().map(|class| class.value)));
    let (name, data, is_other) = (variant.name(), &variant.data, variant.is_catch_all());
    let data = option(match data.layout {
        Layout::Unit => None,
        _ if !read => Some(quote!(__schema.unseen())),
        Layout::Transparent => Some(type_of(data.only())),
        _ => {
            let def = def_of(data, option(None::<u16>), &variant.attrs.reserved, denies);
            let name = format!("{owner}.{name}");
            Some(quote!({ let __def = #def; __schema.add(#name, __def) }))
        }
    });
    (written || read).then(|| quote!(__flexbin::schema::Member::variant(#key, #name, #data, #is_other).used(#written, #read)))
}

fn type_of(field: &Field<'_>) -> TokenStream {
    let (ty, facts) = (field.serde.ty, field.facts());
    let function = field.with.filter(|_| !borrows_cow(field));
    let trace = |by_name: bool| {
        let read = function.map_or(
            quote!(<#ty as __flexbin::serde::Deserialize>::deserialize),
            |with| quote!(#with),
        );
        quote!(__schema.trace(#by_name, &|__input| #read(__input).map(|_: #ty| ())))
    };
    let of_route =
        |route| quote!(__flexbin::schema::DescribeRoute::<#ty>::describe(#route, __schema));
    let plain = match function {
        _ if field.attrs.utf8.is_some() => return of_route(route_of(field)),
        None => of_route(plain_route(field)),
        Some(_) if field.other_with.is_some() || field.mode == Mode::Fixed => trace(false),
        // What the field's own type writes is all that a function has to take.
        Some(_) => {
            let traced = trace(false);
            quote!({ let __type = #traced; __schema.seen_or(__type, #facts::describe) })
        }
    };
    let by_name = trace(true);
    match field.attrs.described {
        Some(_) => quote!(__flexbin::schema::Type::described(#by_name, #plain)),
        None => plain,
    }
}

fn field_of(field: &Field<'_>) -> TokenStream {
    let (ty, facts, index) = (field.serde.ty, field.facts(), field.index);
    let (key, name, mode) =
        (option(field.attrs.id.as_ref().map(|id| id.value)), field.name(), field.mode.name());
    let attrs = &field.serde.attrs;
    let member = |ty| quote!(__flexbin::schema::Member::field(#key, #name, #mode, #ty));
    if !field.active {
        let member = member(quote!(__schema.unseen()));
        return quote!(#member.used(true, false));
    }
    let (member, route, default) = (member(type_of(field)), route_of(field), absent_value(field));
    let absent = match field.mode {
        Mode::Fixed => quote!(::core::option::Option::None),
        _ if field.is_needed() => quote!(__flexbin::ReadRoute::<#ty>::absent(#route)),
        _ => quote!(::core::option::Option::Some(#default)),
    };
    let by_function = field.with.is_some() && field.other_with.is_some();
    let (natively, through_serde) = match by_function {
        true => (
            quote!(::core::option::Option::None),
            quote!(__flexbin::FieldType::<__flexbin::Place<Self, #index, #ty>>::own_writer()),
        ),
        false => (quote!(#facts::native_spelling()), quote!(#facts::serde_spelling())),
    };
    let (written, skips, own_default) = (
        !attrs.skip_serializing(),
        attrs.skip_serializing_if().is_some(),
        field.own_default.is_some(),
    );
    let described = field.attrs.described.is_some();
    quote!(#member.used(#written, true).when_absent::<#ty, #described>(#absent, (#natively, #through_serde), (#skips, #own_default)))
}
