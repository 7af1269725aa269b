//! Variable records: blocks, appends and the times of ticks.

use std::fs;
use std::time::Duration;

use marketstore_file::ErrorKind::*;
use marketstore_file::jiff::Timestamp;
use marketstore_file::{Column, ElementType, Header, Options, Quote, RecordType, Row, Schema};
use workspace_tests::unhex;

use crate::support::*;

const SLOTS_END: u64 = HEADER + 24 * 525_600;

fn bids(root: &Root, key: &str) -> Vec<f32> {
    root.read::<Quote>(key).unwrap().iter().map(|tick| tick.bid).collect()
}

#[test]
fn a_block_holds_sorted_rows_raw_or_as_snappy() {
    let rows = "0000803f 00000040 00000040  00004040 00000040 00000080";
    for (compressed, prefix) in [(false, ""), (true, "18")] {
        let root = Root::with(Options::new().compressed(compressed));
        root.store.write(TICKS, [quote(Y2021 + 90, 0, 3.0), quote(Y2021 + 75, 0, 1.0)]).unwrap();
        let path = root.file(TICKS, 2021);
        let stored = len(&path) - SLOTS_END;
        assert_eq!([24, 32, 40].map(|at| peek_u64(&path, HEADER + at)), [2, SLOTS_END, stored]);
        let mut block = peek(&path, SLOTS_END, stored as usize);
        assert!(block.starts_with(&unhex(prefix)));
        if compressed {
            block = snap::raw::Decoder::new().decompress_vec(&block).unwrap();
        }
        assert_eq!(block, unhex(rows));
    }
}

#[test]
fn an_append_keeps_duplicates_in_order_and_every_old_byte() {
    for compressed in [true, false] {
        let root = Root::with(Options::new().compressed(compressed));
        root.store.write(TICKS, [quote(Y2021 + 5, 0, 1.0), quote(Y2021 + 5, 0, 2.0)]).unwrap();
        let path = root.file(TICKS, 2021);
        let old = peek(&path, SLOTS_END, (len(&path) - SLOTS_END) as usize);
        root.store.write(TICKS, [quote(Y2021 + 5, 0, 3.0), quote(Y2021 + 4, 0, 0.0)]).unwrap();
        assert_eq!(bids(&root, TICKS), [0.0, 1.0, 2.0, 3.0]);
        assert_eq!(peek(&path, SLOTS_END, old.len()), old);
        assert_eq!(root.bucket(TICKS).verify().unwrap()[0].dead_bytes(), old.len() as u64);
    }
}

#[test]
fn raw_ticks_that_come_in_order_leave_no_dead_bytes() {
    let root = Root::with(Options::new().compressed(false));
    for n in 0..6 {
        root.store.write(TICKS, [quote(Y2021 + 20 * n, 0, n as f32)]).unwrap();
    }
    assert_eq!(len(&root.file(TICKS, 2021)), SLOTS_END + 6 * 12);
    assert_eq!(bids(&root, TICKS), [0.0, 1.0, 2.0, 3.0, 4.0, 5.0]);
}

#[test]
fn times_return_within_one_unit_in_every_zone() {
    let mut rng = fastrand::Rng::with_seed(3);
    for zone in ["UTC", "America/New_York", "Asia/Tokyo", "Asia/Kathmandu"] {
        let root = Root::with(in_zone(zone));
        for (timeframe, seconds) in
            [("1Sec", 1), ("1Min", 60), ("1H", 3600), ("4H", 14_400), ("1D", 86_400)]
        {
            let new_year = jiff::civil::date(2021, 1, 1).in_tz(zone).unwrap();
            let mut ticks = Vec::new();
            for slot in [-1, 0, 1, 7, 200] {
                let start = new_year.timestamp().as_second() + slot * seconds;
                ticks.extend([quote(start, 0, 1.0), quote(start + seconds - 1, 999_999_999, 1.0)]);
                let mut any = |nanos| quote(start + rng.i64(0..seconds), rng.i32(0..nanos), 1.0);
                ticks.extend([1, 1_000_000_000].repeat(10).into_iter().map(&mut any));
            }
            ticks.sort_by_key(nanos);
            let key = format!("X/{timeframe}/A");
            root.store.write(&key, &ticks).unwrap();
            let read: Vec<Quote> = root.read(&key).unwrap();
            let unit = (seconds as f64 * 1e9 / 2f64.powi(32)).round() as i128;
            assert_eq!(read.len(), ticks.len());
            for (read, written) in read.iter().zip(&ticks) {
                // The last instant of a day can have the ticks of the first, and must give way.
                let is_squeezed = zone != "UTC" && written.nanoseconds == 999_999_999;
                let allowed = if is_squeezed { 2 * unit } else { unit };
                let gap = (nanos(read) - nanos(written)).abs();
                assert!(gap <= allowed, "{zone} {key} {read:?} {written:?}");
            }
        }
    }
}

