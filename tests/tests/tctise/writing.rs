//! Splitting series into blocks, the counters, and output that fails.

use std::io::{self, Write};
use std::time::Duration;

use tctise::{Block, Compression, CustomBlock, ErrorKind, Header, Options, Reader, Series};
use tctise::{ValueType, Writer};

use crate::support::*;

fn writer(block_len: usize) -> Writer<Vec<u8>> {
    Writer::with_options(Vec::new(), Options::new().block_len(block_len))
}

/// Each block as `channel global_id/channel_id @start values`.
fn summary(writer: Writer<Vec<u8>>) -> Vec<String> {
    let line = |block| match block {
        Block::Data(block) => {
            let ids = format!("{}/{}", block.global_id(), block.channel_id());
            format!("{} {ids} @{} {:?}", block.series().channel(), block.start(), block.values())
        }
        other => format!("{other:?}"),
    };
    blocks(&writer.finish().unwrap()).into_iter().map(line).collect()
}

fn block_lens(sampling: &str, len: usize, options: Options) -> Vec<u32> {
    let series = Series::new("", "", "", sampling.parse().unwrap(), ValueType::U8).unwrap();
    let mut writer = Writer::with_options(Vec::new(), options);
    writer.write_series(&series.with_compression(Compression::Gzip), 0.0, vec![0u8; len]).unwrap();
    let count = |block: tctise::PackedBlock| match block.header() {
        Header::Data(header) => header.count(),
        other => panic!("{other:?}"),
    };
    Reader::new(&writer.finish().unwrap()[..]).packed().map(Result::unwrap).map(count).collect()
}

#[test]
fn channels_are_split_and_counted_side_by_side() {
    let (z, e) = (series("Z", ValueType::I32), series("E", ValueType::F64));
    let mut writer = writer(2);
    writer.write_series(&z, 10.0, [1, 2, 3]).unwrap();
    writer.write_series(&e, 20.0, [0.5]).unwrap();
    writer.write_text("note").unwrap();
    writer.extend_series(&e, [1.5, 2.5]).unwrap();
    writer.extend_series(&z, [4, 5, 6]).unwrap();
    let expected = [
        "Z 0/0 @10 I32([1, 2])",
        "Text(\"note\")",
        "E 1/0 @20 F64([0.5, 1.5])",
        "Z 2/1 @10.02 I32([3, 4])",
        "Z 3/2 @10.04 I32([5, 6])",
        "E 4/1 @20.02 F64([2.5])",
    ];
    assert_eq!(summary(writer), expected);
}

#[test]
fn a_flush_or_a_new_run_ends_a_block_and_keeps_the_counters() {
    let (z, wider) = (series("Z", ValueType::I32), series("Z", ValueType::I64));
    let mut writer = writer(5);
    writer.write_series(&z, 10.0, [1]).unwrap();
    assert!(writer.get_ref().is_empty());
    writer.flush().unwrap();
    assert_eq!(blocks(writer.get_ref()).len(), 1);
    writer.extend_series(&z, [2]).unwrap();
    writer.write_series(&wider, 99.0, [3i64]).unwrap();
    let expected = ["Z 0/0 @10 I32([1])", "Z 1/1 @10.01 I32([2])", "Z 2/2 @99 I64([3])"];
    assert_eq!(summary(writer), expected);
}

#[test]
fn a_series_is_split_by_count_or_duration() {
    let lasting = |millis| Options::new().block_duration(Duration::from_millis(millis));
    assert_eq!(block_lens("100 Hz", 100_001, Options::new()), [100_000, 1]);
    assert_eq!(block_lens("100 Hz", 100_001, lasting(3_600_000)), [100_001]);
    assert_eq!(block_lens("100 Hz", 15, lasting(70)), [7, 7, 1]);
    assert_eq!(block_lens("100 Hz", 15, lasting(71)), [8, 7]);
    assert_eq!(block_lens("7.8125 ms", 256, lasting(1000)), [128, 128]);
    assert_eq!(block_lens("0.5 Hz", 4, lasting(6000)), [3, 1]);
    assert_eq!(block_lens("100 Hz", 8, lasting(70).block_len(5)), [5, 3]);
    assert_eq!(block_lens("100 Hz", 8, lasting(70).block_len(50)), [7, 1]);
    assert_eq!(block_lens("100 Hz", 8, lasting(70).max_values(6)), [6, 2]);
    assert_eq!(block_lens("1e127 Hz", 2, Options::new().block_duration(Duration::MAX)), [2]);
    for options in [lasting(0), lasting(1), Options::new().block_len(0)] {
        assert_eq!(block_lens("1e127 ms", 2, options), [1, 1]);
    }
    assert_eq!(block_lens("100 Hz", 0, Options::new()), [0; 0]);
}

#[test]
fn start_times_do_not_drift() {
    let mut writer = writer(1);
    writer.write_series(&series("Z", ValueType::U8), START, [0u8; 301]).unwrap();
    let starts: Vec<f64> =
        data_blocks(&writer.finish().unwrap()).iter().map(|b| b.start()).collect();
    assert_eq!(starts, data([0u8; 301]).times().collect::<Vec<_>>());
    assert_eq!(starts[300], START + 3.0);
}

