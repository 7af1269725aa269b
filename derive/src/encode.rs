//! The items of a type's `Encode` impl.

use std::ops::Range;

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

use crate::attr::Mode;
use crate::model::{
    Body, Container, Data, Direction, Field, Layout, Variant, all_unit, fixed_size, option,
};

/// `None` if the type has no native path.
pub(crate) fn items(container: &Container<'_>) -> Option<TokenStream> {
    Some(match &container.body {
        Body::Converted(_) | Body::Serde => return None,
        Body::ByName => {
            body_method(quote!(__flexbin::encode_by_name(self, __Out::growing(__writer), __slot)))
        }
        Body::Struct(data) => struct_items(container, data),
        Body::Enum(variants) => enum_items(variants),
    })
}

/// Inlined, a type whose size has a bound is written after one reservation.
fn inline() -> TokenStream {
    quote!(#[cfg_attr(not(debug_assertions), inline(always))])
}

fn method(signature: TokenStream, body: TokenStream) -> TokenStream {
    let inline = inline();
    quote! {
        #inline
        fn #signature -> __flexbin::Result<()> {
            #body
        }
    }
}

fn body_method(body: TokenStream) -> TokenStream {
    let arguments = quote!(&self, __writer: &mut __flexbin::Writer<__Out>, __slot: __flexbin::Slot);
    method(quote!(encode_body<__Out: __flexbin::Out>(#arguments)), body)
}

fn fixed_items(size: TokenStream, body: TokenStream) -> TokenStream {
    let arguments = quote!(&self, __writer: &mut __flexbin::Writer<__Out>);
    let method = method(quote!(encode_fixed<__Out: __flexbin::Out>(#arguments)), body);
    quote!(const FIXED_SIZE: __flexbin::Size = #size; #method)
}

/// A bound on the bytes of the fields in their frame.
fn max_len(data: &Data<'_>) -> TokenStream {
    let lens = data.active().map(max_field_len);
    let unknown = data.unknown().map(|_| quote!(__flexbin::Size::Variable));
    quote!(__flexbin::Size::framed(&[#(#lens,)* #unknown]))
}

fn max_field_len(field: &Field<'_>) -> TokenStream {
    let facts = field.facts();
    match field.mode {
        _ if field.has_own_route() || field.serde.attrs.skip_serializing_if().is_some() => {
            quote!(__flexbin::Size::Variable)
        }
        Mode::Optional => quote!(#facts::MAX_OPTIONAL_LEN),
        _ => quote!(#facts::MAX_LEN),
    }
}

fn nullable(field: &Field<'_>) -> TokenStream {
    let facts = field.facts();
    if field.with.is_some() { quote!(true) } else { quote!(#facts::NULLABLE) }
}

fn equals_method(body: TokenStream) -> TokenStream {
    quote! {
        #[inline]
        fn equals(&self, __other: &Self) -> ::core::option::Option<bool> {
            #body
        }
    }
}

/// The fields that are written, and the one that keeps unknown ones.
fn bound<'d, 'a>(data: &'d Data<'a>) -> impl Iterator<Item = &'d Field<'a>> + Clone {
    data.active().chain(data.unknown())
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
        (bound(data).map(|f| &f.binding), bound(data).map(|f| borrow(quote!(self), f)));
    let bind = quote!(#(let #bindings = #values;)*);
    let (max_len, is_record) = (max_len(data), data.layout == Layout::Record);
    let (value, runs) = match is_record {
        true => fields_in_runs(data, &bind),
        false => (whole_value(data), None),
    };
    let may_be_null =
        if data.layout == Layout::Transparent { nullable(data.only()) } else { quote!(false) };
    let mut items = quote! {
        const MAX_LEN: __flexbin::Size = #max_len;
        const NULLABLE: bool = #may_be_null;
        #runs
    };
    items.extend(body_method(quote!(#bind #value)));
    if is_record {
        let class = option(container.attrs.class.as_ref().map(|class| class.value));
        let no_fixed = data.fixed().next().is_none();
        let needed = data.active().filter(|field| field.is_needed()).map(nullable);
        items.extend(quote! {
            const SHAPE: __flexbin::Shape = __flexbin::Shape::Record(#class);
            const MAY_BE_EMPTY: bool = #no_fixed #(&& #needed)*;
        });
    }
    if data.layout == Layout::Transparent {
        let field = data.only();
        let (route, this, other) =
            (route_of(field), borrow(quote!(self), field), borrow(quote!(__other), field));
        items.extend(equals_method(quote!(__flexbin::WriteRoute::equals(#route, #this, #other))));
        items.extend(quote! {
            #[inline]
            fn is_none(&self) -> bool {
                __flexbin::WriteRoute::is_none(#route, #this)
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
            let (ident, fields) = (&variant.serde.ident, bound(&variant.data));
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
    let written = variants.iter().filter(|variant| variant.is_active(Direction::Write));
    let lens =
        written.filter(|variant| variant.data.layout != Layout::Unit).map(|v| max_len(&v.data));
    let mut items = quote! {
        const MAX_LEN: __flexbin::Size = __flexbin::Size::framed(&[#(#lens),*]);
        const NULLABLE: bool = false;
    };
    let same = quote!(::core::mem::discriminant(self) == ::core::mem::discriminant(__other));
    if all_unit(variants) {
        // With the id found first, there is one write and no branch on the variant.
        let id = arms(|variant| {
            let id = variant.attrs.id.as_ref()?.value;
            Some(quote!(__flexbin::Result::Ok(#id)))
        });
        let id = quote!(let __id = || -> __flexbin::Result<u8> { #id };);
        items.extend(body_method(
            quote!(#id __writer.unit_variant(__slot, __id()?.into()); __flexbin::Result::Ok(())),
        ));
        let fixed = quote!(#id __flexbin::Encode::encode_fixed(&__id()?, __writer));
        items.extend(fixed_items(quote!(__flexbin::Size::Known(1)), fixed));
        items.extend(equals_method(option(Some(same))));
    } else {
        items.extend(body_method(arms(variant)));
        items.extend(equals_method(quote!((!(#same)).then_some(false))));
    }
    items
}

/// `None` for a catch-all variant that has no id or class.
fn variant(variant: &Variant<'_>) -> Option<TokenStream> {
    let (name, data, inline) = (variant.name(), &variant.data, inline());
    if let Some(class) = variant.attrs.class.as_ref().map(|class| class.value) {
        let fields = match data.layout {
            Layout::Transparent => {
                let (ty, binding, route) =
                    (data.only().serde.ty, &data.only().binding, route_of(data.only()));
                let check =
                    quote_spanned!(ty.span()=> __flexbin::has_class::<#ty, #class, true>(););
                quote!(#check __flexbin::WriteRoute::encode_body(#route, #binding, __writer))
            }
            _ => record_fields(data),
        };
        return Some(
            quote!(__flexbin::in_fixed_field(#name, __writer.record(__slot, ::core::option::Option::Some(#class), #inline |__writer| { #fields }))),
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
            quote!(__writer.variant(__slot, (#id, #name), #inline |__writer, __slot| { #value }))
        }
    })
}

/// Writes the bound fields as one value in `__slot`.
fn whole_value(data: &Data<'_>) -> TokenStream {
    match data.layout {
        Layout::Transparent => {
            let (route, binding) = (route_of(data.only()), &data.only().binding);
            quote!(__flexbin::WriteRoute::encode(#route, #binding, __writer, __slot))
        }
        Layout::Tuple => {
            let len = data.active().count();
            let elements = data.active().enumerate().map(|(index, field)| {
                let (route, binding) = (route_of(field), &field.binding);
                quote!(__writer.element(#index, #route, #binding)?;)
            });
            quote!(__writer.tuple(__slot, #len)?; #(#elements)* __flexbin::Result::Ok(()))
        }
        Layout::Unit | Layout::Record => {
            let (fields, inline) = (record_fields(data), inline());
            quote!(__writer.record(__slot, ::core::option::Option::None, #inline |__writer| { #fields }))
        }
    }
}

/// Like `record_fields`, with one reservation for each run of numbers between the strings and lists.
/// It also gives the method that writes the runs.
///
/// A struct that looks like nothing but numbers is likely to get one reservation for all. In case
/// it does not, its fixed fields are still a run.
fn fields_in_runs(data: &Data<'_>, bind: &TokenStream) -> (TokenStream, Option<TokenStream>) {
    let all_plain = data.active().all(Field::may_be_plain);
    let joins = |field: &Field<'_>| {
        if all_plain { field.mode == Mode::Fixed } else { field.may_be_plain() }
    };
    if data.unknown().is_some() || all_plain && data.by_id().is_empty() {
        return (record_fields(data), None);
    }
    let fixed = data.fixed().map(|field| (fixed_field(field), field));
    let by_id = data.by_id().into_iter().map(|(id, field)| (field_with_id(id, field), field));
    let (fields, mut body, mut runs) =
        (Vec::from_iter(fixed.chain(by_id)), TokenStream::new(), Vec::new());
    for run in fields.chunk_by(|(_, a), (_, b)| joins(a) && joins(b)) {
        let writes = run.iter().map(|(write, _)| write.clone());
        if run.len() == 1 {
            body.extend(writes);
            continue;
        }
        let (number, lens) = (runs.len(), run.iter().map(|(_, field)| max_field_len(field)));
        body.extend(quote!(__writer.run::<Self, #number>(self)?;));
        runs.push((
            quote!(if const { __RUN == #number } { #(#writes)* }),
            quote!(__flexbin::Size::sum(&[#(#lens),*])),
        ));
    }
    let (writes, lens): (Vec<_>, Vec<_>) = runs.into_iter().unzip();
    let method = method(
        quote!(encode_run<const __RUN: ::core::primitive::usize, __Out: __flexbin::Out>(&self, __writer: &mut __flexbin::Writer<__Out>)),
        quote!(#bind #(#writes)* __flexbin::Result::Ok(())),
    );
    let items = quote!(const RUNS: &'static [__flexbin::Size] = &[#(#lens),*]; #method);
    (quote!(#body __flexbin::Result::Ok(())), (!writes.is_empty()).then_some(items))
}

fn record_fields(data: &Data<'_>) -> TokenStream {
    let fixed = data.fixed().map(fixed_field);
    let unknown = |Range { start, end }: Range<u16>| {
        let kept = data.unknown()?;
        let binding = &kept.binding;
        Some(quote!(__writer.unknown_fields(#binding, (#start, #end))?;))
    };
    let (by_id, last) = data.between_ids();
    let by_id = by_id.into_iter().map(|(before, field)| {
        let (write, before) = (field_with_id(before.end as u8, field), unknown(before));
        quote!(#before #write)
    });
    let last = unknown(last);
    quote!(#(#fixed)* #(#by_id)* #last __flexbin::Result::Ok(()))
}

fn route_of(field: &Field<'_>) -> TokenStream {
    let (ty, facts) = (field.serde.ty, field.facts());
    if field.attrs.utf8.is_some() {
        return quote_spanned!(ty.span()=> __flexbin::Utf8::<false>);
    }
    let with = field.with.map(|with| quote!(__flexbin::write_with::<#ty, _>(|__value, __format| #with(__value, __format))));
    let plain = with.unwrap_or_else(|| quote!(#facts::NEW.write_route()));
    if field.attrs.described.is_none() {
        return plain;
    }
    let write = field.with.map_or_else(
        || quote!(<#ty as __flexbin::serde::Serialize>::serialize),
        |with| quote!(#with),
    );
    quote!(__flexbin::write_described::<#ty, _, _>(#plain, |__value, __format| #write(__value, __format)))
}

/// With a function on one side only, a vector of bytes takes the spelling of the side that reads.
fn fixed_field(field: &Field<'_>) -> TokenStream {
    let (name, binding, route, facts) =
        (field.name(), &field.binding, route_of(field), field.facts());
    let natively = quote!(__flexbin::WriteRoute::encode_fixed(#route, #binding, __writer));
    let write = match (field.with, field.other_with) {
        (Some(with), Some(_)) => quote!(#with(#binding, __writer.fixed_serializer(false))),
        (Some(with), None) => {
            quote!(#with(#binding, __writer.fixed_serializer(#facts::IS_BYTE_RUN)))
        }
        (None, Some(_)) => {
            let index = field.index;
            let asks =
                quote!(__flexbin::FieldType::<__flexbin::Place<Self, #index>>::asks_for_elements());
            quote!(if #facts::IS_BYTE_RUN && #asks { __writer.fixed_as_elements(|__writer| #natively) } else { #natively })
        }
        (None, _) => natively,
    };
    quote!(__flexbin::in_fixed_field(#name, #write)?;)
}

fn field_with_id(id: u8, field: &Field<'_>) -> TokenStream {
    let (name, binding, route, facts) =
        (field.name(), &field.binding, route_of(field), field.facts());
    let (default, own_default) = (field.default(), field.own_default.is_some());
    let write = if field.mode == Mode::Optional {
        quote!(__writer.optional((#id, #name), (|| #default, #own_default), #route, #binding)?;)
    } else {
        let simplified = field.mode == Mode::Simplified;
        let absent_is_none = match (field.is_needed(), own_default) {
            (true, _) => quote!(true),
            (false, true) => quote!(false),
            (false, false) => quote!(#facts::IS_OPTION || #facts::default_is_none()),
        };
        quote!(__writer.field((#id, #name), (#simplified, || #absent_is_none), #route, #binding)?;)
    };
    let Some(skips) = field.serde.attrs.skip_serializing_if() else {
        return write;
    };
    let trusted =
        field.mode == Mode::Required || field.attrs.default.is_none() && field.has_serde_default();
    let reads_as_empty = field.reads_as_empty();
    let skip = quote!(__flexbin::Skip { trusted: #trusted, reads_as_empty: #reads_as_empty });
    let check = (!trusted || reads_as_empty)
        .then(|| quote!(__writer.skipped((#id, #name), (&#default, #skip), #route, #binding)?;));
    quote!(if #skips(#binding) { #check } else { #write })
}