#[test]
fn a_copy_moves_no_time_by_more_than_a_unit() {
    let mut rng = fastrand::Rng::with_seed(5);
    for zone in ["UTC", "America/New_York", "Asia/Kathmandu"] {
        let root = Root::with(in_zone(zone));
        for (timeframe, unit) in [("1Sec", 0), ("1Min", 14), ("4H", 3353), ("1D", 20_117)] {
            let tick =
                |_| quote(Y2021 + 86_400 + rng.i64(0..20) * 4001, rng.i32(0..1_000_000_000), 1.0);
            let [first, copy] = ["A", "B"].map(|group| format!("X/{timeframe}/{group}"));
            root.store.write(&first, (0..500).map(tick)).unwrap();
            let read: Vec<Quote> = root.read(&first).unwrap();
            root.store.write(&copy, &read).unwrap();
            let copied: Vec<Quote> = root.read(&copy).unwrap();
            let gaps = copied.iter().zip(&read).map(|(a, b)| (nanos(a) - nanos(b)).abs());
            assert!(copied.len() == 500 && gaps.max().unwrap() <= unit, "{zone} {timeframe}");
        }
    }
}

#[test]
fn ticks_beyond_a_short_day_stay_in_it() {
    let root = Root::with(in_zone("America/New_York").compressed(false));
    root.store.write("X/1D/A", [quote(at("2021-03-14T12:00-04"), 0, 1.0)]).unwrap();
    // 04:30 UTC, which is 23 hours and a half after that day began.
    poke(&root.file("X/1D/A", 2021), HEADER + 24 * 365 + 8, &unhex("00000030"));
    let read: Vec<Quote> = root.read("X/1D/A").unwrap();
    assert_eq!(read[0].epoch, at("2021-03-14T23:59:59-04"));
}

/// A version 1 daily file with one block, on January 1, whose only column is `Nanoseconds`.
fn with_nanoseconds_column(element_type: ElementType, block: &str) -> Root {
    let root = Root::with(Options::new().header_version(0));
    root.store.write("X/1D/A", [quote(Y2021, 0, 1.0)]).unwrap();
    let schema = Schema::new(RecordType::Variable, [Column::new("Nanoseconds", element_type)]);
    let header = Header::new(0, 2021, Duration::from_secs(86_400), schema.unwrap());
    let (mut bytes, block) = (header.unwrap().to_bytes(), unhex(block));
    bytes.extend([1, HEADER + 24 * 365, block.len() as u64].into_iter().flat_map(u64::to_le_bytes));
    bytes.resize(HEADER as usize + 24 * 365, 0);
    fs::write(root.file("X/1D/A", 2021), [bytes, block].concat()).unwrap();
    root
}

#[test]
fn a_nanoseconds_column_orders_its_rows_and_keeps_them_in_their_interval() {
    let block = "09000000 00000080  07000000 00000080  00000000 ffffffff";
    let root = with_nanoseconds_column(ElementType::Int32, block);
    let times = [(43_200, 7), (43_200, 9), (86_399, 0)];
    let rows = times.map(|(second, nanos)| Row::tick(Y2021 + second, nanos));
    assert_eq!(root.read::<Row>("X/1D/A").unwrap(), rows);
}

