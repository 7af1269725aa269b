//! A type as FlexBin sees it: serde's view of it, with ids, modes and a layout.

use std::ops::Range;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use serde_derive_internals::ast::{self, Style};
use serde_derive_internals::attr::{Default as SerdeDefault, TagType};
use serde_derive_internals::ungroup;
use syn::spanned::Spanned;
use syn::{ExprPath, GenericArgument, Ident, PathArguments, Result, Type};

use crate::attr::{Attrs, Mode, Site, is_flexbin, shapes_layout};
use crate::decode::is_borrowing;
use crate::position;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Write,
    Read,
}

impl Direction {
    pub(crate) fn pick<T>(self, write: T, read: T) -> T {
        match self {
            Direction::Write => write,
            Direction::Read => read,
        }
    }
}

pub(crate) struct Container<'a> {
    pub(crate) serde: &'a ast::Container<'a>,
    pub(crate) attrs: Attrs,
    pub(crate) direction: Direction,
    pub(crate) body: Body<'a>,
}

pub(crate) enum Body<'a> {
    /// `into`, `from` or `try_from` leaves the bytes to another type. This is the body that the
    /// other direction goes by, unless that is converted too.
    Converted(Option<Box<Body<'a>>>),
    /// A type with `by_position` that stays just as serde's derive has it.
    Serde,
    /// An enum without ids that keeps serde's tagging, which goes by names.
    ByName,
    Struct(Data<'a>),
    Enum(Vec<Variant<'a>>),
}

pub(crate) struct Variant<'a> {
    pub(crate) serde: &'a ast::Variant<'a>,
    pub(crate) attrs: Attrs,
    pub(crate) data: Data<'a>,
}

/// The fields of a struct or a variant.
pub(crate) struct Data<'a> {
    pub(crate) layout: Layout,
    /// In the order of declaration.
    pub(crate) fields: Vec<Field<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Layout {
    /// A variant with nothing inside.
    Unit,
    /// The one field, with nothing around it.
    Transparent,
    /// An array of the fields.
    Tuple,
    /// Fixed fields, then fields with ids.
    Record,
}

pub(crate) struct Field<'a> {
    pub(crate) serde: &'a ast::Field<'a>,
    pub(crate) attrs: Attrs,
    pub(crate) mode: Mode,
    /// Tells the field from every other in its type.
    pub(crate) index: usize,
    /// The variable that holds the field in generated code.
    pub(crate) binding: Ident,
    /// Whether this direction writes or reads it.
    pub(crate) active: bool,
    pub(crate) with: Option<&'a ExprPath>,
    /// The `with` function of the other direction.
    pub(crate) other_with: Option<&'a ExprPath>,
    /// A value for absence that is not just the type's `Default`.
    pub(crate) own_default: Option<TokenStream>,
}

impl<'a> Container<'a> {
    pub(crate) fn new(serde: &'a ast::Container<'a>, direction: Direction) -> Result<Self> {
        let site = if let ast::Data::Enum(_) = serde.data { Site::Enum } else { Site::Struct };
        let attrs = Attrs::parse(&serde.original.attrs, site)?;
        let builder = Builder { serde, direction };
        let body = match &serde.data {
            ast::Data::Struct(style, fields) => {
                let framed = attrs.class.is_some() || attrs.mode.is_some() || fields.is_empty();
                let layout = match serde.attrs.transparent() {
                    true => Layout::Transparent,
                    false => builder.layout(*style, fields, framed),
                };
                Body::Struct(builder.data(
                    layout,
                    fields,
                    mode_or(&attrs, Mode::Required),
                    (None, None),
                )?)
            }
            ast::Data::Enum(variants) if keeps_serde_tagging(serde, variants) => Body::ByName,
            ast::Data::Enum(variants) => {
                let mode = mode_or(&attrs, Mode::Required);
                let variants = variants.iter().map(|variant| builder.variant(variant, mode));
                Body::Enum(variants.collect::<Result<_>>()?)
            }
        };
        let body = match &attrs.by_position {
            Some(setting) => position::apply(serde, &attrs, setting.span, body)?,
            None => body,
        };
        let from = serde.attrs.type_from().or(serde.attrs.type_try_from());
        let body = match direction
            .pick((serde.attrs.type_into(), from), (from, serde.attrs.type_into()))
        {
            (Some(_), other) => Body::Converted(other.is_none().then(|| body.into())),
            (None, _) => body,
        };
        Ok(Container { serde, attrs, direction, body })
    }

