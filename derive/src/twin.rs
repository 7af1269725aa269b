//! The hidden copy of a type on which serde's own derive runs, as a `remote` for the real one.
//! Every format but compact FlexBin goes through it, so serde itself honours its attributes.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use serde_derive_internals::{ast, ungroup};
use syn::punctuated::Punctuated;
use syn::{Attribute, DeriveInput, Expr, ExprLit, Lit, LitStr, Meta, Token, Type, parse_quote};

use crate::attr::{Attrs, Site};
use crate::bounds::Bounds;
use crate::model::Container;

/// The items of every `#[serde(...)]`. A malformed one is left for serde's parser to report.
pub(crate) fn serde_items(attrs: &[Attribute]) -> impl Iterator<Item = Meta> {
    attrs.iter().filter_map(items_of).flatten()
}

fn items_of(attribute: &Attribute) -> Option<Punctuated<Meta, Token![,]>> {
    let is_serde = attribute.path().is_ident("serde");
    is_serde.then(|| attribute.parse_args_with(Punctuated::parse_terminated).ok())?
}

fn all_fields(data: &mut syn::Data) -> Vec<&mut syn::Field> {
    match data {
        syn::Data::Struct(data) => data.fields.iter_mut().collect(),
        syn::Data::Enum(data) => data.variants.iter_mut().flat_map(|v| &mut v.fields).collect(),
        syn::Data::Union(_) => Vec::new(),
    }
}

/// Spells out `Self` in types and in serde's function paths, where it would mean the twin.
pub(crate) fn replace_self(input: &mut DeriveInput) {
    serde_derive_internals::replace_receiver(input);
    let (ident, arguments) = (&input.ident, input.generics.split_for_impl().1);
    let turbofish = arguments.as_turbofish();
    let name = quote!(#ident #turbofish).to_string();
    let of_fields = all_fields(&mut input.data).into_iter().flat_map(|field| &mut field.attrs);
    for attribute in input.attrs.iter_mut().chain(of_fields) {
        let Some(mut items) = items_of(attribute) else { continue };
        for item in &mut items {
            const FUNCTIONS: [&str; 4] =
                ["default", "skip_serializing_if", "serialize_with", "deserialize_with"];
            if let Meta::NameValue(item) = item
                && FUNCTIONS.iter().any(|key| item.path.is_ident(key))
                && let Expr::Lit(ExprLit { lit: Lit::Str(path), .. }) = &mut item.value
                && let Some(function) = path.value().strip_prefix("Self::")
            {
                *path = LitStr::new(&format!("{name}::{function}"), path.span());
            }
        }
        *attribute = parse_quote!(#[serde(#items)]);
    }
}

/// To serde, the field that keeps unknown ones is skipped.
pub(crate) fn skip_unknown(input: &mut DeriveInput) {
    for field in all_fields(&mut input.data) {
        let keeps =
            Attrs::parse(&field.attrs, Site::Field).is_ok_and(|attrs| attrs.unknown.is_some());
        if keeps && !serde_items(&field.attrs).any(|item| item.path().is_ident("skip")) {
            field.attrs.push(parse_quote!(#[serde(skip)]));
        }
    }
}

/// The type's `allow` attributes, and those of its variants and fields. An `expect` may not come
/// true in the generated code, so it becomes an `allow`. What is deprecated may be used.
pub(crate) fn lints(input: &DeriveInput) -> Vec<TokenStream> {
    let mut data = input.data.clone();
    let mut attrs = input.attrs.clone();
    if let syn::Data::Enum(data) = &data {
        attrs.extend(data.variants.iter().flat_map(|variant| variant.attrs.clone()));
    }
    attrs.extend(all_fields(&mut data).into_iter().flat_map(|field| field.attrs.clone()));
    let allowed = attrs.iter().filter_map(|attr| attr.meta.require_list().ok());
    let allowed =
        allowed.filter(|list| list.path.is_ident("allow") || list.path.is_ident("expect"));
    let deprecated =
        attrs.iter().any(|attr| attr.path().is_ident("deprecated")).then(|| quote!(deprecated));
    let lints = allowed.map(|list| list.tokens.clone()).chain(deprecated);
    lints.map(|lints| quote!(#[allow(#lints)])).collect()
}

/// The declaration of `__Twin`.
pub(crate) fn declare(container: &Container<'_>, bounds: &Bounds) -> TokenStream {
    let serde = container.serde;
    let mut twin = serde.original.clone();
    twin.ident = parse_quote!(__Twin);
    twin.vis = syn::Visibility::Inherited;
    let of_modes = &bounds.of_modes;
    let added: syn::WhereClause = parse_quote!(where #of_modes);
    twin.generics.make_where_clause().predicates.extend(added.predicates);
    let keep_serde =
        |attrs: &mut Vec<Attribute>| attrs.retain(|attr| attr.path().is_ident("serde"));
    if let syn::Data::Enum(data) = &mut twin.data {
        for variant in &mut data.variants {
            keep_serde(&mut variant.attrs);
            variant.discriminant = None;
        }
    }
    for (field, model) in all_fields(&mut twin.data).into_iter().zip(serde.data.all_fields()) {
        keep_serde(&mut field.attrs);
        field.vis = syn::Visibility::Inherited;
        if is_plain_byte_array(model) {
            field.attrs.push(parse_quote!(#[serde(with = "__flexbin::byte_array")]));
        }
    }

    let replaced = ["rename", "bound", "crate"];
    let kept: Vec<Meta> = serde_items(&twin.attrs)
        .filter(|item| !replaced.iter().any(|key| item.path().is_ident(key)))
        .collect();
    twin.attrs.clear();
    let derive = container.direction.pick(quote!(Serialize), quote!(Deserialize));
    let (remote, bound) = (serde.ident.to_string(), bounds.of_twin.to_string());
    let names = serde.attrs.name();
    let (written, read) = (&names.serialize_name().value, &names.deserialize_name().value);
    let packed = serde.attrs.is_packed().then(|| quote!(#[repr(C, packed)]));
    let twin = twin.into_token_stream();
    quote! {
        #[derive(__flexbin::serde::#derive)]
        #[serde(crate = "__flexbin::serde", remote = #remote, bound = #bound)]
        #[serde(rename(serialize = #written, deserialize = #read), #(#kept),*)]
        #packed
        #twin
    }
}

/// serde's own impls stop at 32 elements, and FlexBin's byte fields do not.
fn is_plain_byte_array(field: &ast::Field<'_>) -> bool {
    let Type::Array(array) = ungroup(field.ty) else { return false };
    matches!(ungroup(&array.elem), Type::Path(element) if element.path.is_ident("u8"))
        && field.attrs.serialize_with().or(field.attrs.deserialize_with()).is_none()
}
