//! Results that arrive whole.

use std::collections::BTreeMap;

use resultset_serde::{
    Bits, BlobRef, ClobRef, Date, Decimal, Interval, RowReader, TimePoint, Value,
};
use resultset_tsubakuro::{ErrorKind, Rows, fetch_all, fetch_one, fetch_optional};
use serde::Deserialize;
use time::macros::{date, datetime, time};
use tsubakuro_rust_core::prelude::AtomType;

use crate::server::{Answer, Database};

fn every_type() -> (Vec<(&'static str, AtomType)>, Vec<Value>) {
    let decimal = |text: &str| Value::Decimal(text.parse().unwrap());
    [
        (("flag", AtomType::Boolean), true.into()),
        (("small", AtomType::Int4), i32::MIN.into()),
        (("large", AtomType::Int8), i64::MAX.into()),
        (("real", AtomType::Float4), 0.1f32.into()),
        (("double", AtomType::Float8), 0.1.into()),
        (("whole", AtomType::Decimal), 7.into()),
        (("price", AtomType::Decimal), decimal("-12.50")),
        (("long", AtomType::Decimal), decimal("-1701411834604692317316873037158841057.29")),
        (("text", AtomType::Character), "東京 ".repeat(10).into()),
        (("empty", AtomType::Character), "".into()),
        (("bytes", AtomType::Octet), vec![0u8, 255].into()),
        (("day", AtomType::Date), Date::from_days(-1).into()),
        (("time", AtomType::TimeOfDay), Value::TimeOfDay("23:59:59.999999999".parse().unwrap())),
        (
            ("zoned_time", AtomType::TimeOfDayWithTimeZone),
            Value::TimeOfDayWithOffset("12:00-03:30".parse().unwrap()),
        ),
        (("point", AtomType::TimePoint), TimePoint::new(-1, 5).unwrap().into()),
        (
            ("instant", AtomType::TimePointWithTimeZone),
            Value::TimePointWithOffset("2024-02-29T12:00+09".parse().unwrap()),
        ),
        (("nothing", AtomType::Unknown), Value::Null),
    ]
    .into_iter()
    .unzip()
}

#[tokio::test]
async fn every_type_and_null_arrives_in_chunks_cut_anywhere() {
    let (columns, values) = every_type();
    let rows = [values.clone(), vec![Value::Null; values.len()], values];
    for chunk_len in [1, 2, 3, 5, 7, 64, 1000] {
        let database =
            Database::answering(Answer { chunk_len, ..Answer::new(&columns, &rows) }).await;
        let mut result = database.query().await;
        assert_eq!(fetch_all::<Vec<Value>>(&mut result).await.unwrap(), rows);
        assert!(result.is_closed());
    }
}

#[tokio::test]
async fn fields_go_by_name_and_need_no_attributes() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Row {
        instant: chrono::DateTime<chrono::Utc>,
        #[serde(rename = "PRICE")]
        price: rust_decimal::Decimal,
        #[serde(flatten)]
        times: Option<Times>,
    }
    #[derive(Debug, PartialEq, Deserialize)]
    struct Times {
        flag: bool,
        day: time::Date,
        time: time::Time,
        point: time::PrimitiveDateTime,
    }
    #[derive(Deserialize)]
    struct Instant {
        instant: time::OffsetDateTime,
    }
    let (columns, values) = every_type();
    let database = Database::answering(Answer::new(&columns, [values])).await;
    let times = || Times {
        flag: true,
        day: date!(1969 - 12 - 31),
        time: time!(23:59:59.999_999_999),
        point: datetime!(1969-12-31 23:59:59.000_000_005),
    };
    let (instant, price) = ("2024-02-29T03:00:00Z".parse().unwrap(), "-12.50".parse().unwrap());
    let row: Row = fetch_one(database.query().await).await.unwrap();
    assert_eq!(row, Row { instant, price, times: Some(times()) });
    assert_eq!(fetch_one::<Times>(database.query().await).await.unwrap(), times());
    let row: Instant = fetch_one(database.query().await).await.unwrap();
    assert_eq!(row.instant, datetime!(2024-02-29 12:00 +9));
}

