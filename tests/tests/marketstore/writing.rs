//! Where bars go, what is refused, and writers at the same time.

use std::{fs, thread};

use marketstore_file::ErrorKind::*;
use marketstore_file::{Column, ElementType, Header, Ohlc, Ohlcv, Options, Quote, RecordType};
use marketstore_file::{Row, Schema, Store, YearFile};
use workspace_tests::unhex;

use crate::support::*;

#[test]
fn a_bar_goes_to_its_slot_and_a_rewrite_changes_nothing_else() {
    let (root, key) = (Root::new(), "X/1H/OHLCV");
    root.store.write(key, [bar(Y2021 + 7200, 1), bar(Y2021 + 3600, 2)]).unwrap();
    let path = root.file(key, 2021);
    let slot = unhex("0300000000000000 0000803f 00000040 0000003f 0000c03f 01000000 00000000");
    assert_eq!(peek(&path, HEADER + 64, 32), slot);

    let mut expected = fs::read(&path).unwrap();
    expected[HEADER as usize + 64 + 24] = 4;
    root.store.write(key, [bar(Y2021 + 7200, 3), bar(Y2021 + 7200 + 3599, 4)]).unwrap();
    assert!(fs::read(&path).unwrap() == expected);
    assert_eq!(root.read::<Ohlcv>(key).unwrap(), [bar(Y2021 + 3600, 2), bar(Y2021 + 7200, 4)]);
}

#[test]
fn files_have_the_length_of_their_year() {
    let root = Root::new();
    for (year, days) in [(1, 365), (1900, 365), (2000, 366), (2023, 365), (2024, 366), (9998, 365)]
    {
        let last = bar(at(&format!("{year:04}-12-31T23:59:00Z")), year.into());
        root.store.write(BARS, [last]).unwrap();
        let path = root.file(BARS, year);
        assert_eq!(len(&path), HEADER + days * 1440 * 32);
        assert_eq!(peek_u64(&path, len(&path) - 32), days * 1440);
        assert_eq!(root.bucket(BARS).last(.., 1).unwrap().into_vec().ok(), Some(vec![last]));
    }
}

#[test]
fn every_day_and_hour_of_a_year_returns_in_any_zone() {
    // São Paulo had no midnight on one day of 2018, and Lord Howe shifts by half an hour.
    for name in ["America/New_York", "America/Sao_Paulo", "Australia/Lord_Howe", "Asia/Kathmandu"] {
        let root = Root::with(in_zone(name));
        let first = jiff::civil::date(2017, 12, 30);
        let days = std::iter::successors(Some(first), |day| day.tomorrow().ok()).take(370);
        let days: Vec<Ohlcv> =
            days.map(|day| bar(day.in_tz(name).unwrap().timestamp().as_second(), 1)).collect();
        let hours: Vec<Ohlcv> = (0..370 * 24).map(|n| bar(days[0].epoch + 3600 * n, 1)).collect();
        let evenings = days.iter().map(|day| bar(day.epoch + 22 * 3600, 1));
        root.store.write("X/1D/A", evenings).unwrap();
        root.store.write("X/1H/A", &hours).unwrap();
        assert!(root.read::<Ohlcv>("X/1D/A").unwrap() == days, "{name}");
        assert!(root.read::<Ohlcv>("X/1H/A").unwrap() == hours, "{name}");
        assert_eq!(root.store.years("X/1H/A").unwrap(), [2017, 2018, 2019]);
    }
}

#[test]
fn a_day_that_its_zone_skipped_takes_no_row() {
    let root = Root::with(in_zone("Pacific/Apia"));
    let rows = [bar(at("2011-12-29T00:00-10"), 1), bar(at("2011-12-31T00:00+14"), 2)];
    root.store.write("X/1D/A", rows).unwrap();
    root.store.write("X/1D/A", &rows[1..]).unwrap();
    assert_eq!(root.read::<Ohlcv>("X/1D/A").unwrap(), rows);
}

#[test]
fn a_year_that_its_zone_lengthened_refuses_the_hour_without_a_slot() {
    let root = Root::with(in_zone("Europe/Moscow"));
    let rows = [bar(at("2014-12-31T22:59+03"), 1), bar(at("2014-12-31T23:00+03"), 2)];
    refused(root.store.write(BARS, rows), OutOfRange, "row 1, column Epoch: year 2014 has no slot");
}

