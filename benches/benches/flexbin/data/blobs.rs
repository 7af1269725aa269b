//! Large byte fields.

use super::{Spellings, structs};
use crate::contest::Outcome;
use plain::{Blob, Blobs};

structs! {
    Blob {
        0 id: u32 => (uint32) u32,
        [serde(with = "serde_bytes"), cbor(with = "minicbor::bytes"), bilrost(encoding(plainbytes))]
        1 data: Vec<u8> => (bytes = "vec") Vec<u8>,
    }
    Blobs {
        [bilrost(encoding(packed))] 0 blobs: Vec<Blob> => (message, repeated) Vec<Blob>,
    }
}

pub(super) fn run(title: &'static str) -> Outcome {
    let mut rng = fastrand::Rng::with_seed(1);
    let blob = |id| {
        let mut data = vec![0; rng.usize(32 << 10..96 << 10)];
        rng.fill(&mut data);
        Blob { id, data }
    };
    let blobs = Blobs { blobs: (0..64).map(blob).collect() };
    Spellings::<ours::Blobs, proto::Blobs, _>::of(blobs).copying_contest().run(title)
}
