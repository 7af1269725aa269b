//! Relations from slices, streams and chunks.

use std::collections::VecDeque;
use std::io::{self, Read, Write};

use resultset_serde::ErrorKind::*;
use resultset_serde::{Options, RowDecoder, RowReader, RowWriter, Value};
use workspace_tests::unhex;

use crate::support::{all_ways, from_chunks, relation};

#[test]
fn a_relation_ends_at_its_mark_or_between_rows() {
    for hex in ["80 01 80 02", "80 01 80 02 fe", "80 01 80 02 fe fe"] {
        let input = unhex(hex);
        assert_eq!(all_ways::<(u8,)>(&input, &[]), [Ok((1,)), Ok((2,))]);
        from_chunks::<(u8,)>(&input, 1, &[], Options::new()).1.unwrap();
    }
    assert_eq!(all_ways::<Value>(&[], &[]), []);
    assert_eq!(all_ways::<Value>(&[0xfe], &[]), []);
    assert_eq!(all_ways::<Vec<u8>>(&[0xf8, 0], &[]), [Ok(vec![])]);
}

#[test]
fn what_follows_the_mark_is_kept_and_finish_refuses_it() {
    let input = unhex("80 01 fe 80 02");
    let mut slice = RowReader::from_slice(&input);
    assert_eq!(slice.deserialize::<Value>().count(), 1);
    assert_eq!((slice.row(), slice.offset(), slice.rest()), (1, 3, &input[3..]));

    let streams = [(); 2].map(|()| {
        let mut rows = RowReader::new(&input[..]).into_deserialize::<Value>();
        assert_eq!(rows.by_ref().count(), 1);
        rows.into_reader()
    });
    let [taken_apart, stream] = streams;
    assert_eq!(taken_apart.into_parts().1, input[3..]);

    let chunks = from_chunks::<Value>(&input, 1, &[], Options::new()).1;
    for error in [slice.finish(), stream.finish(), chunks].map(Result::unwrap_err) {
        assert_eq!((error.kind(), error.offset()), (TrailingBytes, Some(3)));
    }
}

#[test]
fn finish_refuses_rows_that_were_not_read() {
    let mut decoder = RowDecoder::new();
    decoder.feed(vec![0x80, 0x01]);
    assert_eq!(decoder.finish().unwrap_err().kind(), TrailingBytes);
    assert_eq!(RowReader::new(&[0x80, 0x01][..]).finish().unwrap_err().kind(), TrailingBytes);
    RowReader::new(&[0xfe, 0xfe][..]).finish().unwrap();
}

#[test]
fn rows_borrow_and_nothing_is_allocated() {
    let input = relation((0..100).map(|id| (id, "name", serde_bytes::Bytes::new(b"raw"))));
    let usage = allocation_counter::measure(|| {
        let rows = RowReader::from_slice(&input).into_deserialize::<(u8, &str, &[u8])>();
        let borrowed = rows.map(Result::unwrap).filter(|(_, text, bytes)| {
            [text.as_ptr(), bytes.as_ptr()].iter().all(|start| input.as_ptr_range().contains(start))
        });
        assert_eq!(borrowed.count(), 100);
    });
    assert_eq!(usage.count_total, 0);

    assert_eq!(RowReader::new(&input[..]).read_row().unwrap(), Some((0, "name", &b"raw"[..])));
    let mut decoder = RowDecoder::new();
    decoder.feed(Vec::new());
    decoder.feed(input);
    assert_eq!(decoder.read_row().unwrap(), Some((0, "name", &b"raw"[..])));
}

#[test]
fn streams_take_constant_memory() {
    let text = "x".repeat(200);
    let input = bytes::Bytes::from(relation((0..20_000).map(|id| (id, &text))));
    let usage = allocation_counter::measure(|| {
        let rows = RowReader::new(&input[..]).into_deserialize::<(u32, String)>();
        let mut writer = RowWriter::new(io::sink());
        rows.for_each(|row| writer.serialize(&row.unwrap()).unwrap());
        assert_eq!(writer.row(), 20_000);

        let mut decoder = RowDecoder::new();
        for chunk in input.chunks(100_000) {
            decoder.feed(input.slice_ref(chunk));
            while decoder.read_row::<(u32, &str)>().unwrap().is_some() {}
        }
        assert_eq!((decoder.row(), decoder.is_done()), (20_000, true));
    });
    assert!(usage.bytes_max < 64 << 10, "{usage:?}");
}

