//! Refuses declarations that could not be written and read back, each with a way to mend it.
//!
//! Both derives give the same error for the same mistake, so the compiler shows it once.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use proc_macro2::Span;
use quote::ToTokens;
use syn::{Attribute, DeriveInput, Error, Result};

use crate::attr::{Attrs, Mode, Setting, is_flexbin, shapes_layout};
use crate::decode::is_borrowing;
use crate::model::{
    Body, Container, Data, Direction, Field, Layout, Variant, comes_and_goes, is_skipped,
};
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
    let mut fields = container.data().into_iter().flat_map(|data| &data.fields);
    fields.try_for_each(|field| check_route(field, serde.deny_unknown_fields()))?;
    let reserved = &container.attrs.reserved;
    match &container.body {
        _ if converted => refuse_layout(container, "the type that this one is converted to"),
        _ if serde.transparent() => {
            refuse_layout(container, "the type inside this transparent one")
        }
        Body::ByName => refuse_layout(container, "the variants, once each has an id"),
        Body::Converted(_) | Body::Serde => Ok(()),
        Body::Struct(data) => check_data(data, reserved),
        Body::Enum(variants) => check_enum(variants, reserved),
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
    let in_effect = if container.serde.attrs.transparent() { shapes_layout } else { is_flexbin };
    if let Some(attribute) = fields.chain(variants).find(|attribute| in_effect(attribute)) {
        return Err(Error::new_spanned(attribute, message));
    }
    span_of(&attrs.class)
        .or(span_of(&attrs.mode))
        .or(attrs.reserved.first().map(|id| id.span))
        .map_or(Ok(()), |span| Err(Error::new(span, message)))
}

fn span_of<T>(setting: &Option<Setting<T>>) -> Option<Span> {
    setting.as_ref().map(|setting| setting.span)
}

fn check_data(data: &Data<'_>, reserved: &[Setting<u16>]) -> Result<()> {
    if data.layout != Layout::Record {
        let message = "these fields have no ids to reserve; give them ids, or remove `reserved`";
        return reserved.first().map_or(Ok(()), |id| Err(Error::new(id.span, message)));
    }
    let ids = || data.fields.iter().filter_map(|field| field.attrs.id.as_ref());
    let stored = data.fields.iter().filter(|field| !is_skipped(field.serde));
    let mut advice = Advice::new(ids().map(|id| id.value.into()), reserved);
    let missing = stored
        .enumerate()
        .filter(|(_, field)| field.attrs.id.is_none() && field.mode != Mode::Fixed);
    let missing = missing.map(|(position, field)| {
        let original = field.serde.original;
        let tokens = original
            .ident
            .as_ref()
            .map_or(original.ty.to_token_stream(), ToTokens::to_token_stream);
        Err(Error::new_spanned(tokens, format!("this field has no {}", advice.id(position))))
    });
    all(data.fields.iter().map(check_field).chain(missing))?;
    if let Some(second) =
        data.fields.iter().filter_map(|field| span_of(&field.attrs.unknown)).nth(1)
    {
        return Err(Error::new(second, "one field keeps all the unknown ones; remove this one"));
    }
    check_reserved("id", ids(), reserved)?;
    check_unique("id", ids())
}

/// Every error of `results`, so that one build shows them all.
fn all(results: impl Iterator<Item = Result<()>>) -> Result<()> {
    let errors = results.filter_map(Result::err).reduce(|mut all, error| {
        all.combine(error);
        all
    });
    errors.map_or(Ok(()), Err)
}

/// The ids or classes that are used or have been suggested.
struct Advice(BTreeSet<usize>);

impl Advice {
    fn new(used: impl Iterator<Item = u16>, reserved: &[Setting<u16>]) -> Self {
        Advice(used.chain(reserved.iter().map(|id| id.value)).map(usize::from).collect())
    }

    /// `wanted` if it is free, or else the one after the highest.
    fn take(&mut self, wanted: usize) -> usize {
        let free =
            self.0.last().filter(|_| self.0.contains(&wanted)).map_or(wanted, |last| last + 1);
        self.0.insert(free);
        free
    }

