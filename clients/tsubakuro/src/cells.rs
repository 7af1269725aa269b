//! Turns the values that the official client hands out back into the entries that it read.

use resultset_serde::{
    BigInt, Date, Decimal, Entry, TimeOfDay, TimeOfDayWithOffset, TimePoint, TimePointWithOffset,
};
use tsubakuro_rust_core::prelude::{
    AtomType, SqlColumn, SqlQueryResult, SqlQueryResultFetch, TgDate, TgDecimalResult, TgError,
    TgTimeOfDay, TgTimeOfDayWithTimeZone, TgTimePoint, TgTimePointWithTimeZone,
};

use crate::{Error, Result};

/// Stands for a reference, whose parts the client keeps private. It is a time of day far out of
/// range: an entry that can be passed over, but that no type can read.
const UNREADABLE: [u8; 10] = [0xf4, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff];

#[derive(Debug)]
pub(crate) struct Column {
    pub(crate) name: String,
    /// `None` for an array, a row or a user's type.
    atom: Option<AtomType>,
    /// The current row has a reference here.
    pub(crate) is_withheld: bool,
}

impl Column {
    pub(crate) fn new(column: &SqlColumn) -> Self {
        let atom = column.atom_type().filter(|_| column.dimension == 0);
        Column { name: column.name().clone(), atom, is_withheld: false }
    }

    pub(crate) fn undeliverable(&self) -> Error {
        let kind = self.atom.map_or("ARRAY, ROW or user type", |atom| atom.as_str_name());
        Error::unsupported(format_args!("the official client cannot deliver this {kind}"))
    }

    /// Appends the value that `result` is at.
    pub(crate) async fn copy(
        &mut self,
        result: &mut SqlQueryResult,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        self.is_withheld = false;
        let entry = match self.atom {
            _ if result.is_null()? => Entry::Null,
            Some(AtomType::Boolean | AtomType::Int4 | AtomType::Int8) => {
                Entry::Int(result.fetch().await?)
            }
            Some(AtomType::Float4) => Entry::Float4(result.fetch().await?),
            Some(AtomType::Float8) => Entry::Float8(result.fetch().await?),
            Some(AtomType::Decimal) => Entry::Decimal(decimal(result.fetch().await?)?),
            Some(AtomType::Character) => {
                let text: String = result.fetch().await?;
                return Ok(Entry::Character(&text).append_to_vec(out)?);
            }
            Some(AtomType::Octet) => {
                let bytes: Vec<u8> = result.fetch().await?;
                return Ok(Entry::Octet(&bytes).append_to_vec(out)?);
            }
            Some(AtomType::Date) => {
                let TgDate { epoch_days } = result.fetch().await?;
                Entry::Date(Date::from_days(epoch_days))
            }
            Some(AtomType::TimeOfDay) => {
                let TgTimeOfDay { offset_nanoseconds } = result.fetch().await?;
                Entry::TimeOfDay(TimeOfDay::from_nanos(offset_nanoseconds)?)
            }
            Some(AtomType::TimeOfDayWithTimeZone) => {
                let time: TgTimeOfDayWithTimeZone = result.fetch().await?;
                let local = TimeOfDay::from_nanos(time.offset_nanoseconds)?;
                Entry::TimeOfDayWithOffset(TimeOfDayWithOffset::new(local, time.time_zone_offset)?)
            }
            Some(AtomType::TimePoint) => {
                let point: TgTimePoint = result.fetch().await?;
                Entry::TimePoint(TimePoint::new(point.offset_seconds, point.nano_adjustment)?)
            }
            Some(AtomType::TimePointWithTimeZone) => {
                let point: TgTimePointWithTimeZone = result.fetch().await?;
                let local = TimePoint::new(point.offset_seconds, point.nano_adjustment)?;
                Entry::TimePointWithOffset(TimePointWithOffset::new(local, point.time_zone_offset)?)
            }
            // The client can step over these, so they are an error only if they are used.
            Some(AtomType::Blob | AtomType::Clob) => {
                self.is_withheld = true;
                out.extend_from_slice(&UNREADABLE);
                return Ok(());
            }
            _ => return Err(self.undeliverable()),
        };
        Ok(entry.append_to_vec(out)?)
    }
}

fn decimal(value: TgDecimalResult) -> Result<Decimal> {
    match value.unscaled_value_bytes.as_deref() {
        None => Ok(Decimal::from_coefficient(value.unscaled_value.into(), value.exponent)),
        Some([]) => Err(broken("a decimal has no coefficient")),
        Some(bytes) => {
            Ok(Decimal::from_big_coefficient(BigInt::from_signed_bytes_be(bytes), value.exponent))
        }
    }
}

/// The error for a result that the client has let through, but that breaks the protocol.
pub(crate) fn broken(message: &str) -> Error {
    TgError::ClientError(message.into(), None).into()
}
