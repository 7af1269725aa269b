//! Placeholders and parameters, held against those that the official client makes.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::str::FromStr;

use resultset_serde::{Bits, Decimal, Interval, TimeOfDayWithOffset, Value};
use resultset_tsubakuro::{fetch_one, parameters, placeholders, with};
use serde::Serialize;
use time::macros::{date, datetime, time};
use tsubakuro_rust_core::prelude::*;

use crate::server::{Answer, Database};

#[derive(Serialize)]
struct One<T> {
    v: T,
}

fn parse<T: FromStr<Err: Debug>>(text: &str) -> T {
    text.parse().unwrap()
}

/// Checks `ours`, bare and wrapped, against the client's own placeholder and parameter.
#[track_caller]
fn binds<T: AtomTypeProvider>(ours: impl Serialize, theirs: T)
where
    SqlParameter: SqlParameterOf<T>,
{
    #[derive(Serialize)]
    struct Wrapper<T>(T);

    fn both(v: impl Serialize) -> (Vec<SqlPlaceholder>, Vec<SqlParameter>) {
        let one = One { v };
        (placeholders(&one).unwrap(), parameters(&one).unwrap())
    }
    let expected = (vec![SqlPlaceholder::of::<T>("v")], vec![SqlParameter::of("v", theirs)]);
    assert_eq!(both(Some(Wrapper(&ours))), expected);
    assert_eq!(both(ours), expected);
}

#[test]
fn plain_types() {
    #[derive(Serialize)]
    enum Status {
        Open,
    }
    binds(true, true);
    binds(u16::MAX, 65_535i32);
    binds(-1i8, -1i32);
    binds(1u32, 1i64);
    binds(1u64, 1i64);
    binds(Value::Int(1), 1i64);
    binds(0.1f32, 0.1f32);
    binds(0.1, 0.1);
    binds("7", "7");
    binds('é', "é");
    binds(Status::Open, "Open");
    binds(std::net::Ipv4Addr::new(1, 2, 3, 4), "1.2.3.4");
    binds(vec![1u8, 255], vec![1u8, 255]);
    binds(serde_bytes::Bytes::new(b"a"), vec![b'a']);
    assert_eq!(parameters(&One { v: &b"a"[..] }).unwrap(), [SqlParameter::of("v", &b"a"[..])]);
    assert_eq!(parameters(&One { v: None::<u8> }).unwrap(), [SqlParameter::null("v")]);
}

#[test]
fn a_decimal_is_one_whatever_its_value() {
    #[derive(Serialize)]
    struct Attributed(#[serde(with = "with::rust_decimal")] rust_decimal::Decimal);

    for (text, bytes, exponent) in
        [("7", &[7][..], 0), ("0", &[0], 0), ("-12.50", &[0xfb, 0x1e], -2)]
    {
        let expected = || TgDecimal::new(bytes.into(), exponent);
        binds(parse::<Decimal>(text), expected());
        binds(Value::Decimal(parse(text)), expected());
        binds(parse::<rust_decimal::Decimal>(text), expected());
        binds(Attributed(parse(text)), expected());
        binds(parse::<bigdecimal::BigDecimal>(text), expected());
    }
    binds(128u128, TgDecimal::new(vec![0, 128], 0));
}

#[test]
fn dates_and_times_are_native() {
    macro_rules! as_the_client {
        ($($value:expr),*) => { $(binds($value, $value);)* };
    }
    as_the_client!(
        parse::<chrono::NaiveDate>("1969-12-31"),
        parse::<chrono::NaiveTime>("13:48:38.5"),
        parse::<chrono::NaiveDateTime>("1969-12-31T23:59:59.25"),
        parse::<chrono::DateTime<chrono::FixedOffset>>("2024-02-29T12:00:00+09:00"),
        parse::<chrono::DateTime<chrono::Utc>>("2024-02-29T12:00:00Z"),
        date!(2024 - 02 - 29),
        time!(13:48:38.5),
        datetime!(2024-02-29 12:00),
        datetime!(2024-02-29 12:00 -3:30)
    );
    binds(Box::new(parse::<chrono::NaiveDate>("1970-01-02")), "1970-01-02");
    binds(parse::<resultset_serde::Date>("1970-01-02"), TgDate::new(1));
    binds(parse::<TimeOfDayWithOffset>("00:00+09"), TgTimeOfDayWithTimeZone::new(0, 540));
}

#[test]
fn what_cannot_be_bound_is_an_error_with_its_name() {
    #[derive(Serialize)]
    struct Sparse {
        #[serde(skip_serializing_if = "String::is_empty")]
        v: String,
    }
    #[derive(Serialize)]
    struct Twice {
        v: u8,
        #[serde(flatten)]
        again: One<u8>,
    }
    let errors = [
        (placeholders(&One { v: None::<u8> }).err(), "the example needs a value"),
        (parameters(&One { v: u64::MAX }).err(), "does not fit BIGINT"),
        (parameters(&One { v: vec![1] }).err(), "one value"),
        (parameters(&One { v: Bits::new() }).err(), "cannot send a string of bits"),
        (parameters(&One { v: Interval::default() }).err(), "cannot send an interval"),
        (parameters(&One { v: parse::<chrono::NaiveTime>("12:59:60") }).err(), "leap second"),
        (parameters(&Sparse { v: String::new() }).err(), "skip_serializing_if"),
        (parameters(&Twice { v: 1, again: One { v: 2 } }).err(), "the same name"),
    ];
    for (error, words) in errors {
        let error = error.expect(words);
        let message = error.to_string();
        assert!(message.starts_with("parameter v: ") && message.contains(words), "{message}");
        assert_eq!(error.column_name(), Some("v"));
    }
    assert!(parameters(&(1, 2)).is_err() && parameters(&BTreeMap::from([(1, 2)])).is_err());
}

#[tokio::test]
async fn values_reach_the_server_apart_from_the_statement() {
    #[derive(Serialize)]
    struct Filter<'a> {
        #[serde(rename = "who")]
        name: Option<&'a str>,
        #[serde(flatten)]
        since: One<chrono::NaiveDate>,
    }
    const SQL: &str = "select count(*) from orders where name = :who and day >= :v";
    let filter = Filter { name: Some("O'Brien"), since: One { v: parse("1970-01-02") } };

    let Database { client, transaction, requests } =
        &Database::answering(Answer::new(&[("", AtomType::Int8)], [(3,)])).await;
    let statement = client.prepare(SQL, placeholders(&filter).unwrap()).await.unwrap();
    let result = client.prepared_query(transaction, &statement, parameters(&filter).unwrap()).await;
    assert_eq!(fetch_one::<u8>(result.unwrap()).await.unwrap(), 3);
    statement.close().await.unwrap();

    let prepare = requests.try_iter().find_map(|request| request.prepare).unwrap();
    assert_eq!(prepare.sql, SQL);
    assert_eq!(
        prepare.placeholders,
        [SqlPlaceholder::of::<&str>("who"), SqlPlaceholder::of::<TgDate>("v")]
    );
    assert_eq!(
        requests.try_iter().find_map(|request| request.prepared_query).unwrap().parameters,
        [SqlParameter::of("who", "O'Brien"), SqlParameter::of("v", TgDate::new(1))]
    );
}
