//! Reads numbers and times by the conventions of one input, and never guesses between two readings.

use std::borrow::Cow;
use std::cell::Cell;
use std::str::FromStr;

use jiff::tz::{AmbiguousOffset, Offset, TimeZone};
use jiff::{SignedDuration, Timestamp};

use super::cell::Separator;
use super::number;
use super::table::{Conventions, Evidence};
use super::time::{self, DateOrder, EpochUnit, Written};
use crate::args::TimeSpelling;
use crate::datum::Datum;
use crate::error::{Error, Result, bad};

pub(crate) struct Notation {
    pub(super) conventions: Conventions,
    spelling: TimeSpelling,
    zone: TimeZone,
}

/// What the numbers of one column of times have meant so far: a unit, or `None` for `20240131`.
#[derive(Default)]
pub(crate) struct Unit(Cell<Option<Option<EpochUnit>>>);

/// A time, as an instant or as it was written.
#[derive(Clone, Copy)]
pub(crate) enum Moment {
    Instant(Timestamp),
    Written(Written),
}

impl Notation {
    pub(crate) fn new(spelling: TimeSpelling, zone: TimeZone) -> Self {
        Notation { conventions: Conventions::default(), spelling, zone }
    }

    /// Whether a flag says what a time of digits alone is.
    pub(super) fn is_declared(&self) -> bool {
        self.spelling.epoch_unit.is_some() || self.spelling.date_order.is_some()
    }

    /// Settles what a time that is a number counts, unless a flag has.
    pub(crate) fn assume_unit(&mut self, unit: EpochUnit) {
        self.spelling.epoch_unit.get_or_insert(unit);
    }

