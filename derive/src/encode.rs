//! The items of a type's `Encode` impl.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

use crate::attr::Mode;
use crate::model::{
    Body, Container, Data, Direction, Field, Layout, Variant, all_unit, fixed_size, option,
};

/// `None` if the type has no direct path.
pub(crate) fn items(container: &Container<'_>) -> Option<TokenStream> {
    Some(match &container.body {
        Body::Converted => return None,
        Body::ByName => encode_method(quote!(__flexbin::encode_by_name(self, __writer, __slot))),
        Body::Struct(data) => struct_items(container, data),
        Body::Enum(variants) => enum_items(variants),
    })
}

fn result() -> TokenStream {
    quote!(__flexbin::Result<()>)
}

fn encode_method(body: TokenStream) -> TokenStream {
    let result = result();
    quote! {
        #[inline]
        fn encode(&self, __writer: &mut __flexbin::Writer, __slot: __flexbin::Slot) -> #result {
            #body
        }
    }
}

fn fixed_items(size: TokenStream, body: TokenStream) -> TokenStream {
    let result = result();
    quote! {
        const FIXED_SIZE: __flexbin::FixedSize = #size;

        #[inline(always)]
        fn encode_fixed(&self, __sink: &mut __flexbin::Sink<'_>) -> #result {
            #body
        }
    }
}

fn equals_method(body: TokenStream) -> TokenStream {
    quote! {
        #[inline]
        fn equals(&self, __other: &Self) -> ::core::option::Option<bool> {
            #body
        }
    }
}