    /// Every struct body of the type that this direction handles.
    pub(crate) fn data(&self) -> Vec<&Data<'a>> {
        match &self.body {
            Body::Converted(_) | Body::Serde | Body::ByName => Vec::new(),
            Body::Struct(data) => vec![data],
            Body::Enum(variants) => {
                let active = variants.iter().filter(|variant| variant.is_active(self.direction));
                active.map(|variant| &variant.data).collect()
            }
        }
    }
}

fn mode_or(attrs: &Attrs, inherited: Mode) -> Mode {
    attrs.mode.as_ref().map_or(inherited, |mode| mode.value)
}

fn has_attrs(fields: &[ast::Field<'_>]) -> bool {
    fields.iter().flat_map(|field| &field.original.attrs).any(shapes_layout)
}

fn keeps_serde_tagging(serde: &ast::Container<'_>, variants: &[ast::Variant<'_>]) -> bool {
    let tagged = !matches!(serde.attrs.tag(), TagType::External)
        || variants.iter().any(|variant| variant.attrs.untagged());
    let marked = |variant: &ast::Variant<'_>| {
        variant.original.attrs.iter().any(is_flexbin) || has_attrs(&variant.fields)
    };
    tagged && !variants.iter().any(marked)
}

/// Whether serde may leave the field out on one side only, which shifts whatever follows it.
pub(crate) fn comes_and_goes(field: &ast::Field<'_>) -> bool {
    let (unwritten, unread) = (field.attrs.skip_serializing(), field.attrs.skip_deserializing());
    unwritten != unread || !unwritten && field.attrs.skip_serializing_if().is_some()
}

pub(crate) fn is_skipped(field: &ast::Field<'_>) -> bool {
    field.attrs.skip_serializing() && field.attrs.skip_deserializing()
}

struct Builder<'a> {
    serde: &'a ast::Container<'a>,
    direction: Direction,
}

impl<'a> Builder<'a> {
    /// Unnamed fields need no ids as long as each is always there.
    fn layout(&self, style: Style, fields: &[ast::Field<'_>], framed: bool) -> Layout {
        let has_default = |field: &ast::Field<'_>| {
            let none = field.attrs.default().is_none() && self.serde.attrs.default().is_none();
            !(none || is_skipped(field))
        };
        match style {
            _ if framed || has_attrs(fields) || fields.iter().any(comes_and_goes) => Layout::Record,
            Style::Unit => Layout::Unit,
            Style::Newtype if !is_skipped(&fields[0]) => Layout::Transparent,
            Style::Newtype | Style::Tuple if !fields.iter().any(has_default) => Layout::Tuple,
            _ => Layout::Record,
        }
    }

