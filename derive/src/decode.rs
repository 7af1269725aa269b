//! The items of a type's `Decode` impl.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::Lifetime;
use syn::spanned::Spanned;

use crate::attr::Mode;
use crate::model::{
    Body, Container, Data, Direction, Field, Layout, Variant, all_unit, fixed_size, option,
};

/// `None` if the type has no direct path.
pub(crate) fn items(container: &Container<'_>, de: &Lifetime) -> Option<TokenStream> {
    let items = Items { de, deny_unknown: container.serde.attrs.deny_unknown_fields() };
    Some(match &container.body {
        Body::Converted => return None,
        Body::ByName => items.decode_method(quote!(__flexbin::decode_by_name(__reader, __code))),
        Body::Struct(data) => {
            items.of_struct(data, container.attrs.class.as_ref().map(|c| c.value))
        }
        Body::Enum(variants) => items.of_enum(variants),
    })
}

struct Items<'a> {
    de: &'a Lifetime,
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
            const FIXED_SIZE: __flexbin::FixedSize = #size;

            #[inline(always)]
            fn decode_fixed(__fixed: &mut __flexbin::Reader<#de>) -> __flexbin::Result<Self> {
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
                quote! {
                    const SHAPE: __flexbin::Shape = __flexbin::Shape::Record(#class);

                    #[inline]
                    fn decode_fields(__reader: &mut __flexbin::Reader<#de>) -> __flexbin::Result<Self> {
                        #fields
                    }
                }
            }
            // It counts as a level, or a recursive one could unwrap itself for ever.
            Layout::Transparent => {
                let (read, binding, decoder) = (
                    self.whole_value(&this, data),
                    &data.only().binding,
                    self.decoder(data.only()),
                );
                let mut items = self.decode_method(quote!(__reader.nested(|__reader| { #read })));
                items.extend(quote! {
                    #[inline]
                    fn absent() -> ::core::option::Option<Self> {
                        __flexbin::Decoder::<#de, _>::absent(#decoder).map(|#binding| #value)
                    }
                });
                items
            }
            _ => self.decode_method(self.whole_value(&this, data)),
        };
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
                None => quote!(_ => __flexbin::Result::Err(__flexbin::#unknown)),
            };
        if variants.iter().any(|variant| variant.attrs.class.is_some()) {
            let arms = active().filter_map(|variant| self.class_arm(variant));
            let rest =
                or_catch_all(quote!(__reader.skip_object();), quote!(unknown_class(__class)));
            return self.decode_method(quote! {
                __reader.object(__code, |__reader, __class| match __class { #(#arms)* #rest })
            });
        }
        let arms = active().filter_map(|variant| self.id_arm(variant));
        let rest = or_catch_all(
            quote!(__reader.skip_unless_empty(__code)?;),
            quote!(unknown_variant(__id)),
        );
        let mut items = self.decode_method(quote! {
            __reader.variant(__code, |__reader, __id, __code| match __id { #(#arms)* #rest })
        });
        if all_unit(variants) {
            let arms = active().filter_map(|variant| {
                let (id, ident) = (variant.attrs.id.as_ref()?.value, &variant.serde.ident);
                Some(quote!(#id => __flexbin::Result::Ok(Self::#ident),))
            });
            let rest = or_catch_all(quote!(), quote!(unknown_variant(__id.into())));
            let body = quote!(__fixed.fixed_variant(|__id| match __id { #(#arms)* #rest }));
            items.extend(self.fixed_items(quote!(__flexbin::FixedSize::Exactly(1)), body));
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
                let (ty, decoder) = (data.only().serde.ty, self.decoder(data.only()));
                let check =
                    quote_spanned!(ty.span()=> __flexbin::has_class::<#ty, #class, false>(););
                quote!(#check __flexbin::Decoder::decode_fields(#decoder, __reader).map(#path))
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
                let (decoder, binding) = (self.decoder(data.only()), &data.only().binding);
                quote!(__flexbin::Decoder::decode(#decoder, __reader, __code).map(|#binding| #value))
            }
            Layout::Tuple => {
                let len = data.active().count();
                let elements = data.active().enumerate().map(|(index, field)| {
                    let (decoder, binding) = (self.decoder(field), &field.binding);
                    quote!(let #binding = __reader.element(#index, #decoder)?;)
                });
                quote!(__reader.tuple(__code, #len, |__reader| { #(#elements)* __flexbin::Result::Ok(#value) }))
            }
            Layout::Record => {
                let fields = self.record_fields(path, data);
                quote!(__reader.record(__code, ::core::option::Option::None, |__reader| { #fields }))
            }
        }
    }

    fn record_fields(&self, path: &TokenStream, data: &Data<'_>) -> TokenStream {
        let mut body = TokenStream::new();
        if data.fixed().next().is_some() {
            let size = fixed_size(data.fixed(), Direction::Read);
            let fields = data.fixed().map(|field| self.fixed_field(field));
            body.extend(quote! {
                let mut __window = __reader.window(const { #size })?;
                let __fixed = __window.as_mut().unwrap_or(&mut *__reader);
                #(#fields)*
            });
        }
        let mut floor = 0;
        for (id, field) in data.by_id() {
            body.extend(self.field_with_id(id, floor, field));
            floor = u16::from(id) + 1;
        }
        let (deny_unknown, value) = (self.deny_unknown, construct(path, data));
        quote!(#body __reader.finish(#floor, #deny_unknown)?; __flexbin::Result::Ok(#value))
    }

    fn field_with_id(&self, id: u8, floor: u16, field: &Field<'_>) -> TokenStream {
        let (name, binding, decoder, de) =
            (field.name(), &field.binding, self.decoder(field), self.de);
        let (ty, default, deny_unknown) = (field.serde.ty, field.default(), self.deny_unknown);
        let place = quote!(&__flexbin::Field { id: #id, name: #name, floor: #floor, deny_unknown: #deny_unknown });
        let read = match field.mode {
            Mode::Required if !field.has_serde_default() => quote!(required(#place, #decoder)),
            Mode::Optional if field.own_default.is_none() => {
                let default =
                    quote!(__flexbin::Decoder::<#de, #ty>::empty_or(#decoder, || #default));
                quote!(optional(#place, #decoder, || #default))
            }
            _ => quote!(optional(#place, #decoder, || #default)),
        };
        quote!(let #binding: #ty = __reader.#read?;)
    }

    fn decoder(&self, field: &Field<'_>) -> TokenStream {
        let (ty, probe) = (field.serde.ty, field.probe());
        match field.with {
            Some(_) if borrows_cow(field) => quote!(__flexbin::BorrowedCow),
            Some(with) => {
                quote!(__flexbin::decode_with::<#ty, _>(|__format| #with(__format), #probe::none))
            }
            None => quote!(#probe::NEW.decoder()),
        }
    }

    fn fixed_field(&self, field: &Field<'_>) -> TokenStream {
        let (name, binding, ty, decoder) =
            (field.name(), &field.binding, field.serde.ty, self.decoder(field));
        let read = match field.with {
            Some(with) if !borrows_cow(field) => quote!(#with(__fixed.fixed_deserializer())),
            _ => quote!(__flexbin::Decoder::decode_fixed(#decoder, __fixed)),
        };
        quote!(let #binding: #ty = __flexbin::in_fixed_field(#name, #read)?;)
    }
}

/// serde's parser turns `#[serde(borrow)]` on a `Cow` into a call of a function private to serde.
fn borrows_cow(field: &Field<'_>) -> bool {
    field.with.is_some_and(|with| with.path.segments[0].ident == "_serde")
}

/// The struct or variant at `path`, made of the bound fields and the defaults of the others.
fn construct(path: &TokenStream, data: &Data<'_>) -> TokenStream {
    let fields = data.fields.iter().map(|field| {
        let (member, binding, default) = (&field.serde.member, &field.binding, field.default());
        if field.active { quote!(#member: #binding) } else { quote!(#member: #default) }
    });
    quote!(#path { #(#fields),* })
}