#[test]
fn january_1_is_kept_at_the_end_of_a_daily_header_or_refused() {
    let root = Root::new();
    root.store.write("X/1D/A", [bar(Y2021, 7)]).unwrap();
    let slot = unhex("0000000000000000 0000803f 00000040 0000003f 0000c03f 07000000 00000000");
    assert_eq!(peek(&root.file("X/1D/A", 2021), HEADER - 32, 32), slot);
    let zeros = Ohlcv::<f32, i32> { epoch: Y2021, ..Ohlcv::default() };
    refused(root.store.write("X/1D/A", [zeros]), Unsupported, "would read as no row");
    assert_eq!(root.read::<Ohlcv>("X/1D/A").unwrap(), [bar(Y2021, 7)]);

    let wide = |epoch, columns| {
        (0..columns).fold(Row::new(epoch), |row, n| row.with(&format!("C{n}"), -1i64))
    };
    root.store.write("X/1D/FITS", [wide(Y2021, 364)]).unwrap();
    assert_eq!(root.read::<Row>("X/1D/FITS").unwrap(), [wide(Y2021, 364)]);
    for columns in [365, 1024] {
        let key = format!("X/1D/W{columns}");
        refused(
            root.store.write(&key, [wide(Y2021, columns)]),
            Unsupported,
            "overwrite the header",
        );
        root.store.write(&key, [wide(Y2021 + 86_400, columns)]).unwrap();
        assert_eq!(root.read::<Row>(&key).unwrap(), [wide(Y2021 + 86_400, columns)]);
    }
}

#[test]
fn a_timeframe_that_would_lose_rows_is_read_but_not_written() {
    let root = Root::new();
    for timeframe in ["7Sec", "7Min", "5H", "2D", "1W", "1Y"] {
        refused(
            root.store.write(format!("X/{timeframe}/A"), [bar(Y2021, 1)]),
            Unsupported,
            "lose rows",
        );
    }
    assert_eq!(tree(root.store.root()), ["category_name"]);

    // The server puts the 53rd week after the 52 slots that it made.
    let week = std::time::Duration::from_secs(7 * 86_400);
    let mut bytes = Header::new(2, 2021, week, Schema::of::<Ohlc>().unwrap()).unwrap().to_bytes();
    bytes.resize(bytes.len() + 53 * 40, 0);
    bytes[HEADER as usize + 52 * 40] = 53;
    root.store.write("X/1D/A", [bar(Y2021, 1)]).unwrap();
    fs::rename(root.store.root().join("X/1D"), root.store.root().join("X/1W")).unwrap();
    fs::write(root.file("X/1W/A", 2021), bytes).unwrap();
    let rows: Vec<Ohlc> = root.read("X/1W/A").unwrap();
    assert_eq!(rows, [Ohlc { epoch: at("2021-12-31T00:00Z"), ..Ohlc::default() }]);
    assert!(root.bucket("X/1W/A").verify().unwrap()[0].is_ok());
    refused(root.store.write("X/1W/A", rows), Unsupported, "lose rows");
}

#[test]
fn a_timeframe_below_a_second_is_refused() {
    let root = Root::new();
    let millisecond = std::time::Duration::from_millis(1);
    let header = Header::new(1, 2021, millisecond, Schema::of::<Ohlc>().unwrap()).unwrap();
    let file = root.store.root().join("1ms");
    fs::write(&file, header.to_bytes()).unwrap();
    refused(YearFile::open(file), Unsupported, "not whole seconds");
}

#[test]
fn a_refused_batch_writes_nothing() {
    let (root, key) = (Root::new(), "X/1H/A");
    let wide = |epoch, volume| Ohlcv::<f32, i64> { epoch, volume, ..Ohlcv::default() };
    root.store.write(key, [bar(Y2021, 1), bar(Y2021 - 3600, 1)]).unwrap();
    cut(&root.file(key, 2021), HEADER + 64);
    let state = || (tree(root.store.root()), fs::read(root.file(key, 2020)).unwrap());
    let before = state();

    let good = [wide(Y2021 - 3600, 2), wide(0, 2)];
    for (last, kind, words) in [
        (wide(Y2021 - 7200, 1 << 40), OutOfRange, "row 2, column Volume"),
        (wide(Y2021 * 1000, 2), OutOfRange, "row 2, column Epoch"),
        (wide(i64::MIN, 2), OutOfRange, "row 2, column Epoch"),
        (wide(Y2021, 2), UnexpectedEnd, "2021.bin"),
    ] {
        refused(root.store.write(key, good.iter().chain([&last])), kind, words);
        assert!(state() == before);
    }
    refused(root.store.write("NEW/1H/A", [bar(0, 1), bar(i64::MAX, 1)]), OutOfRange, "row 1");
    root.store.write("NEW/1H/A", Vec::<Ohlcv>::new()).unwrap();
    assert!(state() == before);
}

