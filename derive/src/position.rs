//! `by_position`: takes over from serde's derive, and reads all that was stored with that.
//!
//! Most types get serde's positions for their ids. One that serde's derive spells in a way of its
//! own has no ids to give, so it keeps that spelling whole.

use proc_macro2::Span;
use serde_derive_internals::ast::{self, Style};
use serde_derive_internals::attr::TagType;
use syn::{Error, Result};

use crate::attr::{Attrs, Mode, Setting, is_flexbin, shapes_layout};
use crate::model::{Body, Data, Layout, comes_and_goes, is_skipped};

/// serde's derive goes by name beyond this many fields.
const MOST_FIELDS: usize = 250;

/// Gives ids to the fields and variants that have none, or returns the body that takes its place.
pub(crate) fn apply<'a>(
    serde: &ast::Container<'_>,
    attrs: &Attrs,
    span: Span,
    mut body: Body<'a>,
) -> Result<Body<'a>> {
    refuse_unreadable(serde, attrs)?;
    if let Some(what) = own_spelling(serde) {
        let of_variants = variants(serde).iter().flat_map(|variant| &variant.original.attrs);
        let mut inside =
            serde.data.all_fields().flat_map(|field| &field.original.attrs).chain(of_variants);
        let message =
            format!("with `by_position`, {what} keeps serde's spelling, where this has no effect");
        return match (inside.find(|attribute| is_flexbin(attribute)), &attrs.mode) {
            (Some(attribute), _) => Err(Error::new_spanned(attribute, message)),
            (_, Some(mode)) => Err(Error::new(mode.span, message)),
            _ => Ok(Body::Serde),
        };
    }
    match &mut body {
        Body::Struct(data) => number_fields(data, span)?,
        Body::Enum(variants) => {
            let mut next = 0;
            for variant in variants {
                if let Some(class) = &variant.attrs.class {
                    return Err(Error::new(class.span, NO_CLASS));
                }
                give_id(&mut variant.attrs, &mut next, span)?;
                number_fields(&mut variant.data, span)?;
            }
        }
        _ => {}
    }
    Ok(body)
}

const NO_CLASS: &str = "what serde's derive stored has no class; remove `class` or `by_position`";

fn variants<'a>(serde: &'a ast::Container<'a>) -> &'a [ast::Variant<'a>] {
    if let ast::Data::Enum(variants) = &serde.data { variants } else { &[] }
}

fn refuse_unreadable(serde: &ast::Container<'_>, attrs: &Attrs) -> Result<()> {
    if let Some(class) = &attrs.class {
        return Err(Error::new(class.span, NO_CLASS));
    }
    let one_sided = |field: &&ast::Field<'_>| {
        field.attrs.skip_serializing() != field.attrs.skip_deserializing()
    };
    match serde.data.all_fields().find(one_sided) {
        Some(field) => {
            let message = "a field that is skipped on one side has a different position on each; \
                           give the fields ids in place of `by_position`";
            Err(Error::new_spanned(field.ty, message))
        }
        None => Ok(()),
    }
}

/// What the type is, if serde's derive does not store it as ids would.
fn own_spelling(serde: &ast::Container<'_>) -> Option<&'static str> {
    let untagged = variants(serde).iter().any(|variant| variant.attrs.untagged());
    if untagged || !matches!(serde.attrs.tag(), TagType::External) {
        return Some("a tagged or untagged type");
    }
    if variants(serde).len() > 256 {
        return Some("an enum of over 256 variants");
    }
    let of_fields = |style: Style, fields: &[ast::Field<'_>]| {
        let has_default =
            |field: &ast::Field<'_>| !field.attrs.default().is_none() && !is_skipped(field);
        let varies = !serde.attrs.default().is_none()
            || fields.iter().any(|field| comes_and_goes(field) || has_default(field));
        match style {
            _ if fields.iter().any(|field| field.attrs.flatten()) => Some("a type with `flatten`"),
            Style::Struct if fields.len() > MOST_FIELDS => Some("a struct of over 250 fields"),
            Style::Newtype if is_skipped(&fields[0]) || varies => {
                Some("a newtype that may be skipped")
            }
            Style::Tuple if varies => Some("a tuple whose length may vary"),
            _ => None,
        }
    };
    match &serde.data {
        ast::Data::Struct(Style::Unit | Style::Tuple, fields) if fields.is_empty() => {
            Some("a unit struct")
        }
        ast::Data::Struct(..) if serde.attrs.transparent() => None,
        ast::Data::Struct(style, fields) => of_fields(*style, fields),
        ast::Data::Enum(variants) => {
            variants.iter().find_map(|variant| of_fields(variant.style, &variant.fields))
        }
    }
}

fn number_fields(data: &mut Data<'_>, span: Span) -> Result<()> {
    if data.layout != Layout::Record {
        return Ok(());
    }
    let mut next = 0;
    for field in &mut data.fields {
        let original = field.serde.original;
        if original.ident.is_none() {
            let message = "serde's derive stores unnamed fields as an array, without ids or modes; \
                           remove them, or `by_position`";
            let attribute = original.attrs.iter().find(|attribute| shapes_layout(attribute));
            return Err(attribute.map_or_else(
                || Error::new(span, message),
                |found| Error::new_spanned(found, message),
            ));
        }
        if field.mode == Mode::Fixed {
            let message =
                "what serde's derive stored has no fixed fields; remove `fixed` or `by_position`";
            return Err(Error::new_spanned(&original.ident, message));
        }
        if !is_skipped(field.serde) {
            give_id(&mut field.attrs, &mut next, span)?;
        }
    }
    Ok(())
}

/// After an explicit id, the positions go on from it.
fn give_id(attrs: &mut Attrs, next: &mut u16, span: Span) -> Result<()> {
    let id = match &attrs.id {
        Some(id) => id.value,
        None => u8::try_from(*next).map_err(|_| {
            Error::new(span, "the positions pass id 255; lower the last explicit id")
        })?,
    };
    attrs.id.get_or_insert(Setting { value: id, span });
    *next = u16::from(id) + 1;
    Ok(())
}
