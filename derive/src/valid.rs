//! Refuses declarations that could not be written and read back, each with a way to mend it.
//!
//! Both derives give the same error for the same mistake, so the compiler shows it once.

use std::collections::BTreeMap;
use std::fmt::Display;

use proc_macro2::Span;
use quote::ToTokens;
use syn::{Attribute, DeriveInput, Error, Result};

use crate::attr::{Mode, Setting, is_flexbin};
use crate::model::{Body, Container, Data, Field, Layout, Variant, comes_and_goes, is_skipped};
use crate::twin::serde_items;

/// Checks what must be refused before serde's attributes are parsed.
pub(crate) fn check_input(input: &DeriveInput) -> Result<()> {
    if let syn::Data::Union(union) = &input.data {
        let message = "a union cannot say which of its fields it holds; use an enum";
        return Err(Error::new_spanned(union.union_token, message));
    }
    refuse_serde(&input.attrs, &["remote", "field_identifier", "variant_identifier"], |key| {
        format!("FlexBin's derive cannot honour `{key}`; use serde's own derive on this type")
    })
}

fn refuse_serde(
    attrs: &[Attribute],
    keys: &[&str],
    message: impl Fn(&str) -> String,
) -> Result<()> {
    for item in serde_items(attrs) {
        if let Some(key) = keys.iter().find(|key| item.path().is_ident(key)) {
            return Err(Error::new_spanned(item.path(), message(key)));
        }
    }
    Ok(())
}

pub(crate) fn check(container: &Container<'_>) -> Result<()> {
    let serde = &container.serde.attrs;
    let converted =
        serde.type_into().is_some() && serde.type_from().or(serde.type_try_from()).is_some();
    match &container.body {
        _ if converted => refuse_layout(container, "the type that this one is converted to"),
        _ if serde.transparent() => {
            refuse_layout(container, "the type inside this transparent one")
        }
        Body::ByName => refuse_layout(container, "the variants, once each has an id"),
        Body::Converted => Ok(()),
        Body::Struct(data) => check_data(data),
        Body::Enum(variants) => check_enum(variants),
    }
}

/// Refuses ids, modes and classes on a type whose bytes are decided elsewhere.
fn refuse_layout(container: &Container<'_>, owner: &str) -> Result<()> {
    let attrs = &container.attrs;
    let variants = match &container.serde.original.data {
        syn::Data::Enum(data) => data.variants.iter().flat_map(|variant| &variant.attrs).collect(),
        _ => Vec::new(),
    };
    let fields = container.serde.data.all_fields().flat_map(|field| &field.original.attrs);
    let message = format!("this would have no effect here; move it to {owner}");
    if let Some(attribute) = fields.chain(variants).find(|attribute| is_flexbin(attribute)) {
        return Err(Error::new_spanned(attribute, message));
    }
    span_of(&attrs.class)
        .or(span_of(&attrs.mode))
        .map_or(Ok(()), |span| Err(Error::new(span, message)))
}

fn span_of<T>(setting: &Option<Setting<T>>) -> Option<Span> {
    setting.as_ref().map(|setting| setting.span)
}

fn check_data(data: &Data<'_>) -> Result<()> {
    if data.layout != Layout::Record {
        return Ok(());
    }
    let ids = || data.fields.iter().filter_map(|field| field.attrs.id.as_ref());
    data.fields.iter().try_for_each(|field| check_field(field, next_free(ids())))?;
    check_unique("id", ids())
}

/// An id to suggest: the one after the highest.
fn next_free<'a, T: Copy + Into<u32> + 'a>(used: impl Iterator<Item = &'a Setting<T>>) -> u32 {
    used.map(|id| id.value.into() + 1).max().unwrap_or(1)
}

fn check_field(field: &Field<'_>, free_id: u32) -> Result<()> {
    let mode = field.mode.name();
    if let Some(span) = span_of(&field.attrs.default).filter(|_| field.mode != Mode::Optional) {
        let message = match field.mode {
            Mode::Simplified => "an absent simplified field reads as zero or empty".into(),
            _ => format!("a {mode} field is always there"),
        };
        return Err(Error::new(
            span,
            format!("{message}; make it `optional`, or remove `default`"),
        ));
    }
    if is_skipped(field.serde) {
        return Ok(());
    }
    if field.mode == Mode::Fixed {
        return check_fixed(field);
    }
    if field.attrs.id.is_some() {
        return Ok(());
    }
    let original = field.serde.original;
    let tokens =
        original.ident.as_ref().map_or(original.ty.to_token_stream(), ToTokens::to_token_stream);
    let id = if free_id > 255 { "N".into() } else { free_id.to_string() };
    Err(Error::new_spanned(tokens, format!("this field has no id; add `#[flexbin(id = {id})]`")))
}

