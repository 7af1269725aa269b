//! Results that break off.

use std::time::Duration;

use resultset_tsubakuro::{ErrorKind, Rows, fetch_all, fetch_one};
use tsubakuro_rust_core::prelude::{AtomType, TgError};

use crate::server::{Answer, Database, Ending};

type Row = (u32, String);

const COLUMNS: [(&str, AtomType); 2] = [("id", AtomType::Int4), ("name", AtomType::Character)];
const ROW_LEN: usize = 8;

/// The first `len` bytes of two rows, and then `ending`.
async fn cut(len: usize, ending: Ending) -> Database {
    let mut answer = Answer { ending, ..Answer::new(&COLUMNS, [(100, "Ann"), (200, "Bob")]) };
    assert_eq!(answer.bytes.len(), 2 * ROW_LEN);
    answer.bytes.truncate(len);
    Database::answering(answer).await
}

#[tokio::test]
async fn the_rows_before_a_failure_arrive_and_then_its_error() {
    for ending in [Ending::Failure("division by zero"), Ending::HangUp] {
        for len in 0..=2 * ROW_LEN {
            let database = cut(len, ending).await;
            let mut result = database.query().await;
            let (mut rows, mut count) = (Rows::<Row, _>::new(&mut result), 0);
            let error = loop {
                match rows.next().await {
                    Ok(row) => count += row.map(|_| 1).expect("the failure is reported"),
                    Err(error) => break error,
                }
            };
            assert_eq!((error.kind(), result.is_closed()), (ErrorKind::Client, true));
            let cause = error.client_error().unwrap();
            if ending == Ending::HangUp {
                assert!(matches!(cause, TgError::IoError(..)) && count <= len / ROW_LEN, "{error}");
            } else {
                assert_eq!(count, len / ROW_LEN);
                assert_eq!(cause.diagnostic_code().unwrap().name(), "VALUE_EVALUATION_EXCEPTION");
                assert!(error.to_string().contains("division by zero"), "{error}");
            }
        }
    }
}

#[tokio::test]
async fn a_failure_after_the_rows_that_were_wanted_is_not_lost() {
    for ending in [Ending::Failure("aborted"), Ending::HangUp] {
        let database = cut(ROW_LEN, ending).await;
        let error = fetch_one::<Row>(database.query().await).await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Client);

        let database = cut(ROW_LEN + 3, ending).await;
        let error = Rows::<Row>::new(database.query().await).close().await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Client);
    }
}

#[tokio::test]
async fn a_row_that_is_not_as_described_is_an_error_although_the_server_reports_none() {
    let database = cut(ROW_LEN + 6, Ending::Success).await;
    let error = fetch_all::<Row>(database.query().await).await.unwrap_err();
    assert_eq!((error.row(), error.column_name()), (Some(1), Some("name")));

    let cases = [
        (&b"\x80\x01"[..], "row 0, column 1 (name): the row has fewer columns"),
        (b"\x82\x01\x40a\x02", "row 0: the row has more columns"),
        (b"\x81\x01\x02", "row 0, column 1 (name): "),
    ];
    for (bytes, expected) in cases {
        let answer = Answer { bytes: bytes.into(), ..Answer::new(&COLUMNS, [(); 0]) };
        let database = Database::answering(answer).await;
        let error = fetch_all::<Row>(database.query().await).await.unwrap_err();
        assert!(error.to_string().starts_with(expected), "{error}");
    }
}

#[tokio::test]
async fn a_cancelled_call_is_not_followed_by_half_a_row() {
    let database = cut(3, Ending::Silence).await;
    let mut result = database.query().await;
    result.set_close_timeout(Duration::from_millis(10));
    let mut rows = Rows::<Row>::new(result);
    tokio::time::timeout(Duration::from_millis(50), rows.next()).await.unwrap_err();
    let error = rows.next().await.unwrap_err();
    assert_eq!(error.to_string(), "row 0: an earlier call was cancelled in this row");
}