    /// The plain form of a number.
    pub(crate) fn number<'a>(&self, value: &'a Datum) -> Result<Cow<'a, str>> {
        let text = match value {
            Datum::Number(text) => return Ok(text.into()),
            Datum::Text(text) | Datum::Bare(text) => text,
            _ => return Err(value.is_not("a number")),
        };
        if text.ends_with(|c: char| c.is_ascii_digit())
            && !text.starts_with('+')
            && number::is_integer(text)
        {
            return Ok(text.into());
        }
        let Conventions { decimal_mark, separator, point_or_comma, ref currencies, .. } =
            self.conventions;
        let text = &*match currencies.iter().any(|&sign| text.contains(sign)) {
            true => number::split_currency(text).1,
            false => Cow::Borrowed(&**text),
        };
        if let Some(mark) = decimal_mark {
            let wrong = || value.is_not(format_args!("a number with the decimal mark `{mark}`"));
            return number::to_plain(text, mark).map(Cow::Owned).ok_or_else(wrong);
        }
        let (point, comma) = match number::readings(text) {
            (None, None) => return Err(value.is_not("a number")),
            (Some(point), Some(comma)) if point != comma => (point, comma),
            (Some(only), _) | (_, Some(only)) => return Ok(only.into()),
        };
        let is_comma_free = separator.is_some_and(|separator| !separator.is(b','));
        let has_point = text.contains('.');
        match point_or_comma {
            Evidence(true, false) => Ok(point.into()),
            Evidence(false, true) if is_comma_free || !has_point => Ok(comma.into()),
            Evidence(false, false) if has_point && separator != Some(Separator::Byte(b';')) => {
                Ok(point.into())
            }
            Evidence(true, true) if has_point && !is_comma_free => Ok(point.into()),
            _ => {
                Err(bad!("{value} could be {point} or {comma}; pass --decimal-mark point or comma"))
            }
        }
    }

    /// A volume as its number, if it is written short as `12.34K`. Elsewhere `K` and `M` are units.
    pub(crate) fn volume<'a>(&self, value: &'a Datum) -> Result<Cow<'a, Datum>> {
        let Some((count, power)) = value.spelling().and_then(number::split_multiple) else {
            return Ok(Cow::Borrowed(value));
        };
        let whole = number::scaled(&self.number(&Datum::bare(count))?, power);
        whole
            .map(|whole| Cow::Owned(Datum::number(whole)))
            .ok_or_else(|| value.is_not("a whole volume"))
    }

    /// A whole number, which may be spelled `12.0` or `1.2e1`.
    pub(crate) fn integer<T: TryFrom<i128>>(&self, value: &Datum) -> Result<T> {
        let whole = number::scaled(&self.number(value)?, 0);
        let fitted = whole.and_then(|whole| T::try_from(whole).ok());
        fitted.ok_or_else(|| bad!("{value} does not fit {}", std::any::type_name::<T>()))
    }

    /// The nearest float. A number beyond the type's range is an error.
    pub(crate) fn float<F: FromStr + Into<f64> + Copy>(&self, value: &Datum) -> Result<F> {
        let word = value.spelling().filter(|text| text.ends_with(char::is_alphabetic));
        if let Some(Ok(not_finite)) = word.map(str::parse) {
            return Ok(not_finite);
        }
        let plain = self.number(value)?;
        let is_near = |float: &F| match (*float).into() {
            0.0 => number::is_zero(&plain),
            wide => wide.is_finite(),
        };
        let float = plain.parse().ok().filter(is_near);
        float.ok_or_else(|| bad!("{value} does not fit {}", std::any::type_name::<F>()))
    }

    /// An instant. A time without an offset is in `--timezone`.
    pub(crate) fn instant(&self, value: &Datum, unit: &Unit) -> Result<Timestamp> {
        self.resolve(self.moment(value, unit)?)
    }

    pub(crate) fn resolve(&self, moment: Moment) -> Result<Timestamp> {
        match moment {
            Moment::Instant(instant) => Ok(instant),
            Moment::Written(written) => Ok(self.offset(written)?.to_timestamp(written.civil())?),
        }
    }

    /// The instant that a flag gives.
    pub(crate) fn flag(&self, flag: &str, text: Option<&str>) -> Result<Option<Timestamp>> {
        let instant = text.map(|text| self.instant(&Datum::bare(text), &Unit::default()));
        instant.transpose().map_err(|error| error.in_flag(flag))
    }

    pub(crate) fn offset(&self, written: Written) -> Result<Offset> {
        if let Some(offset) = written.offset {
            return Ok(offset);
        }
        let civil = written.civil();
        let fault = match self.zone.to_ambiguous_timestamp(civil).offset() {
            AmbiguousOffset::Unambiguous { offset } => return Ok(offset),
            // Some zones skip midnight, and a day alone means its first instant.
            AmbiguousOffset::Gap { before, .. } | AmbiguousOffset::Fold { before, .. }
                if written.time.is_none() =>
            {
                return Ok(before);
            }
            AmbiguousOffset::Gap { .. } => "does not occur",
            AmbiguousOffset::Fold { .. } => "occurs twice",
        };
        Err(bad!("{civil} {fault} in the zone of --timezone, as the clocks change; add its offset"))
    }

    pub(crate) fn local(&self, instant: Timestamp) -> Written {
        let civil = self.zone.to_datetime(instant);
        let offset = Some(self.zone.to_offset(instant));
        Written { date: civil.date(), time: Some(civil.time()), offset }
    }

    pub(crate) fn moment(&self, value: &Datum, unit: &Unit) -> Result<Moment> {
        let text = value.spelling().ok_or_else(|| value.is_not("a time"))?;
        if !number::is_number(text) {
            return self.written(value, text).map(Moment::Written);
        }
        let plain = self.number(value)?;
        if let Some(declared) = self.spelling.epoch_unit {
            return counted_time(value, &plain, declared);
        }
        let compact = self.written(value, &plain).ok().filter(|_| number::is_integer(&plain));
        let compact = compact.filter(|_| [8, 12, 14].contains(&plain.len()));
        let found = if compact.is_some() { None } else { Some(likely_unit(value, &plain)?) };
        if unit.0.get().is_some_and(|earlier| earlier != found) {
            return Err(bad!(
                "{value} is not on the scale of the times above it; pass --epoch-unit"
            ));
        }
        unit.0.set(Some(found));
        match compact {
            Some(written) => Ok(Moment::Written(written)),
            None => counted_time(value, &plain, found.unwrap_or(EpochUnit::S)),
        }
    }

    fn written(&self, value: &Datum, text: &str) -> Result<Written> {
        let invalid = || match time::is_clock(text) {
            true => bad!("{value} is a time of day, and has no date"),
            false => value.is_not("a time such as 2024-01-31 09:30:00, or an epoch number"),
        };
        if let Some(order) = self.spelling.date_order {
            return time::read(text, order, true).ok_or_else(invalid);
        }
        let day_or_month = self.conventions.day_or_month;
        match (time::readings(text), day_or_month) {
            ((Some(day_first), Some(month_first)), _) if day_first == month_first => Ok(day_first),
            ((Some(written), _), Evidence(_, false)) | ((_, Some(written)), Evidence(false, _))
                if day_or_month.0 || day_or_month.1 =>
            {
                Ok(written)
            }
            ((Some(only), None) | (None, Some(only)), Evidence(false, false)) => Ok(only),
            ((None, None), _) => {
                let orders = [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd];
                match orders.into_iter().any(|order| time::read(text, order, true).is_some()) {
                    true => Err(unclear_order(value, "dmy, mdy or ymd")),
                    false => Err(invalid()),
                }
            }
            _ => Err(unclear_order(value, "dmy or mdy")),
        }
    }
}

