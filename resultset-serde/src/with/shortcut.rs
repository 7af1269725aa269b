//! Builds a date or a decimal of another crate without printing and parsing it.
//!
//! Where that crate's feature is on, a field needs no attribute for this. It only saves time: an
//! entry that is not simply converted is left for the way through its text.

use core::any::{Any, TypeId};
use core::mem::{ManuallyDrop, transmute_copy};

use serde::de::Visitor;

use crate::guesses;
use crate::wire::Atom;
use crate::wire::header::{self, Type};

/// Takes the value that `V` would make of the next entry's text.
#[inline(always)]
pub(crate) fn take_for<'de, V: Visitor<'de>>(input: &mut &[u8]) -> Option<V::Value> {
    macro_rules! shortcuts {
        ($($feature:literal: $($own:ident => $foreign:ty),*;)*) => {$($(
            #[cfg(feature = $feature)]
            if is::<V::Value, $foreign>() && guesses::is_defined_in::<V>($feature) {
                return take::<crate::$own, $foreign>(input).and_then(cast);
            }
        )*)*};
    }
    shortcuts! {
        "chrono":
            Date => chrono::NaiveDate,
            TimeOfDay => chrono::NaiveTime,
            TimePoint => chrono::NaiveDateTime,
            TimePointWithOffset => chrono::DateTime<chrono::FixedOffset>;
        "jiff":
            Date => jiff::civil::Date,
            TimeOfDay => jiff::civil::Time,
            TimePoint => jiff::civil::DateTime,
            TimePointWithOffset => jiff::Timestamp;
        "rust_decimal": Decimal => rust_decimal::Decimal;
    }
    let _ = input;
    None
}

#[inline(always)]
fn take<Own: Atom, Foreign: TryFrom<Own>>(input: &mut &[u8]) -> Option<Foreign> {
    // A long decimal has a limit to pass.
    input.first().filter(|&&first| Own::accepts(Type::of(first)) && first != header::DECIMAL)?;
    let mut rest = *input;
    let value = Own::take(&mut rest).ok()?.try_into().ok()?;
    *input = rest;
    Some(value)
}

#[inline(always)]
fn is<T, Known: Any>() -> bool {
    typeid::of::<T>() == TypeId::of::<Known>()
}

/// `value` as the `T` that it is. `Known` must be a type with no lifetime in it.
#[inline(always)]
#[expect(unsafe_code, reason = "`Any` cannot do this, since a visitor's value need not be 'static")]
fn cast<Known: Any, T>(value: Known) -> Option<T> {
    // SAFETY: `T` is `Known` but for lifetimes, which `typeid` leaves out, and none of the types
    // in `take_for` has any. The original is not dropped.
    is::<T, Known>().then(|| unsafe { transmute_copy(&*ManuallyDrop::new(value)) })
}
