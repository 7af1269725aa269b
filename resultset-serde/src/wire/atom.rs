//! The bytes of the entries that serde has no type for.

use alloc::vec::Vec;

use num_bigint::BigInt;

use super::header::{self, Type};
use super::read::{cut_inside, take_count, take_int};
use super::varint::{put_sint, put_uint, take_sint, take_uint};
use super::write::{self, Output, ShortEntry};
use crate::types::Coefficient;
use crate::{
    Bits, BlobRef, ClobRef, Date, Decimal, Error, ErrorKind, Interval, LobSize, Options, Result,
    TimeOfDay, TimeOfDayWithOffset, TimePoint, TimePointWithOffset,
};

/// A type that is one entry. References take their 24-byte form here.
pub(crate) trait Atom: Sized {
    const TYPE: Type;

    /// Whether entries of this type can be read.
    #[inline(always)]
    fn accepts(kind: Type) -> bool {
        kind == Self::TYPE
    }

    /// Reads the entry, whose header the caller has seen to be of an accepted type.
    fn take(input: &mut &[u8]) -> Result<Self>;

    fn put(&self, out: &mut impl Output);

    /// Whether the entry fits a [`ShortEntry`].
    #[inline(always)]
    fn is_short(&self) -> bool {
        true
    }

    /// Lends the bytes of the entry, without allocating if it is short.
    #[inline(always)]
    fn with_bytes<R>(&self, borrower: impl FnOnce(&[u8]) -> R) -> R {
        let (mut short, mut long) = (ShortEntry::new(), Vec::new());
        borrower(if self.is_short() {
            self.put(&mut short);
            short.as_bytes()
        } else {
            self.put(&mut long);
            &long
        })
    }
}

/// The fields that follow a header.
struct Payload<'i, 'a> {
    input: &'i mut &'a [u8],
    kind: Type,
}

impl<'i, 'a> Payload<'i, 'a> {
    /// Steps over the header.
    #[inline(always)]
    fn of(kind: Type, input: &'i mut &'a [u8]) -> Self {
        input.split_off_first();
        Payload { input, kind }
    }

    #[inline(always)]
    fn uint(&mut self) -> Result<u64> {
        take_uint(self.input).ok_or_else(|| cut_inside(self.kind))
    }

    #[inline(always)]
    fn sint(&mut self) -> Result<i64> {
        take_sint(self.input).ok_or_else(|| cut_inside(self.kind))
    }

    fn counted_bytes(&mut self) -> Result<&'a [u8]> {
        let len = usize::try_from(self.uint()?).unwrap_or(usize::MAX);
        self.input.split_off(..len).ok_or_else(|| cut_inside(self.kind))
    }
}

/// Takes a header and the `N` bytes after it.
#[inline(always)]
pub(crate) fn take_array<const N: usize>(input: &mut &[u8]) -> Option<[u8; N]> {
    let (bytes, rest) = input.get(1..)?.split_first_chunk()?;
    *input = rest;
    Some(*bytes)
}

#[inline(always)]
fn narrow(value: i64, expected: &str) -> Result<i32> {
    i32::try_from(value).map_err(|_| Error::out_of_range(expected, value))
}

const EXPONENT: &str = "an exponent that fits i32";

impl Atom for Decimal {
    const TYPE: Type = Type::Decimal;

    #[inline(always)]
    fn accepts(kind: Type) -> bool {
        matches!(kind, Type::Decimal | Type::Int)
    }

    #[inline(always)]
    fn take(input: &mut &[u8]) -> Result<Self> {
        match input.first() {
            Some(&header::DECIMAL_COMPACT) => {
                let mut payload = Payload::of(Self::TYPE, input);
                let (exponent, coefficient) = (payload.sint()?, payload.sint()?);
                Ok(Decimal::from_coefficient(coefficient.into(), narrow(exponent, EXPONENT)?))
            }
            Some(&header::DECIMAL) => take_long_decimal(input),
            _ => take_int(input).map(Decimal::from).ok_or_else(|| cut_inside(Type::Int)),
        }
    }

