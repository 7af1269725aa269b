//! Recognises FlexBin's serializers and deserializers inside generic code. Each function here is
//! safe to call with any argument. `docs/benchmarks.md` gives what the `unsafe` gains.
#![allow(unsafe_code)]

use core::mem::ManuallyDrop;

use crate::Error;
use crate::de::{DescribedDeserializer, FixedDeserializer, SlotDeserializer};
use crate::ser::{DescribedSerializer, FixedSerializer, SlotSerializer};

/// Gives `value` back as a `U` if that is its type.
///
/// # Safety
/// Lifetimes are not compared: a `T` that is `U` up to lifetimes must be valid as a `U`.
#[inline(always)]
unsafe fn cast<T, U>(value: T) -> Result<U, T> {
    if typeid::of::<T>() != typeid::of::<U>() {
        return Err(value);
    }
    let value = ManuallyDrop::new(value);
    // SAFETY: the types are the same, the caller vouches for lifetimes, and the original is
    // never used or dropped again.
    Ok(unsafe { (&raw const value).cast::<U>().read() })
}

/// Defines a function that retypes a function of one of this crate's serializers for a generic
/// `S`, if `S` is that serializer. Casting the function leaves its result where it is.
macro_rules! for_serializer {
    ($name:ident, $ours:ident) => {
        #[inline(always)]
        pub(super) fn $name<'a, T, S: serde::Serializer + 'a>(
            write: fn(T, $ours<'a>) -> Result<(), Error>,
        ) -> Option<fn(T, S) -> Result<S::Ok, S::Error>> {
            // SAFETY: `T` is the same on both sides and the results have no lifetimes. Our
            // serializer is covariant in its one lifetime, which outlives `'a` since `S: 'a`.
            unsafe { cast(write).ok() }
        }
    };
}
for_serializer!(for_slot_serializer, SlotSerializer);
for_serializer!(for_described_serializer, DescribedSerializer);
for_serializer!(for_fixed_serializer, FixedSerializer);

/// The same for deserializers.
macro_rules! for_deserializer {
    ($name:ident, $ours:ident) => {
        #[inline(always)]
        pub(super) fn $name<'a, 'de, T, D: serde::Deserializer<'de> + 'a>(
            read: fn($ours<'a, 'de>) -> Result<T, Error>,
        ) -> Option<fn(D) -> Result<T, D::Error>> {
            // SAFETY: `T` is the same on both sides and `Error` has no lifetimes. Our deserializer
            // is covariant in its first lifetime, which outlives `'a` since `D: 'a`. Its second
            // is exactly `'de`, because it implements `Deserializer` for that lifetime alone.
            unsafe { cast(read).ok() }
        }
    };
}
for_deserializer!(for_slot_deserializer, SlotDeserializer);
for_deserializer!(for_described_deserializer, DescribedDeserializer);
for_deserializer!(for_fixed_deserializer, FixedDeserializer);

/// Passes an error on whole if `E` is this crate's, or else as its text.
#[inline(always)]
pub(super) fn pass_on<E>(error: Error, custom: fn(Error) -> E) -> E {
    // SAFETY: `Error` has no lifetimes.
    unsafe { cast(error) }.unwrap_or_else(custom)
}
