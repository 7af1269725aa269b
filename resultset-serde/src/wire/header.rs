//! The first byte of an entry, which gives its type and sometimes its value or length.

pub(crate) const NULL: u8 = 0xe8;
pub(crate) const INT: u8 = 0xe9;
pub(crate) const FLOAT4: u8 = 0xea;
pub(crate) const FLOAT8: u8 = 0xeb;
pub(crate) const DECIMAL_COMPACT: u8 = 0xec;
pub(crate) const DECIMAL: u8 = 0xed;
pub(crate) const TIME_OF_DAY_WITH_OFFSET: u8 = 0xee;
pub(crate) const TIME_POINT_WITH_OFFSET: u8 = 0xef;
pub(crate) const DATE: u8 = 0xf3;
pub(crate) const TIME_OF_DAY: u8 = 0xf4;
pub(crate) const TIME_POINT: u8 = 0xf5;
pub(crate) const INTERVAL: u8 = 0xf6;
pub(crate) const CLOB: u8 = 0xfa;
pub(crate) const BLOB: u8 = 0xfb;
pub(crate) const END_OF_CONTENTS: u8 = 0xfe;

/// The header of the embedded int -16 is `NEGATIVE_INT_BASE - 16`.
pub(crate) const NEGATIVE_INT_BASE: i64 = 0xd0;

/// A type with a length, which its header embeds if it is from 1 to `embedded`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Counted {
    /// The header for a length of one.
    pub(crate) first: u8,
    pub(crate) embedded: u8,
    /// The header that a varint length follows.
    pub(crate) long: u8,
}

pub(crate) const CHARACTER: Counted = Counted { first: 0x40, embedded: 64, long: 0xf0 };
pub(crate) const ROW: Counted = Counted { first: 0x80, embedded: 32, long: 0xf8 };
pub(crate) const ARRAY: Counted = Counted { first: 0xa0, embedded: 32, long: 0xf9 };
pub(crate) const OCTET: Counted = Counted { first: 0xd0, embedded: 16, long: 0xf1 };
pub(crate) const BIT: Counted = Counted { first: 0xe0, embedded: 8, long: 0xf2 };

/// The type that a header announces.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Type {
    Null,
    Int,
    Float4,
    Float8,
    Decimal,
    Character,
    Octet,
    Bit,
    Date,
    TimeOfDay,
    TimeOfDayWithOffset,
    TimePoint,
    TimePointWithOffset,
    Interval,
    Row,
    Array,
    Clob,
    Blob,
    EndOfContents,
    Reserved,
}

static TYPES: [Type; 256] = {
    let mut types = [Type::Reserved; 256];
    let mut header = 0;
    while header < types.len() {
        types[header] = match header as u8 {
            0x00..=0x3f | 0xc0..=0xcf | INT => Type::Int,
            0x40..=0x7f | 0xf0 => Type::Character,
            0x80..=0x9f | 0xf8 => Type::Row,
            0xa0..=0xbf | 0xf9 => Type::Array,
            0xd0..=0xdf | 0xf1 => Type::Octet,
            0xe0..=0xe7 | 0xf2 => Type::Bit,
            NULL => Type::Null,
            FLOAT4 => Type::Float4,
            FLOAT8 => Type::Float8,
            DECIMAL_COMPACT | DECIMAL => Type::Decimal,
            TIME_OF_DAY_WITH_OFFSET => Type::TimeOfDayWithOffset,
            TIME_POINT_WITH_OFFSET => Type::TimePointWithOffset,
            DATE => Type::Date,
            TIME_OF_DAY => Type::TimeOfDay,
            TIME_POINT => Type::TimePoint,
            INTERVAL => Type::Interval,
            CLOB => Type::Clob,
            BLOB => Type::Blob,
            END_OF_CONTENTS => Type::EndOfContents,
            0xf7 | 0xfc | 0xfd | 0xff => Type::Reserved,
        };
        header += 1;
    }
    types
};

impl Type {
    #[inline]
    pub(crate) fn of(header: u8) -> Type {
        TYPES[usize::from(header)]
    }

    /// The type of the entry that `input` starts with.
    #[inline]
    pub(crate) fn peek(input: &[u8]) -> Option<Type> {
        input.first().map(|&header| Type::of(header))
    }

    /// Whether this is a date, a time of any kind or an interval.
    #[inline]
    pub(crate) fn is_time(self) -> bool {
        use Type::*;
        matches!(
            self,
            Date | TimeOfDay | TimeOfDayWithOffset | TimePoint | TimePointWithOffset | Interval
        )
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Type::Null => "null",
            Type::Int => "int",
            Type::Float4 => "float4",
            Type::Float8 => "float8",
            Type::Decimal => "decimal",
            Type::Character => "character",
            Type::Octet => "octet",
            Type::Bit => "bit",
            Type::Date => "date",
            Type::TimeOfDay => "time_of_day",
            Type::TimeOfDayWithOffset => "time_of_day_with_offset",
            Type::TimePoint => "time_point",
            Type::TimePointWithOffset => "time_point_with_offset",
            Type::Interval => "datetime_interval",
            Type::Row => "row",
            Type::Array => "array",
            Type::Clob => "clob",
            Type::Blob => "blob",
            Type::EndOfContents => "end_of_contents",
            Type::Reserved => "reserved",
        }
    }
}
