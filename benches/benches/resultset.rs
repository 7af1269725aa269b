//! Result sets beside rmp-serde, on a relation of orders.

use benches::{Race, Time};
use bytes::Bytes;
use chrono::{DateTime, Days, FixedOffset, NaiveDate, NaiveTime, TimeDelta};
use resultset_serde::{RowDecoder, RowReader, RowWriter, with};
use rust_decimal::Decimal;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

const COLUMNS: [&str; 8] =
    ["id", "customer", "price", "quantity", "paid", "ordered", "shipped", "weight"];

/// The row of a program that writes native entries.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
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

/// The same row with no attributes, as a program that uses rmp-serde has it.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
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

/// The same row as a left join would fill it. Its last part is `None` where `shipped` is null.
#[derive(Debug, PartialEq, Deserialize)]
struct Joined {
    id: i64,
    #[serde(flatten)]
    sale: Sale,
    #[serde(flatten)]
    shipment: Option<Shipment>,
}

#[derive(Debug, PartialEq, Deserialize)]
struct Sale {
    customer: String,
    price: Decimal,
    quantity: Option<i32>,
    paid: bool,
    ordered: NaiveDate,
    weight: f64,
}

#[derive(Debug, PartialEq, Deserialize)]
struct Shipment {
    shipped: DateTime<FixedOffset>,
}

/// Orders like those of the conformance vector, but too many for the branch predictor to learn.
fn seeded_orders(count: i64) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(4);
    let orders = (0..count).map(|id| {
        let ordered = NaiveDate::from_ymd_opt(2021, 1, 1).unwrap() + Days::new(rng.u64(..1800));
        let precision = [1_000_000, 1_000_000, 1000, 1][rng.usize(..4)];
        let delay = TimeDelta::microseconds(rng.i64(0..864_000_000_000) / precision * precision);
        let offset = FixedOffset::east_opt([9, 9, 0, -5][rng.usize(..4)] * 3600).unwrap();
        let shipped = (ordered.and_time(NaiveTime::MIN) + delay).and_local_timezone(offset);
        let cents = if rng.u8(..10) == 0 { 1_000_000_000_000 } else { 400_000 };
        Native {
            id,
            customer: match rng.u8(..4) {
                0 => format!("架空商事-{} 東京支店", rng.u16(..500)),
                _ => format!("customer-{}", rng.u16(..500)),
            },
            price: Decimal::new(rng.i64(-40_000..cents), 2),
            quantity: match rng.u8(..10) {
                0 => None,
                1 => Some(rng.i32(0..3000)),
                _ => Some(rng.i32(0..20)),
            },
            paid: rng.bool(),
            ordered,
            shipped: shipped.single().filter(|_| rng.u8(..4) > 0),
            weight: f64::from(rng.u32(..80_000)) / 1000.0,
        }
    });
    write_ours(&orders.collect::<Vec<_>>(), Vec::new())
}

fn write_ours<T: Serialize, W: std::io::Write>(rows: &[T], sink: W) -> W {
    let mut writer = RowWriter::new(sink);
    rows.iter().for_each(|row| writer.serialize(row).unwrap());
    writer.finish().unwrap()
}

fn write_rmp<T: Serialize>(rows: &[T], out: &mut Vec<u8>) {
    let mut serializer = rmp_serde::Serializer::new(out);
    rows.iter().for_each(|row| row.serialize(&mut serializer).unwrap());
}

fn rows_of_rmp<T: DeserializeOwned>(input: &[u8], count: usize) -> impl Iterator<Item = T> {
    let mut deserializer = rmp_serde::Deserializer::from_read_ref(input);
    (0..count).map(move |_| T::deserialize(&mut deserializer).unwrap())
}

fn rows_of_slice<T: DeserializeOwned>(input: &[u8]) -> impl Iterator<Item = T> {
    RowReader::from_slice(input).into_deserialize().map(Result::unwrap)
}

fn rows_by_name<T: DeserializeOwned>(input: &[u8]) -> impl Iterator<Item = T> {
    RowReader::from_slice(input).with_columns(COLUMNS).into_deserialize().map(Result::unwrap)
}

fn rows_of_stream(input: &[u8]) -> impl Iterator<Item = Native> {
    RowReader::new(input).into_deserialize().map(Result::unwrap)
}