#[test]
fn a_nanoseconds_column_that_cannot_be_a_time_is_refused() {
    let root = with_nanoseconds_column(ElementType::Int32, "ffffffff 00000080");
    refused(root.read::<Row>("X/1D/A"), Malformed, "-1 is not within a second");
    assert_eq!(root.bucket("X/1D/A").verify().unwrap()[0].problem_count(), 1);

    let root = with_nanoseconds_column(ElementType::Uint8, "07 00000080");
    refused(root.store.write("X/1D/A", [Row::tick(Y2021 + 1, 7)]), Unsupported, "int32");
}

#[test]
fn row_reads_bars_with_any_column_named_nanoseconds() {
    let root = Root::new();
    let schema = Schema::new(RecordType::Fixed, [Column::new("Nanoseconds", ElementType::Uint32)]);
    let bars = [Row::new(Y2021).with("Nanoseconds", u32::MAX)];
    root.store.create_bucket(BARS, schema.unwrap()).unwrap().write(&bars).unwrap();
    assert_eq!(root.read::<Row>(BARS).unwrap(), bars);
}

#[test]
fn ticks_count_from_the_utc_base_as_the_servers_do() {
    // Both are 06:00 UTC: half way through four hours, and a quarter of the way through a day.
    for (key, slots, ticks) in [("X/4H/A", 6 * 365, "00000080"), ("X/1D/A", 365, "00000040")] {
        let root = Root::with(in_zone("America/New_York").compressed(false));
        let tick = quote(at("2021-01-05T01:00-05"), 0, 1.0);
        root.store.write(key, [tick]).unwrap();
        assert_eq!(peek(&root.file(key, 2021), HEADER + 24 * slots + 8, 4), unhex(ticks));
        assert_eq!(root.read::<Quote>(key).unwrap(), [tick]);
    }
}

#[test]
fn a_tick_is_found_by_the_time_it_was_written_or_read_with() {
    let root = Root::new();
    root.store.write(TICKS, (0..60).map(|n| quote(Y2021 + n, 0, n as f32))).unwrap();
    let bucket = root.bucket(TICKS);
    for (n, read) in root.read::<Quote>(TICKS).unwrap().into_iter().enumerate() {
        let written = Timestamp::from_second(Y2021 + n as i64).unwrap();
        for time in [written, Timestamp::from_nanosecond(nanos(&read)).unwrap()] {
            assert_eq!(bucket.read::<Quote>(time..=time).unwrap().into_vec().unwrap(), [read]);
            assert_eq!(bucket.read::<Quote>(..time).unwrap().count(), n);
        }
    }
}

#[test]
fn times_that_ticks_cannot_hold_are_refused() {
    let root = Root::with(in_zone("America/New_York"));
    for nanos in [-1, 1_000_000_000] {
        refused(
            root.store.write(TICKS, [quote(Y2021, nanos, 1.0)]),
            OutOfRange,
            "column Nanoseconds",
        );
    }
    let late = quote(at("2021-11-07T23:30-05"), 0, 1.0);
    refused(root.store.write("X/1D/A", [late]), Unsupported, "25th hour");
}