#[test]
fn counters_go_on_from_earlier_blocks_and_wrap() {
    let earlier = data([0]).with_ids(u32::MAX, 41);
    let packed = Reader::new(&earlier.to_bytes().unwrap()[..]).packed().next().unwrap().unwrap();
    let Header::Data(header) = packed.header() else { panic!("{packed:?}") };
    let mut writers = [writer(1), writer(1), writer(1)];
    writers[0].continue_after(header);
    writers[1].write_packed(&packed).unwrap();
    writers[2].write_block(&earlier.clone().into()).unwrap();
    for mut writer in writers {
        writer.write_series(earlier.series(), 5.0, [1]).unwrap();
        assert_eq!(summary(writer).last().unwrap(), "SHZ 0/42 @5 I32([1])");
    }
}

#[test]
fn packed_blocks_and_unknown_extensions_are_copied_as_they_are() {
    let custom = CustomBlock::new("0123456789abcdef0123456789abcdef", [0xff; 300]).unwrap();
    let file = [vector("compressions"), custom.to_bytes().unwrap()].concat();
    assert_eq!(blocks(&file).pop(), Some(custom.into()));
    let mut writer = writer(1);
    Reader::new(&file[..]).packed().for_each(|block| writer.write_packed(&block.unwrap()).unwrap());
    assert_eq!(writer.finish().unwrap(), file);
}

#[test]
fn a_refused_call_changes_nothing() {
    let z = series("Z", ValueType::F64);
    let kind = |result: tctise::Result<()>| result.unwrap_err().kind();
    let mut writer = writer(2);
    assert_eq!(kind(writer.extend_series(&z, [1.0])), ErrorKind::Unsupported);
    writer.write_series(&z, 0.0, [1.0]).unwrap();
    assert_eq!(kind(writer.extend_series(&z, [7.0, 8.0, f64::NAN])), ErrorKind::OutOfRange);
    assert_eq!(kind(writer.extend_series(&z, [7])), ErrorKind::TypeMismatch);
    assert_eq!(
        kind(writer.extend_series(&series("Z", ValueType::I32), [7])),
        ErrorKind::Unsupported
    );
    assert_eq!(kind(writer.write_series(&z, f64::NAN, [7.0])), ErrorKind::OutOfRange);
    assert_eq!(kind(writer.write_series(&z, 0.0, [7])), ErrorKind::TypeMismatch);
    writer.extend_series(&z, [2.0]).unwrap();
    assert_eq!(summary(writer), ["Z 0/0 @0 F64([1.0, 2.0])"]);
}

/// Writes two channels and some messages, and returns how many calls failed.
fn record<W: Write>(writer: &mut Writer<W>) -> usize {
    let channels = [series("Z", ValueType::I32), series("E", ValueType::I32)];
    let mut results: Vec<_> = channels.iter().map(|c| writer.write_series(c, START, [0])).collect();
    for round in 0..12 {
        let values: Vec<i32> = (0..round * 5).map(|index| index * round).collect();
        results.push(writer.extend_series(&channels[round as usize % 2], values));
        results.push(writer.write_text("tick"));
    }
    results.iter().filter(|result| result.is_err()).count()
}

#[test]
fn parallel_writing_gives_the_same_bytes() {
    let [serial, parallel] = [false, true].map(|parallel| {
        let options = Options::new().block_len(7).parallel(parallel);
        let mut writer = Writer::with_options(Vec::new(), options);
        assert_eq!(record(&mut writer), 0);
        writer.finish().unwrap()
    });
    assert_eq!(parallel, serial);
}

/// Takes a few bytes at a time, and fails every so often.
#[derive(Default)]
struct Flaky {
    taken: Vec<u8>,
    calls: usize,
}

impl Write for Flaky {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.calls += 1;
        match self.calls % 9 {
            0 => Err(io::ErrorKind::StorageFull.into()),
            4 => Err(io::ErrorKind::Interrupted.into()),
            _ => self.taken.write(&bytes[..bytes.len().min(40)]),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn nothing_is_lost_or_repeated_when_the_output_fails_and_recovers() {
    let mut reliable = writer(7);
    record(&mut reliable);
    let mut flaky = Writer::with_options(Flaky::default(), Options::new().block_len(7));
    assert!(record(&mut flaky) > 0);
    assert!((0..100).any(|_| flaky.flush().is_ok()));
    assert_eq!(flaky.finish().unwrap().taken, reliable.finish().unwrap());
}

#[test]
fn finish_reports_an_output_that_is_full() {
    let mut space = [0; 50];
    let mut writer = Writer::new(&mut space[..]);
    writer.write_series(&series("Z", ValueType::I32), START, [1]).unwrap();
    let error = writer.finish().unwrap_err();
    assert_eq!(error.io_error().unwrap().kind(), io::ErrorKind::WriteZero);
}
