//! The public serializer, which frames each value as a message.

use alloc::vec::Vec;
use core::fmt::Display;

use serde::ser::{self, Serialize};

use super::compound::{Elements, Entries, Members};
use super::{DescribedSerializer, SlotSerializer};
use crate::message::{self, Form, Loan, Outgoing};
use crate::wire::Writer;
use crate::{Error, Options, Result};

/// A serde serializer that appends one message to a vector each time it is used.
///
/// [`to_bytes`](crate::to_bytes) covers ordinary use; this is for adapters such as
/// `serde_path_to_error` and `erased-serde`. A value that fails leaves nothing in the vector.
///
/// ```
/// use serde::Serialize;
///
/// let mut bytes = Vec::new();
/// (1, "two").serialize(&mut flexbin_serde::Serializer::new(&mut bytes))?;
/// assert_eq!(bytes, flexbin_serde::to_bytes(&(1, "two"))?);
/// # Ok::<(), flexbin_serde::Error>(())
/// ```
#[derive(Debug)]
pub struct Serializer<'a> {
    out: &'a mut Vec<u8>,
    form: Form,
    /// A compound value comes in many calls and may be dropped halfway, so it is gathered here.
    draft: Outgoing,
}

impl<'a> Serializer<'a> {
    /// Appends to `out` with default options.
    pub fn new(out: &'a mut Vec<u8>) -> Self {
        Self::with_options(out, Options::new())
    }

    /// Appends to `out` with `options`.
    pub fn with_options(out: &'a mut Vec<u8>, options: Options) -> Self {
        Serializer { out, form: options.form(), draft: Outgoing::new(Vec::new()) }
    }
}

/// A compound value that is a whole message.
#[derive(Debug)]
pub struct Whole<'a, C, D> {
    inner: InForm<C, D>,
    out: &'a mut Vec<u8>,
}

#[derive(Debug)]
enum InForm<C, D> {
    Other(C),
    Described(D),
}

macro_rules! simple_values {
    ($($method:ident $([$($generics:tt)*])? ($($argument:ident: $type:ty),*);)*) => {$(
        fn $method $(<$($generics)*>)? (self, $($argument: $type),*) -> Result<()> {
            Loan::of(self.out).outgoing.write(self.form, |writer, slot| match self.form {
                Form::Described => DescribedSerializer::in_form(writer, slot).$method($($argument),*),
                _ => SlotSerializer::new(writer, slot).$method($($argument),*),
            })
        }
    )*};
}

macro_rules! compound_values {
    ($($method:ident($($argument:ident: $type:ty),*) -> $compound:ident;)*) => {$(
        fn $method(self, $($argument: $type),*) -> Result<Self::$compound> {
            let (slot, writer) = (self.draft.begin(self.form), &mut self.draft.writer);
            let inner = match self.form {
                Form::Described => InForm::Described(DescribedSerializer::in_form(writer, slot).$method($($argument),*)?),
                _ => InForm::Other(SlotSerializer::new(writer, slot).$method($($argument),*)?),
            };
            Ok(Whole { inner, out: self.out })
        }
    )*};
}

