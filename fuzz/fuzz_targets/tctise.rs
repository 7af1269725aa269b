//! TCTiSe streams. Random bytes never pass the hash id and a decompressor, so most modes put the
//! input inside blocks that do.

#![no_main]

mod trickle;

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use libfuzzer_sys::fuzz_target;
use tctise::{Block, ByteOrder, Compression, CustomBlock, DataBlock, Options, Reader, Series};
use tctise::{Sampling, ValueType, Values};
use trickle::Trickle;

const COUNT_AT: usize = 61;
/// What lines are made of, with the commonest bytes twice.
const ALPHABET: &[u8; 20] = b"00123456789\n\n--+..eE";

fuzz_target!(|input: &[u8]| {
    if let Ok(file) = make_file(Unstructured::new(input)) {
        check(&file);
    }
});

fn make_file(mut input: Unstructured<'_>) -> Result<Vec<u8>> {
    let mode = input.int_in_range(0..=7)?;
    if mode == 0 {
        return Ok(input.take_rest().to_vec());
    }
    let series = series(&mut input)?;
    Ok(match mode {
        1 | 2 => with_text(series, input.take_rest()),
        3 | 4 => {
            let letter = |&byte: &u8| ALPHABET[usize::from(byte) % ALPHABET.len()];
            with_text(series, &Vec::from_iter(input.take_rest().iter().map(letter)))
        }
        5 => with_payload(series, input.arbitrary::<u8>()?.into(), input.take_rest()),
        6 => with_values(series, input.take_rest()),
        _ => {
            let mut file = with_values(series, input.arbitrary()?);
            file.extend(Block::Text(input.arbitrary()?).to_bytes().unwrap());
            file.extend(CustomBlock::new("nested", &file[..]).unwrap().to_bytes().unwrap());
            while !input.is_empty() && !file.is_empty() {
                let (at, byte) = (input.choose_index(file.len())?, input.arbitrary()?);
                match input.arbitrary()? {
                    true => file[at] = byte,
                    false => drop(file.drain(at..file.len().min(at + usize::from(byte)))),
                }
            }
            file
        }
    })
}

fn series(input: &mut Unstructured<'_>) -> Result<Series> {
    // Floats have most of the parser.
    let value_type = char::from(*input.choose(b"bBhHiIlLqQffffdddddd")?).to_string();
    let value_type: ValueType = value_type.parse().unwrap();
    let sampling = Sampling::new(input.arbitrary()?, input.arbitrary()?);
    let sampling = sampling.unwrap_or_else(|_| Sampling::new(1, 2).unwrap());
    let methods = [Compression::Gzip, Compression::Bzip2, Compression::Lzma];
    let series = Series::new("KLY", "SHZ", "SN5", sampling, value_type).unwrap();
    let series = series.with_compression(*input.choose(&methods)?);
    Ok(series.with_byte_order(*input.choose(&[ByteOrder::Big, ByteOrder::Little])?))
}

/// A block with the right hash id around any payload.
fn with_payload(series: Series, count: u32, payload: &[u8]) -> Vec<u8> {
    let to_bytes = match series.byte_order() {
        ByteOrder::Big => u32::to_be_bytes,
        ByteOrder::Little => u32::to_le_bytes,
    };
    let values = Values::empty(series.value_type());
    let empty = DataBlock::new(series, 0.5, values).unwrap().to_bytes().unwrap();
    [&empty[..COUNT_AT], &to_bytes(count), &to_bytes(payload.len() as u32), payload].concat()
}

/// A block with the right count, and `text` as one stored block of deflate.
fn with_text(series: Series, text: &[u8]) -> Vec<u8> {
    let text = &text[..text.len().min(u16::MAX.into())];
    let (count, len) = (text.split_inclusive(|&byte| byte == b'\n').count(), text.len() as u16);
    let payload = [&[1][..], &len.to_le_bytes(), &(!len).to_le_bytes(), text].concat();
    with_payload(series.with_compression(Compression::Gzip), count as u32, &payload)
}

/// A block of the values that have these bits, which must return exactly.
fn with_values(series: Series, bits: &[u8]) -> Vec<u8> {
    macro_rules! values {
        ($($variant:ident($type:ty)),+) => {
            match Values::empty(series.value_type()) {
                $(Values::$variant(_) => {
                    let values = bits.as_chunks().0.iter().copied().map(<$type>::from_le_bytes);
                    Values::$variant(values.filter(|&value| (value as f64).is_finite()).collect())
                })+
                other => unreachable!("{other:?}"),
            }
        };
    }
    let values = values! {
        I8(i8), U8(u8), I16(i16), U16(u16), I32(i32), U32(u32), I64(i64), U64(u64), F32(f32), F64(f64)
    };
    round_trip(&DataBlock::new(series, 0.5, values).unwrap().into())
}

fn check(file: &[u8]) {
    let options = Options::new().max_values(20_000).max_size(1 << 20);
    let blocks: Vec<_> = Reader::with_options(file, options).collect();
    let trickled: Vec<_> = Reader::with_options(Trickle(file, 7), options).collect();
    assert_same(&blocks, &trickled);
    for block in blocks {
        match block {
            Ok(block) => {
                round_trip(&block);
                let json = serde_json::to_string(&block).unwrap();
                assert_same(&block, &serde_json::from_str(&json).unwrap());
            }
            Err(error) => assert!(error.offset().unwrap() <= file.len() as u64, "{error}"),
        }
    }
}

fn round_trip(block: &Block) -> Vec<u8> {
    let bytes = block.to_bytes().unwrap();
    assert_same(block, &Block::from_bytes(&bytes).unwrap());
    bytes
}

/// Compares as text, which tells -0.0 from 0.0.
#[track_caller]
fn assert_same<T: std::fmt::Debug>(left: &T, right: &T) {
    assert_eq!(format!("{left:?}"), format!("{right:?}"));
}
