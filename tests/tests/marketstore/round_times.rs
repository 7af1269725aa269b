//! Of the times that have a tick's stored bits, the roundest returns.

use std::fs;

use marketstore_file::Quote;

use crate::support::*;

const ZONES: [&str; 4] = ["UTC", "America/New_York", "Asia/Tokyo", "Asia/Kathmandu"];
/// Each with the finest step, in nanoseconds, that it keeps in every zone.
const TIMEFRAMES: [(&str, i32); 6] =
    [("1Sec", 1), ("30Sec", 100), ("1Min", 100), ("1H", 10_000), ("4H", 10_000), ("1D", 100_000)];

/// Ticks through January 2 in UTC, in order, with some around the midnight that ticks count from.
fn ticks(rng: &mut fastrand::Rng, step: i32) -> Vec<Quote> {
    let mut tick = |second, steps| quote(Y2021 + 86_400 + second, step * rng.i32(0..steps), 1.0);
    let mut ticks: Vec<Quote> = (-60..60).map(|second| tick(second, 1)).collect();
    ticks.extend((0..400).map(|n| tick(n * 211, 1_000_000_000 / step)));
    ticks.extend((0..20).map(|_| tick(0, 50_000 / step + 1)));
    ticks.sort_by_key(nanos);
    ticks
}

#[test]
fn whole_seconds_and_round_parts_of_one_return_as_written() {
    let mut rng = fastrand::Rng::with_seed(6);
    for zone in ZONES {
        let root = Root::with(in_zone(zone));
        for (timeframe, step) in TIMEFRAMES {
            let (key, ticks) = (format!("X/{timeframe}/A"), ticks(&mut rng, step));
            root.store.write(&key, &ticks).unwrap();
            assert_eq!(root.read::<Quote>(&key).unwrap(), ticks, "{zone} {key}");
        }
    }
}

#[test]
fn a_copy_has_the_same_times_and_the_same_bytes() {
    let mut rng = fastrand::Rng::with_seed(7);
    for zone in ZONES {
        let root = Root::with(in_zone(zone).compressed(false));
        for (timeframe, _) in TIMEFRAMES {
            let [first, copy] = ["A", "B"].map(|group| format!("X/{timeframe}/{group}"));
            let mut ticks = ticks(&mut rng, 1);
            ticks.extend((0..96).map(|n| quote(Y2021 + 86_399 + 900 * n, 999_999_999, 1.0)));
            root.store.write(&first, &ticks).unwrap();
            let read: Vec<Quote> = root.read(&first).unwrap();
            root.store.write(&copy, &read).unwrap();
            assert_eq!(root.read::<Quote>(&copy).unwrap(), read, "{zone} {first}");
            let blocks = |key| {
                let (path, len) = (root.file(key, 2021), 12 * ticks.len());
                peek(&path, fs::metadata(&path).unwrap().len() - len as u64, len)
            };
            assert!(blocks(&first) == blocks(&copy), "{zone} {first}");
        }
    }
}

#[test]
fn the_time_that_returns_is_the_roundest_of_all_that_were_written_alike() {
    let zeros =
        |tick: &Quote| (0..10).take_while(|&n| tick.nanoseconds % 10_i32.pow(n) == 0).count();
    for zone in ["UTC", "Asia/Tokyo"] {
        let root = Root::with(in_zone(zone));
        // Every nanosecond of a stretch, so each group has all the times of its bits.
        let ticks: Vec<Quote> = (0..9000).map(|n| quote(Y2021 + 7, 123_996_000 + n, 1.0)).collect();
        for key in ["X/1Min/A", "X/2H/A"] {
            root.store.write(key, &ticks).unwrap();
            let pairs: Vec<_> = root.read::<Quote>(key).unwrap().into_iter().zip(&ticks).collect();
            let groups: Vec<_> = pairs.chunk_by(|a, b| a.0 == b.0).collect();
            assert!(groups.len() > 4);
            for group in &groups[1..groups.len() - 1] {
                let written = group.iter().rev().map(|pair| *pair.1);
                assert_eq!(written.max_by_key(zeros), Some(group[0].0), "{zone} {key}");
            }
        }
    }
}
