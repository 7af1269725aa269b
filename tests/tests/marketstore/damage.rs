//! Damaged files: what is reported, where, and what can still be read.

use std::collections::BTreeSet;
use std::fs;

use marketstore_file::ErrorKind::{self, *};
use marketstore_file::{Header, Ohlcv, Options, Quote, RecordType, Row, Store, YearFile};
use workspace_tests::prefixes;

use crate::support::*;
use crate::vectors::cases;

const HOURS: &str = "X/1H/A";
const BLOCKS_AT: u64 = HEADER + 24 * 8760;

fn hourly_bars() -> Root {
    let root = Root::new();
    root.store.write(HOURS, (0..4).map(|n| bar(Y2021 + 3600 * n, n as i32))).unwrap();
    root
}

fn hourly_ticks(compressed: bool) -> Root {
    let root = Root::with(Options::new().compressed(compressed));
    root.store.write(HOURS, (0..6).map(|n| quote(Y2021 + 1800 * n, 0, n as f32))).unwrap();
    root
}

fn problems(root: &Root, key: &str) -> Vec<(ErrorKind, u64)> {
    let reports = root.bucket(key).verify().unwrap();
    let problems = reports.iter().flat_map(|report| report.problems());
    problems.map(|problem| (problem.kind(), problem.offset().unwrap())).collect()
}

fn volumes(root: &Root) -> Vec<Result<i32, ErrorKind>> {
    let rows = root.bucket(HOURS).read::<Ohlcv>(..).unwrap();
    rows.map(|row| row.map(|bar| bar.volume).map_err(|error| error.kind())).collect()
}

#[test]
fn a_store_is_one_word_and_crosses_threads() {
    fn shared<T: Send + Sync + 'static>() -> usize {
        size_of::<T>()
    }
    assert_eq!(shared::<Store>(), size_of::<usize>());
}

#[test]
fn a_sound_file_reports_its_fill() {
    let root = hourly_ticks(true);
    refused(YearFile::open(root.file(HOURS, 2020)), NotFound, "2020.bin");
    let report = YearFile::open(root.file(HOURS, 2021)).unwrap().verify();
    assert!(report.is_ok());
    assert_eq!(
        [report.slots(), report.filled_slots(), report.rows(), report.dead_bytes()],
        [8760, 3, 6, 0]
    );
    let (first, last) = report.times().unwrap();
    assert_eq!((report.year(), first.as_second(), last.as_second()), (2021, Y2021, Y2021 + 9000));
}

#[test]
fn a_misplaced_key_is_reported_and_the_rest_is_read() {
    let root = hourly_bars();
    let path = root.file(HOURS, 2021);
    poke(&path, HEADER + 32, &[3]);
    let error = root.read::<Ohlcv>(HOURS).unwrap_err();
    assert_eq!(
        error.to_string(),
        format!("{}: slot 2 has the key 3, at byte 37056", path.display())
    );
    assert_eq!(error.file_path(), Some(&*path));
    assert_eq!(volumes(&root), [Ok(0), Err(Malformed), Ok(2), Ok(3)]);
    assert_eq!(problems(&root, HOURS), [(Malformed, HEADER + 32)]);
    assert_eq!(root.bucket(HOURS).last::<Ohlcv>(.., 3).unwrap().filter(Result::is_err).count(), 1);

    root.store.write(HOURS, [bar(Y2021 + 3600, 1)]).unwrap();
    assert_eq!(problems(&root, HOURS), []);
}

#[test]
fn verify_finds_what_a_read_passes_over() {
    let root = hourly_bars();
    let (path, end) = (root.file(HOURS, 2021), HEADER + 32 * 8760);
    poke(&path, HEADER, &[0]);
    poke(&path, HEADER + 63, &[1]);
    poke(&path, end, &[0]);
    assert_eq!(volumes(&root), [Ok(1), Ok(2), Ok(3)]);
    assert_eq!(
        problems(&root, HOURS),
        [(Malformed, HEADER), (Malformed, HEADER + 60), (TrailingBytes, end)]
    );

    root.store.write("X/1D/A", [bar(Y2021, 1)]).unwrap();
    poke(&root.file("X/1D/A", 2021), HEADER + 32 * 364, &365u64.to_le_bytes());
    assert_eq!(problems(&root, "X/1D/A"), [(Malformed, HEADER + 32 * 364)]);

    let root = hourly_ticks(false);
    let path = root.file(HOURS, 2021);
    poke(&path, BLOCKS_AT + 11, &[0xff]);
    poke(&path, HEADER + 48 + 8, &(BLOCKS_AT + 24).to_le_bytes());
    assert_eq!(problems(&root, HOURS), [(Malformed, BLOCKS_AT), (Malformed, BLOCKS_AT + 24)]);
}

#[test]
fn a_report_lists_a_thousand_problems_and_counts_all() {
    let root = hourly_bars();
    poke(&root.file(HOURS, 2021), HEADER, &[0xff; 32 * 1500]);
    let reports = root.bucket(HOURS).verify().unwrap();
    assert_eq!((reports[0].problems().len(), reports[0].problem_count()), (1000, 1500));
}