impl<'a> serde::Serializer for &'a mut Serializer<'_> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Whole<'a, Elements<'a, false>, Elements<'a, true>>;
    type SerializeTuple = Whole<'a, Elements<'a, false>, Elements<'a, true>>;
    type SerializeTupleStruct = Whole<'a, Elements<'a, false>, Elements<'a, true>>;
    type SerializeTupleVariant = Whole<'a, Elements<'a, false>, Elements<'a, true>>;
    type SerializeMap = Whole<'a, Entries<'a, false>, Entries<'a, true>>;
    type SerializeStruct = Whole<'a, Members<'a, false>, Members<'a, true>>;
    type SerializeStructVariant = Whole<'a, Members<'a, false>, Members<'a, true>>;

    simple_values! {
        serialize_bool(value: bool);
        serialize_u8(value: u8);
        serialize_u16(value: u16);
        serialize_u32(value: u32);
        serialize_u64(value: u64);
        serialize_u128(value: u128);
        serialize_i8(value: i8);
        serialize_i16(value: i16);
        serialize_i32(value: i32);
        serialize_i64(value: i64);
        serialize_i128(value: i128);
        serialize_f32(value: f32);
        serialize_f64(value: f64);
        serialize_char(value: char);
        serialize_str(value: &str);
        collect_str[T: Display + ?Sized](value: &T);
        serialize_bytes(value: &[u8]);
        serialize_none();
        serialize_some[T: Serialize + ?Sized](value: &T);
        serialize_unit();
        serialize_unit_struct(name: &'static str);
        serialize_unit_variant(name: &'static str, index: u32, variant: &'static str);
        serialize_newtype_struct[T: Serialize + ?Sized](name: &'static str, value: &T);
        serialize_newtype_variant[T: Serialize + ?Sized](
            name: &'static str, index: u32, variant: &'static str, value: &T
        );
        collect_map[K: Serialize, V: Serialize, I: IntoIterator<Item = (K, V)>](entries: I);
    }

    compound_values! {
        serialize_seq(len: Option<usize>) -> SerializeSeq;
        serialize_tuple(len: usize) -> SerializeTuple;
        serialize_tuple_struct(name: &'static str, len: usize) -> SerializeTupleStruct;
        serialize_tuple_variant(
            name: &'static str, index: u32, variant: &'static str, len: usize
        ) -> SerializeTupleVariant;
        serialize_map(len: Option<usize>) -> SerializeMap;
        serialize_struct(name: &'static str, len: usize) -> SerializeStruct;
        serialize_struct_variant(
            name: &'static str, index: u32, variant: &'static str, len: usize
        ) -> SerializeStructVariant;
    }

    fn is_human_readable(&self) -> bool {
        crate::native::note_question();
        self.form != Form::Compact
    }
}

macro_rules! forward_compounds {
    ($($trait:ident for $compound:ident $(, then $close_variant:path)? {
        $($method:ident $(<$($T:ident),*>)? ($($argument:ident: $type:ty),*);)*
    })*) => {$(
        impl<'a> ser::$trait for Whole<'a, $compound<'a, false>, $compound<'a, true>> {
            type Ok = ();
            type Error = Error;

            $(fn $method $(<$($T: Serialize + ?Sized),*>)? (
                &mut self, $($argument: $type),*
            ) -> Result<()> {
                match &mut self.inner {
                    InForm::Other(inner) => ser::$trait::$method(inner, $($argument),*),
                    InForm::Described(inner) => ser::$trait::$method(inner, $($argument),*),
                }
            })*

            fn end(self) -> Result<()> {
                let writer = match self.inner {
                    InForm::Other(inner) => inner.close()?,
                    InForm::Described(inner) => inner.close()?,
                };
                $($close_variant(writer);)?
                message::finish(writer, 0)?;
                self.out.extend_from_slice(&writer.out);
                Ok(())
            }
        }
    )*};
}

forward_compounds! {
    SerializeSeq for Elements { serialize_element<T>(value: &T); }
    SerializeTuple for Elements { serialize_element<T>(value: &T); }
    SerializeTupleStruct for Elements { serialize_field<T>(value: &T); }
    SerializeTupleVariant for Elements, then Writer::end { serialize_field<T>(value: &T); }
    SerializeMap for Entries {
        serialize_key<T>(key: &T);
        serialize_value<T>(value: &T);
        serialize_entry<K, V>(key: &K, value: &V);
    }
    SerializeStruct for Members {
        serialize_field<T>(name: &'static str, value: &T);
        skip_field(name: &'static str);
    }
    SerializeStructVariant for Members, then Writer::end {
        serialize_field<T>(name: &'static str, value: &T);
        skip_field(name: &'static str);
    }
}
