//! Seeded properties, against simple or outside implementations.

use chrono::Datelike;
use proptest::collection::vec;
use proptest::prelude::*;
use resultset_serde::*;
use workspace_tests::seeded;

use crate::support::{all_ways, recast, relation};

/// Integers of every width.
fn any_width() -> impl Strategy<Value = i64> {
    (any::<i64>(), 0..64).prop_map(|(bits, shift)| bits >> shift)
}

fn decimal() -> impl Strategy<Value = Decimal> {
    (vec(any::<u8>(), 0..24), -90..10).prop_map(|(bytes, exponent)| {
        Decimal::from_big_coefficient(BigInt::from_signed_bytes_be(&bytes), exponent)
    })
}

fn interval() -> impl Strategy<Value = Interval> {
    (-2..2, -2..2, any::<i32>(), any_width())
        .prop_map(|(y, m, d, nanos)| Interval::new(y, m, d, nanos))
}

fn instant() -> impl Strategy<Value = TimePointWithOffset> {
    (any_width(), 0..1_000_000_000u32, -1439..1440).prop_map(|(seconds, nanos, offset)| {
        TimePointWithOffset::new(TimePoint::new(seconds, nanos).unwrap(), offset).unwrap()
    })
}

fn value() -> impl Strategy<Value = Value> {
    let atom = prop_oneof![
        proptest::option::of(any_width()).prop_map(Value::from),
        decimal().prop_filter("an int", |decimal| decimal.exponent() != 0).prop_map(Value::from),
        vec(any::<char>(), 0..30).prop_map(|text| String::from_iter(text).into()),
        vec(any::<u8>(), 0..20).prop_map(Value::from),
        vec(any::<bool>(), 0..140).prop_map(|bits| Bits::from_iter(bits).into()),
        interval().prop_map(Value::from),
        instant().prop_map(Value::from),
        instant().prop_map(|instant| instant.local().time().into()),
    ];
    atom.prop_recursive(3, 16, 4, |inner| {
        prop_oneof![
            vec(inner.clone(), 0..4).prop_map(Value::Row),
            vec(inner, 0..4).prop_map(Value::Array)
        ]
    })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn varints_match_a_plain_loop(days in any_width()) {
        let mut expected = vec![0xf3];
        let mut left = ((days << 1) ^ (days >> 63)) as u64;
        while left >= 0x80 && expected.len() < 9 {
            expected.push(left as u8 | 0x80);
            left >>= 7;
        }
        expected.push(left as u8);
        prop_assert_eq!(&to_bytes(&Date::from_days(days))?, &expected);
        // Both at the end of the input and far from it.
        prop_assert_eq!(from_bytes::<Date>(&expected)?.days(), days);
        expected.extend([0xff; 9]);
        let (date, tail) = take_from_bytes::<Date>(&expected)?;
        prop_assert_eq!((date.days(), tail), (days, &[0xff; 9][..]));
    }

    #[test]
    fn the_calendar_agrees_with_chrono(days in -90_000_000..90_000_000i64) {
        let expected = chrono::NaiveDate::default() + chrono::TimeDelta::days(days);
        let year = expected.year().into();
        let (month, day) = (expected.month() as u8, expected.day() as u8);
        prop_assert_eq!(Date::from_days(days).ymd(), (year, month, day));
        prop_assert_eq!(Date::from_ymd(year, month, day)?.days(), days);
        prop_assert_eq!(recast(Date::from_days(days)), Ok(expected));
    }

    #[test]
    fn text_reads_back(decimal in decimal(), interval in interval(), instant in instant()) {
        prop_assert_eq!(&decimal.to_string().parse::<Decimal>()?, &decimal);
        prop_assert_eq!(interval.to_string().parse::<Interval>()?, interval);
        prop_assert_eq!(instant.to_string().parse::<TimePointWithOffset>()?, instant);
    }

    #[test]
    fn rust_decimal_takes_just_what_it_can_hold(
        digits in any::<i128>(), shift in 0..128, zeros in 0..40u32, exponent in -70..10
    ) {
        let coefficient = BigInt::from(digits >> shift) * BigInt::from(10).pow(zeros);
        let decimal = Decimal::from_big_coefficient(coefficient, exponent);
        let exact: bigdecimal::BigDecimal = recast(&decimal).unwrap();
        let expected = rust_decimal::Decimal::from_str_exact(&exact.normalized().to_plain_string());
        prop_assert_eq!(recast(&decimal).ok(), expected.ok());
    }

    #[test]
    fn relations_read_back_from_every_source(rows in vec(vec(value(), 0..4), 0..3)) {
        let expected: Vec<_> = rows.iter().cloned().map(Ok).collect();
        prop_assert_eq!(all_ways::<Vec<Value>>(&relation(&rows), &[]), expected);
    }
}
