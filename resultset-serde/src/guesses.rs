//! Every guess about serde's code or another crate's, and what happens if it is wrong.
//!
//! # What a visitor is for
//!
//! Serde does not say which type a visitor builds. Two witnesses are heard, and either is enough:
//! the visitor's `expecting` text, which is its crate's to change, and [`type_name`], which is the
//! compiler's. Whatever they say, a visitor is given the whole of the entry's value or an error.
//!
//! | Guess | If it is made wrongly | If it is missed |
//! |---|---|---|
//! | `rust_decimal`, which rounds long digits | A decimal over 96 bits is refused | The other witness tells |
//! | A time type of chrono or jiff; some of jiff's take their part of a longer time | Another kind of time is refused | The other witness tells |
//! | Serde's buffer, which may feed `rust_decimal` | A long decimal is spelled `12345e-30` | The other witness tells |
//! | A type of the `time` crate, which takes the numbers of [`Parts`] | The visitor refuses a sequence | The entry is refused |
//! | [`is_defined_in`]: a crate's own visitor for its type | The entry's exact value is returned | It parses text, which is slower |
//! | [`reads_buffer`]: the buffer, as this crate's own types meet it | csv's numbers are refused | An int is refused |
//! | What a field behind the buffer is, by its text alone | The field refuses its value | It gets the entry unconverted, as from any other format |
//!
//! Should the compiler stop giving paths as type names, a visitor with an unknown text could be
//! any of the first three. It is then [`Target::Hidden`]: it gets a long decimal in the spelling
//! that `rust_decimal` refuses, and no time that has a shorter part.
//!
//! That leaves a type that is not recognised at all, such as one that a crate has both renamed and
//! reworded. It is given the exact value, and what it drops is its own doing. The tests fail if
//! the text of a type that could drop something changes.
//!
//! # What serde's derive does
//!
//! The module `de::buffered` learns about a type by trying it on made-up rows. The values from
//! these trials are dropped; the one that is returned has been read from the real row.
//!
//! | Guess | If it is wrong |
//! |---|---|
//! | A struct with `flatten` asks for a map, and for its keys as identifiers | It is read as any map is, so a repeated name is an error |
//! | A field refuses an empty map, or a struct the same key twice | Its column counts as unused, and only its exact name matches |
//! | A map refuses an integer as a key, and a struct passes it over | A row may be refused for having no column that is used |
//! | An `Option` under `flatten` drops its error, which is the only way to be rid of one | Nothing: an error that is not dropped is returned |
//! | An untagged enum that has run out of variants raises a custom error | A column that only a rejected variant has is an error |
//! | A custom error after a struct's last field is its own check, as by `try_from` | A row is refused for an error that an inner struct has dropped |
//! | An integer key is a field's position, and a missing or repeated field is named | An error lacks the field's name |
//! | A struct whose list of fields is the list of columns reads a sequence of them | The row is refused for its shape |
//! | [`is_flattened`]: only `flatten` writes a map of unknown length | A missing key is written as null, or a missing `Option` is refused |

use alloc::string::String;
use core::any::type_name;
use core::fmt::{self, Write};

use serde::de::{Expected, Visitor};

use crate::wire::header::Type;
use crate::{Entry, TimeOfDay, TimePoint};

/// What a visitor seems to be for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Target {
    Bool,
    Integer,
    F32,
    F64,
    Text,
    Sequence,
    Enum,
    /// The tag of an internally or adjacently tagged enum.
    Tag,
    /// The buffer behind `flatten` and untagged or internally tagged enums.
    Buffer,
    RustDecimal,
    /// A type of chrono or jiff, which parses the text of this kind of entry.
    TimeText(Type),
    TimeParts(Parts),
    /// Something else, by its name too.
    Other,
    /// Something whose name says nothing.
    Hidden,
}

impl Target {
    /// By both witnesses. The name folds to a constant, so it is heard first.
    #[inline(always)]
    pub(crate) fn of<'de, V: Visitor<'de>>(visitor: &V) -> Target {
        match Target::by_name::<V::Value>() {
            unknown @ (Target::Other | Target::Hidden) => Target::by_visitor(visitor, unknown),
            known => known,
        }
    }