fn rows_of_chunks(input: &Bytes) -> impl Iterator<Item = Native> {
    let mut decoder = RowDecoder::new();
    let mut chunks = input.chunks(1460).map(|chunk| input.slice_ref(chunk));
    std::iter::from_fn(move || {
        loop {
            match decoder.read_row().unwrap() {
                None => decoder.feed(chunks.next()?),
                row => return row,
            }
        }
    })
}

fn consume<T>(rows: impl Iterator<Item = T>) {
    rows.for_each(|row| drop(std::hint::black_box(row)));
}

/// Makes `write` an entrant that reuses one buffer.
fn reusing(mut write: impl FnMut(&mut Vec<u8>)) -> impl FnMut() {
    let mut out = Vec::new();
    move || {
        out.clear();
        write(std::hint::black_box(&mut out));
    }
}

/// Prints each time with its ratio to the first.
fn report(labels: &[&str], times: &[Time], rows: usize) {
    assert_eq!(labels.len(), times.len());
    for (label, time) in labels.iter().zip(times) {
        println!("  {label:<42} {:>9} {:>6.2}", time.per(rows), time.ratio_to(times[0]));
    }
}

fn compare(title: &str, ours: Bytes) {
    let native: Vec<Native> = rows_of_slice(&ours).collect();
    let plain: Vec<Plain> = rows_of_slice(&ours).collect();
    let count = native.len();
    let (mut rmp_plain, mut rmp_native) = (Vec::new(), Vec::new());
    write_rmp(&plain, &mut rmp_plain);
    write_rmp(&native, &mut rmp_native);

    assert_eq!(write_ours(&native, Vec::new()), ours);
    assert!(rows_of_rmp::<Plain>(&rmp_plain, count).eq(rows_of_slice::<Plain>(&ours)));
    assert!(rows_of_rmp::<Native>(&rmp_native, count).eq(rows_of_slice::<Native>(&ours)));
    assert_eq!(rows_by_name(&ours).collect::<Vec<Native>>(), native);
    let shipments = rows_by_name::<Joined>(&ours).map(|row| row.shipment.map(|it| it.shipped));
    assert!(shipments.eq(native.iter().map(|row| row.shipped)));
    assert_eq!(rows_of_stream(&ours).collect::<Vec<_>>(), native);
    assert_eq!(rows_of_chunks(&ours).collect::<Vec<_>>(), native);

    println!("{title}: {count} rows, {} bytes; rmp-serde {} bytes", ours.len(), rmp_plain.len());
    println!("  {:<42} {:>9} {:>6}", "", "a row", "ratio");
    let times = Race::new()
        .enter(reusing(|out| write_rmp(&plain, out)))
        .enter(reusing(|out| _ = write_ours(&native, out)))
        .enter(reusing(|out| write_rmp(&native, out)))
        .run();
    let labels = ["write: rmp-serde", "write: RowWriter", "write: rmp-serde with our attributes"];
    report(&labels, &times, count);

    let times = Race::new()
        .enter(|| consume(rows_of_rmp::<Plain>(&rmp_plain, count)))
        .enter(|| consume(rows_of_slice::<Native>(&ours)))
        .enter(|| consume(rows_by_name::<Native>(&ours)))
        .enter(|| consume(rows_of_stream(&ours)))
        .enter(|| consume(rows_of_chunks(&ours)))
        .enter(|| consume(rows_of_slice::<Plain>(&ours)))
        .enter(|| consume(rows_by_name::<Joined>(&ours)))
        .enter(|| consume(rows_of_rmp::<Native>(&rmp_native, count)))
        .run();
    let labels = [
        "read: rmp-serde",
        "read: RowReader, slice",
        "read: RowReader, slice, column names",
        "read: RowReader, stream",
        "read: RowDecoder, 1460-byte chunks",
        "read: RowReader, slice, no attributes",
        "read: RowReader, slice, flatten",
        "read: rmp-serde with our attributes",
    ];
    report(&labels, &times, count);
}

fn main() {
    let vector = include_bytes!("../../tests/vectors/orders.resultset");
    compare("orders.resultset", Bytes::from_static(vector));
    compare("seeded orders", seeded_orders(10_000).into());
}
