//! The generic parameters and bounds of the generated impls. They follow serde's rules, so that
//! swapping the derive changes no signature.

use std::collections::BTreeSet;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use serde_derive_internals::ast;
use serde_derive_internals::attr::Default as SerdeDefault;
use syn::visit::{self, Visit};
use syn::{Generics, Lifetime, Type, TypePath, parse_quote};

use crate::attr::Mode;
use crate::model::{Container, Direction};

pub(crate) struct Bounds {
    /// The parameters of an impl, with `'de` when reading, and every bound.
    pub(crate) generics: Generics,
    /// `'de`, or `'static` if a field borrows for that long.
    pub(crate) de: Lifetime,
    /// The bounds that the twin cannot infer for itself.
    pub(crate) of_twin: TokenStream,
    /// The bounds that modes add. The twin of a recursive type needs them too.
    pub(crate) of_modes: TokenStream,
}

impl Bounds {
    pub(crate) fn of(container: &Container<'_>) -> Self {
        let (serde, direction) = (container.serde, container.direction);
        let read = serde.data.all_fields().filter(|field| !field.attrs.skip_deserializing());
        let borrowed: BTreeSet<_> =
            read.flat_map(|field| field.attrs.borrowed_lifetimes()).collect();
        let for_ever = borrowed.iter().any(|lifetime| lifetime.ident == "static");
        let de = Lifetime::new(if for_ever { "'static" } else { "'de" }, Span::call_site());

        let of_twin = match direction.pick(serde.attrs.ser_bound(), serde.attrs.de_bound()) {
            Some(bounds) => quote!(#(#bounds,)*),
            None => inferred(serde, direction, &de),
        };
        let mut generics = serde.generics.clone();
        if direction == Direction::Read && !for_ever {
            let borrowed = borrowed.iter();
            generics.params.insert(0, parse_quote!(#de: #(#borrowed)+*));
        }
        let (declared, of_modes) = (declared(serde, direction), defaults(container));
        let added: syn::WhereClause = parse_quote!(where #of_twin #declared #of_modes);
        generics.make_where_clause().predicates.extend(added.predicates);
        Bounds { generics, de, of_twin, of_modes }
    }
}

/// Each field, with its variant if it has one.
fn fields<'a>(
    serde: &'a ast::Container<'a>,
) -> Vec<(&'a ast::Field<'a>, Option<&'a ast::Variant<'a>>)> {
    match &serde.data {
        ast::Data::Struct(_, fields) => fields.iter().map(|field| (field, None)).collect(),
        ast::Data::Enum(variants) => variants
            .iter()
            .flat_map(|variant| variant.fields.iter().map(move |field| (field, Some(variant))))
            .collect(),
    }
}

/// Whether a field or a variant leaves the work to its types' own impls.
macro_rules! uses_own_impl {
    ($attrs:expr, $direction:expr) => {
        $direction.pick(
            !$attrs.skip_serializing()
                && $attrs.serialize_with().is_none()
                && $attrs.ser_bound().is_none(),
            !$attrs.skip_deserializing()
                && $attrs.deserialize_with().is_none()
                && $attrs.de_bound().is_none(),
        )
    };
}

fn inferred(serde: &ast::Container<'_>, direction: Direction, de: &Lifetime) -> TokenStream {
    let bound = direction.pick(quote!(Serialize), quote!(Deserialize<#de>));
    let mut bounds = TokenStream::new();
    for (field, variant) in fields(serde) {
        let parameters = parameters_in(field.ty, serde.generics).types;
        if uses_own_impl!(field.attrs, direction)
            && variant.is_none_or(|variant| uses_own_impl!(variant.attrs, direction))
        {
            bounds.extend(quote!(#(#parameters: __flexbin::serde::#bound,)*));
        }
        if direction == Direction::Read && matches!(field.attrs.default(), SerdeDefault::Default) {
            bounds.extend(quote!(#(#parameters: ::core::default::Default,)*));
        }
    }
    if direction == Direction::Read {
        bounds.extend(container_default(serde));
    }
    bounds
}

fn container_default(serde: &ast::Container<'_>) -> Option<TokenStream> {
    let (ident, arguments) = (&serde.ident, serde.generics.split_for_impl().1);
    matches!(serde.attrs.default(), SerdeDefault::Default)
        .then(|| quote!(#ident #arguments: ::core::default::Default,))
}

/// The `bound` attributes of fields and variants.
fn declared(serde: &ast::Container<'_>, direction: Direction) -> TokenStream {
    let variants = match &serde.data {
        ast::Data::Enum(variants) => variants.as_slice(),
        ast::Data::Struct(..) => &[],
    };
    let of_fields =
        serde.data.all_fields().map(|f| direction.pick(f.attrs.ser_bound(), f.attrs.de_bound()));
    let of_variants =
        variants.iter().map(|v| direction.pick(v.attrs.ser_bound(), v.attrs.de_bound()));
    let bounds = of_fields.chain(of_variants).flatten().flatten();
    quote!(#(#bounds,)*)
}

/// `Default` for each generic field whose mode needs it.
fn defaults(container: &Container<'_>) -> TokenStream {
    let mut bounds = TokenStream::new();
    for field in container.data().into_iter().flat_map(|data| &data.fields) {
        let ty = field.serde.ty;
        let needed = match field.mode {
            Mode::Optional => true,
            Mode::Simplified => {
                container.direction == Direction::Read
                    || field.serde.attrs.skip_serializing_if().is_some()
            }
            Mode::Required | Mode::Fixed => false,
        };
        if !needed || field.attrs.default.is_some() {
            continue;
        }
        if field.own_default.is_some() {
            bounds.extend(container_default(container.serde));
        } else if !parameters_in(ty, container.serde.generics).types.is_empty() {
            bounds.extend(quote!(#ty: ::core::default::Default,));
        }
    }
    bounds
}

/// Whether `ty` can be named outside the impl.
pub(crate) fn is_concrete(ty: &Type, generics: &Generics) -> bool {
    !parameters_in(ty, generics).any
}

struct Parameters<'a> {
    generics: &'a Generics,
    /// Type parameters and their associated types, outside `PhantomData`.
    types: Vec<TokenStream>,
    in_phantom: bool,
    any: bool,
}

fn parameters_in<'a>(ty: &Type, generics: &'a Generics) -> Parameters<'a> {
    let mut found = Parameters { generics, types: Vec::new(), in_phantom: false, any: false };
    found.visit_type(ty);
    found
}

impl Visit<'_> for Parameters<'_> {
    fn visit_type_path(&mut self, ty: &TypePath) {
        let segments = &ty.path.segments;
        let is_parameter = ty.qself.is_none()
            && ty.path.leading_colon.is_none()
            && self.generics.type_params().any(|parameter| parameter.ident == segments[0].ident);
        if is_parameter && !self.in_phantom {
            self.types.push(ty.to_token_stream());
        }
        let outer = self.in_phantom;
        self.in_phantom |= segments.last().is_some_and(|last| last.ident == "PhantomData");
        visit::visit_type_path(self, ty);
        self.in_phantom = outer;
    }

    fn visit_ident(&mut self, ident: &syn::Ident) {
        self.any |= self.generics.params.iter().any(|parameter| match parameter {
            syn::GenericParam::Lifetime(parameter) => parameter.lifetime.ident == *ident,
            syn::GenericParam::Type(parameter) => parameter.ident == *ident,
            syn::GenericParam::Const(parameter) => parameter.ident == *ident,
        });
    }
}
