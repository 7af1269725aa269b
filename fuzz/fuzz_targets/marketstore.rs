//! MarketStore year files and logs. Random bytes never make a header, so the input chooses a valid
//! one, fills slots, and then damages any part of the file.

#![no_main]

mod marketstore_log;

use std::fs::{self, File};
use std::io::{Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::sync::LazyLock;
use std::time::{Duration, SystemTime};

use libfuzzer_sys::arbitrary::{Error, Result, Unstructured};
use libfuzzer_sys::fuzz_target;
use marketstore_file::jiff::tz::TimeZone;
use marketstore_file::{Bucket, Column, ErrorKind, Header, Options, RecordType, Row, Schema};
use marketstore_file::{Store, Timeframe, Value, YearFile};
use serde::Deserialize;

const TIMEFRAMES: [&str; 8] = ["1D", "4H", "1H", "1Min", "3Sec", "1Sec", "7Min", "1W"];
/// Both sides of UTC, a part of an hour, and a zone that skipped a day of 2011.
const ZONES: [&str; 4] = ["UTC", "America/New_York", "Asia/Kathmandu", "Pacific/Apia"];
const YEARS: [i16; 6] = [2021, 2020, 2011, 1969, 1, 9998];
const NAMES: [&str; 6] = ["A", "B", "C", "a", "Nanoseconds", "epoch"];
#[rustfmt::skip]
const TYPES: [(&str, usize); 15] = [
    ("float32", 4), ("int32", 4), ("float64", 8), ("int64", 8), ("epoch", 0), ("byte", 1),
    ("bool", 1), ("none", 0), ("string", 0), ("int16", 2), ("uint8", 1), ("uint16", 2),
    ("uint32", 4), ("uint64", 8), ("string16", 64),
];

/// One data root for the whole run, since making directories waits for the disk.
static ROOT: LazyLock<tempfile::TempDir> = LazyLock::new(|| {
    let root = tempfile::tempdir().unwrap();
    let store = Store::create(&root).unwrap();
    for symbol in ["FUZZED", "COPY"] {
        let first = format!("{symbol}/1D/G");
        store.write(&first, [Row::new(86_400)]).unwrap();
        fs::remove_file(root.path().join(&first).join("1970.bin")).unwrap();
        for timeframe in &TIMEFRAMES[1..] {
            for (level, category) in [("", "AttributeGroup"), ("G", "Year")] {
                let directory = root.path().join(symbol).join(timeframe).join(level);
                fs::create_dir(&directory).unwrap();
                fs::write(directory.join("category_name"), category).unwrap();
            }
        }
    }
    root
});

fuzz_target!(|input: &[u8]| {
    let _ = run(&mut Unstructured::new(input));
});

fn run(input: &mut Unstructured<'_>) -> Result<()> {
    if input.ratio(1, 4)? {
        let store = Store::open_with_options(ROOT.path(), Options::new().sync(false)).unwrap();
        return marketstore_log::run(input, &store);
    }
    let (timeframe, compressed) = (*input.choose(&TIMEFRAMES)?, input.arbitrary()?);
    let zone = TimeZone::get(input.choose(&ZONES)?).unwrap();
    let options = Options::new().time_zone(zone).compressed(compressed).max_size(1 << 16);
    let store = Store::open_with_options(ROOT.path(), options.clone().sync(false)).unwrap();
    let count = input.int_in_range(0..=9)?;
    let (header, width) = header(input, timeframe)?;

    // What the zone of the server's host took from the year or added to it.
    let shift = *input.choose(&[0, 0, 0, 0, -900, -3600, -86_400, 3600, 86_400])?;
    let mut file = Scratch::new("FUZZED", timeframe, &header, shift);
    while !input.is_empty() {
        match input.int_in_range(0..=7)? {
            0 => file.damage(input)?,
            _ => file.fill(input, &header, width, compressed && header.version() == 2)?,
        }
    }

    // A reader would wait for a server to finish a damaged block in a fresh file.
    file.age();

    // On its own, a file may be of another year or timeframe than its path says.
    let Ok(alone) = YearFile::open_with_options(&file.path, options) else { return Ok(()) };
    let header = alone.header();
    assert_eq!(*header, Header::from_bytes(&header.to_bytes()).unwrap());
    assert_eq!(*header, serde_json::from_value(serde_json::to_value(header).unwrap()).unwrap());
    let report = alone.verify();
    let (rows, errors): (Vec<_>, Vec<_>) = alone.read(..).unwrap().partition(|row| row.is_ok());
    let rows: Vec<Row> = rows.into_iter().flatten().collect();
    if report.is_ok() {
        assert_eq!((rows.len() as u64, errors.len()), (report.rows(), 0), "{errors:?}");
    }

    let Ok(bucket) = store.bucket(&file.key) else { return Ok(()) };
    if errors.is_empty() {
        check_other_reads(&bucket, &rows, count);
    }
    let copy = Scratch::new("COPY", timeframe, header, 86_400);
    check_copy(&store.bucket(&copy.key).unwrap(), &rows);
    // A write to a damaged file may be refused, but must cost no row that was readable.
    if bucket.write(rows.first()).is_ok() {
        file.age();
        assert!(bucket.read::<Row>(..).unwrap().flatten().count() >= rows.len());
    }
    if report.is_ok() {
        // The dead blocks of a short file can be taken for damaged slots, which costs no row.
        let is_ticks = header.schema().record_type() == RecordType::Variable;
        check_removal(&bucket, count, is_ticks && report.extra_slots() < 0);
    }
    Ok(())
}

/// Removes all from the second of some row on.
fn check_removal(bucket: &Bucket, count: usize, may_seem_damaged: bool) {
    let read = || bucket.read::<Row>(..).unwrap().flatten().collect::<Vec<_>>();
    let rows = read();
    let Some(start) = rows.get(count).map(Row::epoch) else { return };
    let kept = rows.len() - bucket.read::<Row>(start..).unwrap().flatten().count();
    assert_eq!(bucket.remove(start..).unwrap(), (rows.len() - kept) as u64);
    assert_same(&read(), &rows[..kept]);
    let reports = bucket.verify().unwrap();
    assert!(reports[0].is_ok() || may_seem_damaged, "{reports:?}");
}

/// A valid header, and the bytes that its columns take.
fn header(input: &mut Unstructured<'_>, timeframe: &str) -> Result<(Header, usize)> {
    let (version, year) = (*input.choose(&[2, 2, 1, 0])?, *input.choose(&YEARS)?);
    let record_type = *input.choose(&[RecordType::Fixed, RecordType::Variable])?;
    let (mut columns, mut width) = (Vec::new(), 0);
    for name in NAMES {
        if let Some((spelling, size)) = TYPES.get(input.int_in_range(0..=31)?) {
            columns.push(Column::new(name, spelling.parse().unwrap()));
            width += if *spelling == "epoch" && version < 2 { 8 } else { *size };
        }
    }
    let timeframe = timeframe.parse::<Timeframe>().unwrap().duration();
    let header = Header::new(version, year, timeframe, Schema::new(record_type, columns).unwrap());
    Ok((header.map_err(|_| Error::IncorrectFormat)?, width))
}

/// `first`, `last` and a struct must agree with the `rows` of a plain read.
fn check_other_reads(bucket: &Bucket, rows: &[Row], count: usize) {
    #[derive(Deserialize)]
    #[serde(rename_all = "PascalCase")]
    struct Typed {
        epoch: i64,
        b: i64,
    }

    let kept = count.min(rows.len());
    assert_same(&bucket.first(.., count).unwrap().into_vec().unwrap(), &rows[..kept]);
    assert_same(&bucket.last(.., count).unwrap().into_vec().unwrap(), &rows[rows.len() - kept..]);
    for (typed, row) in bucket.read::<Typed>(..).unwrap().zip(rows) {
        if let (Ok(typed), Some(value)) = (typed, row.get("B")) {
            assert_eq!(typed.epoch, row.epoch());
            if !matches!(value, Value::Bool(_) | Value::F32(_) | Value::F64(_)) {
                assert_eq!(typed.b.to_string(), value.to_string());
            }
        }
    }
}

fn check_copy(copy: &Bucket, rows: &[Row]) {
    if let Err(error) = copy.write(rows) {
        // Some timeframes, and some rows of January 1, are read but not written.
        return assert_eq!(error.kind(), ErrorKind::Unsupported, "{error}");
    }
    // Only ticks that no time is written with can move, and only in a day that is not 24 hours.
    let timeframe = copy.key().timeframe().duration();
    let unit = if timeframe.as_secs() == 86_400 { (timeframe.as_nanos() >> 32) + 1 } else { 0 };
    let time = |row: &Row| {
        i128::from(row.epoch()) * 1_000_000_000 + i128::from(row.nanoseconds().unwrap_or(0))
    };
    let columns = |row: &Row| format!("{:?}", Vec::from_iter(row.columns()));
    let copied: Vec<Row> = copy.read(..).unwrap().into_vec().unwrap();
    assert_eq!(copied.len(), rows.len());
    for (copied, row) in copied.iter().zip(rows) {
        assert!(time(copied).abs_diff(time(row)) <= unit, "{copied:?} {row:?}");
        assert_eq!(columns(copied), columns(row));
    }
}

/// Compares as text, in which a NaN equals itself.
#[track_caller]
fn assert_same(left: &Vec<Row>, right: &[Row]) {
    assert_eq!(format!("{left:?}"), format!("{right:?}"));
}

/// A year file. Dropping it empties its bucket.
struct Scratch {
    key: String,
    path: PathBuf,
    file: File,
    slots: u64,
    /// Where slots and blocks were put, which is where damage matters.
    marks: Vec<u64>,
}

impl Scratch {
    fn new(symbol: &str, timeframe: &str, header: &Header, shift: i64) -> Self {
        let (key, year) = (format!("{symbol}/{timeframe}/G"), header.year());
        let path = ROOT.path().join(format!("{key}/{year}.bin"));
        let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        let days = Duration::from_secs(86_400) * (365 + u32::from(is_leap));
        let shift = if header.version() == 2 { shift } else { 0 };
        let slots = days.as_secs().wrapping_add_signed(shift) / header.timeframe().as_secs();
        let mut file = File::create(&path).unwrap();
        file.write_all(&header.to_bytes()).unwrap();
        file.set_len(Header::LEN as u64 + slots * header.slot_len() as u64).unwrap();
        // The version, the other numbers, the names, the types and the reserved bytes.
        Self { key, path, file, slots, marks: vec![0, 264, 312, 33_080, 36_992] }
    }

    fn age(&self) {
        self.file.set_modified(SystemTime::UNIX_EPOCH).unwrap();
    }

    fn len(&self) -> u64 {
        self.file.metadata().unwrap().len()
    }

    fn put(&mut self, offset: u64, bytes: &[u8]) {
        self.file.seek(SeekFrom::Start(offset)).unwrap();
        self.file.write_all(bytes).unwrap();
        self.marks.push(offset);
    }

    /// Fills a slot: one of the first, one of the last, or any.
    fn fill(
        &mut self,
        input: &mut Unstructured<'_>,
        header: &Header,
        width: usize,
        compressed: bool,
    ) -> Result<()> {
        let index = match input.arbitrary::<u8>()? {
            near @ 0..128 => 1 + u64::from(near) % self.slots,
            near @ 128..192 => self.slots - u64::from(near) % 8,
            _ => input.int_in_range(1..=self.slots)?,
        };
        let mut slot = index.to_le_bytes().to_vec();
        if header.schema().record_type() == RecordType::Fixed {
            slot.extend(padded(input, width)?);
        } else {
            let rows = input.int_in_range(1..=4)?;
            let mut block = padded(input, rows * (width + 4))?;
            match input.int_in_range(0..=15)? {
                15 => block = input.arbitrary::<&[u8]>()?.to_vec(),
                choice if compressed != (choice == 14) => block = snappy(&block),
                _ => {}
            }
            slot.extend([self.len(), block.len() as u64].map(u64::to_le_bytes).as_flattened());
            self.put(self.len(), &block);
        }
        self.put(Header::LEN as u64 + (index - 1) * header.slot_len() as u64, &slot);
        Ok(())
    }

    fn damage(&mut self, input: &mut Unstructured<'_>) -> Result<()> {
        let offset = input.choose(&self.marks)? + input.int_in_range(0..=63)?;
        match input.int_in_range(0..=8)? {
            0 => self.file.set_len(offset).unwrap(),
            len => self.put(offset, &padded(input, len)?),
        }
        Ok(())
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        // A write that strayed into another year must not spoil the next run.
        let directory = self.path.parent().unwrap();
        for path in fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path()) {
            if path.extension().is_some() {
                fs::remove_file(path).unwrap();
            }
        }
    }
}

/// The next `len` bytes, with zeros for those that the input lacks.
fn padded(input: &mut Unstructured<'_>, len: usize) -> Result<Vec<u8>> {
    let mut bytes = vec![0; len];
    input.fill_buffer(&mut bytes)?;
    Ok(bytes)
}

/// Raw snappy of up to 16,383 bytes: their length in two bytes, then one literal.
fn snappy(bytes: &[u8]) -> Vec<u8> {
    let len = bytes.len() as u16;
    let opening = [len as u8 | 0x80, (len >> 7) as u8, 61 << 2];
    [&opening[..], &(len - 1).to_le_bytes(), bytes].concat()
}
