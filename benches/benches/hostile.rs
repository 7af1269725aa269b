//! The time and memory that each parser spends on input made to be costly, under the default limits.

use std::fs::File;
use std::hint::black_box;
use std::io::{Seek, SeekFrom, Write};
use std::time::Instant;

use lzma_rust2::{LzmaOptions, LzmaWriter};
use marketstore_file::{Header, Quote, Store};
use serde::de::IgnoredAny;
use tctise::{Block, Compression, DataBlock, Series, ValueType, Values};

const MILLION: usize = 1_000_000;
/// The most digits that a decimal may have.
const MAX_DIGITS: usize = 157_826;
/// Where a TCTiSe block has its count and its payload.
const COUNT_AT: usize = 61;
const PAYLOAD_AT: usize = 69;

/// Prints one row of the table. The input itself is not counted as memory.
fn report<T, E>(input: &str, work: impl FnOnce() -> Result<T, E>) {
    let (start, mut is_refused) = (Instant::now(), false);
    let heap = allocation_counter::measure(|| is_refused = black_box(work()).is_err());
    let (millis, megabytes) = (start.elapsed().as_secs_f64() * 1e3, heap.bytes_max as f64 / 1e6);
    let outcome = if is_refused { "Refused" } else { "Handled" };
    println!("| {input} | {outcome} | {millis:.0} ms | {megabytes:.1} MB |");
}

fn flexbin() {
    use flexbin_serde::{MessageReader, Value, from_bytes, from_bytes_described};

    let nested = [&b"\x1d\xff\x01"[..], &b"\x1d\x01".repeat(MILLION)].concat();
    report("FlexBin: a million levels", || from_bytes::<Value>(&nested));
    report("The same, skipped", || from_bytes::<IgnoredAny>(&nested));
    let longest = &b"\x1c\xff\xff\xff\xff\xff"[..];
    report("An array of 2³² − 1 elements with no data", || from_bytes::<Vec<u64>>(longest));
    report("The same, from a stream", || MessageReader::<_, Value>::new(longest).next().unwrap());

    let bomb = references(100_000, 0);
    let read = |bytes| from_bytes_described::<Vec<String>>(bytes);
    report("Described: a name of 100 kB, referred to a million times", || read(&bomb));
    let (longest_free, bad) = (references(64, 0), references(64, 1));
    report("The same with a name of 64 bytes", || read(&longest_free));
    report("A reference past the end of the table", || read(&bad));
}

/// A described list of a million references to name `number`, in a table of one of `len` bytes.
fn references(len: u32, number: u8) -> Vec<u8> {
    let table = [&b"\x1d\x01\x01\x18"[..], &len.to_le_bytes(), &vec![b'n'; len as usize]].concat();
    let list = [&b"\x1c\xff"[..], &(MILLION as u32).to_le_bytes()].concat();
    let reference = [0x1f, 0x02, 0x00, number, 0xff];
    [&b"\x1e\x00\x01\x06\0named"[..], &table, &list, &reference.repeat(MILLION), b"\xff"].concat()
}

fn resultset() {
    use resultset_serde::{BigInt, Decimal, Options, RowReader, Value, from_bytes, to_bytes};

    let nested = vec![0x80; MILLION];
    report("Result set: a million levels", || from_bytes::<Value>(&nested));
    let longest = &b"\x80\xf9\x80\x80\x80\x80\x80\x80\x80\x80\x80"[..];
    report("An array of 2⁶³ elements with no data", || from_bytes::<Value>(longest));
    report("The same, from a stream", || RowReader::new(longest).read_row::<Value>());
    let tiny = to_bytes(&Decimal::from_coefficient(1, -i32::MAX)).unwrap();
    report("A scale of 2³¹ − 1, as text", || from_bytes::<String>(&tiny));
    report("The same, as an integer", || from_bytes::<u128>(&tiny));
    let coefficient = BigInt::from_signed_bytes_be(&vec![0x55; MILLION]);
    let unlimited = Options::new().max_number_size(usize::MAX);
    let huge = unlimited.to_bytes(&Decimal::from_big_coefficient(coefficient, 0)).unwrap();
    report("A megabyte of coefficient", || from_bytes::<String>(&huge));
    let [too_many, most] = [MILLION, MAX_DIGITS].map(|len| to_bytes(&"7".repeat(len)).unwrap());
    let printed = |entry| from_bytes::<Decimal>(entry).map(|decimal| decimal.to_string());
    report("A megabyte of digits", || printed(&too_many));
    report("157,826 digits, parsed and printed", || printed(&most));
}