    /// By the name alone, for where a miss changes nothing.
    #[inline(always)]
    pub(crate) fn by_name<T>() -> Target {
        if typeid::of::<T>() == typeid::of::<String>() {
            return Target::Text;
        }
        Target::named(type_name::<T>(), type_name::<Target>())
    }

    /// `own_name` is this type's, which shows whether names are paths.
    #[inline(always)]
    fn named(name: &str, own_name: &str) -> Target {
        if !own_name.starts_with("resultset_serde::") || !own_name.ends_with("::Target") {
            Target::Hidden
        } else if name.starts_with("rust_decimal::") && name.ends_with("::Decimal") {
            Target::RustDecimal
        } else if name.starts_with("serde")
            && (name.ends_with("::Content") || name.ends_with("::Content<'_>"))
        {
            Target::Buffer
        } else if !name.starts_with("chrono::") && !name.starts_with("jiff::") {
            Target::Other
        } else if name.ends_with("Date") {
            Target::TimeText(Type::Date)
        } else if name.ends_with("::NaiveTime") || name.ends_with("::Time") {
            Target::TimeText(Type::TimeOfDay)
        } else if name.ends_with("::NaiveDateTime") || name.ends_with("::DateTime") {
            Target::TimeText(Type::TimePoint)
        } else if name.ends_with("::FixedOffset>") || name.ends_with("::Timestamp") {
            Target::TimeText(Type::TimePointWithOffset)
        } else if name.ends_with("::Span") || name.ends_with("::SignedDuration") {
            Target::TimeText(Type::Interval)
        } else {
            Target::Other
        }
    }

    #[inline(never)]
    fn by_visitor(visitor: &dyn Expected, otherwise: Target) -> Target {
        let mut wording = Wording { bytes: [0; 56], len: 0 };
        let written = write!(wording, "{visitor}");
        match written.map(|()| Target::by_wording(&wording.bytes[..wording.len])) {
            Ok(Target::Other) | Err(_) => otherwise,
            Ok(known) => known,
        }
    }

    /// By a visitor's `expecting` text.
    pub(crate) fn by_wording(wording: &[u8]) -> Target {
        match wording {
            b"a boolean" => Target::Bool,
            b"i8" | b"i16" | b"i32" | b"i64" | b"isize" => Target::Integer,
            b"u8" | b"u16" | b"u32" | b"u64" | b"usize" => Target::Integer,
            b"f32" => Target::F32,
            b"f64" => Target::F64,
            b"a string" => Target::Text,
            b"a sequence" => Target::Sequence,
            b"map with a single key" => Target::Enum,
            _ if wording.starts_with(b"variant ") => Target::Tag,
            b"any value" => Target::Buffer,
            b"a Decimal type representing a fixed-point number" => Target::RustDecimal,
            // These three are jiff's. What chrono cannot hold, it refuses by itself.
            b"a date string" => Target::TimeText(Type::Date),
            b"a time string" => Target::TimeText(Type::TimeOfDay),
            b"a datetime string" => Target::TimeText(Type::TimePoint),
            b"a `Date`" => Target::TimeParts(Parts::Date),
            b"a `Time`" => Target::TimeParts(Parts::Time),
            b"a `PlainDateTime`" | b"a `PrimitiveDateTime`" => Target::TimeParts(Parts::Plain),
            b"an `OffsetDateTime`" => Target::TimeParts(Parts::Offset),
            b"a `UtcDateTime`" => Target::TimeParts(Parts::Utc),
            b"a `SignedDuration`" | b"a `Duration`" => Target::TimeParts(Parts::Duration),
            _ => Target::Other,
        }
    }

    /// Whether the text of a time of this `kind` is kept from the visitor, which would refuse it
    /// or drop a part.
    #[inline(always)]
    pub(crate) fn is_denied(self, kind: Type) -> bool {
        use Type::{TimeOfDayWithOffset, TimePoint, TimePointWithOffset};
        match self {
            Target::TimeText(own) => own != kind,
            Target::Hidden => matches!(kind, TimeOfDayWithOffset | TimePoint | TimePointWithOffset),
            _ => false,
        }
    }

