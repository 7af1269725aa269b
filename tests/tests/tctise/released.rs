//! Files that version 0.1.0 wrote, which every later version must read, and write again.

use tctise::{Block, ByteOrder, Compression, CustomBlock, Options, Series, Values, Writer};
use workspace_tests::vector_bytes;

use crate::support::{START, blocks, series};

const FILES: [(&str, Compression); 3] =
    [("bzip2", Compression::Bzip2), ("gzip", Compression::Gzip), ("xz", Compression::Lzma)];

/// A run of each kind of number, and among them runs of one, of equal and of repeating values.
fn runs() -> Vec<Values> {
    vec![
        (0..250).map(|n| n * n % 1009 - 500).collect::<Vec<i32>>().into(),
        [7_i32].into(),
        [0_i16; 100].into(),
        [3_u16, 9].repeat(50).into(),
        [i8::MIN, i8::MAX, 0].into(),
        [u8::MAX, 0].into(),
        [u32::MAX, 0, 1].into(),
        [i64::MIN, i64::MAX, -1].into(),
        [u64::MAX, 0, 1].into(),
        [0.1_f32, -2.5, 1e-7, 16_777_216.0].into(),
        [0.1_f64, 0.3, -1e21, 52.76, 5e-9].into(),
    ]
}

fn series_of(run: usize, values: &Values, compression: Compression) -> Series {
    let order = if run.is_multiple_of(2) { ByteOrder::Big } else { ByteOrder::Little };
    let series = series(&format!("C{run}"), values.value_type());
    series.with_compression(compression).with_byte_order(order)
}

fn others() -> [Block; 2] {
    [Block::Text("Датчик replaced".into()), CustomBlock::new("gain", [0, 255]).unwrap().into()]
}

fn write(compression: Compression) -> Vec<u8> {
    let mut writer = Writer::with_options(Vec::new(), Options::new().block_len(100));
    others().iter().for_each(|block| writer.write_block(block).unwrap());
    for (run, values) in runs().into_iter().enumerate() {
        writer.write_series(&series_of(run, &values, compression), START, values).unwrap();
    }
    writer.finish().unwrap()
}

#[test]
fn released_files_are_read_whole() {
    for (name, compression) in FILES {
        let blocks = blocks(&vector_bytes(&format!("released/{name}.tctise")));
        assert_eq!((blocks.len(), &blocks[..2]), (15, &others()[..]), "{name}");
        for (run, values) in runs().into_iter().enumerate() {
            let series = series_of(run, &values, compression);
            let mut read: Vec<serde_json::Value> = Vec::new();
            for block in &blocks {
                if let Block::Data(data) = block
                    && *data.series() == series
                {
                    assert_eq!(data.start(), START + read.len() as f64 / 100.0, "{name}");
                    read.extend(numbers(data.values()));
                }
            }
            assert_eq!(read, numbers(&values), "{name}");
        }
    }
}

fn numbers(values: &Values) -> Vec<serde_json::Value> {
    let tagged = serde_json::to_value(values).unwrap();
    tagged.as_object().unwrap().values().next().unwrap().as_array().unwrap().clone()
}

#[test]
fn released_files_are_written_again() {
    for (name, compression) in FILES {
        let (ours, released) =
            (write(compression), vector_bytes(&format!("released/{name}.tctise")));
        assert_eq!(blocks(&ours), blocks(&released), "{name}");
        // Any crate in a build can choose another deflate for all, by a feature of `flate2`.
        assert!(compression == Compression::Gzip || ours == released, "{name}");
    }
}