#[test]
fn impossible_values_are_reported_with_their_column() {
    let root = Root::new();
    root.store.write(HOURS, [Row::new(Y2021).with("Flag", true).with("Text", "a")]).unwrap();
    poke(&root.file(HOURS, 2021), HEADER + 10, &[0xd8]);
    refused(
        root.read::<Row>(HOURS),
        Malformed,
        "column Text: 0xd861 is not a code point, at byte 37033",
    );
    poke(&root.file(HOURS, 2021), HEADER + 8, &[2]);
    refused(root.read::<Row>(HOURS), Malformed, "column Flag: 2 is not a bool, at byte 37032");
    assert_eq!(problems(&root, HOURS), [(Malformed, HEADER + 8), (Malformed, HEADER + 9)]);
}

#[test]
fn a_cut_file_is_an_error_before_what_is_left_of_it() {
    let root = hourly_bars();
    let path = root.file(HOURS, 2021);
    cut(&path, HEADER + 70);
    assert_eq!(volumes(&root), [Err(UnexpectedEnd), Ok(0), Ok(1)]);
    assert_eq!(problems(&root, HOURS), [(UnexpectedEnd, HEADER + 70)]);
    refused(
        root.bucket(HOURS).last::<Ohlcv>(.., 1).unwrap().into_vec(),
        UnexpectedEnd,
        "cut short",
    );
    cut(&path, 100);
    refused(root.store.bucket(HOURS), UnexpectedEnd, "2021.bin: the header of 37024 bytes is cut");
}

#[test]
fn a_damaged_year_hides_no_other() {
    let root = hourly_bars();
    root.store.write(HOURS, [bar(at("2022-01-01T00:00Z"), 9)]).unwrap();
    poke(&root.file(HOURS, 2022), 280, &[7]);
    assert_eq!(volumes(&root), [Ok(0), Ok(1), Ok(2), Ok(3), Err(Malformed)]);
    assert_eq!(problems(&root, HOURS), [(Malformed, 280)]);
    let before = root.bucket(HOURS).read::<Ohlcv>(..at("2022-01-01T00:00Z")).unwrap();
    assert_eq!(before.into_vec().unwrap().len(), 4);
    refused(root.bucket(HOURS).last::<Ohlcv>(.., 1).unwrap().into_vec(), Malformed, "2022.bin");
}

#[test]
fn a_file_in_the_wrong_place_is_reported() {
    let root = hourly_bars();
    fs::copy(root.file(HOURS, 2021), root.file(HOURS, 2022)).unwrap();
    refused(root.read::<Ohlcv>(HOURS), Malformed, "of year 2021, not 2022");
    fs::rename(root.store.root().join("X/1H"), root.store.root().join("X/2H")).unwrap();
    fs::remove_file(root.file("X/2H/A", 2022)).unwrap();
    refused(root.store.bucket("X/2H/A"), Malformed, "3600s, not 2H");
}

#[test]
fn a_bad_pointer_is_reported_and_never_appended_to() {
    for (field, value, kind, words) in [
        (8, 1 << 40, UnexpectedEnd, "past the end"),
        (8, u64::MAX, UnexpectedEnd, "past the end"),
        (16, 1 << 63, UnexpectedEnd, "past the end"),
        (8, HEADER, Malformed, "no block"),
        (16, 0, Malformed, "no block"),
        (16, 13, Malformed, "block"),
        (0, 5, Malformed, "key 5"),
    ] {
        for compressed in [true, false] {
            let root = hourly_ticks(compressed);
            let path = root.file(HOURS, 2021);
            poke(&path, HEADER + 24 + field, &value.to_le_bytes());
            refused(root.read::<Quote>(HOURS), kind, words);
            assert_eq!(root.bucket(HOURS).read::<Quote>(..).unwrap().flatten().count(), 4);
            assert_eq!(problems(&root, HOURS).len(), 1);

            let before = fs::read(&path).unwrap();
            refused(
                root.store.write(HOURS, [0, 3600].map(|at| quote(Y2021 + at, 0, 1.0))),
                kind,
                words,
            );
            assert!(fs::read(&path).unwrap() == before);
        }
    }
}

#[test]
fn new_blocks_never_take_the_place_of_cut_ones() {
    let root = hourly_ticks(false);
    cut(&root.file(HOURS, 2021), BLOCKS_AT + 48);
    refused(root.store.write(HOURS, [quote(Y2021 + 86_400, 0, 1.0); 2]), UnexpectedEnd, "slot 3");
}

#[test]
fn a_block_cannot_claim_memory_that_it_does_not_fill() {
    let root = hourly_ticks(true);
    let path = root.file(HOURS, 2021);
    // This says that 4,294,967,292 bytes follow, a whole number of rows.
    poke(&path, BLOCKS_AT, &[0xfc, 0xff, 0xff, 0xff, 0x0f]);
    cut(&path, 1 << 33);
    poke(&path, HEADER + 24 + 16, &(1u64 << 32).to_le_bytes());
    let used = allocation_counter::measure(|| {
        assert_eq!(
            problems(&root, HOURS),
            [(Malformed, BLOCKS_AT), (LimitExceeded, peek_u64(&path, HEADER + 32))]
        );
    });
    assert!(used.bytes_max < 1 << 20, "{used:?}");
}