#[test]
fn a_bucket_keeps_its_schema_and_version() {
    let root = Root::with(Options::new().header_version(1));
    let schema = Schema::of::<Ohlcv>().unwrap().with_description("Adjusted").unwrap();
    let bucket = root.store.create_bucket(BARS, schema.clone()).unwrap();
    refused(root.store.bucket(BARS), NotFound, BARS);
    bucket.create_year(2021).unwrap();
    bucket.write([bar(Y2021, 1)]).unwrap();
    bucket.create_year(2021).unwrap();
    refused(bucket.create_year(0), OutOfRange, "year 0");

    let store = root.reopen(Options::new());
    refused(store.create_bucket(BARS, Schema::of::<Ohlc>().unwrap()), TypeMismatch, "Volume int32");
    let reversed = Schema::new(RecordType::Fixed, schema.columns().iter().rev().cloned()).unwrap();
    store.create_bucket(BARS, reversed).unwrap().write([bar(0, 2)]).unwrap();
    let header = bucket.year_file(1970).unwrap().header().clone();
    assert_eq!((header.version(), header.schema()), (1, &schema));
    assert_eq!(root.read::<Ohlcv>(BARS).unwrap(), [bar(0, 2), bar(Y2021, 1)]);

    let nanos = Schema::new(RecordType::Variable, [Column::new("Nanoseconds", ElementType::Int32)]);
    refused(store.create_bucket(TICKS, nanos.unwrap()), InvalidName, "time of a row");
}

#[test]
fn a_durable_write_makes_its_directories() {
    let directory = tempfile::tempdir().unwrap();
    let store = Store::create(directory.path().join("a/b")).unwrap();
    store.write(TICKS, [quote(Y2021, 0, 1.0)]).unwrap();
    store.write(TICKS, [quote(Y2021, 0, 2.0)]).unwrap();
    let again = Store::create(directory.path().join("a/b")).unwrap();
    assert_eq!(again.bucket(TICKS).unwrap().read::<Quote>(..).unwrap().flatten().count(), 2);
}

#[test]
fn writers_and_readers_at_once_lose_and_tear_nothing() {
    const WRITERS: i32 = 4;
    const ROUNDS: i32 = 10;
    for compressed in [true, false] {
        let directory = tempfile::tempdir().unwrap();
        let open = || {
            let options = Options::new().compressed(compressed).sync(false);
            Store::create_with_options(&directory, options).unwrap()
        };
        let write = |writer: i32| {
            let store = open();
            for round in 0..ROUNDS {
                let n = writer * ROUNDS + round;
                store
                    .write(TICKS, [Y2021, Y2021 - 60].map(|time| quote(time, 0, n as f32)))
                    .unwrap();
                let bars = (0..300).map(|at| Ohlcv { open: n as f32, ..bar(Y2021 + 60 * at, n) });
                store.write(BARS, bars).unwrap();
                let mut bars = store.bucket(BARS).unwrap().read::<Ohlcv>(..).unwrap();
                assert!(bars.all(|bar| bar.is_ok_and(|bar| bar.open == bar.volume as f32)));
                assert!(store.bucket(TICKS).unwrap().verify().unwrap().iter().all(|it| it.is_ok()));
            }
        };
        thread::scope(|scope| {
            (0..WRITERS).for_each(|writer| drop(scope.spawn(move || write(writer))))
        });

        let ticks = open().bucket(TICKS).unwrap().read::<Quote>(..).unwrap();
        let mut bids: Vec<i32> = ticks.map(|tick| tick.unwrap().bid as i32).collect();
        bids.sort();
        assert!(bids.into_iter().eq((0..WRITERS * ROUNDS).flat_map(|n| [n, n])));
        assert!(!tree(directory.path()).iter().any(|path| path.ends_with(".tmp")));
    }
}