    #[inline(always)]
    fn put(&self, out: &mut impl Output) {
        match (self.coefficient_i128().and_then(|wide| wide.try_into().ok()), self.exponent()) {
            (Some(coefficient), 0) => write::int(out, coefficient),
            (Some(coefficient), exponent) => {
                out.put_byte(header::DECIMAL_COMPACT);
                put_sint(out, exponent.into());
                put_sint(out, coefficient);
            }
            (None, _) => put_long_decimal(out, self),
        }
    }

    #[inline(always)]
    fn is_short(&self) -> bool {
        self.coefficient_i128().is_some()
    }
}

fn take_long_decimal(input: &mut &[u8]) -> Result<Decimal> {
    let mut payload = Payload::of(Type::Decimal, input);
    let (exponent, bytes) = (payload.sint()?, payload.counted_bytes()?);
    let exponent = narrow(exponent, EXPONENT)?;
    let bytes = without_sign_padding(bytes);
    let Some(&first) = bytes.first() else {
        return Err(Error::expected(ErrorKind::Malformed, "a coefficient", "no bytes"));
    };
    if bytes.len() > 16 {
        return Ok(Decimal::from_big_coefficient(BigInt::from_signed_bytes_be(bytes), exponent));
    }
    let mut wide = [if first < 0x80 { 0x00 } else { 0xff }; 16];
    wide[16 - bytes.len()..].copy_from_slice(bytes);
    Ok(Decimal::from_coefficient(i128::from_be_bytes(wide), exponent))
}

fn put_long_decimal(out: &mut impl Output, decimal: &Decimal) {
    let mut put = |bytes: &[u8]| {
        out.put_byte(header::DECIMAL);
        put_sint(out, decimal.exponent().into());
        put_uint(out, bytes.len() as u64);
        out.put_slice(bytes);
    };
    match decimal.raw_coefficient() {
        Coefficient::Small(value) => put(without_sign_padding(&value.to_be_bytes())),
        Coefficient::Big(value) => put(&value.to_signed_bytes_be()),
    }
}

fn without_sign_padding(mut bytes: &[u8]) -> &[u8] {
    while let [0x00, 0x00..=0x7f, ..] | [0xff, 0x80..=0xff, ..] = bytes {
        bytes = &bytes[1..];
    }
    bytes
}

/// Refuses an entry that is a decimal with too long a coefficient.
pub(crate) fn check_decimal_size(entry: &[u8], options: &Options) -> Result<()> {
    let Some((&header::DECIMAL, mut rest)) = entry.split_first() else { return Ok(()) };
    let limit = options.max_number_size;
    match take_sint(&mut rest).and_then(|_| take_uint(&mut rest)) {
        Some(len) if len > limit as u64 => Err(Error::new(
            ErrorKind::LimitExceeded,
            format_args!(
                "the coefficient is larger than `Options::max_number_size`, {limit} bytes"
            ),
        )),
        _ => Ok(()),
    }
}

impl Atom for Bits {
    const TYPE: Type = Type::Bit;

    fn take(input: &mut &[u8]) -> Result<Self> {
        let cut = || cut_inside(Type::Bit);
        let len = take_count(input, header::BIT).ok_or_else(cut)?;
        Bits::from_packed(input.split_off(..len.div_ceil(8)).ok_or_else(cut)?, len)
    }

    fn put(&self, out: &mut impl Output) {
        write::count(out, header::BIT, self.len());
        out.put_slice(self.as_packed());
    }

    fn is_short(&self) -> bool {
        self.len() <= 128
    }
}

impl Atom for Date {
    const TYPE: Type = Type::Date;

    #[inline(always)]
    fn take(input: &mut &[u8]) -> Result<Self> {
        Payload::of(Self::TYPE, input).sint().map(Date::from_days)
    }

    #[inline(always)]
    fn put(&self, out: &mut impl Output) {
        out.put_byte(header::DATE);
        put_sint(out, self.days());
    }
}

impl Atom for TimeOfDay {
    const TYPE: Type = Type::TimeOfDay;

    #[inline(always)]
    fn take(input: &mut &[u8]) -> Result<Self> {
        TimeOfDay::from_nanos(Payload::of(Self::TYPE, input).uint()?)
    }

