//! The items of a type's `Decode` impl.

use std::ops::Range;

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use serde_derive_internals::attr::TagType;
use syn::Lifetime;
use syn::spanned::Spanned;

use crate::model::{
    Body, Container, Data, Direction, Field, Layout, Variant, all_unit, fixed_size, option,
};

/// `None` if the type has no native path.
pub(crate) fn items(container: &Container<'_>, de: &Lifetime) -> Option<TokenStream> {
    let tagged = !matches!(container.serde.attrs.tag(), TagType::External);
    let items = Items { de, tagged, deny_unknown: container.serde.attrs.deny_unknown_fields() };
    Some(match &container.body {
        Body::Converted(_) | Body::Serde => return None,
        Body::ByName => items.decode_method(quote!(__flexbin::decode_by_name(__reader, __code))),
        Body::Struct(data) => {
            items.of_struct(data, container.attrs.class.as_ref().map(|c| c.value))
        }
        Body::Enum(variants) => items.of_enum(variants),
    })
}

struct Items<'a> {
    de: &'a Lifetime,
    /// Whether serde tags the type in a way of its own.
    tagged: bool,
    deny_unknown: bool,
}

impl Items<'_> {
    fn decode_method(&self, body: TokenStream) -> TokenStream {
        let de = self.de;
        quote! {
            #[inline]
            fn decode(__reader: &mut __flexbin::Reader<#de>, __code: __flexbin::Code) -> __flexbin::Result<Self> {
                #body
            }
        }
    }

    fn fixed_items(&self, size: TokenStream, body: TokenStream) -> TokenStream {
        let de = self.de;
        quote! {
            const FIXED_SIZE: __flexbin::Size = #size;

            #[inline]
            fn decode_fixed(__reader: &mut __flexbin::Reader<#de>) -> __flexbin::Result<Self> {
                #body
            }
        }
    }

    fn of_struct(&self, data: &Data<'_>, class: Option<u16>) -> TokenStream {
        let (de, this) = (self.de, quote!(Self));
        let value = construct(&this, data);
        let mut items = match data.layout {
            Layout::Record => {
                let (class, fields) = (option(class), self.record_fields(&this, data));
                let (has_fixed, declares) = (data.fixed().next().is_some(), declares(data));
                quote! {
                    const SHAPE: __flexbin::Shape = __flexbin::Shape::Record(#class);
                    const HAS_FIXED: bool = #has_fixed;

                    #[inline]
                    fn declares(__id: u8) -> bool {
                        #declares
                    }

                    #[inline]
                    fn decode_map(__reader: &mut __flexbin::Reader<#de>) -> __flexbin::Result<Self> {
                        __flexbin::decode_map(__reader)
                    }

                    #[inline]
                    fn decode_fields(__reader: &mut __flexbin::Reader<#de>) -> __flexbin::Result<Self> {
                        #fields
                    }
                }
            }
            // It counts as a level, or a recursive one could unwrap itself for ever.
            Layout::Transparent => {
                let (read, binding, route) =
                    (self.whole_value(&this, data), &data.only().binding, route_of(data.only()));
                let mut items = self.decode_method(quote!(__reader.nested(|__reader| { #read })));
                let facts = data.only().facts();
                items.extend(
                    (!data.only().has_own_route())
                        .then(|| meaning_method(quote!(#facts::meaning(__levels)))),
                );
                items.extend(quote! {
                    #[inline]
                    fn absent() -> ::core::option::Option<Self> {
                        __flexbin::ReadRoute::<#de, _>::absent(#route).map(|#binding| #value)
                    }
                });
                items
            }
            _ => self.decode_method(self.whole_value(&this, data)),
        };
        items.extend(self.quick_items(data));
        if data.may_be_fixed() {
            let fields = data.active().map(|field| self.fixed_field(field));
            let body = quote!(#(#fields)* __flexbin::Result::Ok(#value));
            items.extend(self.fixed_items(fixed_size(data.active(), Direction::Read), body));
        }
        items
    }

    fn of_enum(&self, variants: &[Variant<'_>]) -> TokenStream {
        let active = || variants.iter().filter(|variant| variant.is_active(Direction::Read));
        let or_catch_all =
            |skip: TokenStream, unknown: TokenStream| match active().find(|v| v.is_catch_all()) {
                Some(variant) => {
                    let ident = &variant.serde.ident;
                    quote!(_ => { #skip __flexbin::Result::Ok(Self::#ident {}) })
                }
                None => quote!(_ => __flexbin::Result::Err(__reader.unknown_variant(#unknown))),
            };
        if variants.iter().any(|variant| variant.attrs.class.is_some()) {
            let arms = active().filter_map(|variant| self.class_arm(variant));
            let rest = or_catch_all(
                quote!(__reader.skip_object();),
                quote!(__class.into(), ::core::option::Option::None),
            );
            return self.decode_method(quote! {
                __reader.object(__code, |__reader, __class| match __class { #(#arms)* #rest })
            });
        }
        let arms = active().filter_map(|variant| self.id_arm(variant));
        let rest = or_catch_all(
            quote!(__reader.skip_unless_empty(__code)?;),
            quote!(__id, ::core::option::Option::Some(__code)),
        );
        let mut items = self.decode_method(quote! {
            __reader.variant(__code, |__reader, __id, __code| match __id { #(#arms)* #rest })
        });
        let names =
            active().filter(|variant| variant.data.layout == Layout::Unit).filter_map(|variant| {
                let (id, name) =
                    (u32::from(variant.attrs.id.as_ref()?.value), option(Some(variant.name())));
                Some(quote!(#id => #name,))
            });
        items.extend(meaning_method(match self.tagged {
            true => quote!(__flexbin::Meaning::TaggedVariant),
            false => quote!(__flexbin::Meaning::Variant(|__id| match __id { #(#names)* _ => ::core::option::Option::None })),
        }));
        if all_unit(variants) {
            let known = active()
                .filter_map(|v| Some((u32::from(v.attrs.id.as_ref()?.value), &v.serde.ident)));
            let ((ids, idents), de): ((Vec<_>, Vec<_>), _) = (known.unzip(), self.de);
            items.extend(quote! {
                const WEIGHT: __flexbin::Weight = __flexbin::Weight::around(&[__flexbin::Weight::ONE]);

                #[inline(always)]
                fn quick(__input: &mut __flexbin::Quick<#de>, __code: __flexbin::Code) -> ::core::option::Option<Self> {
                    __input.unit_variant(__code, |__id| match __id { #(#ids => ::core::option::Option::Some(Self::#idents),)* _ => ::core::option::Option::None })
                }

                #[inline(always)]
                fn quick_fixed(__input: &mut __flexbin::Quick<#de>) -> ::core::option::Option<Self> {
                    <Self as __flexbin::Decode<#de>>::quick(__input, __flexbin::UINT8)
                }
            });
            let rest = or_catch_all(quote!(), quote!(__id, ::core::option::Option::Some(0)));
            let body = quote!(__reader.fixed_variant(|__reader, __id| match __id { #(#ids => __flexbin::Result::Ok(Self::#idents),)* #rest }));
            items.extend(self.fixed_items(quote!(__flexbin::Size::Known(1)), body));
        }
        items
    }

    fn id_arm(&self, variant: &Variant<'_>) -> Option<TokenStream> {
        let (id, name, ident) =
            (u32::from(variant.attrs.id.as_ref()?.value), variant.name(), &variant.serde.ident);
        let read = self.whole_value(&quote!(Self::#ident), &variant.data);
        Some(quote!(#id => __reader.variant_data(#name, 2, |__reader| { #read }),))
    }

    fn class_arm(&self, variant: &Variant<'_>) -> Option<TokenStream> {
        let (class, name, ident) =
            (variant.attrs.class.as_ref()?.value, variant.name(), &variant.serde.ident);
        let (path, data) = (quote!(Self::#ident), &variant.data);
        let read = match data.layout {
            Layout::Transparent => {
                let (ty, route) = (data.only().serde.ty, route_of(data.only()));
                let check =
                    quote_spanned!(ty.span()=> __flexbin::has_class::<#ty, #class, false>(););
                quote!(#check __flexbin::ReadRoute::decode_fields(#route, __reader).map(#path))
            }
            _ => self.record_fields(&path, data),
        };
        Some(quote!(#class => __reader.variant_data(#name, 0, |__reader| { #read }),))
    }

    /// Reads the value with `__code` into the struct or variant at `path`.
    fn whole_value(&self, path: &TokenStream, data: &Data<'_>) -> TokenStream {
        let value = construct(path, data);
        match data.layout {
            Layout::Unit => quote!(__reader.skip_unless_empty(__code).map(|()| #value)),
            Layout::Transparent => {
                let (route, binding) = (route_of(data.only()), &data.only().binding);
                quote!(__flexbin::ReadRoute::decode(#route, __reader, __code).map(|#binding| #value))
            }
            Layout::Tuple => {
                let len = data.active().count();
                let elements = data.active().enumerate().map(|(index, field)| {
                    let (route, binding) = (route_of(field), &field.binding);
                    quote!(let #binding = __reader.element(#index, #route)?;)
                });
                quote!(__reader.tuple(__code, #len, |__reader| { #(#elements)* __flexbin::Result::Ok(#value) }))
            }
            Layout::Record => {
                let fields = self.record_fields(path, data);
                let declares = declares(data);
                let declares =
                    option(data.fixed().next().is_none().then(|| quote!(|__id| #declares)));
                quote!(__reader.enter_struct(__code, #declares)?; #fields)
            }
        }
    }

    fn record_fields(&self, path: &TokenStream, data: &Data<'_>) -> TokenStream {
        let mut body = TokenStream::new();
        body.extend(data.fixed().map(|field| self.fixed_field(field)));
        let declares = declares(data);
        let unknown = |Range { start, end }: &Range<u16>| {
            let binding = &data.unknown()?.binding;
            Some(quote!(__reader.unknown_fields(&mut #binding, (#start, #end), |__id| #declares)?;))
        };
        body.extend(
            data.unknown()
                .map(|Field { binding, .. }| quote!(let mut #binding = __flexbin::Fields::new();)),
        );
        let (by_id, last) = data.between_ids();
        for (before, field) in by_id {
            body.extend(unknown(&before));
            body.extend(self.field_with_id(before.end as u8, before.start, field));
        }
        body.extend(unknown(&last));
        let floor = last.start;
        let (deny_unknown, value) = (self.deny_unknown, construct(path, data));
        quote!(#body __reader.finish(#floor, #deny_unknown)?; __flexbin::Result::Ok(#value))
    }

    fn field_with_id(&self, id: u8, floor: u16, field: &Field<'_>) -> TokenStream {
        let (name, deny_unknown) = (field.name(), self.deny_unknown);
        let place = quote!(&__flexbin::Field { id: #id, name: #name, floor: #floor, deny_unknown: #deny_unknown });
        self.bind_field(&quote!(__reader), &place, field)
    }

    /// Reads the field at `place` from `input`, which is a reader or a quick one.
    fn bind_field(
        &self,
        input: &TokenStream,
        place: &TokenStream,
        field: &Field<'_>,
    ) -> TokenStream {
        let (binding, route, ty) = (&field.binding, route_of(field), field.serde.ty);
        if field.is_needed() {
            return quote!(let #binding: #ty = #input.required(#place, #route)?;);
        }
        let default = absent_value(field);
        quote! {
            let #binding: #ty = match #input.optional(#place, #route)? {
                ::core::option::Option::Some(__value) => __value,
                ::core::option::Option::None => #default,
            };
        }
    }

    /// The quick path of a struct that may hold nothing but numbers and structs of them.
    fn quick_items(&self, data: &Data<'_>) -> Option<TokenStream> {
        if data.layout == Layout::Tuple
            || data.unknown().is_some()
            || !data.active().all(Field::may_be_plain)
        {
            return None;
        }
        let (de, input, value) =
            (self.de, quote!(__input), option(Some(construct(&quote!(Self), data))));
        let method = |name: TokenStream, code: Option<TokenStream>, body: TokenStream| {
            quote! {
                #[inline(always)]
                fn #name(__input: &mut __flexbin::Quick<#de>, #code) -> ::core::option::Option<Self> {
                    #body
                    #value
                }
            }
        };
        let raw = |fields: &[&Field<'_>]| {
            let size = fixed_size(fields.iter().copied(), Direction::Read);
            let (bindings, routes) =
                (fields.iter().map(|f| &f.binding), fields.iter().map(|f| route_of(f)));
            (!fields.is_empty()).then(|| {
                quote! {
                    let __window = &mut __input.window(const { #size })?;
                    #(let #bindings = __flexbin::ReadRoute::quick_fixed(#routes, __window)?;)*
                }
            })
        };
        let facts = data.active().map(Field::facts);
        let mut items = quote!(const WEIGHT: __flexbin::Weight = __flexbin::Weight::around(&[#(#facts::WEIGHT),*]););
        items.extend(if data.layout == Layout::Transparent {
            let (binding, route) = (&data.only().binding, route_of(data.only()));
            let body =
                quote!(let #binding = __flexbin::ReadRoute::quick(#route, __input, __code)?;);
            method(quote!(quick), Some(quote!(__code: __flexbin::Code)), body)
        } else {
            let fixed = raw(&data.fixed().collect::<Vec<_>>());
            let by_id = data
                .by_id()
                .into_iter()
                .map(|(id, field)| self.bind_field(&input, &quote!(#id), field));
            method(quote!(quick_fields), None, quote!(#fixed #(#by_id)* __input.finish()?;))
        });
        if data.may_be_fixed() {
            items.extend(method(
                quote!(quick_fixed),
                None,
                raw(&data.active().collect::<Vec<_>>()).unwrap_or_default(),
            ));
        }
        Some(items)
    }

    fn fixed_field(&self, field: &Field<'_>) -> TokenStream {
        let (name, binding, ty, route) =
            (field.name(), &field.binding, field.serde.ty, route_of(field));
        let read = match field.with {
            Some(with) if !borrows_cow(field) => {
                quote!(__flexbin::in_fixed_field(#name, #with(__flexbin::FixedDeserializer::new(__reader))))
            }
            _ => quote!(__reader.fixed(#name, #route)),
        };
        quote!(let #binding: #ty = #read?;)
    }
}

pub(crate) fn route_of(field: &Field<'_>) -> TokenStream {
    if field.attrs.utf8.is_some() {
        let borrows = !field.serde.attrs.borrowed_lifetimes().is_empty();
        return quote_spanned!(field.serde.ty.span()=> __flexbin::Utf8::<#borrows>);
    }
    let (plain, ty) = (plain_route(field), field.serde.ty);
    if field.attrs.described.is_none() {
        return plain;
    }
    let read = match field.with {
        Some(_) if borrows_cow(field) => quote!(__flexbin::BorrowedCow::described),
        Some(with) => quote!(#with),
        None => quote!(<#ty as __flexbin::serde::Deserialize>::deserialize),
    };
    quote!(__flexbin::read_described::<#ty, _, _>(#plain, |__format| #read(__format)))
}

pub(crate) fn plain_route(field: &Field<'_>) -> TokenStream {
    let (ty, facts, index) = (field.serde.ty, field.facts(), field.index);
    let with = match field.with {
        Some(_) if borrows_cow(field) => return quote!(__flexbin::BorrowedCow),
        Some(with) => with,
        None => return quote!(#facts::NEW.read_route()),
    };
    let place = quote!(__flexbin::FieldType::<__flexbin::Place<Self, #index, #ty>>);
    let writer = if field.other_with.is_some() {
        quote!(Function(#place::own_writer()))
    } else {
        quote!(Native)
    };
    quote!(__flexbin::read_with::<#ty, _, _, _>(
        |__format| #with(__format),
        || #facts::none().or_else(#facts::absent),
        || (#facts::meaning(#MEANING_LEVELS), __flexbin::OwnWriter::#writer),
    ))
}

/// What the field holds when it is absent and allowed to be.
pub(crate) fn absent_value(field: &Field<'_>) -> TokenStream {
    let (ty, route, default) = (field.serde.ty, route_of(field), field.default());
    if field.reads_as_empty() {
        quote!(__flexbin::empty_or::<#ty, _>(#route, || #default))
    } else {
        default
    }
}

/// How far to look into options, vectors and newtypes for a field's innermost type.
pub(crate) const MEANING_LEVELS: u8 = 16;

fn meaning_method(body: TokenStream) -> TokenStream {
    quote!(#[inline] fn meaning(__levels: u8) -> __flexbin::Meaning { #body })
}

/// Whether `__id` is that of one of the fields.
fn declares(data: &Data<'_>) -> TokenStream {
    let ids = data.fields.iter().filter_map(|field| field.attrs.id.as_ref()).map(|id| id.value);
    quote!(match __id { #(#ids => true,)* _ => false })
}

/// serde's parser turns `#[serde(borrow)]` on a `Cow` into a call of a function private to serde.
pub(crate) fn borrows_cow(field: &Field<'_>) -> bool {
    field.with.is_some_and(is_borrowing)
}

pub(crate) fn is_borrowing(with: &syn::ExprPath) -> bool {
    with.path.segments[0].ident == "_serde"
}

/// The struct or variant at `path`, made of the bound fields and the defaults of the others.
fn construct(path: &TokenStream, data: &Data<'_>) -> TokenStream {
    let fields = data.fields.iter().map(|field| {
        let (member, binding, default) = (&field.serde.member, &field.binding, field.default());
        if field.active || field.attrs.unknown.is_some() {
            quote!(#member: #binding)
        } else {
            quote!(#member: #default)
        }
    });
    quote!(#path { #(#fields),* })
}