    /// Suggests the position, which is the id in whatever serde's derive has stored.
    fn id(&mut self, position: usize) -> String {
        let id = u8::try_from(self.take(position)).map_or("N".into(), |id| id.to_string());
        format!("id; add `#[flexbin(id = {id})]`")
    }
}

fn check_field(field: &Field<'_>) -> Result<()> {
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
    if field.mode == Mode::Fixed && !is_skipped(field.serde) { check_fixed(field) } else { Ok(()) }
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

fn check_reserved<'a, T: Copy + Into<u16> + 'a>(
    what: &str,
    used: impl Iterator<Item = &'a Setting<T>>,
    reserved: &[Setting<u16>],
) -> Result<()> {
    let taken = used.filter(|used| reserved.iter().any(|id| id.value == used.value.into()));
    all(taken.map(|Setting { value, span }| {
        let id: u16 = (*value).into();
        Err(Error::new(
            *span,
            format!("{what} {id} is reserved, as stored data may hold it; choose another"),
        ))
    }))
}

/// Checks `described`, `utf8` and `unknown`.
fn check_route(field: &Field<'_>, denies_unknown: bool) -> Result<()> {
    let Attrs { described, utf8, unknown, id, mode, default, .. } = &field.attrs;
    let with = field.with.or(field.other_with).filter(|with| !is_borrowing(with));
    let has_more = id.is_some()
        || mode.is_some()
        || default.is_some()
        || described.is_some()
        || utf8.is_some();
    let (span, message) = match (span_of(described), span_of(utf8), span_of(unknown)) {
        (.., Some(span)) if has_more => (
            span,
            "the unknown fields have their own ids and modes; leave `unknown` alone on this field",
        ),
        (.., Some(span)) if denies_unknown => {
            (span, "`deny_unknown_fields` leaves none to keep; remove one of the two")
        }
        (Some(_), Some(span), _) => {
            (span, "a `described` field is written by serde, where `utf8` has no effect; keep one")
        }
        (_, Some(span), _) if with.is_some() => {
            (span, "the `with` function decides how this field is written; remove `utf8`")
        }
        (Some(span), ..) | (_, Some(span), _) if field.mode == Mode::Fixed => (
            span,
            "a fixed field has no type code to mark this with; give it an id in place of `fixed`",
        ),
        _ => return Ok(()),
    };
    Err(Error::new(span, message))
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

fn check_enum(variants: &[Variant<'_>], reserved: &[Setting<u16>]) -> Result<()> {
    let ids = || variants.iter().filter_map(|variant| variant.attrs.id.as_ref());
    let classes = || variants.iter().filter_map(|variant| variant.attrs.class.as_ref());
    if let (Some(id), Some(_)) = (ids().next(), classes().next()) {
        let message = "an enum's variants have either ids or classes; use `class` here too";
        return Err(Error::new(id.span, message));
    }
    let used = ids().map(|id| id.value.into()).chain(classes().map(|class| class.value));
    let mut advice = Advice::new(used, reserved);
    let stored =
        variants.iter().filter(|v| v.is_active(Direction::Write) || v.is_active(Direction::Read));
    all(stored.enumerate().flat_map(|(position, variant)| {
        let Attrs { id, class, .. } = &variant.attrs;
        let missing = (id.is_none() && class.is_none() && !variant.is_catch_all()).then(|| {
            let suggestion = match classes().map(|class| class.value.into()).max() {
                Some(last) => format!("class; add `#[flexbin(class = {})]`", advice.take(last)),
                None => advice.id(position),
            };
            Error::new_spanned(&variant.serde.ident, format!("this variant has no {suggestion}"))
        });
        [missing.map_or(Ok(()), Err), check_variant(variant)]
    }))?;
    if let Some(second) = variants.iter().filter(|variant| variant.is_catch_all()).nth(1) {
        let message = "an enum has one catch-all variant; remove `other` from this one";
        return Err(Error::new_spanned(&second.serde.ident, message));
    }
    check_reserved("id", ids(), reserved)?;
    check_reserved("class", classes(), reserved)?;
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
        if let Some(span) = span_of(&variant.data.fields[0].attrs.described) {
            return Err(Error::new(
                span,
                "`described` cannot supply an object's fields; give the field an id",
            ));
        }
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
    check_data(&variant.data, &variant.attrs.reserved)
}
