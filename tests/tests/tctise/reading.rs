//! Listing, selecting, and input that arrives slowly or fails.

use std::io::{self, Read};

use tctise::{Block, DataBlock, ErrorKind, Header, Options, Reader, Sampling, Selection};
use tctise::{Series, ValueType};

use crate::support::*;

/// A message, then blocks of ten samples at 1 Hz whose payloads cannot be decompressed.
fn undecodable_file() -> Vec<u8> {
    let mut file = Block::Text("hello".into()).to_bytes().unwrap();
    let blocks =
        [("A", "Z", "N1", 0), ("A", "E", "N1", 0), ("B", "Z", "N2", 5), ("A", "Z", "N1", 10)];
    for (station, channel, network, start) in blocks {
        let series =
            Series::new(station, channel, network, Sampling::new(1, 0).unwrap(), ValueType::I32);
        let block = DataBlock::new(series.unwrap(), start.into(), [0; 10]).unwrap();
        let mut bytes = block.with_ids(7, 3).to_bytes().unwrap();
        bytes[69..].fill(0);
        file.extend(bytes);
    }
    file
}

#[test]
fn headers_are_listed_without_decompressing() {
    let file = undecodable_file();
    let listed: Vec<_> = Reader::new(&file[..]).packed().map(Result::unwrap).collect();
    assert_eq!(listed.iter().flat_map(|block| block.as_bytes()).copied().collect::<Vec<_>>(), file);
    assert!(matches!(listed[0].header(), Header::Custom(header) if header.is_text()));
    assert_eq!(listed[0].payload(), b"hello");

    let Header::Data(header) = listed[3].header() else { panic!("{listed:?}") };
    assert_eq!((header.series().station(), header.count()), ("B", 10));
    assert_eq!((header.global_id(), header.channel_id()), (7, 3));
    assert_eq!((header.start(), header.end()), (5.0, 15.0));
    let error = listed[3].unpack().unwrap_err();
    assert_eq!((error.block_number(), error.block_offset()), (Some(3), Some(listed[3].offset())));
}

#[test]
fn blocks_are_selected_by_channel_and_time_without_decompressing() {
    let file = undecodable_file();
    let all = Selection::new;
    let cases: [(_, &[u64]); 11] = [
        (all(), &[1, 2, 3, 4]),
        (all().channel("Z"), &[1, 3, 4]),
        (all().channel("Z").channel("E").station("A"), &[1, 2, 4]),
        (all().network("N2").extensions(true), &[0, 3]),
        (all().channel("z"), &[]),
        (all().time(..5.0), &[1, 2]),
        (all().time(..=5.0), &[1, 2, 3]),
        (all().time(9.0..10.0), &[1, 2, 3]),
        (all().time(9.5..), &[3, 4]),
        (all().time(9.1..9.9), &[]),
        (all().time(10.0..).station("A"), &[4]),
    ];
    for (selection, numbers) in cases {
        let reader = || Reader::new(&file[..]).select(selection.clone());
        let found: Vec<u64> = reader().packed().map(|block| block.unwrap().number()).collect();
        assert_eq!(found, numbers, "{selection:?}");
        assert_eq!(reader().count(), numbers.len(), "a block left out must not be unpacked");
    }
}

#[test]
fn an_empty_block_is_selected_by_its_start() {
    let file = data(Vec::<u8>::new()).to_bytes().unwrap();
    let count = |from| Reader::new(&file[..]).select(Selection::new().time(from..)).count();
    assert_eq!((count(START), count(START + 0.001)), (1, 0));
}

#[test]
fn blocks_read_ahead_are_not_lost_by_changing_to_another_way_of_reading() {
    let file = vector("value-types");
    let mut reader = Reader::with_options(&file[..], Options::new().parallel(true));
    assert_eq!(reader.next().unwrap().unwrap(), blocks(&file)[0]);
    assert_eq!(reader.packed().next().unwrap().unwrap().number(), 1);
    let mut reader = reader.select(Selection::new().channel("TH").channel("Td"));
    assert_eq!(reader.packed().map(|block| block.unwrap().number()).collect::<Vec<_>>(), [3, 11]);
}

/// Yields one byte at a time, each after an error of the given kind.
struct Hiccups<'a> {
    bytes: &'a [u8],
    hiccup: io::ErrorKind,
    ready: bool,
}

impl Read for Hiccups<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.ready = !self.ready;
        if self.ready && !self.bytes.is_empty() {
            return Err(self.hiccup.into());
        }
        self.bytes.read(&mut buffer[..1])
    }
}

#[test]
fn slow_input_gives_the_same_blocks_and_errors() {
    let file = [&vector("mixed")[..200], b"junk", &vector("mixed"), b"TCT"].concat();
    let shown = |item: tctise::Result<Block>| item.map_err(|error| error.to_string());
    let expected: Vec<_> = Reader::new(&file[..]).map(shown).collect();
    assert_eq!(expected.len(), 8);
    for hiccup in [io::ErrorKind::Interrupted, io::ErrorKind::WouldBlock, io::ErrorKind::TimedOut] {
        let reader = Reader::new(Hiccups { bytes: &file, hiccup, ready: false });
        let settled = reader.filter(|item| !matches!(item, Err(e) if e.kind() == ErrorKind::Io));
        assert_eq!(settled.map(shown).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn a_block_is_delivered_without_waiting_for_the_next() {
    let file = vector("compressions");
    let hiccup = io::ErrorKind::Interrupted;
    let mut input = Hiccups { bytes: &file, hiccup, ready: false };
    Reader::new(&mut input).next().unwrap().unwrap();
    assert_eq!(input.bytes.len(), file.len() - (69 + 116));
}

#[test]
fn a_failed_input_ends_the_reading_after_the_blocks_before_it() {
    // The reader looks past this block, since its end might be the start of another.
    let whole = Block::Text("GPS LOST".into()).to_bytes().unwrap();
    for (parallel, begun) in [(false, 0), (true, 0), (false, 20), (true, 50)] {
        let broken = Hiccups { bytes: b"more", hiccup: io::ErrorKind::BrokenPipe, ready: false };
        let input = whole.chain(&whole[..begun]).chain(broken);
        let mut reader = Reader::with_options(input, Options::new().parallel(parallel));
        assert!(reader.next().unwrap().is_ok());
        let error = reader.next().unwrap().unwrap_err();
        assert_eq!((error.kind(), error.block_offset()), (ErrorKind::Io, Some(54)));
        assert_eq!(io::Error::from(error).kind(), io::ErrorKind::BrokenPipe);
        assert!(reader.next().is_none());
    }
}
