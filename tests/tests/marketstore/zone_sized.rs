//! Files whose length follows the zone of the server's host.

use std::fs;

use marketstore_file::ErrorKind::*;
use marketstore_file::{Ohlcv, Options, Row, Schema};

use crate::field::{pairs, unpack};
use crate::support::*;

const Y2022: i64 = Y2021 + 365 * 86_400;

/// The slots that a file has beyond the plain number, once it is found sound.
#[track_caller]
fn extra_slots(root: &Root, key: &str) -> i64 {
    let report = root.bucket(key).verify().unwrap().remove(0);
    assert!(report.is_ok(), "{key} {report:?}");
    report.extra_slots()
}

/// Moves the blocks of a plain tick file of 2021 by `shift` slots, and its pointers with them.
fn resize_ticks(root: &Root, key: &str, slots: i64, shift: i64) {
    let (path, header) = (root.file(key, 2021), HEADER as usize);
    let mut bytes = fs::read(&path).unwrap();
    let blocks = bytes.split_off(header + 24 * slots as usize);
    for slot in bytes[header..].chunks_mut(24).filter(|slot| slot[..8] != [0; 8]) {
        let offset = i64::from_le_bytes(slot[8..16].try_into().unwrap());
        slot[8..16].copy_from_slice(&(offset + 24 * shift).to_le_bytes());
    }
    bytes.resize(header + 24 * (slots + shift) as usize, 0);
    fs::write(path, [bytes, blocks].concat()).unwrap();
}

#[test]
fn a_short_file_of_bars_grows_for_a_row_in_its_missing_hour() {
    let (root, key) = (unpack("short-year", Options::new()), "A/1Min/OHLCV");
    let rows = ["2016-12-31T22:58Z", "2016-12-31T23:07Z"].map(|time| (at(time), 5.0));
    for ((epoch, close), extra) in rows.into_iter().zip([-60, 0]) {
        root.store.write(key, [Row::new(epoch).with("Close", close)]).unwrap();
        assert_eq!(extra_slots(&root, key), extra);
    }
    assert_eq!(pairs(&root, key)[1..], rows);
}

#[test]
fn a_short_file_of_ticks_takes_rows_up_to_where_its_blocks_begin() {
    let (root, key) = (unpack("short-year", Options::new()), "A/1Min/TICK");
    let write = |epoch| root.store.write(key, [Row::tick(epoch, 0).with("Bid", 4.0)]);
    let (first, last) = (1_464_739_200, at("2016-12-31T22:59:59Z"));
    refused(write(last + 1), OutOfRange, "row 0, column Epoch: year 2016 has no slot");
    // The first block dies, and the file grows past the length of a plain one.
    for n in 1..40 {
        write(last).and_then(|()| write(first)).unwrap();
        assert_eq!((extra_slots(&root, key), pairs(&root, key).len()), (-60, 1 + 2 * n));
    }
}

#[test]
fn the_last_hour_of_a_long_year_is_written_and_is_an_error_in_another_zone() {
    let (root, key) = (unpack("long-year", in_zone("America/Sao_Paulo")), "A/1Min/OHLCV");
    let epoch = at("2019-12-31T23:10-03");
    root.store.write(key, [Row::new(epoch).with("Close", 1.0)]).unwrap();
    assert_eq!(pairs(&root, key), [(epoch, 1.0), (1_577_847_540, 2.0)]);
    assert_eq!(extra_slots(&root, key), 60);
    let last = root.bucket(key).last::<Row>(.., 1).unwrap().into_vec().unwrap();
    assert_eq!(last[0].epoch(), 1_577_847_540);

    let in_utc = root.reopen(Options::new()).bucket(key).unwrap();
    let error = refused(in_utc.read::<Row>(..).unwrap().into_vec(), Malformed, "in this time zone");
    assert_eq!(error.interval(), None);
}

#[test]
fn ticks_in_the_last_hour_of_a_long_year_return() {
    for compressed in [true, false] {
        // Moscow's clocks went back for good in 2014.
        let (root, key) = (Root::with(in_zone("Europe/Moscow").compressed(compressed)), "X/5Min/A");
        let ticks = ["2014-12-31T22:59+03", "2014-12-31T23:00+03", "2014-12-31T23:59:59+03"];
        let ticks = ticks.map(|time| Row::tick(at(time), 0).with("Text", ""));
        let bucket = root.store.create_bucket(key, Schema::of_row(&ticks[0]).unwrap()).unwrap();
        bucket.create_year(2014).unwrap();
        cut(&root.file(key, 2014), HEADER + 24 * (365 * 288 + 12));
        ticks.iter().rev().for_each(|tick| bucket.write([tick]).unwrap());
        assert_eq!(root.read::<Row>(key).unwrap(), ticks);
        assert_eq!(extra_slots(&root, key), 12);
    }
}

#[test]
fn tick_files_of_any_size_that_a_zone_gives_are_read_and_written() {
    for (timeframe, seconds, shifts) in [
        ("15Min", 900, &[-96, -4, -2, -1, 0, 2, 96][..]),
        ("1H", 3600, &[-1, 0, 3]),
        ("1D", 86_400, &[-1, 0, 1]),
    ] {
        let key = format!("X/{timeframe}/A");
        // A raw row without text begins with more zeros than a slot has bytes.
        for (compressed, text) in [(true, "a"), (false, "sixteen letters!"), (false, "")] {
            for &shift in shifts {
                let root = Root::with(Options::new().compressed(compressed));
                let last = Y2022 + seconds * shift.min(0) - 1;
                let mut ticks: Vec<Row> = [Y2021 + 86_400, last - 86_400, last]
                    .map(|time| Row::tick(time, 0).with("Text", text))
                    .into();
                root.store.write(&key, &ticks).unwrap();
                resize_ticks(&root, &key, 365 * 86_400 / seconds, shift);
                assert_eq!(root.read::<Row>(&key).unwrap(), ticks, "{key} {text:?} {shift}");
                assert_eq!(extra_slots(&root, &key), shift, "{key} {text:?}");

                // This leaves the first block dead.
                ticks.insert(0, ticks[0].clone());
                root.store.write(&key, &ticks[..1]).unwrap();
                assert_eq!(root.read::<Row>(&key).unwrap(), ticks, "{key} {text:?} {shift}");
                extra_slots(&root, &key);
            }
        }
    }
}

