//! Typed rows beside the official client's own `fetch` calls, over a loopback socket.

#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../tests/client/server/mod.rs"]
mod server;

use benches::Race;
use chrono::{DateTime, FixedOffset, NaiveDate};
use resultset_tsubakuro::{fetch_all, with};
use rust_decimal::Decimal;
use serde::Deserialize;
use server::{Answer, Database};
use tsubakuro_rust_core::prelude::*;

const COLUMNS: [(&str, AtomType); 8] = [
    ("id", AtomType::Int8),
    ("customer", AtomType::Character),
    ("price", AtomType::Decimal),
    ("quantity", AtomType::Int4),
    ("paid", AtomType::Boolean),
    ("ordered", AtomType::Date),
    ("shipped", AtomType::TimePointWithTimeZone),
    ("weight", AtomType::Float8),
];

/// How often the 200 orders of the conformance vector are repeated.
const COPIES: usize = 10;

#[derive(Debug, PartialEq, Deserialize)]
struct Plain {
    id: i64,
    customer: String,
    price: Decimal,
    quantity: Option<i32>,
    paid: bool,
    ordered: NaiveDate,
    shipped: Option<DateTime<FixedOffset>>,
    weight: f64,
}

#[derive(Debug, Deserialize)]
struct Native {
    id: i64,
    customer: String,
    #[serde(with = "with::rust_decimal")]
    price: Decimal,
    quantity: Option<i32>,
    paid: bool,
    #[serde(with = "with::chrono")]
    ordered: NaiveDate,
    #[serde(with = "with::chrono")]
    shipped: Option<DateTime<FixedOffset>>,
    weight: f64,
}

async fn by_hand(mut result: SqlQueryResult) -> Result<Vec<Plain>, TgError> {
    macro_rules! next {
        () => {{
            assert!(result.next_column().await?);
            result.fetch().await?
        }};
    }
    let mut rows = Vec::new();
    while result.next_row().await? {
        rows.push(Plain {
            id: next!(),
            customer: next!(),
            price: next!(),
            quantity: next!(),
            paid: next!(),
            ordered: next!(),
            shipped: next!(),
            weight: next!(),
        });
    }
    result.close().await.map(|()| rows)
}

fn main() {
    let vector = include_bytes!("../../../tests/vectors/orders.resultset");
    let bytes = vector.strip_suffix(&[0xfe]).unwrap().repeat(COPIES);
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    let database =
        runtime.block_on(Database::answering(Answer { bytes, ..Answer::new(&COLUMNS, [(); 0]) }));

    let theirs = || runtime.block_on(async { by_hand(database.query().await).await.unwrap() });
    let plain =
        || runtime.block_on(async { fetch_all::<Plain>(database.query().await).await.unwrap() });
    let native =
        || runtime.block_on(async { fetch_all::<Native>(database.query().await).await.unwrap() });
    let expected = theirs();
    assert_eq!(plain(), expected);
    for (native, expected) in native().into_iter().zip(&expected) {
        let Native { id, customer, price, quantity, paid, ordered, shipped, weight } = native;
        assert_eq!(
            &Plain { id, customer, price, quantity, paid, ordered, shipped, weight },
            expected
        );
    }

    println!("{} rows", expected.len());
    println!("  {:<32} {:>9} {:>6}", "", "a row", "ratio");
    let times = Race::new().enter(theirs).enter(plain).enter(native).run();
    let labels =
        ["the client's fetch calls", "fetch_all, no attributes", "fetch_all, with attributes"];
    for (label, time) in labels.iter().zip(&times) {
        println!("  {label:<32} {:>9} {:>6.2}", time.per(expected.len()), time.ratio_to(times[0]));
    }
}
