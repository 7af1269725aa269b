//! Types of chrono, jiff, rust_decimal and bigdecimal.

use std::fmt::Debug;
use std::str::FromStr;

use bigdecimal::BigDecimal;
use chrono::{DateTime, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Utc};
use jiff::{SignedDuration, Span, Timestamp, civil};
use resultset_serde::ErrorKind::*;
use resultset_serde::{
    Date, Decimal, Interval, TimeOfDayWithOffset, TimePoint, TimePointWithOffset, to_bytes, with,
};
use rust_decimal::Decimal as Money;
use serde::{Deserialize, Serialize};

use crate::support::{both_ways, read, recast};

macro_rules! attributed {
    ($($wrapper:ident: $module:literal, $bound:literal;)*) => {$(
        #[derive(Debug, PartialEq, Serialize, Deserialize)]
        #[serde(bound = $bound)]
        struct $wrapper<T>(#[serde(with = $module)] T);
    )*};
}

attributed! {
    Chrono: "with::chrono", "T: with::chrono::Native";
    Jiff: "with::jiff", "T: with::jiff::Native";
    Small: "with::rust_decimal", "T: with::rust_decimal::Native";
    Big: "with::bigdecimal", "T: with::bigdecimal::Native";
}

#[track_caller]
fn parse<T: FromStr<Err: Debug>>(text: &str) -> T {
    text.parse().unwrap()
}

/// The attribute writes and reads the entry, and the bare type reads it too.
macro_rules! native {
    ($wrapper:ident, $type:ty, $text:expr, $hex:expr) => {
        both_ways($wrapper(parse::<$type>($text)), $hex);
        assert_eq!(read::<$type>($hex).to_string(), parse::<$type>($text).to_string());
    };
}

#[test]
fn chrono_types() {
    native!(Chrono, NaiveDate, "2024-02-29", "f3 8cb502");
    native!(Chrono, NaiveDate, "-0001-12-31", "f3 d1ea57");
    native!(Chrono, NaiveTime, "23:59:59.999999999", "f4 ffffbb8ac9d213");
    native!(Chrono, NaiveDateTime, "1969-12-31T23:59:59.999999999", "f5 01 ff93ebdc03");
    native!(Chrono, DateTime<FixedOffset>, "1970-01-01T00:00:00+09:00", "ef 00 00 b808");
    native!(Chrono, DateTime<Utc>, "1970-01-01T00:00:01Z", "ef 02 00 00");
    assert_eq!(read::<DateTime<Utc>>("ef 00 00 b808").timestamp(), -32_400);
    assert_eq!(read::<Chrono<DateTime<Utc>>>("ef 00 00 b808").0.timestamp(), -32_400);
    both_ways(Chrono(TimeDelta::nanoseconds(-2)), "f6 00000003");
    let days = vec![None, NaiveDate::from_ymd_opt(1970, 1, 2)];
    both_ways(Chrono(Some(days)), "a1 e8 f302");
    for edge in [DateTime::<Utc>::MIN_UTC, DateTime::<Utc>::MAX_UTC] {
        let edge = edge.with_timezone(&FixedOffset::east_opt(3600).unwrap());
        assert_eq!(recast(Chrono(edge)), Ok(Chrono(edge)));
    }
}

#[test]
fn jiff_types() {
    native!(Jiff, civil::Date, "-000001-12-31", "f3 d1ea57");
    native!(Jiff, civil::Time, "23:59:59.999999999", "f4 ffffbb8ac9d213");
    native!(Jiff, civil::DateTime, "1945-03-04T01:02:03.5", "f5 e993a1eb05 80cab5ee01");
    native!(Jiff, Timestamp, "1969-12-31T23:59:59.999999999Z", "ef 01 ff93ebdc03 00");
    native!(Jiff, SignedDuration, "-PT0.000000002S", "f6 00000003");
    assert_eq!(read::<Timestamp>("ef 00 00 b808").as_second(), -32_400);
    assert_eq!(read::<Jiff<Timestamp>>("ef 00 00 b808").0.as_second(), -32_400);
    for text in ["P1Y2M3DT4H5M6.007008009S", "-P1Y3DT100H"] {
        let (span, interval) = (parse::<Span>(text), parse::<Interval>(text));
        assert_eq!(recast(Jiff(span)), Ok(interval));
        assert_eq!(recast::<Jiff<Span>>(interval).unwrap().0.fieldwise(), span);
        assert_eq!(recast::<Span>(interval).unwrap().fieldwise(), span);
    }
}

#[test]
fn decimal_types_keep_their_scale() {
    native!(Small, Money, "1.50", "ec 03 ac02");
    native!(Small, Money, "-17", "e9 21");
    native!(Small, Money, "-7.9228162514264337593543950335", "ed 37 0d ff000000000000000000000001");
    native!(Big, BigDecimal, "1.50", "ec 03 ac02");
    native!(Big, BigDecimal, "5e3", "ec 06 0a");
    native!(Big, BigDecimal, "1e2147483647", "ec feffffff0f 02");
    let hex = "ed 13 15 37388abdde8b28c1ee49ae373fc640c61823bba1a7";
    native!(Big, BigDecimal, "8070538757915289361636081278878228007014.7128140199", hex);
}

#[derive(Debug, Serialize, Deserialize)]
struct Flat<T> {
    #[serde(flatten)]
    inner: Inner<T>,
}

#[derive(Debug, Serialize, Deserialize)]
struct Inner<T> {
    value: T,
}

#[test]
fn rust_decimal_is_never_rounded() {
    let too_much = [
        "0.00000000000000000000000000001",
        "1.00000000000000000000000000001",
        "7922816251426433759354395033.55",
        "7922816251426433759354395033.6",
        "79228162514264337593543950336",
        "0.1234567890123456789012345678901234567890123456789",
        "1e29",
        "1e-2147483648",
        "1e2147483647",
    ];
    for text in too_much {
        let value = parse::<Decimal>(text);
        assert_eq!(recast::<Money>(&value), Err(OutOfRange), "{text}");
        assert_eq!(recast::<Option<Money>>(text), Err(OutOfRange), "{text}");
        assert_eq!(recast::<Small<Money>>(&value), Err(OutOfRange), "{text}");
        let flat = Flat { inner: Inner { value } };
        assert!(recast::<Flat<Money>>(&flat).is_err(), "{text}");
        let big = recast::<Flat<BigDecimal>>(&flat).unwrap().inner.value;
        assert_eq!(Decimal::try_from(big).unwrap(), flat.inner.value);
    }
    assert_eq!(recast::<Money>(1e-30), Err(OutOfRange));
}

#[test]
fn rust_decimal_drops_only_zeros() {
    let cases = [
        (format!("1.5{}", "0".repeat(37)), format!("1.5{}", "0".repeat(27))),
        (format!("-100.{}", "0".repeat(60)), format!("-100.{}", "0".repeat(26))),
        ("5e3".into(), "5000".into()),
    ];
    for (text, expected) in cases {
        let value = parse::<Decimal>(&text);
        assert_eq!(recast::<Money>(&value).unwrap().to_string(), expected);
        assert_eq!(recast::<Small<Money>>(&value).unwrap().0.to_string(), expected);
        let flat = recast::<Flat<Money>>(Flat { inner: Inner { value } }).unwrap();
        assert_eq!(flat.inner.value, parse(&expected));
    }
}

#[test]
fn no_part_of_a_time_is_dropped_or_guessed() {
    let point = parse::<TimePoint>("2024-02-29T12:00:00");
    let instant = TimePointWithOffset::new(point, 540).unwrap();
    assert_eq!(recast::<civil::Date>(point), Err(TypeMismatch));
    assert_eq!(recast::<civil::Date>(20240229), Err(TypeMismatch));
    assert_eq!(recast::<civil::Time>(point), Err(TypeMismatch));
    assert_eq!(recast::<civil::Time>(parse::<TimeOfDayWithOffset>("12:00+09")), Err(TypeMismatch));
    assert_eq!(recast::<civil::DateTime>(instant), Err(TypeMismatch));
    assert_eq!(recast::<Timestamp>(point), Err(TypeMismatch));
    assert_eq!(recast::<NaiveDate>(point), Err(TypeMismatch));
    assert_eq!(recast::<NaiveDateTime>(instant), Err(TypeMismatch));
    assert_eq!(recast::<DateTime<Utc>>(point), Err(TypeMismatch));
    assert_eq!(recast::<Chrono<NaiveDate>>(point), Err(TypeMismatch));
}

#[test]
fn a_time_that_does_not_fit_is_an_error_on_reading() {
    for days in [i64::MIN, 365_241_780_471, i64::MAX] {
        let date = Date::from_days(days);
        assert_eq!(recast::<NaiveDate>(date), Err(OutOfRange));
        assert_eq!(recast::<Chrono<NaiveDate>>(date), Err(OutOfRange));
        assert_eq!(recast::<civil::Date>(date), Err(OutOfRange));
        assert_eq!(recast::<Jiff<civil::Date>>(date), Err(OutOfRange));
    }
    for seconds in [i64::MIN, i64::MAX] {
        let point = TimePointWithOffset::new(TimePoint::new(seconds, 1).unwrap(), 60).unwrap();
        assert_eq!(recast::<Timestamp>(point), Err(OutOfRange));
        assert_eq!(recast::<Jiff<Timestamp>>(point), Err(OutOfRange));
        assert_eq!(recast::<Chrono<DateTime<FixedOffset>>>(point), Err(OutOfRange));
    }
    let mixed = Interval::new(1, -1, 0, 0);
    assert_eq!(recast::<Span>(mixed).unwrap_err(), OutOfRange);
    assert_eq!(recast::<Jiff<Span>>(mixed).unwrap_err(), OutOfRange);
    assert_eq!(recast::<Chrono<TimeDelta>>(Interval::new(0, 0, 1, 0)), Err(OutOfRange));
}

#[test]
fn a_value_that_does_not_fit_is_an_error_on_writing() {
    #[track_caller]
    fn refused(value: impl Serialize, words: &str) {
        let message = to_bytes(&value).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    refused(Chrono(parse::<NaiveTime>("12:59:60")), "leap second");
    refused(Chrono(parse::<DateTime<Utc>>("2016-12-31T23:59:60Z")), "leap second");
    let odd = DateTime::UNIX_EPOCH.with_timezone(&FixedOffset::east_opt(33_539).unwrap());
    refused(Chrono(odd), "the offset +09:18:59 does not fit whole minutes");
    refused(Chrono(TimeDelta::MAX), "does not fit an interval");
    refused(Jiff(SignedDuration::MAX), "does not fit an interval");
    refused(Big(BigDecimal::new(1.into(), i64::MIN)), "does not fit a decimal");
}

#[test]
fn a_field_reads_the_same_after_its_attribute_is_added() {
    let date = parse::<NaiveDate>("2024-02-29");
    assert_eq!(recast(date), Ok(Chrono(date)));
    assert_eq!(recast(parse::<Money>("1.50")), Ok(Small(parse::<Money>("1.50"))));
    let json = serde_json::to_string(&date).unwrap();
    assert_eq!(serde_json::to_string(&Chrono(date)).unwrap(), json);
    assert_eq!(serde_json::from_str::<Chrono<NaiveDate>>(&json).unwrap().0, date);
    let bytes = postcard::to_stdvec(&Chrono(date)).unwrap();
    assert_eq!(postcard::from_bytes::<Chrono<NaiveDate>>(&bytes).unwrap().0, date);
}