#[test]
fn raw_zeros_that_reach_just_to_the_plain_length_are_still_a_block() {
    let (root, key) = (Root::with(Options::new().compressed(false)), "X/1H/A");
    let ticks = vec![Row::tick(Y2021, 0).with("A", 0.0).with("B", 0.0); 2];
    root.store.write(key, &ticks).unwrap();
    resize_ticks(&root, key, 8760, -1);
    assert_eq!((root.read::<Row>(key).unwrap(), extra_slots(&root, key)), (ticks, -1));
}

#[test]
fn a_short_file_of_ticks_outlives_its_first_blocks() {
    let key = "X/15Min/A";
    for compressed in [true, false] {
        let root = Root::with(Options::new().compressed(compressed));
        let tick = |n: i64| Row::tick(Y2021 + 900 * n, 0).with("N", n).with("Text", "a");
        root.store.write(key, (1..9).map(tick)).unwrap();
        resize_ticks(&root, key, 365 * 96, -4);
        let bucket = root.bucket(key);
        assert_eq!(bucket.remove(..tick(8).epoch()).unwrap(), 7);
        // Raw rows with runs of zeros cannot be told from damaged slots among empty ones.
        let report = bucket.verify().unwrap().remove(0);
        assert_eq!(report.is_ok(), compressed);
        for problem in report.problems() {
            assert_eq!(bucket.remove(problem.interval().unwrap()).unwrap(), 0);
        }
        assert_eq!(extra_slots(&root, key) == -4, compressed);
        assert_eq!(root.read::<Row>(key).unwrap(), [tick(8)]);
    }
}

#[test]
fn a_damaged_slot_on_the_last_day_is_not_taken_for_the_first_block() {
    let key = "X/1H/A";
    for (slot, damage) in [(8760, &[7][..]), (8760, &[0xff; 24]), (8750, &[0xff; 24])] {
        for is_first_block_dead in [false, true] {
            let root = Root::new();
            let hours = [1, 8750, 8760].map(|slot| quote(Y2021 + 3600 * (slot - 1), 0, 1.0));
            root.store.write(key, hours).unwrap();
            root.store.write(key, &hours[..usize::from(is_first_block_dead)]).unwrap();
            poke(&root.file(key, 2021), HEADER + 24 * (slot - 1), damage);
            refused(root.read::<Row>(key), Malformed, &format!("slot {slot} has the key"));
        }
    }
}

#[test]
fn raw_rows_that_look_like_a_slot_are_not_taken_for_one() {
    let (key, blocks_at) = ("X/1H/A", HEADER as i64 + 24 * 8760);
    for numbers in [[8761, 1, 1], [5, blocks_at, 1], [0, 0, 0]] {
        let root = Root::with(Options::new().compressed(false));
        let row = |time| {
            let columns = ["A", "B", "C"].into_iter().zip(numbers);
            columns.fold(Row::tick(time, 0), |row, (name, n)| row.with(name, n))
        };
        // The third write leaves the first block dead.
        for (time, rows) in [Y2021, Y2021 + 3600, Y2021].into_iter().zip(1..) {
            root.store.write(key, [row(time)]).unwrap();
            assert_eq!(root.read::<Row>(key).unwrap().len(), rows, "{numbers:?}");
            extra_slots(&root, key);
        }
    }
}

#[test]
fn a_file_of_bars_is_cut_unless_a_zone_or_its_last_bar_explains_its_length() {
    let root = Root::new();
    let bars = [bar(Y2021, 1), bar(Y2022 - 8 * 60, 2)];
    root.store.write(BARS, bars).unwrap();
    let cut_by =
        |bytes: i64| cut(&root.file(BARS, 2021), (HEADER as i64 + 32 * 525_600 - bytes) as u64);
    cut_by(-32 * 1441);
    assert_eq!(root.bucket(BARS).verify().unwrap()[0].problems()[0].kind(), TrailingBytes);
    for (slots, rows) in [(-1440, 2), (7, 2), (30, 1), (1440, 1)] {
        cut_by(32 * slots);
        assert_eq!(extra_slots(&root, BARS), -slots);
        assert_eq!(root.read::<Ohlcv>(BARS).unwrap(), bars[..rows]);
    }
    for bytes in [32, 32 * 60 - 1, 32 * 61, 32 * (1440 + 15)] {
        cut_by(bytes);
        refused(root.read::<Ohlcv>(BARS), UnexpectedEnd, "cut short");
    }
}

#[test]
fn removing_the_bar_that_ends_a_short_file_leaves_it_sound() {
    let root = Root::new();
    root.store.write(BARS, [bar(Y2022 - 8 * 60, 2)]).unwrap();
    cut(&root.file(BARS, 2021), HEADER + 32 * (525_600 - 7));
    assert_eq!(root.bucket(BARS).remove(Y2022 - 3600..).unwrap(), 1);
    assert_eq!(extra_slots(&root, BARS), 0);
}