#[test]
fn a_row_may_be_longer_than_the_buffer() {
    let rows =
        [(vec![1u16], "a".into()), (vec![300; 12_000], "b".repeat(20_000)), (vec![], "c".into())];
    assert_eq!(all_ways::<(Vec<u16>, String)>(&relation(&rows), &[]), rows.map(Ok));
}

/// A socket that plays back a script, and must not be asked for more.
struct Script(VecDeque<io::Result<Vec<u8>>>);

impl Read for Script {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.pop_front().expect("this read would block")?.as_slice().read(buffer)
    }
}

#[test]
fn a_reader_resumes_after_an_io_error_and_never_reads_ahead() {
    let script = [
        Ok(unhex("81 01")),
        Err(io::ErrorKind::Interrupted.into()),
        Ok(unhex("02 81 03")),
        Err(io::ErrorKind::Other.into()),
        Ok(unhex("04")),
        Ok(unhex("fe")),
    ];
    let mut reader = RowReader::new(Script(script.into()));
    let [first, second] = reader.deserialize::<(u8, u8)>().collect::<Vec<_>>().try_into().unwrap();
    assert_eq!(first.unwrap(), (1, 2));
    let error = second.unwrap_err();
    assert_eq!((error.kind(), error.row(), error.offset()), (Io, Some(1), Some(5)));
    assert_eq!(io::Error::from(error).kind(), io::ErrorKind::Other);
    assert_eq!(reader.read_row().unwrap(), Some((3, 4)));
    assert_eq!(reader.read_row::<Value>().unwrap(), None);
    assert_eq!(reader.read_row::<Value>().unwrap(), None);
}

#[test]
fn a_writer_takes_structs_tuples_and_sequences_and_drops_a_failed_row() {
    let mut writer = RowWriter::new(Vec::new());
    writer.serialize(&(1, vec![2])).unwrap();
    let error = writer.serialize(&vec![None, Some(None::<u8>)]).unwrap_err();
    assert_eq!((error.kind(), error.row(), error.column()), (Unsupported, Some(1), Some(1)));
    assert_eq!(writer.serialize(&7).unwrap_err().kind(), TypeMismatch);
    writer.serialize(&vec![Value::Null, Value::Int(3)]).unwrap();
    writer.serialize(&vec![0; 33]).unwrap();
    writer.serialize(&Value::Row(vec![])).unwrap();
    let expected = unhex(&format!("81 01 a002  81 e8 03  f821 {}  f800", "00".repeat(33)));
    writer.flush().unwrap();
    assert_eq!(writer.get_ref(), &expected);
    assert_eq!(writer.into_inner().unwrap(), expected);
}

#[test]
fn a_writer_loses_nothing_when_its_sink_fails() {
    #[derive(Default)]
    struct Flaky {
        taken: Vec<u8>,
        calls: usize,
    }
    impl Write for Flaky {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.calls += 1;
            match self.calls {
                2 => Err(io::ErrorKind::Interrupted.into()),
                4 => Err(io::ErrorKind::WouldBlock.into()),
                _ => self.taken.write(&bytes[..bytes.len().min(1000)]),
            }
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let rows = || (0..3000).map(|id| (id, "some text"));
    let (mut writer, mut failures) = (RowWriter::new(Flaky::default()), 0);
    for row in rows() {
        while writer.serialize(&row).is_err() {
            failures += 1;
        }
    }
    assert_eq!((failures, writer.finish().unwrap().taken), (1, relation(rows())));
    assert_eq!(RowWriter::new(&mut [][..]).finish().unwrap_err().kind(), Io);
}