fn unclear_order(value: &Datum, orders: &str) -> Error {
    bad!("the order of the date in {value} is not clear; pass --date-order {orders}")
}

/// The unit that puts a number between 1973 and 5138. Smaller numbers are seconds, unless they
/// are likely days of a spreadsheet.
fn likely_unit(value: &Datum, plain: &str) -> Result<EpochUnit> {
    let is_date = |order| {
        time::read(plain, order, true)
            .is_some_and(|written| (1900..2100).contains(&written.date.year()))
    };
    match plain.parse::<f64>()? {
        10_000.0..80_000.0 => Err(bad!(
            "{value} could be seconds since 1970 or a spreadsheet's day; \
             pass --epoch-unit s or spreadsheet"
        )),
        _ if plain.len() == 8 && (is_date(DateOrder::Dmy) || is_date(DateOrder::Mdy)) => {
            Err(bad!("{value} could be seconds or a date; pass --epoch-unit s or --date-order"))
        }
        number => Ok(match number.abs() {
            ..1e11 => EpochUnit::S,
            ..1e14 => EpochUnit::Ms,
            ..1e17 => EpochUnit::Us,
            _ => EpochUnit::Ns,
        }),
    }
}

fn counted_time(value: &Datum, plain: &str, unit: EpochUnit) -> Result<Moment> {
    let invalid =
        || bad!("{value} is not a time between the years -9999 and 9999, to the nanosecond");
    let power = match unit {
        EpochUnit::S => 9,
        EpochUnit::Ms => 6,
        EpochUnit::Us => 3,
        EpochUnit::Ns => 0,
        EpochUnit::Spreadsheet => {
            // A spreadsheet keeps milliseconds at best, and its days are local.
            let since = SignedDuration::from_millis((plain.parse::<f64>()? * 864e5).round() as i64);
            let civil = jiff::civil::date(1899, 12, 30).at(0, 0, 0, 0).checked_add(since);
            let civil = civil.map_err(|_| invalid())?;
            let time = Some(civil.time());
            return Ok(Moment::Written(Written { date: civil.date(), time, offset: None }));
        }
    };
    let nanos = number::scaled(plain, power).ok_or_else(invalid)?;
    let range = Timestamp::MIN.as_nanosecond()..=Timestamp::MAX.as_nanosecond();
    range.contains(&nanos).then_some(()).ok_or_else(invalid)?;
    Ok(Moment::Instant(Timestamp::from_nanosecond(nanos)?))
}