#[tokio::test]
async fn one_row_is_neither_none_nor_two() {
    for (count, kind) in [(0, Some(ErrorKind::NoRow)), (1, None), (3, Some(ErrorKind::TooManyRows))]
    {
        let answer = Answer::new(&[("", AtomType::Int8)], vec![(42,); count]);
        let database = Database::answering(answer).await;
        let mut result = database.query().await;
        let one = fetch_one::<i64>(&mut result).await.map_err(|error| error.kind());
        assert_eq!((one, result.is_closed()), (kind.map_or(Ok(42), Err), true));
        let optional = fetch_optional::<i64>(database.query().await).await;
        assert_eq!(optional.ok(), (count < 2).then_some((count == 1).then_some(42)));
    }
}

#[tokio::test]
async fn a_row_that_does_not_fit_gives_the_error_of_the_mapping_and_closes_the_result() {
    let columns = [("price", AtomType::Decimal), ("size", AtomType::Int4)];
    let answer =
        Answer::new(&columns, [1, 300, 2].map(|size| (Decimal::from_coefficient(5, -1), size)));
    let reader = RowReader::from_slice(&answer.bytes).with_columns(["price", "size"]);
    let expected = reader.into_deserialize::<(f64, u8)>().nth(1).unwrap().unwrap_err();

    let database = Database::answering(answer.clone()).await;
    let mut result = database.query().await;
    let mut rows = Rows::new(&mut result);
    assert_eq!(rows.next().await.unwrap(), Some((0.5, 1u8)));
    let error = rows.next().await.unwrap_err();
    assert_eq!(rows.next().await.unwrap(), None);
    assert!(result.is_closed());
    assert_eq!((error.kind(), error.to_string()), (ErrorKind::Mapping, expected.to_string()));
    assert_eq!(
        (error.row(), error.column(), error.column_name()),
        (Some(1), Some(1), Some("size"))
    );
    assert_eq!(error.mapping_error().unwrap().kind(), resultset_serde::ErrorKind::OutOfRange);
    // The session is of use afterwards.
    assert_eq!(fetch_all::<(f64, u16)>(database.query().await).await.unwrap().len(), 3);
}

#[tokio::test]
async fn a_type_that_the_client_cannot_deliver_is_an_error_with_its_column() {
    #[derive(Debug, Deserialize)]
    struct Id {
        id: u8,
    }
    let cases: [(AtomType, Value, bool); 5] = [
        (AtomType::Blob, BlobRef::new(1, 2, 3).into(), true),
        (AtomType::Clob, ClobRef::new(1, 2, 3).into(), true),
        (AtomType::Bit, Bits::from_iter([true]).into(), false),
        (AtomType::DatetimeInterval, Interval::new(1, 0, 0, 0).into(), false),
        (AtomType::Unknown, Value::Array(vec![]), false),
    ];
    for (atom, value, can_be_passed_over) in cases {
        let columns = [("id", AtomType::Int4), ("odd", atom)];
        let database =
            Database::answering(Answer::new(&columns, [(1, Value::Null), (2, value)])).await;
        let mut result = database.query().await;
        let errors = [
            fetch_all::<BTreeMap<String, Value>>(&mut result).await.unwrap_err(),
            fetch_all::<(u8, Option<String>)>(database.query().await).await.unwrap_err(),
            fetch_all::<(u8, Option<serde_bytes::ByteBuf>)>(database.query().await)
                .await
                .unwrap_err(),
        ];
        assert!(result.is_closed());
        let name = atom.as_str_name();
        for error in errors {
            let expected =
                format!("row 1, column 1 (odd): the official client cannot deliver this {name}");
            assert_eq!((error.kind(), error.to_string()), (ErrorKind::Unsupported, expected));
        }
        let ids = fetch_all::<Id>(database.query().await).await;
        assert_eq!(ids.ok().map(|ids| ids[1].id), can_be_passed_over.then_some(2));
    }
}

#[test]
fn reading_row_by_row_and_closing_early_take_constant_memory() {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    let columns = [("id", AtomType::Int4), ("text", AtomType::Character)];
    let answer = Answer::new(&columns, (0..20_000).map(|id| (id, "x".repeat(200))));
    let database = runtime.block_on(Database::answering(answer));
    let read_half = async {
        let mut rows = Rows::<(u32, String)>::new(database.query().await);
        for id in 0..10_000 {
            assert_eq!(rows.next().await.unwrap().unwrap().0, id);
        }
        rows.close().await.unwrap();
    };
    let usage = allocation_counter::measure(|| runtime.block_on(read_half));
    assert!(usage.bytes_max < 128 << 10, "{usage:?}");
}