fn check_fixed(field: &Field<'_>) -> Result<()> {
    if let Some(span) = span_of(&field.attrs.id) {
        let message =
            "a fixed field is written without an id; remove the id, or choose another mode";
        return Err(Error::new(span, message));
    }
    if field.is_spelled_option() {
        let message = "a fixed field cannot be absent, so it cannot be an `Option`; give it an id \
                       in place of `fixed`";
        return Err(Error::new_spanned(field.serde.ty, message));
    }
    if !comes_and_goes(field.serde) {
        return Ok(());
    }
    let keys = ["skip_serializing", "skip_deserializing", "skip_serializing_if"];
    refuse_serde(&field.serde.original.attrs, &keys, |key| {
        format!(
            "a fixed field is always written and read, so `{key}` cannot be honoured; give it an id in place of `fixed`"
        )
    })
}

fn check_unique<'a, T: Copy + Ord + Display + 'a>(
    what: &str,
    settings: impl Iterator<Item = &'a Setting<T>>,
) -> Result<()> {
    let mut seen = BTreeMap::new();
    for Setting { value, span } in settings {
        if let Some(first) = seen.insert(*value, *span) {
            let mut error =
                Error::new(*span, format!("{what} {value} is used twice; change this one"));
            error.combine(Error::new(first, format!("{what} {value} is first used here")));
            return Err(error);
        }
    }
    Ok(())
}

fn check_enum(variants: &[Variant<'_>]) -> Result<()> {
    let ids = || variants.iter().filter_map(|variant| variant.attrs.id.as_ref());
    let classes = || variants.iter().filter_map(|variant| variant.attrs.class.as_ref());
    let suggestion = match (ids().next(), classes().next()) {
        (Some(id), Some(_)) => {
            let message = "an enum's variants have either ids or classes; use `class` here too";
            return Err(Error::new(id.span, message));
        }
        (_, Some(_)) => format!("class; add `#[flexbin(class = {})]`", next_free(classes())),
        _ => format!("id; add `#[flexbin(id = {})]`", next_free(ids())),
    };
    for variant in variants {
        let serde = variant.serde;
        if serde.attrs.skip_serializing() && serde.attrs.skip_deserializing() {
            continue;
        }
        if variant.attrs.id.is_none() && variant.attrs.class.is_none() && !variant.is_catch_all() {
            return Err(Error::new_spanned(
                &serde.ident,
                format!("this variant has no {suggestion}"),
            ));
        }
        check_variant(variant)?;
    }
    if let Some(second) = variants.iter().filter(|variant| variant.is_catch_all()).nth(1) {
        let message = "an enum has one catch-all variant; remove `other` from this one";
        return Err(Error::new_spanned(&second.serde.ident, message));
    }
    check_unique("variant id", ids())?;
    check_unique("class", classes())
}

fn check_variant(variant: &Variant<'_>) -> Result<()> {
    if let Some(span) = span_of(&variant.attrs.other).filter(|_| !variant.data.fields.is_empty()) {
        let message = "unknown data is skipped, so a catch-all variant has no fields; remove them";
        return Err(Error::new(span, message));
    }
    let (layout, keys) = (variant.data.layout, ["with", "serialize_with", "deserialize_with"]);
    if layout == Layout::Transparent && variant.attrs.class.is_some() {
        let field_attrs = &variant.data.fields[0].serde.original.attrs;
        return [&variant.serde.original.attrs, field_attrs].into_iter().try_for_each(|attrs| {
            refuse_serde(attrs, &keys, |key| {
                format!("`{key}` cannot supply an object's fields; give the field an id, and put `{key}` on it")
            })
        });
    }
    if layout != Layout::Transparent {
        refuse_serde(&variant.serde.original.attrs, &keys, |key| {
            format!(
                "`{key}` on a whole variant would bypass its fields' ids; move it to the fields"
            )
        })?;
    }
    check_data(&variant.data)
}
