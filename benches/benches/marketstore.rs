//! One year of one-minute bars, read and written beside plain reads and writes of the same bytes.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use benches::{Race, Time};
use marketstore_file::{Bucket, Ohlcv, Options, Quote, Row, Store};

const KEY: &str = "AAPL/1Min/OHLCV";
const ROWS: usize = 525_600;
const START_OF_2021: i64 = 1_609_459_200;

fn year_of_bars() -> Vec<Ohlcv> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut close = 130.0;
    let bar = |minute| {
        let open: f32 = close;
        close += (rng.f32() - 0.5) / 10.0;
        let (high, low) = (open.max(close) + rng.f32() / 20.0, open.min(close) - rng.f32() / 20.0);
        let epoch = START_OF_2021 + 60 * minute;
        Ohlcv { epoch, open, high, low, close, volume: rng.i32(100..5_000_000) }
    };
    (0..ROWS as i64).map(bar).collect()
}

/// Prints each entrant beside the first, which is the peer.
fn print(names: &[&str], times: &[Time]) {
    for (name, time) in names.iter().zip(times) {
        let (each, ratio) = (time.per(ROWS), time.ratio_to(times[0]));
        println!("{name:<44}{time:>10}{each:>10} a row{ratio:>7.2}x");
    }
    println!();
}

fn read_all(bucket: &Bucket) -> Vec<Ohlcv> {
    bucket.read(..).unwrap().into_vec().unwrap()
}

fn reads(bucket: &Bucket, path: &Path, bars: &[Ohlcv]) {
    let volume =
        || bucket.read::<Ohlcv>(..).unwrap().map(|bar| i64::from(bar.unwrap().volume)).sum();
    let looped = || {
        let mut sum = 0;
        for bar in bucket.read::<Ohlcv>(..).unwrap() {
            sum += i64::from(bar.unwrap().volume);
        }
        sum
    };
    // What `collect` costs with no file at all: a vector that doubles, into fresh pages.
    let from_memory = || bars.iter().copied().map(Ok).collect::<Result<Vec<Ohlcv>, ()>>();
    let collect = || bucket.read(..).unwrap().collect::<Result<Vec<Ohlcv>, _>>().unwrap();
    let dynamic = || bucket.read::<Row>(..).unwrap().map(|row| row.unwrap().columns().len()).sum();
    let widened = || bucket.read::<Ohlcv<f64, i64>>(..).unwrap().into_vec().unwrap();
    assert_eq!(read_all(bucket), bars);
    assert!(widened().iter().map(|bar| bar.low).eq(bars.iter().map(|bar| bar.low.into())));
    assert_eq!(collect(), bars);
    assert_eq!(bars.iter().map(|bar| i64::from(bar.volume)).sum::<i64>(), volume());
    assert_eq!(looped(), volume());
    assert_eq!(5 * ROWS, dynamic());

    let plain = || fs::read(path).unwrap();
    let mut race = Race::new();
    race.enter(plain).enter(|| read_all(bucket)).enter(widened).enter::<i64>(volume).enter(looped);
    print(
        &[
            "fs::read",
            "into_vec",
            "into_vec as f64 and i64",
            "map and sum a field",
            "the same in a for loop",
        ],
        &race.run(),
    );
    // These take long enough to leave the others few turns, so they race apart.
    let mut race = Race::new();
    race.enter(plain).enter(collect).enter(from_memory).enter::<usize>(dynamic);
    print(
        &["fs::read", "collect", "collect from a slice, with no file", "iterate as Row"],
        &race.run(),
    );
}

/// Both sides make a new file each time, and pay for deleting the last one.
fn writes(root: &Path, path: &Path, bars: &[Ohlcv], sync: bool) {
    let store = Store::open_with_options(root, Options::new().sync(sync)).unwrap();
    let (bytes, plain) = (fs::read(path).unwrap(), root.join("plain"));
    fs::write(&plain, &bytes).unwrap();
    let mut shuffled = bars.to_vec();
    fastrand::Rng::with_seed(2).shuffle(&mut shuffled);
    let write = |bars: &[Ohlcv]| {
        fs::remove_file(path).unwrap();
        store.write(KEY, bars).unwrap();
    };
    for order in [bars, &shuffled] {
        write(order);
        assert!(fs::read(path).unwrap() == bytes);
    }

    let mut race = Race::new();
    race.enter(|| {
        fs::remove_file(&plain).unwrap();
        let mut file = File::create(&plain).unwrap();
        file.write_all(&bytes).unwrap();
        if sync {
            file.sync_data().unwrap();
        }
    });
    race.enter(|| write(bars)).enter(|| write(&shuffled));
    let names = match sync {
        true => ["fs::write and fsync", "write", "write, shuffled"],
        false => ["fs::write", "write without sync", "write without sync, shuffled"],
    };
    print(&names, &race.run());
}

/// As many ticks as there are bars, a hundred to the minute. They have no plain peer.
fn ticks(root: &Path, bars: &[Ohlcv]) {
    let tick = |(count, bar): (usize, &Ohlcv)| Quote {
        epoch: START_OF_2021 + count as i64 * 6 / 10,
        nanoseconds: (count * 6 % 10) as i32 * 100_000_000,
        bid: bar.low,
        ask: bar.high,
    };
    let ticks: Vec<Quote> = bars.iter().enumerate().map(tick).collect();
    let store = Store::open_with_options(root, Options::new().sync(false)).unwrap();
    store.write("AAPL/1Min/TICK", &ticks).unwrap();
    let bucket = store.bucket("AAPL/1Min/TICK").unwrap();
    let path = bucket.year_file(2021).unwrap().path().to_owned();
    let read = || bucket.read::<Quote>(..).unwrap().into_vec().unwrap();
    assert!(read().iter().map(|tick| tick.bid).eq(ticks.iter().map(|tick| tick.bid)));

    let mut race = Race::new();
    race.enter(read).enter(|| {
        fs::remove_file(&path).unwrap();
        bucket.write(&ticks).unwrap();
    });
    for (name, time) in
        ["read snappy ticks", "write snappy ticks without sync"].iter().zip(race.run())
    {
        println!("{name:<44}{time:>10}{:>10} a row", time.per(ROWS));
    }
}

fn main() {
    let root = tempfile::tempdir().unwrap();
    let bars = year_of_bars();
    let store = Store::create(&root).unwrap();
    store.write(KEY, &bars).unwrap();
    let bucket = store.bucket(KEY).unwrap();
    let path = bucket.year_file(2021).unwrap().path().to_owned();

    println!("{ROWS} bars, {} bytes\n", fs::metadata(&path).unwrap().len());
    reads(&bucket, &path, &bars);
    writes(root.path(), &path, &bars, false);
    writes(root.path(), &path, &bars, true);
    ticks(root.path(), &bars);
}