    #[inline(always)]
    fn put(&self, out: &mut impl Output) {
        out.put_byte(header::TIME_OF_DAY);
        put_uint(out, self.nanos());
    }
}

impl Atom for TimeOfDayWithOffset {
    const TYPE: Type = Type::TimeOfDayWithOffset;

    #[inline(always)]
    fn take(input: &mut &[u8]) -> Result<Self> {
        let mut payload = Payload::of(Self::TYPE, input);
        let (nanos, offset) = (payload.uint()?, payload.sint()?);
        TimeOfDayWithOffset::checked(TimeOfDay::from_nanos(nanos)?, offset)
    }

    #[inline(always)]
    fn put(&self, out: &mut impl Output) {
        out.put_byte(header::TIME_OF_DAY_WITH_OFFSET);
        put_uint(out, self.local().nanos());
        put_sint(out, self.offset_minutes().into());
    }
}

impl Atom for TimePoint {
    const TYPE: Type = Type::TimePoint;

    #[inline(always)]
    fn take(input: &mut &[u8]) -> Result<Self> {
        let mut payload = Payload::of(Self::TYPE, input);
        let (seconds, nanos) = (payload.sint()?, payload.uint()?);
        TimePoint::checked(seconds, nanos)
    }

    #[inline(always)]
    fn put(&self, out: &mut impl Output) {
        out.put_byte(header::TIME_POINT);
        put_sint(out, self.seconds());
        put_uint(out, self.nanos().into());
    }
}

impl Atom for TimePointWithOffset {
    const TYPE: Type = Type::TimePointWithOffset;

    #[inline(always)]
    fn take(input: &mut &[u8]) -> Result<Self> {
        let mut payload = Payload::of(Self::TYPE, input);
        let (seconds, nanos, offset) = (payload.sint()?, payload.uint()?, payload.sint()?);
        TimePointWithOffset::checked(TimePoint::checked(seconds, nanos)?, offset)
    }

    #[inline(always)]
    fn put(&self, out: &mut impl Output) {
        out.put_byte(header::TIME_POINT_WITH_OFFSET);
        put_sint(out, self.local().seconds());
        put_uint(out, self.local().nanos().into());
        put_sint(out, self.offset_minutes().into());
    }
}

impl Atom for Interval {
    const TYPE: Type = Type::Interval;

    fn take(input: &mut &[u8]) -> Result<Self> {
        let mut payload = Payload::of(Self::TYPE, input);
        let [years, months, days, nanos] =
            [payload.sint()?, payload.sint()?, payload.sint()?, payload.sint()?];
        Ok(Interval::new(
            narrow(years, "years that fit i32")?,
            narrow(months, "months that fit i32")?,
            narrow(days, "days that fit i32")?,
            nanos,
        ))
    }

    fn put(&self, out: &mut impl Output) {
        out.put_byte(header::INTERVAL);
        for field in [self.years().into(), self.months().into(), self.days().into(), self.nanos()] {
            put_sint(out, field);
        }
    }
}

pub(super) fn take_lob<T>(
    input: &mut &[u8],
    size: LobSize,
    new: fn(u64, u64, u64) -> T,
) -> Option<T> {
    *input = input.get(1..)?;
    let mut field = || input.split_off(..8)?.try_into().ok().map(u64::from_be_bytes);
    Some(new(field()?, field()?, if size == LobSize::Bytes16 { 0 } else { field()? }))
}

macro_rules! lob_atom {
    ($lob:ident, $kind:ident, $header:ident) => {
        impl Atom for $lob {
            const TYPE: Type = Type::$kind;

            fn take(input: &mut &[u8]) -> Result<Self> {
                take_lob(input, LobSize::Bytes24, $lob::new).ok_or_else(|| cut_inside(Self::TYPE))
            }

            fn put(&self, out: &mut impl Output) {
                out.put_byte(header::$header);
                for field in [self.provider(), self.object_id(), self.reference_tag()] {
                    out.put_slice(&field.to_be_bytes());
                }
            }
        }
    };
}

lob_atom!(BlobRef, Blob, BLOB);
lob_atom!(ClobRef, Clob, CLOB);