#[test]
fn version_1_blocks_are_raw_unsorted_and_may_list_nanoseconds() {
    let root = Root::with(Options::new().header_version(0));
    root.store.write("X/1D/A", [quote(Y2021, 0, 1.0)]).unwrap();
    let path = root.file("X/1D/A", 2021);
    assert_eq!(peek(&path, HEADER + 24 * 365, 12), unhex("0000803f 00000040 00000000"));

    let columns =
        [Column::new("Nanoseconds", ElementType::Int32), Column::new("N", ElementType::Uint8)];
    let schema = Schema::new(RecordType::Variable, columns).unwrap();
    let mut bytes = Header::new(0, 2021, Duration::from_secs(86_400), schema).unwrap().to_bytes();
    bytes.extend([1, HEADER + 24 * 365, 18].into_iter().flat_map(u64::to_le_bytes));
    bytes.resize(HEADER as usize + 24 * 365, 0);
    // Noon and 7 ns, then one second past midnight, whose ticks fall just short of it.
    bytes.extend(unhex("07000000 01 00000080  00000000 02 2ec20000"));
    fs::write(&path, bytes).unwrap();
    let row = |second, nanos, n: u8| Row::tick(Y2021 + second, nanos).with("N", n);
    assert_eq!(root.read::<Row>("X/1D/A").unwrap(), [row(1, 0, 2), row(43_200, 7, 1)]);
    assert!(root.bucket("X/1D/A").verify().unwrap()[0].is_ok());

    root.store.write("X/1D/A", [row(2, 999_999_999, 3)]).unwrap();
    assert_eq!(root.read::<Row>("X/1D/A").unwrap()[1], row(2, 999_999_999, 3));
}

#[test]
fn the_wrong_compression_setting_is_named_for_reads_and_writes() {
    let mut rng = fastrand::Rng::with_seed(4);
    for compressed in [true, false] {
        let root = Root::with(Options::new().compressed(compressed));
        let minutes = (0..60).flat_map(|minute| (0..=minute).map(move |_| Y2021 + 60 * minute));
        let ticks: Vec<Quote> =
            minutes.map(|time| quote(time, rng.i32(0..999), rng.f32())).collect();
        root.store.write(TICKS, &ticks).unwrap();
        // Some blocks are a whole number of rows long either way.
        let path = root.file(TICKS, 2021);
        assert!((0..60).any(|slot| peek_u64(&path, HEADER + 24 * slot + 16).is_multiple_of(12)));

        let wrong = root.reopen(Options::new().compressed(!compressed)).bucket(TICKS).unwrap();
        let advice = format!("Options::compressed({compressed})");
        let errors =
            wrong.read::<Quote>(..).unwrap().map(|row| refused(row, WrongCompression, &advice));
        assert_eq!(errors.count(), 60);
        for time in [Y2021, Y2021 + 86_400, 0] {
            refused(wrong.write([quote(time, 0, 1.0)]), WrongCompression, &advice);
        }
        assert_eq!(bids(&root, TICKS).len(), ticks.len());
    }
}

#[test]
fn raw_rows_that_happen_to_be_valid_snappy_are_still_rows() {
    // As snappy: twelve bytes, from a literal of seven and a copy of five.
    let (a, b) = (0x0101_180c_u32, 0x0101_0101_u32);
    let root = Root::with(Options::new().compressed(false));
    let row = |epoch| Row::tick(epoch, 0).with("A", a).with("B", b);
    root.store.write("X/1H/A", [row(Y2021), row(Y2021 + 3600)]).unwrap();
    let (path, block_at) = (root.file("X/1H/A", 2021), HEADER + 24 * 8760);
    poke(&path, block_at + 8, &[1, 0x12, 1, 0]);
    assert!(snap::raw::Decoder::new().decompress_vec(&peek(&path, block_at, 12)).is_ok());
    assert_eq!(root.read::<Row>("X/1H/A").unwrap()[0].get("A"), Some(&a.into()));
}

#[test]
fn an_interval_stops_at_max_size_both_ways() {
    for compressed in [true, false] {
        let options = Options::new().compressed(compressed);
        let root = Root::with(options.clone().max_size(120));
        let ticks = [quote(Y2021, 0, 1.0); 11];
        refused(root.store.write(TICKS, ticks), LimitExceeded, "Options::max_size");
        assert_eq!(tree(root.store.root()), ["category_name"]);
        root.store.write(TICKS, &ticks[..10]).unwrap();
        refused(root.store.write(TICKS, &ticks[..1]), LimitExceeded, "Options::max_size");
        assert_eq!(bids(&root, TICKS).len(), 10);
        let bucket = root.reopen(options.max_size(119)).bucket(TICKS).unwrap();
        refused(bucket.read::<Quote>(..).unwrap().into_vec(), LimitExceeded, "Options::max_size");
    }
}
