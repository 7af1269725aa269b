//! Names, sampling, the hash id and the times of samples.

use std::ops::Bound;
use std::time::Duration;

use md5::{Digest, Md5};
use tctise::{Block, ByteOrder, Compression, CustomBlock, DataBlock, ErrorKind, Header, Reader};
use tctise::{Sampling, Series, ValueType};

use crate::support::*;

fn named(station: &str, channel: &str, network: &str) -> tctise::Result<Series> {
    Series::new(station, channel, network, Sampling::new(1, 2)?, ValueType::I32)
}

fn sampled(sampling: &str, start: f64, len: usize) -> DataBlock {
    let series = Series::new("", "", "", sampling.parse().unwrap(), ValueType::U8).unwrap();
    DataBlock::new(series, start, vec![0u8; len]).unwrap()
}

#[test]
fn the_six_samplings_of_the_specification() {
    let table = [
        ("100 Hz", Sampling::from_hertz(100.0), 1, 2, 0.01),
        ("500 ms", Sampling::from_period(Duration::from_millis(500)), -5, 2, 0.5),
        (
            "7.8125 ms",
            Sampling::from_period(Duration::from_nanos(7_812_500)),
            -78125,
            -4,
            0.0078125,
        ),
        ("44.1 kHz", Sampling::from_hertz(44_100.0), 441, 2, 1.0 / 44_100.0),
        ("1ms", Sampling::from_period(Duration::from_millis(1)), -1, 0, 0.001),
        ("0.5 Hz", Sampling::from_hertz(0.5), 5, -1, 2.0),
    ];
    for (text, built, mantissa, power, period) in table {
        let sampling: Sampling = text.parse().unwrap();
        assert_eq!(built.unwrap(), sampling);
        assert_eq!((sampling.mantissa(), sampling.power()), (mantissa, power));
        assert_eq!((sampling.period_seconds(), sampling.hertz()), (period, 1.0 / period));
        let bytes = sampled(text, START, 0).to_bytes().unwrap();
        assert_eq!(bytes[54..59], [&mantissa.to_be_bytes()[..], &[power as u8]].concat());
        assert_eq!(DataBlock::from_bytes(&bytes).unwrap().series().sampling(), sampling);
    }
}

#[test]
fn sampling_is_normalised_and_its_text_is_exact() {
    assert_eq!(Sampling::new(-500, 0).unwrap(), Sampling::new(-5, 2).unwrap());
    for (text, shown) in [("2 s", "2000 ms"), ("125µs", "0.125 ms"), (" 1e3 MHz ", "1000000000 Hz")]
    {
        assert_eq!(text.parse::<Sampling>().unwrap().to_string(), shown);
    }
    for mantissa in [1, -1, 25, i32::MAX, i32::MIN] {
        for power in i8::MIN..=i8::MAX {
            let sampling = Sampling::new(mantissa, power).unwrap();
            assert_eq!(sampling.to_string().parse::<Sampling>().unwrap(), sampling);
            assert!(sampling.hertz().is_normal());
        }
    }
}

#[test]
fn a_sampling_that_does_not_fit_is_refused() {
    for hertz in [0.0, -1.0, 1.0 / 3.0, 1e128, 1e-129, f64::NAN, f64::INFINITY] {
        assert_eq!(Sampling::from_hertz(hertz).unwrap_err().kind(), ErrorKind::OutOfRange);
    }
    assert!(Sampling::new(0, 0).is_err() && Sampling::new(10, 127).is_err());
    assert!(Sampling::from_period(Duration::ZERO).is_err());
    assert!(Sampling::from_period(Duration::new(3, 1)).is_err());
    for text in ["", "100", "Hz", "-5 ms", "1 mHz", "2147483648 Hz"] {
        assert!(text.parse::<Sampling>().is_err(), "{text}");
    }
    assert_eq!(refusal(&framed((0, 0), "gi", 0, b"")).offset(), Some(54));
}

#[test]
fn a_stored_sampling_need_not_be_normalised() {
    let bytes = framed((100, 0), "gi", 0, b"");
    let series = series("SHZ", ValueType::I32);
    assert_eq!(DataBlock::from_bytes(&bytes).unwrap().series(), &series);
    let packed = Reader::new(&bytes[..]).packed().next().unwrap().unwrap();
    let Header::Data(header) = packed.header() else { panic!("{packed:?}") };
    assert_eq!(header.hash_id().as_bytes(), &bytes[12..18]);
    assert_ne!(header.hash_id(), series.hash_id());
}

#[test]
fn each_sample_has_its_time() {
    let block = sampled("500 ms", 10.25, 3);
    assert_eq!(block.times().collect::<Vec<_>>(), [10.25, 10.75, 11.25]);
    assert_eq!(block.end(), 11.75);
    assert_eq!(sampled("10 Hz", 0.0, 4).times().collect::<Vec<_>>(), [0.0, 0.1, 0.2, 0.3]);
    assert_eq!(sampled("44.1 kHz", START, 0).time_of(44_100 * 3600), START + 3600.0);
    assert_eq!(sampled("0.1 Hz", -100.0, 0).time_of(3), -70.0);
}

