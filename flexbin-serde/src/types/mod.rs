//! The Rust types of the codes that serde's data model lacks.

/// Implements `TryFrom` with each closure.
#[cfg(any(feature = "chrono", feature = "jiff"))]
macro_rules! conversions {
    ($(|$value:ident: $from:ty| -> $to:ty $body:block)*) => {$(
        impl TryFrom<$from> for $to {
            type Error = Error;

            fn try_from($value: $from) -> Result<Self> $body
        }
    )*};
}

#[cfg(feature = "chrono")]
mod chrono;
mod civil;
mod currency;
mod enum_set;
#[cfg(feature = "jiff")]
mod jiff;
mod serde_forms;
#[cfg(feature = "std")]
mod system_time;
mod text;

use core::fmt::Display;

pub use civil::{Date, DateTime, Time};
pub use currency::Currency;
pub use enum_set::EnumSet;

use crate::{Error, ErrorKind};

#[cold]
fn does_not_fit(value: impl Display, target: &str) -> Error {
    Error::new(ErrorKind::OutOfRange, format_args!("{value} does not fit {target}"))
}

#[cold]
fn bad_text(text: &str, example: &str) -> Error {
    Error::new(
        ErrorKind::Malformed,
        format_args!("expected text such as {example:?}, found {text:?}"),
    )
}

/// The value of a run of decimal digits, with no sign or space.
fn digits(text: &str) -> Option<u64> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok())?
}

/// Splits `12.5` into `12` and its fraction in units of `places` decimal places. Digits past
/// those must be zeros.
fn split_fraction(text: &str, places: usize) -> Option<(&str, u64)> {
    let Some((whole, fraction)) = text.split_once('.') else {
        return Some((text, 0));
    };
    let (kept, rest) = fraction.split_at_checked(fraction.len().min(places))?;
    let scale = 10u64.pow((places - kept.len()) as u32);
    rest.bytes().all(|byte| byte == b'0').then_some((whole, digits(kept)? * scale))
}