    /// Whether the digits of a long decimal could end up in `rust_decimal`, unchecked.
    pub(crate) fn may_round(self) -> bool {
        matches!(self, Target::Buffer | Target::Hidden)
    }
}

/// An `expecting` text, if it is no longer than the known ones.
struct Wording {
    bytes: [u8; 56],
    len: usize,
}

impl Write for Wording {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let room = self.bytes[self.len..].get_mut(..text.len()).ok_or(fmt::Error)?;
        room.copy_from_slice(text.as_bytes());
        self.len += text.len();
        Ok(())
    }
}

/// A type of the `time` crate. Each reads a sequence of numbers, which that crate keeps stable.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Parts {
    Date,
    Time,
    Plain,
    Offset,
    Utc,
    Duration,
}

impl Parts {
    /// The numbers for `entry` and how many there are, if it is this type's kind of entry.
    pub(crate) fn of(self, entry: &Entry<'_>) -> Option<([i64; 9], usize)> {
        let clock = |time: TimeOfDay| {
            let (hour, minute, second, nano) = time.hms_nano();
            [hour.into(), minute.into(), second.into(), nano.into()]
        };
        let mut numbers = ([0; 9], 0);
        let mut push = |part: &[i64]| {
            numbers.0[numbers.1..][..part.len()].copy_from_slice(part);
            numbers.1 += part.len();
        };
        let mut push_point = |point: TimePoint, offset: &[i64]| {
            push(&point.date().year_and_day());
            push(&clock(point.time()));
            push(offset);
        };
        match (self, entry) {
            (Parts::Plain, Entry::TimePoint(point)) => push_point(*point, &[]),
            (Parts::Utc, Entry::TimePointWithOffset(point)) => {
                push_point(point.to_utc().ok()?, &[])
            }
            (Parts::Offset, Entry::TimePointWithOffset(point)) => {
                let minutes = i64::from(point.offset_minutes());
                push_point(point.local(), &[minutes / 60, minutes % 60, 0]);
            }
            (Parts::Date, Entry::Date(date)) => push(&date.year_and_day()),
            (Parts::Time, Entry::TimeOfDay(time)) => push(&clock(*time)),
            (Parts::Duration, Entry::Interval(interval)) => {
                let nanos = interval.fixed_nanos("").ok()?;
                push(&[nanos / 1_000_000_000, nanos % 1_000_000_000]);
            }
            _ => return None,
        }
        Some(numbers)
    }
}

/// Whether the visitor `V` is that crate's own, and so does nothing but parse the type's text.
#[inline(always)]
#[allow(dead_code, reason = "each user is behind a feature")]
pub(crate) fn is_defined_in<V>(crate_name: &str) -> bool {
    let name = type_name::<V>();
    let name = name.strip_prefix('<').unwrap_or(name);
    name.strip_prefix(crate_name).is_some_and(|path| path.starts_with("::"))
}

/// Whether the deserializer `D` reads from serde's buffer.
#[inline]
pub(crate) fn reads_buffer<D>() -> bool {
    let name = type_name::<D>();
    name.starts_with("serde") && name.contains("::content::Content")
}

/// Whether a map that is written with this length is a struct with `flatten`, in which an
/// `Option` that is `None` writes no keys at all.
pub(crate) fn is_flattened(len: Option<usize>) -> bool {
    len.is_none()
}

/// A name for `T` in a message. If it is wrong, so is only the message.
pub(crate) fn short_name<T>() -> &'static str {
    let path = type_name::<T>().split('<').next().unwrap_or_default();
    path.rsplit("::").next().unwrap_or(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn this_compiler_gives_paths() {
        assert_eq!(Target::by_name::<u8>(), Target::Other);
    }

    #[test]
    fn without_paths_an_unknown_visitor_gets_nothing_that_it_could_cut() {
        for own_name in ["", "Target", "{type#12}"] {
            let target = Target::by_visitor(&"an amount", Target::named("Decimal", own_name));
            assert!(target.may_round() && target.is_denied(Type::TimePoint));
            assert!(!target.is_denied(Type::Date));
        }
        assert_eq!(Target::by_visitor(&"a string", Target::Hidden), Target::Text);
    }
}