    fn variant(&self, serde: &'a ast::Variant<'a>, mode: Mode) -> Result<Variant<'a>> {
        let attrs = Attrs::parse(&serde.original.attrs, Site::Variant)?;
        let layout = match self.layout(serde.style, &serde.fields, attrs.mode.is_some()) {
            Layout::Unit | Layout::Tuple if attrs.class.is_some() => Layout::Record,
            layout => layout,
        };
        let (write, read) = (serde.attrs.serialize_with(), serde.attrs.deserialize_with());
        let with = self.direction.pick((write, read), (read, write));
        let data = self.data(layout, &serde.fields, mode_or(&attrs, mode), with)?;
        Ok(Variant { serde, attrs, data })
    }

    fn data(
        &self,
        layout: Layout,
        fields: &'a [ast::Field<'a>],
        mode: Mode,
        (variant_with, other_variant_with): (Option<&'a ExprPath>, Option<&'a ExprPath>),
    ) -> Result<Data<'a>> {
        let mode = if layout == Layout::Record { mode } else { Mode::Required };
        let all: Vec<_> = self.serde.data.all_fields().collect();
        let field = |(index, serde): (usize, &'a ast::Field<'a>)| {
            let attrs = Attrs::parse(&serde.original.attrs, Site::Field)?;
            let (skipped, with) = self.direction.pick(
                (serde.attrs.skip_serializing(), serde.attrs.serialize_with()),
                (serde.attrs.skip_deserializing(), serde.attrs.deserialize_with()),
            );
            // If the unknown fields have another type than `Fields`, the error then points at it.
            let place = if attrs.unknown.is_some() { serde.ty.span() } else { Span::call_site() };
            Ok(Field {
                serde,
                mode: mode_or(&attrs, mode),
                index: all.iter().position(|&field| std::ptr::eq(field, serde)).unwrap_or(index),
                binding: format_ident!(
                    "__field{index}",
                    span = Span::call_site().located_at(place)
                ),
                active: !skipped && (!self.serde.attrs.transparent() || serde.attrs.transparent()),
                with: variant_with.or(with),
                other_with: other_variant_with
                    .or(self
                        .direction
                        .pick(serde.attrs.deserialize_with(), serde.attrs.serialize_with()))
                    .filter(|with| !is_borrowing(with)),
                own_default: self.own_default(serde, &attrs),
                attrs,
            })
        };
        Ok(Data { layout, fields: fields.iter().enumerate().map(field).collect::<Result<_>>()? })
    }

    fn own_default(&self, field: &ast::Field<'_>, attrs: &Attrs) -> Option<TokenStream> {
        let member = &field.member;
        match (&attrs.default, field.attrs.default(), self.serde.attrs.default()) {
            (Some(expression), _, _) => Some(expression.value.clone()),
            (None, SerdeDefault::Path(function), _) => Some(quote!(#function())),
            (None, SerdeDefault::None, SerdeDefault::Path(function)) => {
                Some(quote!({ let __default: Self = #function(); __default.#member }))
            }
            (None, SerdeDefault::None, SerdeDefault::Default) => {
                Some(quote!(<Self as ::core::default::Default>::default().#member))
            }
            _ => None,
        }
    }
}

impl Variant<'_> {
    pub(crate) fn is_active(&self, direction: Direction) -> bool {
        !direction.pick(self.serde.attrs.skip_serializing(), self.serde.attrs.skip_deserializing())
    }

    pub(crate) fn is_catch_all(&self) -> bool {
        self.attrs.other.is_some() || self.serde.attrs.other()
    }

    pub(crate) fn name(&self) -> &str {
        &self.serde.attrs.name().deserialize_name().value
    }
}

/// Whether an enum is one byte as a fixed field.
pub(crate) fn all_unit(variants: &[Variant<'_>]) -> bool {
    variants.iter().all(|variant| variant.data.layout == Layout::Unit)
}

impl<'a> Data<'a> {
    pub(crate) fn active(&self) -> impl Iterator<Item = &Field<'a>> + Clone {
        self.fields.iter().filter(|field| field.active)
    }

    pub(crate) fn fixed(&self) -> impl Iterator<Item = &Field<'a>> + Clone {
        self.active().filter(|field| field.mode == Mode::Fixed)
    }

    /// The fields with ids, in the order of the wire.
    pub(crate) fn by_id(&self) -> Vec<(u8, &Field<'a>)> {
        let with_id = |field: &'_ Field<'a>| field.attrs.id.as_ref().map(|id| id.value);
        let mut fields: Vec<_> = self.active().filter_map(|f| Some((with_id(f)?, f))).collect();
        fields.sort_by_key(|&(id, _)| id);
        fields
    }

    /// The field that keeps the unknown ones.
    pub(crate) fn unknown(&self) -> Option<&Field<'a>> {
        self.fields.iter().find(|field| field.attrs.unknown.is_some())
    }

    /// The fields with ids, each after the range of the ids before it that are not theirs; and the
    /// range after the last.
    pub(crate) fn between_ids(&self) -> (Vec<(Range<u16>, &Field<'a>)>, Range<u16>) {
        let mut floor = 0;
        let after = |(id, field): (u8, _)| {
            (std::mem::replace(&mut floor, u16::from(id) + 1)..id.into(), field)
        };
        (self.by_id().into_iter().map(after).collect(), floor..256)
    }

    /// The field of a transparent layout.
    pub(crate) fn only(&self) -> &Field<'a> {
        self.active().next().expect("a transparent layout has one active field")
    }

    /// Whether the struct could be a fixed field, as far as its own declaration shows.
    pub(crate) fn may_be_fixed(&self) -> bool {
        self.unknown().is_none()
            && !self.fields.iter().any(|field| {
                comes_and_goes(field.serde) || field.active && field.is_spelled_option()
            })
    }
}

impl Field<'_> {
    pub(crate) fn name(&self) -> &str {
        &self.serde.attrs.name().deserialize_name().value
    }

    /// What the compiler knows of the field's type.
    pub(crate) fn facts(&self) -> TokenStream {
        let ty = self.serde.ty;
        quote!(__flexbin::FieldType::<#ty>)
    }

    /// Whether an attribute chooses how the value is spelled, in place of its type.
    pub(crate) fn has_own_route(&self) -> bool {
        self.with.is_some() || self.attrs.described.is_some() || self.attrs.utf8.is_some()
    }

    /// Whether the type may be nothing but numbers. The compiler has the last word. This only spares
    /// it the code where the answer is plainly no.
    pub(crate) fn may_be_plain(&self) -> bool {
        fn plain(ty: &Type) -> bool {
            match ungroup(ty) {
                Type::Tuple(tuple) => tuple.elems.iter().all(plain),
                Type::Array(array) => plain(&array.elem),
                Type::Path(ty) => ty.path.segments.last().is_some_and(|last| match &last.arguments {
                    PathArguments::AngleBracketed(generic) if last.ident == "Option" => {
                        matches!(generic.args.first(), Some(GenericArgument::Type(inner)) if plain(inner))
                    }
                    arguments => arguments.is_none() && last.ident != "String",
                }),
                _ => false,
            }
        }
        !self.has_own_route() && plain(self.serde.ty)
    }

    pub(crate) fn is_spelled_option(&self) -> bool {
        matches!(
            ungroup(self.serde.ty),
            Type::Path(ty) if ty.path.segments.last().is_some_and(|last| last.ident == "Option")
        )
    }

    /// The value of the field when it is absent and allowed to be.
    pub(crate) fn default(&self) -> TokenStream {
        let ty = self.serde.ty;
        self.own_default.clone().unwrap_or_else(|| {
            let span = Span::call_site().located_at(ty.span());
            quote_spanned!(span=> <#ty as ::core::default::Default>::default())
        })
    }

    /// Whether absence is an error, unless the type has a value for it.
    pub(crate) fn is_needed(&self) -> bool {
        self.mode == Mode::Required && !self.has_serde_default()
    }

    /// Whether an absent record reads as one with no fields written.
    pub(crate) fn reads_as_empty(&self) -> bool {
        self.mode == Mode::Optional && self.own_default.is_none()
    }

    pub(crate) fn has_serde_default(&self) -> bool {
        !self.serde.attrs.default().is_none()
            || self.attrs.default.is_none() && self.own_default.is_some()
    }
}

/// The size of `fields` together as fixed fields, as a constant expression.
pub(crate) fn fixed_size<'f, 'a: 'f>(
    fields: impl Iterator<Item = &'f Field<'a>>,
    direction: Direction,
) -> TokenStream {
    let sizes = fields.map(|field| match field.with {
        Some(_) => quote!(__flexbin::Size::Variable),
        None => {
            let (facts, size) =
                (field.facts(), direction.pick(quote!(WRITTEN_SIZE), quote!(READ_SIZE)));
            quote!(#facts::#size)
        }
    });
    quote!(__flexbin::Size::sum(&[#(#sizes),*]))
}

/// `Some(value)` or `None`, as an expression.
pub(crate) fn option(value: Option<impl ToTokens>) -> TokenStream {
    match value {
        Some(value) => quote!(::core::option::Option::Some(#value)),
        None => quote!(::core::option::Option::None),
    }
}
