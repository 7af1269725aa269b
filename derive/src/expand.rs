//! Puts a derive's output together.
//!
//! Every emitted method is generic or `#[inline]`. Any other would be compiled, with all that it
//! calls, even in a crate that only declares the type.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use serde_derive_internals::{Ctxt, Derive, ast};
use syn::spanned::Spanned;
use syn::{DeriveInput, Generics, Path, Result, parse_quote};

use crate::attr::{Attrs, Site};
use crate::bounds::{Bounds, is_concrete};
use crate::model::{Body, Container, Direction, Layout, fixed_size};
use crate::{counterpart, decode, encode, twin, valid};

pub(crate) fn derive(mut input: DeriveInput, direction: Direction) -> TokenStream {
    twin::replace_self(&mut input);
    twin::skip_unknown(&mut input);
    let krate = Attrs::parse(&input.attrs, Site::Struct).ok().and_then(|attrs| attrs.krate);
    let krate: Path = krate.map_or_else(|| parse_quote!(::flexbin_serde), |krate| krate.value);
    let items = items(&input, direction).unwrap_or_else(|error| {
        let mut items = error.into_compile_error();
        items.extend(stand_in(&input, direction));
        items
    });
    // The twin and the impls name all that the type does, so they take its word on lints.
    let lints = twin::lints(&input);
    quote! {
        #(#lints)*
        const _: () = {
            use #krate::__private as __flexbin;
            use __flexbin::{NothingKnown as _, OptionThroughSerde as _, ThroughSerde as _};
            #items
        };
    }
}

fn items(input: &DeriveInput, direction: Direction) -> Result<TokenStream> {
    valid::check_input(input)?;
    let errors = Ctxt::new();
    let derive = direction.pick(Derive::Serialize, Derive::Deserialize);
    let serde = ast::Container::from_ast(&errors, input, derive, &format_ident!("__private"));
    errors.check()?;
    let serde = serde.expect("serde gives a container unless it reports an error");
    let container = Container::new(&serde, direction)?;
    valid::check(&container)?;

    let bounds = Bounds::of(&container);
    let mut items = twin::declare(&container, &bounds);
    items.extend(serde_impls(&container, &bounds));
    let native = match direction {
        Direction::Write => encode::items(&container).map(|items| (quote!(Encode), items)),
        Direction::Read => {
            let de = &bounds.de;
            decode::items(&container, de).map(|items| (quote!(Decode<#de>), items))
        }
    };
    items.extend(native.map(|(name, items)| implement(input, &bounds.generics, name, items)));
    for (name, told) in counterpart::impls(&container) {
        items.extend(implement(input, &bounds.generics, name, told));
    }
    #[cfg(feature = "schema")]
    if let Some(describe) = crate::schema::items(&container, &bounds.de) {
        let de = &bounds.de;
        let describe = implement(input, &bounds.generics, quote!(Describe<#de>), describe);
        items.extend(quote!(__flexbin::with_schema! { #describe }));
    }
    items.extend(class_marker(&container));
    items.extend(fixed_checks(&container));
    Ok(items)
}

/// Implements the trait at `name` under `__flexbin`.
fn implement(
    input: &DeriveInput,
    generics: &Generics,
    name: TokenStream,
    items: TokenStream,
) -> TokenStream {
    let (parameters, _, where_clause) = generics.split_for_impl();
    let (ident, arguments) = (&input.ident, input.generics.split_for_impl().1);
    quote! {
        #[automatically_derived]
        impl #parameters __flexbin::#name for #ident #arguments #where_clause {
            #items
        }
    }
}

/// A method shaped like `Serialize::serialize` or `Deserialize::deserialize`.
fn serde_method(
    direction: Direction,
    de: &syn::Lifetime,
    suffix: &str,
    body: TokenStream,
) -> TokenStream {
    let name = format_ident!("{}{suffix}", direction.pick("serialize", "deserialize"));
    let (receiver, format, value) = direction.pick(
        (quote!(&self,), quote!(Serializer), quote!(__Format::Ok)),
        (quote!(), quote!(Deserializer<#de>), quote!(Self)),
    );
    quote! {
        fn #name<__Format: __flexbin::serde::#format>(
            #receiver __format: __Format,
        ) -> ::core::result::Result<#value, __Format::Error> {
            #body
        }
    }
}

fn serde_impls(container: &Container<'_>, Bounds { generics, de, .. }: &Bounds) -> TokenStream {
    let (input, direction) = (container.serde.original, container.direction);
    let arguments = input.generics.split_for_impl().1;
    let arguments = arguments.as_turbofish();
    let (public, hidden, call) = direction.pick(
        (quote!(serde::Serialize), quote!(SerializeTwin), quote!(serialize(self, __format))),
        (
            quote!(serde::Deserialize<#de>),
            quote!(DeserializeTwin<#de>),
            quote!(deserialize(__format)),
        ),
    );
    let with = |name, suffix, body| {
        implement(input, generics, name, serde_method(direction, de, suffix, body))
    };
    let twin = quote!(__Twin #arguments::#call);
    let call = match &container.body {
        Body::Serde => return with(public, "", twin),
        Body::Converted(_) if counterpart::declared(container).is_none() => {
            return with(public, "", twin);
        }
        Body::Converted(_) => direction.pick(
            quote!(serialize_converted(self, __format)),
            quote!(deserialize_converted(__format)),
        ),
        _ => call,
    };
    let mut impls = with(public, "", quote!(__flexbin::#call));
    impls.extend(with(hidden, "_twin", twin));
    impls
}

/// An impl that follows an error, so that uses of the type do not add errors of their own.
fn stand_in(input: &DeriveInput, direction: Direction) -> TokenStream {
    let (mut generics, de) = (input.generics.clone(), parse_quote!('__de));
    if direction == Direction::Read {
        generics.params.insert(0, parse_quote!(#de));
    }
    let name = direction.pick(quote!(serde::Serialize), quote!(serde::Deserialize<#de>));
    implement(
        input,
        &generics,
        name,
        serde_method(direction, &de, "", quote!(::core::unreachable!())),
    )
}

/// Lets a struct be the data of a variant of its own class, or of any class if it has none.
fn class_marker(container: &Container<'_>) -> Option<TokenStream> {
    let Body::Struct(data) = &container.body else { return None };
    let mut generics = container.serde.generics.clone();
    let class = match &container.attrs.class {
        Some(class) => quote::ToTokens::to_token_stream(&class.value),
        None => {
            generics.params.push(parse_quote!(const __CLASS: ::core::primitive::u16));
            quote!(__CLASS)
        }
    };
    let written = container.direction == Direction::Write;
    let name = quote!(HasClass<#class, #written>);
    (data.layout == Layout::Record)
        .then(|| implement(container.serde.original, &generics, name, quote!()))
}

/// Has the compiler refuse a fixed field whose type, unlike its spelling, shows that it cannot be.
fn fixed_checks(container: &Container<'_>) -> TokenStream {
    let fixed = container.data().into_iter().flat_map(|data| data.fixed());
    fixed
        .filter(|field| {
            field.with.is_none() && is_concrete(field.serde.ty, container.serde.generics)
        })
        .map(|field| {
            let (facts, size) =
                (field.facts(), fixed_size([field].into_iter(), container.direction));
            let possible =
                quote!(const POSSIBLE: bool = #size.is_possible() && !#facts::IS_OPTION;);
            let check = quote_spanned!(field.serde.ty.span()=> can_be_fixed::<POSSIBLE>());
            quote!(const _: () = { use __flexbin::can_be_fixed; #possible #check };)
        })
        .collect()
}
