//! Decimals as floats, rounding on request, the `time` crate, and types behind an adapter.

use proptest::prelude::*;
use resultset_serde::ErrorKind::*;
use resultset_serde::{
    Date, Decimal, Deserializer, Interval, TimeOfDay, TimePoint, TimePointWithOffset, to_bytes,
    with,
};
use rust_decimal::Decimal as Money;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use time::macros::{date, datetime, offset, time, utc_datetime};
use workspace_tests::seeded;

use crate::declare::rows;
use crate::support::{all_ways, both_ways, read, recast, refusal, relation};

rows! {
    #[serde(bound = "T: with::rounded::Rounded")]
    struct Near<T>(#[serde(with = "with::rounded")] T);
    #[serde(bound = "T: with::time::Native")]
    struct Time<T>(#[serde(with = "with::time")] T);
}

fn decimal(text: &str) -> Decimal {
    text.parse().unwrap()
}

#[test]
fn a_decimal_reads_into_a_float_that_holds_it() {
    for (text, float) in [("12.5", 12.5), ("12.00", 12.0), ("-0.375", -0.375), ("5e3", 5e3)] {
        assert_eq!(recast(decimal(text)), Ok(float));
        assert_eq!(recast(decimal(text)), Ok(float as f32));
    }
    assert_eq!(recast(decimal("0e2147483647")), Ok(0.0));
    assert_eq!(recast(decimal("16777217.0")), Ok(16_777_217.0));
    assert_eq!(recast::<f32>(decimal("16777217.0")), Err(TypeMismatch));
    for text in ["0.1", "9007199254740993.0", "1e23", "1e400", "1e-400", "1e-2147483648"] {
        assert_eq!(recast::<f64>(decimal(text)), Err(TypeMismatch), "{text}");
    }
    assert_eq!(
        refusal::<f64>("ec 01 02").to_string(),
        "expected f64, found decimal 0.1, which needs `with::rounded`, at byte 0"
    );
}

#[test]
fn a_float_is_rounded_on_request() {
    assert_eq!(recast(decimal("0.1")), Ok(Near(0.1)));
    assert_eq!(recast(decimal("0.1")), Ok(Near(Some(0.1f32))));
    assert_eq!(recast(decimal("9007199254740993.0")), Ok(Near(9_007_199_254_740_992.0)));
    assert_eq!(recast((i64::MAX, -1, 0.1)), Ok(Near(vec![i64::MAX as f32, -1.0, 0.1])));
    assert_eq!(recast::<Near<f64>>(decimal("1e400")), Err(OutOfRange));
    assert_eq!(recast::<Near<f32>>(1e300), Err(OutOfRange));
    assert_eq!(recast::<Near<f64>>(Date::from_days(0)), Err(TypeMismatch));
    both_ways(Near(1.5), "eb 3ff8000000000000");
    assert_eq!(postcard::from_bytes(&postcard::to_stdvec(&Near(0.1)).unwrap()), Ok(Near(0.1)));

    rows! {
        struct Flat { #[serde(flatten)] rest: Option<Pair> }
        struct Pair { float: Near<f64>, money: Near<Money> }
    }
    let third = decimal("0.33333333333333333333333333333333333333");
    let rest = Some(Pair { float: Near(1.0 / 3.0), money: Near(Money::ONE / Money::from(3)) });
    assert_eq!(all_ways(&relation([(&third, &third)]), &["float", "money"]), [Ok(Flat { rest })]);
}

#[test]
fn rust_decimal_is_rounded_on_request() {
    let cases = [
        ("1.50", "1.50"),
        ("0.66666666666666666666666666666666666666", "0.6666666666666666666666666667"),
        ("-0.00000000000000000000000000005", "-0.0000000000000000000000000001"),
        ("0.000000000000000000000000000049999", "0.0000000000000000000000000000"),
        ("1e-2147483648", "0.0000000000000000000000000000"),
        ("7922816251426433759354395033.55", "7922816251426433759354395034"),
        ("79228162514264337593543950335.49", "79228162514264337593543950335"),
    ];
    for (text, expected) in cases {
        assert_eq!(recast::<Near<Money>>(decimal(text)).unwrap().0.to_string(), expected);
    }
    for text in ["79228162514264337593543950335.5", "1e29", "1e2147483647"] {
        assert_eq!(recast::<Near<Money>>(decimal(text)), Err(OutOfRange), "{text}");
    }
    both_ways(Near(Money::new(150, 2)), "ec 03 ac02");
}

/// The attribute writes and reads the entry, and the bare type reads it too.
#[track_caller]
fn native<T>(value: T, hex: &str)
where
    T: with::time::Native + Serialize + DeserializeOwned + Copy + PartialEq + std::fmt::Debug,
{
    both_ways(Time(value), hex);
    assert_eq!(format!("{:?}", read::<T>(hex)), format!("{value:?}"));
    assert_eq!(recast(value), Ok(value));
}

#[test]
fn types_of_the_time_crate() {
    native(date!(2024 - 02 - 29), "f3 8cb502");
    native(date!(-0001 - 12 - 31), "f3 d1ea57");
    native(time!(23:59:59.999_999_999), "f4 ffffbb8ac9d213");
    native(datetime!(1969-12-31 23:59:59.999_999_999), "f5 01 ff93ebdc03");
    native(datetime!(1970-01-01 0:00 +9), "ef 00 00 b808");
    native(Some(datetime!(1970-01-01 0:00 -3:30)), "ef 00 00 a303");
    native(utc_datetime!(1970-01-01 0:00:01), "ef 02 00 00");
    native(time::Duration::nanoseconds(-2), "f6 00000003");
    both_ways(Time((time!(0:00), offset!(+9))), "ee 00 b808");
    assert_eq!(read::<time::UtcDateTime>("ef 00 00 b808").unix_timestamp(), -32_400);
    assert_eq!(read::<Time<time::UtcDateTime>>("ef 00 00 b808").0.unix_timestamp(), -32_400);
}

#[test]
fn the_time_crate_gets_no_part_of_a_time_and_no_other_type_gets_its_numbers() {
    let point = TimePoint::new(0, 0).unwrap();
    assert_eq!(recast::<time::Date>(point), Err(TypeMismatch));
    assert_eq!(recast::<time::OffsetDateTime>(point), Err(TypeMismatch));
    assert_eq!(recast::<time::UtcDateTime>(point), Err(TypeMismatch));
    assert_eq!(recast::<time::Duration>(Interval::new(0, 0, 1, 0)), Err(TypeMismatch));
    assert_eq!(recast::<(i32, u16)>(Date::from_days(0)), Err(TypeMismatch));
    assert_eq!(recast::<Vec<u32>>(TimeOfDay::default()), Err(TypeMismatch));
    for days in [i64::MIN, 3_000_000, i64::MAX] {
        assert_eq!(recast::<time::Date>(Date::from_days(days)), Err(OutOfRange));
        assert_eq!(recast::<Time<time::Date>>(Date::from_days(days)), Err(OutOfRange));
    }
    let error = to_bytes(&Time(datetime!(2024-01-01 0:00 +9:18:59))).unwrap_err();
    assert!(error.to_string().contains("whole minutes"), "{error}");
}

/// As `recast`, through `erased-serde`. It gives every visitor the same type, so no name can tell
/// what one is for, and dates and decimals go by their text as they do with no feature on.
fn erased<T: DeserializeOwned>(value: impl Serialize) -> Option<T> {
    let bytes = to_bytes(&value).unwrap();
    let mut deserializer = Deserializer::new(&bytes);
    erased_serde::deserialize(&mut <dyn erased_serde::Deserializer>::erase(&mut deserializer)).ok()
}

#[test]
fn nothing_is_rounded_or_dropped_where_type_names_say_nothing() {
    let long = "0.12345678901234567890123456789012";
    assert_eq!(erased::<Money>(decimal(long)), None);
    assert_eq!(erased::<Money>(long), None);
    assert_eq!(erased::<Money>(1e-30), None);
    assert_eq!(erased(decimal("1.50")), Some(Money::new(150, 2)));
    assert_eq!(erased(decimal(long)), Some(long.to_owned()));

    let point = TimePoint::new(60, 0).unwrap();
    assert_eq!(erased::<jiff::civil::Date>(point), None);
    assert_eq!(erased::<jiff::civil::Time>(point), None);
    assert_eq!(erased::<jiff::civil::DateTime>(TimePointWithOffset::new(point, 60).unwrap()), None);
    assert_eq!(erased(point), Some(jiff::civil::datetime(1970, 1, 1, 0, 1, 0, 0)));
    assert_eq!(erased(point), Some(datetime!(1970-01-01 0:01)));
}

#[test]
fn a_visitor_of_ones_own_is_not_gone_round() {
    struct NextDay;
    impl serde::de::Visitor<'_> for NextDay {
        type Value = chrono::NaiveDate;

        fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str("a day")
        }

        fn visit_str<E>(self, text: &str) -> Result<Self::Value, E> {
            Ok(text.parse::<Self::Value>().unwrap().succ_opt().unwrap())
        }
    }
    let day = serde::Deserializer::deserialize_str(&mut Deserializer::new(b"\xf3\0"), NextDay);
    assert_eq!(day.unwrap().to_string(), "1970-01-02");
}

#[test]
fn the_text_of_a_date_is_right_on_every_day_around_its_two_spellings() {
    for year in [-1, 0, 1899, 1999, 9998] {
        let first = chrono::NaiveDate::from_ymd_opt(year, 1, 1).unwrap();
        for day in first.iter_days().take(3 * 366) {
            assert_eq!(Date::from(day).to_string().parse(), Ok(day));
        }
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn only_a_floats_own_digits_read_as_it(bits in any::<u64>(), small in any::<i32>()) {
        let floats = [f64::from_bits(bits), f64::from_bits(bits >> 12), f64::from(small) / 1024.0];
        for float in floats.into_iter().filter(|float| float.is_finite()) {
            let digits = format!("{float:.1074}");
            let digits = digits.trim_end_matches('0');
            prop_assert_eq!(recast(decimal(&format!("{digits}0"))), Ok(float));
            prop_assert_eq!(recast::<f64>(decimal(&format!("{digits}01"))), Err(TypeMismatch));
        }
    }

    #[test]
    fn short_decimals_keep_their_digits(digits in any::<i64>(), shift in 0..64u32, scale in 0..29u32) {
        let digits = i128::from(digits) >> shift;
        let read: Money = recast(Decimal::from_coefficient(digits, -(scale as i32))).unwrap();
        prop_assert_eq!((read.mantissa(), read.scale()), (digits, scale));
        let by_text: Money = erased(Decimal::from(read)).unwrap();
        prop_assert_eq!((by_text.mantissa(), by_text.scale()), (digits, scale));
    }

    #[test]
    fn instants_agree_with_chrono_and_the_time_crate(
        seconds in -300_000_000_000..250_000_000_000i64, nanos in 0..1_000_000_000u32,
        unit in 0..4u32, minutes in -1439..1440
    ) {
        let nanos = nanos - nanos % 1000u32.pow(unit);
        let point = TimePointWithOffset::new(TimePoint::new(seconds, nanos)?, minutes)?;
        let expected = (seconds - 60 * i64::from(minutes), nanos, 60 * minutes);
        let ours: time::OffsetDateTime = recast(point).unwrap();
        prop_assert_eq!((ours.unix_timestamp(), ours.nanosecond(), ours.offset().whole_seconds()), expected);
        prop_assert_eq!(recast(Time(ours)), Ok(point));
        let theirs: chrono::DateTime<chrono::FixedOffset> = recast(point).unwrap();
        let offset = theirs.offset().local_minus_utc();
        prop_assert_eq!((theirs.timestamp(), theirs.timestamp_subsec_nanos(), offset), expected);
        let by_text: chrono::DateTime<chrono::FixedOffset> = erased(point).unwrap();
        prop_assert_eq!(by_text.to_rfc3339(), theirs.to_rfc3339());
        prop_assert_eq!(erased::<jiff::Timestamp>(point), recast(point).ok());
        prop_assert_eq!(erased(point.local()), Some(theirs.naive_local()));
        prop_assert_eq!(erased(point.local().date()), Some(theirs.date_naive()));
        prop_assert_eq!(erased(point.local().time()), Some(theirs.time()));
    }
}
