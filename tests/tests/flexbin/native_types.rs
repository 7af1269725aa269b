//! Money, dates, times and enum sets.

use std::time::{Duration, SystemTime};

use flexbin_serde::{Currency, Date, DateTime, EnumSet, ErrorKind, Time, to_bytes};
use proptest::prelude::*;
use workspace_tests::seeded;

use crate::{assert_bytes, assert_returns, convert, ours, read, refusal, theirs};

theirs! {
    #[derive(Eq, PartialOrd, Ord)]
    enum Right { Read, #[serde(rename = "запись")] Write }
    struct Plain { price: Currency, date: Date, early: Time, late: Time, at: DateTime, rights: EnumSet<Right> }
}

fn plain() -> Plain {
    serde_json::from_str(JSON).unwrap()
}

const JSON: &str = concat!(
    r#"{"price":"-0.0856","date":"2036-12-07","early":"00:07:09.4967295","late":"00:07:09.4967296","#,
    r#""at":"2058-10-25T20:43:49Z","rights":["Read","запись"]}"#
);

#[test]
fn native_codes_in_flexbin_text_in_json_and_counts_in_postcard() {
    assert_bytes(
        plain(),
        "1400 a8fcffffffffffff 1501 f56d0200 1602 ffffffff 0a03 0000000001 1704 8070b0f539450102
         1e05 02 0452656164 06b7b0bfb8c1cc ff",
    );
    assert_returns(&plain());
    assert_eq!(serde_json::to_string(&plain()).unwrap(), JSON);
    let bytes = postcard::to_stdvec(&plain()).unwrap();
    assert_eq!(hex::encode(&bytes), "af0df5db09ffffffff0f808080801080e1c1ad9fa7d18002020001");
    assert_eq!(postcard::from_bytes::<Plain>(&bytes).unwrap(), plain());
}

#[test]
fn as_fixed_and_optional_fields() {
    ours! {
        #[flexbin(fixed)]
        struct Fixed(Currency, Date, Time, DateTime, #[flexbin(id = 1, optional)] Date, #[flexbin(id = 2, required)] Option<EnumSet>);
    }
    let (time, at) = (Time::from_ticks(3).unwrap(), DateTime::from_ticks(4));
    assert_bytes(
        Fixed(
            Currency::from_units(1),
            Date::from_days(2),
            time,
            at,
            Date::default(),
            Some(EnumSet::new()),
        ),
        "0100000000000000 02000000 0300000000 0400000000000000 1e02 0100 ff",
    );
}

#[test]
fn they_survive_serdes_buffer() {
    theirs!(
        #[serde(untagged)]
        enum Buffered {
            All(Currency, Date, Time, Time, DateTime, EnumSet<Right>, EnumSet),
        }
    );
    let Plain { price, date, early, late, at, rights } = plain();
    assert_returns(&Buffered::All(price, date, early, late, at, rights, EnumSet::new()));
}

#[test]
fn other_types_read_the_native_codes_if_exact() {
    assert_eq!(convert::<chrono::NaiveDate>(&plain().date).unwrap().to_string(), "2036-12-07");
    assert_eq!(convert::<rust_decimal::Decimal>(&plain().price).unwrap().to_string(), "-0.0856");
    assert_eq!(convert::<f64>(&Currency::from_units(-12_500)).unwrap(), -1.25);
    assert_eq!(convert::<u8>(&Currency::from_units(20_000)).unwrap(), 2);
    assert_eq!(convert::<Currency>(&-1.25).unwrap().units(), -12_500);
    assert_eq!(read::<Currency>("01ff ff").units(), 10_000);
    let errors = [
        convert::<f64>(&plain().price).err(),
        convert::<Currency>(&0.1).err(),
        convert::<Currency>(&i64::MAX).err(),
    ];
    assert_eq!(errors.map(|error| error.unwrap().kind()), [ErrorKind::OutOfRange; 3]);
    assert_eq!(refusal::<Time>("0aff 00c0692ac9 ff").kind(), ErrorKind::OutOfRange);
    assert_eq!(refusal::<Date>("02ff01 ff").kind(), ErrorKind::TypeMismatch);
}

#[test]
fn text_that_would_be_rounded_or_guessed_is_refused() {
    assert_eq!("1.230000".parse::<Currency>().unwrap().units(), 12_300);
    for text in [
        "",
        "-",
        "1.",
        ".5",
        "+1",
        "1.00001",
        "1e3",
        "--1",
        "1.-5",
        "922337203685477.5808",
        "1.000я",
    ] {
        assert!(text.parse::<Currency>().is_err(), "{text}");
    }
    for text in [
        "1600-12-31",
        "2023-02-29",
        "2023-00-01",
        "2023-13-01",
        "2023-01-00",
        "2023-1-1",
        "99999999-01-01",
    ] {
        assert!(text.parse::<Date>().is_err(), "{text}");
    }
    for text in ["24:00:00", "23:59:60", "12:00", "12:00:00.00000001"] {
        assert!(text.parse::<Time>().is_err(), "{text}");
    }
    assert!("2024-01-01T00:00:00".parse::<DateTime>().is_err());
    assert_eq!(
        "2024-01-01T01:00:00+03:00".parse::<DateTime>().unwrap().to_string(),
        "2023-12-31T22:00:00Z"
    );
}

#[test]
fn they_line_up_in_a_table() {
    let date = Date::from_ymd(2024, 2, 29).unwrap();
    let time = Time::from_hms_nano(13, 5, 9, 250_000_000).unwrap();
    assert_eq!((date.ymd(), time.hms_nano()), ((2024, 2, 29), (13, 5, 9, 250_000_000)));
    assert_eq!(format!("{date:>11}|{time:12}|"), " 2024-02-29|13:05:09.25 |");
    let instant = DateTime::new(date, time).unwrap();
    assert_eq!(format!("{instant:*^25}"), "*2024-02-29T13:05:09.25Z*");
    let (debt, gain) = (Currency::from_units(-5), Currency::from_units(15_000));
    assert_eq!(format!("{debt:8}|{gain:+}|{gain:7.1}"), " -0.0005|+1.5000| 1.5000");
    assert_eq!("256:00:00".parse::<Time>().unwrap_err().kind(), ErrorKind::OutOfRange);
}

#[test]
fn conversions_refuse_what_does_not_fit() {
    let between_ticks = SystemTime::UNIX_EPOCH - Duration::from_nanos(1);
    assert_eq!(DateTime::try_from(between_ticks).unwrap_err().kind(), ErrorKind::OutOfRange);
    assert_eq!(DateTime::floor(between_ticks).unwrap().to_string(), "1969-12-31T23:59:59.9999999Z");
    assert!(Date::try_from(chrono::NaiveDate::from_ymd_opt(1600, 12, 31).unwrap()).is_err());
    assert!(
        Time::try_from(chrono::NaiveTime::from_hms_milli_opt(23, 59, 59, 1500).unwrap()).is_err()
    );
    assert!(chrono::NaiveDate::try_from(Date::from_days(u32::MAX)).is_err());
    assert!(DateTime::try_from(jiff::Timestamp::constant(0, 1)).is_err());
    assert!(jiff::Timestamp::try_from(DateTime::from_ticks(u64::MAX)).is_err());
    assert!(jiff::civil::Date::try_from(Date::from_ymd(10_000, 1, 1).unwrap()).is_err());
}

#[test]
fn an_enum_set_refuses_what_it_cannot_spell() {
    let errors = [
        to_bytes(&EnumSet::from([""])),
        to_bytes(&EnumSet::from([1])),
        to_bytes(&EnumSet::from(["a".repeat(256)])),
        to_bytes(&(0..256).map(|n| n.to_string()).collect::<EnumSet>()),
    ];
    assert_eq!(errors.map(|result| result.unwrap_err().kind()), [ErrorKind::Unsupported; 4]);
    assert_eq!(
        convert::<EnumSet<Right>>(&EnumSet::from(["Admin"])).unwrap_err().kind(),
        ErrorKind::UnknownVariant
    );
}

#[test]
fn an_enum_set_reads_no_name_that_it_could_not_write() {
    let error = refusal::<EnumSet>("1eff 02 0161 00 ff");
    assert_eq!(error.to_string(), "[1]: an enum set cannot hold an empty name, at byte 5");
}

#[test]
fn every_day_of_a_400_year_cycle_agrees_with_chrono() {
    let first = chrono::NaiveDate::from_ymd_opt(1601, 1, 1).unwrap();
    for (days, expected) in (0..146_200).zip(first.iter_days()) {
        assert_eq!(chrono::NaiveDate::try_from(Date::from_days(days)).unwrap(), expected);
        assert_eq!(Date::try_from(expected).unwrap().days(), days);
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn text_returns_exactly(units: i64, days: u32, ticks: u64) {
        prop_assert_eq!(Currency::from_units(units).to_string().parse::<Currency>()?.units(), units);
        prop_assert_eq!(Date::from_days(days).to_string().parse::<Date>()?.days(), days);
        prop_assert_eq!(DateTime::from_ticks(ticks).to_string().parse::<DateTime>()?.ticks(), ticks);
    }

    #[test]
    fn instants_agree_with_chrono_jiff_and_the_system(ticks in 0..2_600_000_000_000_000_000u64) {
        let at = DateTime::from_ticks(ticks);
        let (in_chrono, in_jiff): (chrono::DateTime<chrono::Utc>, jiff::Timestamp) =
            (at.to_string().parse()?, at.to_string().parse()?);
        prop_assert_eq!(chrono::DateTime::try_from(at)?, in_chrono);
        prop_assert_eq!(jiff::Timestamp::try_from(at)?, in_jiff);
        prop_assert_eq!(SystemTime::try_from(at)?, SystemTime::from(in_chrono));
        let civil = jiff::civil::DateTime::try_from(at)?;
        let back = [in_chrono.try_into()?, in_jiff.try_into()?, civil.try_into()?, SystemTime::from(in_chrono).try_into()?];
        prop_assert_eq!([at; 4], back);
    }
}