fn struct_items(container: &Container<'_>, data: &Data<'_>) -> TokenStream {
    // A field of a packed struct may be unaligned, so it is copied before it is borrowed.
    let borrow = |owner: TokenStream, field: &Field<'_>| {
        let member = &field.serde.member;
        match container.serde.attrs.is_packed() {
            true => quote!(&{ #owner.#member }),
            false => quote!(&#owner.#member),
        }
    };
    let (bindings, values) =
        (data.active().map(|f| &f.binding), data.active().map(|f| borrow(quote!(self), f)));
    let bind = quote!(#(let #bindings = #values;)*);
    let mut items = match data.layout {
        Layout::Record => {
            let class = option(container.attrs.class.as_ref().map(|class| class.value));
            let (fields, result) = (record_fields(data), result());
            // For a point or a colour, a call costs as much as the work.
            let tiny = data.fields.len() <= 4 && data.active().all(Field::is_spelled_number);
            let inline = if tiny { quote!(#[inline(always)]) } else { quote!(#[inline]) };
            quote! {
                const SHAPE: __flexbin::Shape = __flexbin::Shape::Record(#class);

                #inline
                fn encode_fields(&self, __writer: &mut __flexbin::Writer) -> #result {
                    #bind
                    #fields
                }
            }
        }
        _ => {
            let value = whole_value(data);
            encode_method(quote!(#bind #value))
        }
    };
    if data.layout == Layout::Transparent {
        let field = data.only();
        let (encoder, this, other) =
            (encoder(field), borrow(quote!(self), field), borrow(quote!(__other), field));
        items.extend(equals_method(quote!(__flexbin::Encoder::equals(#encoder, #this, #other))));
        items.extend(quote! {
            #[inline]
            fn is_none(&self) -> bool {
                __flexbin::Encoder::is_none(#encoder, #this)
            }
        });
    }
    if data.may_be_fixed() {
        let fields = data.active().map(fixed_field);
        let body = quote!(#bind #(#fields)* __flexbin::Result::Ok(()));
        items.extend(fixed_items(fixed_size(data.active(), Direction::Write), body));
    }
    items
}

fn enum_items(variants: &[Variant<'_>]) -> TokenStream {
    let arms = |body: fn(&Variant<'_>) -> Option<TokenStream>| {
        let arms = variants.iter().map(|variant| {
            let (ident, fields) = (&variant.serde.ident, variant.data.active());
            let (members, bindings) = (fields.clone().map(|f| &f.serde.member), fields.map(|f| &f.binding));
            match variant.is_active(Direction::Write).then(|| body(variant)).flatten() {
                Some(body) => quote!(Self::#ident { #(#members: ref #bindings,)* .. } => #body,),
                None => {
                    let why = if variant.is_active(Direction::Write) { "has no id" } else { "is skipped" };
                    let message = format!("the variant `{ident}` {why}, so it cannot be written");
                    quote!(Self::#ident { .. } => __flexbin::Result::Err(__flexbin::cannot_write(#message)),)
                }
            }
        });
        quote!(match *self { #(#arms)* })
    };
    let mut items = encode_method(arms(variant));
    let same = quote!(::core::mem::discriminant(self) == ::core::mem::discriminant(__other));
    if all_unit(variants) {
        let fixed = arms(|variant| {
            let id = variant.attrs.id.as_ref()?.value;
            Some(quote!(__flexbin::Encode::encode_fixed(&#id, __sink)))
        });
        items.extend(fixed_items(quote!(__flexbin::FixedSize::Exactly(1)), fixed));
        items.extend(equals_method(option(Some(same))));
    } else {
        items.extend(equals_method(quote!((!(#same)).then_some(false))));
    }
    items
}

/// `None` for a catch-all variant that has no id or class.
fn variant(variant: &Variant<'_>) -> Option<TokenStream> {
    let (name, data) = (variant.name(), &variant.data);
    if let Some(class) = variant.attrs.class.as_ref().map(|class| class.value) {
        let fields = match data.layout {
            Layout::Transparent => {
                let (ty, binding, encoder) =
                    (data.only().serde.ty, &data.only().binding, encoder(data.only()));
                let check =
                    quote_spanned!(ty.span()=> __flexbin::has_class::<#ty, #class, true>(););
                quote!(#check __flexbin::Encoder::encode_fields(#encoder, #binding, __writer))
            }
            _ => record_fields(data),
        };
        return Some(
            quote!(__writer.class_variant(__slot, (#class, #name), |__writer| { #fields })),
        );
    }
    let id = variant.attrs.id.as_ref()?.value;
    Some(match data.layout {
        Layout::Unit => {
            let id = u32::from(id);
            quote!({ __writer.unit_variant(__slot, #id); __flexbin::Result::Ok(()) })
        }
        _ => {
            let value = whole_value(data);
            quote!(__writer.variant(__slot, (#id, #name), |__writer, __slot| { #value }))
        }
    })
}

/// Writes the bound fields as one value in `__slot`.
fn whole_value(data: &Data<'_>) -> TokenStream {
    match data.layout {
        Layout::Transparent => {
            let (encoder, binding) = (encoder(data.only()), &data.only().binding);
            quote!(__flexbin::Encoder::encode(#encoder, #binding, __writer, __slot))
        }
        Layout::Tuple => {
            let len = data.active().count();
            let elements = data.active().enumerate().map(|(index, field)| {
                let (encoder, binding) = (encoder(field), &field.binding);
                quote!(__writer.element(#index, #encoder, #binding)?;)
            });
            quote!(__writer.tuple(__slot, #len)?; #(#elements)* __flexbin::Result::Ok(()))
        }
        Layout::Unit | Layout::Record => {
            let fields = record_fields(data);
            quote!(__writer.record(__slot, ::core::option::Option::None, |__writer| { #fields }).map(|_| ()))
        }
    }
}

fn record_fields(data: &Data<'_>) -> TokenStream {
    let fixed = data.fixed().next().map(|_| {
        let (size, fields) =
            (fixed_size(data.fixed(), Direction::Write), data.fixed().map(fixed_field));
        quote!(let __sink = &mut __writer.sink(const { #size }); #(#fields)*)
    });
    let by_id = data.by_id().into_iter().map(|(id, field)| field_with_id(id, field));
    quote!(#fixed #(#by_id)* __flexbin::Result::Ok(()))
}

fn encoder(field: &Field<'_>) -> TokenStream {
    let (ty, probe) = (field.serde.ty, field.probe());
    match field.with {
        Some(with) => {
            quote!(__flexbin::encode_with::<#ty, _>(|__value, __format| #with(__value, __format)))
        }
        None => quote!(#probe::NEW.encoder()),
    }
}

fn fixed_field(field: &Field<'_>) -> TokenStream {
    let (name, binding, encoder) = (field.name(), &field.binding, encoder(field));
    let write = match field.with {
        Some(with) => quote!(#with(#binding, __sink.serializer())),
        None => quote!(__flexbin::Encoder::encode_fixed(#encoder, #binding, __sink)),
    };
    quote!(__flexbin::in_fixed_field(#name, #write)?;)
}

fn field_with_id(id: u8, field: &Field<'_>) -> TokenStream {
    let (name, binding, encoder) = (field.name(), &field.binding, encoder(field));
    let (default, own_default) = (field.default(), field.own_default.is_some());
    let write = match field.mode {
        Mode::Optional => {
            quote!(__writer.optional((#id, #name), (|| #default, #own_default), #encoder, #binding)?;)
        }
        mode => {
            let simplified = mode == Mode::Simplified;
            let mode =
                quote!(__flexbin::Mode { simplified: #simplified, writes_none: #own_default });
            quote!(__writer.field((#id, #name), #mode, #encoder, #binding)?;)
        }
    };
    let Some(skips) = field.serde.attrs.skip_serializing_if() else {
        return write;
    };
    // serde's default is the author's word on what a skipped value is. FlexBin's is not.
    let trusted =
        field.mode == Mode::Required || field.attrs.default.is_none() && field.has_serde_default();
    let check = (!trusted)
        .then(|| quote!(__writer.check_skipped((#id, #name), #encoder, #binding, &#default)?;));
    quote!(if #skips(#binding) { #check } else { #write })
}
