//! Parses `#[flexbin(...)]`. Each setting keeps its tokens, so that errors can point at them.

use std::fmt::Display;
use std::str::FromStr;

use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use syn::meta::ParseNestedMeta;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Attribute, Error, Expr, ExprLit, Ident, Lit, LitStr, Path, Result, Token};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    Required,
    Optional,
    Simplified,
    Fixed,
}

impl Mode {
    const ALL: [Mode; 4] = [Mode::Required, Mode::Optional, Mode::Simplified, Mode::Fixed];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Mode::Required => "required",
            Mode::Optional => "optional",
            Mode::Simplified => "simplified",
            Mode::Fixed => "fixed",
        }
    }
}

/// What an attribute is attached to.
#[derive(Clone, Copy)]
pub(crate) enum Site {
    Struct,
    Enum,
    Variant,
    Field,
}

/// The error for a misspelled key lists these only if it starts with the same letter.
const RARE: [&str; 3] = ["described", "utf8", "unknown"];

impl Site {
    /// The site's name, and the keys that it takes besides the modes.
    fn keys(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Site::Struct => ("a struct", &["class", "reserved", "by_position", "crate"]),
            Site::Enum => ("an enum", &["reserved", "by_position", "crate"]),
            Site::Variant => ("a variant", &["id", "class", "other", "reserved"]),
            Site::Field => ("a field", &["id", "default", "described", "utf8", "unknown"]),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Setting<T> {
    pub(crate) value: T,
    /// The key, or for a number the number.
    pub(crate) span: Span,
}

#[derive(Default)]
pub(crate) struct Attrs {
    pub(crate) id: Option<Setting<u8>>,
    pub(crate) class: Option<Setting<u16>>,
    pub(crate) mode: Option<Setting<Mode>>,
    pub(crate) default: Option<Setting<TokenStream>>,
    pub(crate) other: Option<Setting<()>>,
    pub(crate) reserved: Vec<Setting<u16>>,
    pub(crate) by_position: Option<Setting<()>>,
    pub(crate) described: Option<Setting<()>>,
    pub(crate) utf8: Option<Setting<()>>,
    pub(crate) unknown: Option<Setting<()>>,
    pub(crate) krate: Option<Setting<Path>>,
}

impl Attrs {
    pub(crate) fn parse(attributes: &[Attribute], site: Site) -> Result<Self> {
        let mut attrs = Attrs::default();
        for attribute in attributes.iter().filter(|attribute| is_flexbin(attribute)) {
            attribute.parse_nested_meta(|meta| attrs.parse_one(&meta, site))?;
        }
        Ok(attrs)
    }

    fn parse_one(&mut self, meta: &ParseNestedMeta<'_>, site: Site) -> Result<()> {
        let (key, span) = (meta.path.to_token_stream().to_string(), meta.path.span());
        if let Some(value) = Mode::ALL.into_iter().find(|mode| mode.name() == key) {
            return match self.mode.replace(Setting { value, span }) {
                None => Ok(()),
                Some(first) => Err(Error::new(
                    span,
                    format!("`{key}` is a second mode after `{}`; keep one", first.value.name()),
                )),
            };
        }
        let (site, keys) = site.keys();
        let repeated = match key.as_str() {
            _ if !keys.contains(&key.as_str()) => {
                let may_be_meant =
                    |known: &&str| !RARE.contains(known) || key.starts_with(&known[..1]);
                let known =
                    keys.iter().copied().filter(may_be_meant).chain(Mode::ALL.map(Mode::name));
                let known = known.collect::<Vec<_>>().join("`, `");
                let message = format!("unknown attribute `{key}`; {site} takes `{known}`");
                return Err(Error::new(span, message));
            }
            "id" => self.id.replace(number(meta, "an id", u8::MAX)?).is_some(),
            "class" => self.class.replace(number(meta, "a class id", u16::MAX)?).is_some(),
            "default" => self.default.replace(Setting { value: default(meta)?, span }).is_some(),
            "other" => self.other.replace(Setting { value: (), span }).is_some(),
            "by_position" => self.by_position.replace(Setting { value: (), span }).is_some(),
            "described" => self.described.replace(Setting { value: (), span }).is_some(),
            "utf8" => self.utf8.replace(Setting { value: (), span }).is_some(),
            "unknown" => self.unknown.replace(Setting { value: (), span }).is_some(),
            "reserved" => {
                self.reserved.extend(reserved(meta)?);
                false
            }
            _ => self.krate.replace(Setting { value: path(meta)?, span }).is_some(),
        };
        match repeated {
            true => Err(Error::new(span, format!("`{key}` is given twice; keep one"))),
            false => Ok(()),
        }
    }
}

pub(crate) fn is_flexbin(attribute: &Attribute) -> bool {
    attribute.path().is_ident("flexbin")
}

/// Whether an attribute bears on how its struct or variant is laid out, and not on one value alone.
pub(crate) fn shapes_layout(attribute: &Attribute) -> bool {
    let keys = attribute.parse_args_with(Punctuated::<Ident, Token![,]>::parse_terminated);
    is_flexbin(attribute)
        && !keys.is_ok_and(|keys| {
            !keys.is_empty() && keys.iter().all(|key| key == "described" || key == "utf8")
        })
}

fn reserved(meta: &ParseNestedMeta<'_>) -> Result<Vec<Setting<u16>>> {
    if !meta.input.peek(syn::token::Paren) {
        return Err(meta.error("list the ids in brackets, as in `reserved(3, 7)`"));
    }
    let list;
    syn::parenthesized!(list in meta.input);
    let ids = Punctuated::<Expr, Token![,]>::parse_terminated(&list)?;
    ids.into_iter().map(|id| literal(id, "a reserved id", u16::MAX)).collect()
}

/// A `macro_rules` argument arrives inside an invisible group.
fn ungrouped(mut expression: Expr) -> Expr {
    while let Expr::Group(group) = expression {
        expression = *group.expr;
    }
    expression
}

fn number<T: FromStr + Display>(
    meta: &ParseNestedMeta<'_>,
    what: &str,
    max: T,
) -> Result<Setting<T>> {
    literal(meta.value()?.parse()?, what, max)
}

fn literal<T: FromStr + Display>(expression: Expr, what: &str, max: T) -> Result<Setting<T>> {
    let expression = ungrouped(expression);
    let value = match &expression {
        Expr::Lit(ExprLit { lit: Lit::Int(number), .. }) => number.base10_digits().parse().ok(),
        _ => None,
    };
    value.map(|value| Setting { value, span: expression.span() }).ok_or_else(|| {
        Error::new_spanned(expression, format!("{what} must be a number from 0 to {max}"))
    })
}

fn default(meta: &ParseNestedMeta<'_>) -> Result<TokenStream> {
    if !meta.input.peek(Token![=]) {
        return Ok(quote::quote!(::core::default::Default::default()));
    }
    Ok(match ungrouped(meta.value()?.parse()?) {
        // So that `default = "text"` suits a `String` or a `Cow` too.
        Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) => {
            quote::quote!(::core::convert::From::from(#text))
        }
        expression => expression.into_token_stream(),
    })
}

fn path(meta: &ParseNestedMeta<'_>) -> Result<Path> {
    let value = meta.value()?;
    if value.peek(LitStr) { value.parse::<LitStr>()?.parse() } else { value.parse() }
}