#[test]
fn a_range_of_times_gives_a_range_of_samples() {
    let block = sampled("1 Hz", 10.0, 5);
    assert_eq!(block.indices_in(..), 0..5);
    assert_eq!(block.indices_in(11.0..13.0), 1..3);
    assert_eq!(block.indices_in(10.5..=13.0), 1..4);
    assert_eq!(block.indices_in((Bound::Excluded(11.0), Bound::Unbounded)), 2..5);
    for empty in [0.0..10.0, 14.5..99.0, 11.2..11.8, 13.0..11.0, f64::NAN..20.0, 0.0..f64::NAN] {
        assert_eq!(block.indices_in(empty).len(), 0);
    }
}

#[test]
fn the_hash_id_covers_the_padded_parameters() {
    assert_eq!(named("KLY", "SHZ", "SN5").unwrap().hash_id(), "cafd9a");
    let series = Series::new("", "WINDS", "N1", "7.8125 ms".parse().unwrap(), ValueType::ULong);
    let series =
        series.unwrap().with_byte_order(ByteOrder::Little).with_compression(Compression::Lzma);
    let digest = hex::encode(Md5::digest("A4<         WINDS   N1-78125-4lL"));
    assert_eq!(series.hash_id(), digest[26..]);
}

#[test]
fn the_example_digest_of_the_specification_belongs_to_version_a3() {
    assert!(hex::encode(Md5::digest("A3>    KLY    SHZ  SN512bi")).ends_with("844b42"));
    let mut bytes = vector("spec-example");
    bytes[10..18].copy_from_slice(b"A4844b42");
    assert_eq!(refusal(&bytes).kind(), ErrorKind::HashMismatch);
    bytes[11] = b'3';
    assert_eq!(refusal(&bytes).kind(), ErrorKind::Unsupported);
}

#[test]
fn names_that_would_not_return_are_refused_not_cut() {
    let message = |result: tctise::Result<Series>| result.unwrap_err().to_string();
    assert_eq!(
        message(named("ABCDEFGH", "", "")),
        "station \"ABCDEFGH\" is longer than 7 characters"
    );
    assert_eq!(
        message(named("", "ABCDEFGH", "")),
        "channel \"ABCDEFGH\" is longer than 7 characters"
    );
    assert_eq!(message(named("", "", "ABCDEF")), "network \"ABCDEF\" is longer than 5 characters");
    assert_eq!(message(named("КЛЧ", "", "")), "station \"КЛЧ\" is not ASCII");
    assert_eq!(
        message(named("", " Z", "")),
        "channel \" Z\" starts with a space, which is padding"
    );
    for id in ["é", " a", &"a".repeat(33), "bedf076edfc306dd3f4bb3995a8ce2a7"] {
        assert!(CustomBlock::new(id, []).is_err(), "{id}");
    }
}

#[test]
fn all_other_names_return_as_they_are() {
    for names in [["", "", ""], ["ABCDEFG", "A B ", "12345"], ["xTCTISE", "DATAxxx", "\t\0"]] {
        let block = DataBlock::new(named(names[0], names[1], names[2]).unwrap(), START, [1]);
        let read = &data_blocks(&block.unwrap().to_bytes().unwrap())[0];
        assert_eq!(
            [read.series().station(), read.series().channel(), read.series().network()],
            names
        );
    }
}

#[test]
fn extensions_have_their_bytes() {
    let custom = CustomBlock::new("gps", [0, 0xff]).unwrap();
    assert_eq!(custom.clone().into_data(), [0, 0xff]);
    let bytes = b"TCTISECUST                             gps\0\0\0\x02\0\xff";
    assert_eq!(custom.to_bytes().unwrap(), bytes);
    let read = CustomBlock::from_bytes(bytes).unwrap();
    assert_eq!((read.id(), read.data()), ("gps", &[0, 0xff][..]));

    let text = format!("TCTISECUST{}\0\0\0\x02я", hex::encode(Md5::digest("Text message")));
    assert_eq!(Block::Text("я".into()).to_bytes().unwrap(), text.as_bytes());
    assert_eq!(DataBlock::from_bytes(text.as_bytes()).unwrap_err().kind(), ErrorKind::TypeMismatch);
}

#[test]
fn codes_parse_from_names_and_letters() {
    assert_eq!(["ulong", "L"].map(|text| text.parse().ok()), [Some(ValueType::ULong); 2]);
    assert_eq!("<".parse().ok(), Some(ByteOrder::Little));
    let error = "zstd".parse::<Compression>().unwrap_err().to_string();
    assert_eq!(error, "unknown compression method \"zstd\", expected one of bzip2, gzip, lzma");
}