fn caelum() {
    use caelum_records::{Decimal, EventBatch, Ohlcv};

    report("Caelum: event data of 2⁶³ − 1 bytes that are not there", || {
        EventBatch::from_bytes(b"\xe0\x01\x7f\xff\xff\xff\xff\xff\xff\xff")
    });
    let tiny = Ohlcv::from_unscaled([1; 4], i32::MAX, 1, 0).to_bytes().unwrap();
    report("A scale of 2³¹ − 1, as text", || {
        Ohlcv::from_bytes(&tiny).map(|bar| bar.open().to_string())
    });
    report("The same, aligned with 1", || {
        Ohlcv::new(Decimal::new(1, i32::MAX), 1.into(), 1.into(), 1.into(), 1.into())
    });
    let [too_many, most] = [MILLION, MAX_DIGITS].map(|len| "7".repeat(len));
    let printed = |text: &str| text.parse::<Decimal>().map(|decimal| decimal.to_string());
    report("A megabyte of digits", || printed(&too_many));
    report("157,826 digits, parsed and printed", || printed(&most));
}

fn tctise_block(
    method: Compression,
    value_type: ValueType,
    count: usize,
    payload: &[u8],
) -> Vec<u8> {
    let empty = tctise_data(method, Values::empty(value_type));
    let sizes = [count, payload.len()].map(|size| (size as u32).to_be_bytes());
    [&empty[..COUNT_AT], sizes.as_flattened(), payload].concat()
}

fn tctise_data(method: Compression, values: Values) -> Vec<u8> {
    let series = Series::new("KLY", "SHZ", "SN5", "1 Hz".parse().unwrap(), values.value_type());
    let block = DataBlock::new(series.unwrap().with_compression(method), 0.0, values);
    block.unwrap().to_bytes().unwrap()
}

fn tctise() {
    for method in [Compression::Bzip2, Compression::Gzip, Compression::Lzma] {
        let zeros = tctise_data(method, vec![0_i8; 5 * MILLION].into());
        let bomb =
            tctise_block(method, ValueType::F64, 10 * MILLION, &zeros[PAYLOAD_AT..].repeat(400));
        let input = format!("TCTiSe: 4 GB of text in {} kB of {method}", bomb.len() / 1000);
        report(&input, || Block::from_bytes(&bomb));
    }
    // Few values leave most of the memory to the window, and many leave it little.
    for (line, millions) in [("0".repeat(31), 1), ("0".into(), 8)] {
        let mut payload = lzma(&format!("{line}\n").repeat(100 * MILLION / (line.len() + 1)));
        payload[1..5].copy_from_slice(&(1_u32 << 31).to_le_bytes());
        let bomb = tctise_block(Compression::Lzma, ValueType::I64, millions * MILLION, &payload);
        report(&format!("An LZMA window of 2 GiB, for {millions} million values"), || {
            Block::from_bytes(&bomb)
        });
    }
    for (totals, first, next) in [
        ("of 1,300 digits", "1e300\n1e-1000", "\n1"),
        (
            "all but halfway between two floats",
            "1.0000000000000001110223024625156540423631",
            "\n1e-40\n-1e-40",
        ),
    ] {
        let payload = lzma(&format!("{first}{}", next.repeat(5 * MILLION)));
        let bomb = tctise_block(Compression::Lzma, ValueType::F64, 10 * MILLION, &payload);
        report(&format!("Millions of totals {totals}"), || Block::from_bytes(&bomb));
    }
}

/// `text` in the legacy container, whose second to fifth bytes are the size of its window.
fn lzma(text: &str) -> Vec<u8> {
    let mut writer =
        LzmaWriter::new_use_header(Vec::new(), &LzmaOptions::with_preset(0), None).unwrap();
    writer.write_all(text.as_bytes()).unwrap();
    writer.finish().unwrap()
}

fn marketstore() {
    let root = tempfile::tempdir().unwrap();
    let store = Store::create(&root).unwrap();
    let first_hour: Quote = Quote { epoch: 1_609_459_200, ..Quote::default() };
    store.write("X/1H/TICK", [first_hour]).unwrap();
    let year = store.bucket("X/1H/TICK").unwrap().year_file(2021).unwrap();

    // The length is the last of the slot's three numbers.
    let mut file = File::options().write(true).open(year.path()).unwrap();
    file.seek(SeekFrom::Start(Header::LEN as u64 + 16)).unwrap();
    file.write_all(&(1_u64 << 63).to_le_bytes()).unwrap();
    report("MarketStore: a block of 2⁶³ bytes that are not there", || {
        year.read::<Quote>(..)?.into_vec()
    });
}

fn main() {
    println!("| Input | Outcome | Time | Peak heap |\n|---|---|--:|--:|");
    flexbin();
    resultset();
    caelum();
    tctise();
    marketstore();
}