/// Whatever a read stumbles on, a check must find too.
fn read_and_verify(file: marketstore_file::Result<YearFile>) -> bool {
    let Ok(file) = file else { return false };
    let (rows, report) = (file.read::<Row>(..).unwrap().into_vec(), file.verify());
    match rows {
        Ok(rows) => assert!(!report.is_ok() || report.rows() == rows.len() as u64),
        Err(error) => assert!(!report.is_ok(), "{error}"),
    }
    report.is_ok()
}

#[test]
fn mutations_of_every_vector_end_in_rows_or_an_error() {
    let mut rng = fastrand::Rng::with_seed(5);
    let mut noticed = 0;
    for case in cases() {
        let (_directory, store) = case.unpack();
        let bucket = store.bucket(&case.key).unwrap();
        let year = *bucket.years().unwrap().last().unwrap();
        let file = bucket.year_file(year).unwrap();
        let (path, full) = (file.path(), len(file.path()));
        let first = file.read::<Row>(..).unwrap().next().unwrap().unwrap().epoch();
        let slot = (first - at(&format!("{year}-01-01T00:00Z"))) as u64
            / file.header().timeframe().as_secs();
        let slot_at = HEADER + slot * file.header().slot_len() as u64;
        let regions =
            [0..16, 264..380, 33_080..33_092, slot_at - 32..slot_at + 64, full - 100..full];
        for _ in 0..40 {
            let region = regions[rng.usize(..regions.len())].clone();
            let offset = rng.u64(region);
            let original = peek(path, offset, 1);
            poke(path, offset, &[[0, 0x7f, 0xff, rng.u8(..)][rng.usize(..4)]]);
            noticed += usize::from(!read_and_verify(bucket.year_file(year)));
            poke(path, offset, &original);
        }
    }
    assert!(noticed > 100, "{noticed}");
}

/// A year file is megabytes of zeros around its rows, and a cut is the same anywhere in a run of
/// them. So past the header it is cut within a slot's length of every other byte.
#[test]
fn every_cut_of_every_vector_is_an_error() {
    for case in cases() {
        let (_directory, store) = case.unpack();
        let bucket = store.bucket(&case.key).unwrap();
        for year in bucket.years().unwrap() {
            let file = bucket.year_file(year).unwrap();
            let (bytes, slot_len) = (fs::read(file.path()).unwrap(), file.header().slot_len());
            for prefix in prefixes(&bytes[..Header::LEN]) {
                assert_eq!(Header::from_bytes(prefix).unwrap_err().kind(), UnexpectedEnd);
            }
            let mut lengths = BTreeSet::from([0, Header::LEN - 1, Header::LEN, bytes.len() - 1]);
            for (at, _) in
                bytes.iter().enumerate().skip(Header::LEN).filter(|(_, byte)| **byte != 0)
            {
                lengths.extend(at - slot_len..bytes.len().min(at + slot_len));
            }
            // Bars that end with a whole slot of the last day can be a year as its host saw it.
            let a_day = 86_400 / file.header().timeframe().as_secs() as usize * slot_len;
            if file.header().version() == 2 && bucket.schema().record_type() == RecordType::Fixed {
                lengths
                    .retain(|len| bytes.len() - len > a_day || (bytes.len() - len) % slot_len != 0);
            }
            for len in lengths.into_iter().rev() {
                cut(file.path(), len as u64);
                let rows = file.read::<Row>(..).unwrap().into_vec();
                assert_eq!(rows.unwrap_err().kind(), UnexpectedEnd, "{} at {len}", case.key);
                assert!(!file.verify().is_ok(), "{} at {len}", case.key);
            }
        }
    }
}

#[test]
fn a_row_on_a_day_that_the_zone_skipped_is_reported() {
    let root = Root::new();
    let days = ["2011-12-29T00:00Z", "2011-12-30T00:00Z"];
    root.store.write("X/1D/A", days.map(|day| bar(at(day), 1))).unwrap();
    let samoan = root.reopen(in_zone("Pacific/Apia")).bucket("X/1D/A").unwrap();
    let mut rows = samoan.read::<Row>(..).unwrap();
    assert!(rows.next().unwrap().is_ok());
    refused(rows.next().unwrap(), Malformed, "slot 363 has no time in this time zone");
    assert!(rows.next().is_none());

    // That year was a day short, so its last hours would be those of the next.
    root.store.write("X/1H/A", [bar(at("2011-12-31T00:00Z"), 1)]).unwrap();
    let rows = root.reopen(in_zone("Pacific/Apia")).bucket("X/1H/A").unwrap().read(..).unwrap();
    refused::<Vec<Row>>(rows.into_vec(), Malformed, "slot 8737 has no time");
}
