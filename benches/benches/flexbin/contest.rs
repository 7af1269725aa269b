//! One case: each codec writes its value into a reused buffer and reads it back into owned types.

use std::hint::black_box;
use std::mem;

use benches::{Race, Time};
use serde::Serialize;
use serde::de::DeserializeOwned;

pub(crate) const OURS: &str = "FlexBin";
pub(crate) const THROUGH_SERDE: &str = "FlexBin, serde's derive";

/// A title, and the function that runs the case under it.
pub(crate) type Case = (&'static str, fn(&'static str) -> Outcome);

pub(crate) struct Row {
    pub(crate) codec: &'static str,
    pub(crate) write: Time,
    pub(crate) read: Time,
    pub(crate) size: usize,
}

/// The time of `codec` should be at most `limit` times that of `peer`.
#[derive(Clone, Copy)]
pub(crate) struct Target {
    pub(crate) codec: &'static str,
    pub(crate) peer: &'static str,
    pub(crate) limit: f64,
}

pub(crate) const RECORD_TARGETS: [Target; 5] = [
    Target { codec: OURS, peer: "prost", limit: 0.67 },
    Target { codec: OURS, peer: "bilrost", limit: 1.0 },
    Target { codec: OURS, peer: "minicbor", limit: 1.0 },
    Target { codec: OURS, peer: "postcard", limit: 1.0 },
    Target { codec: THROUGH_SERDE, peer: "rmp-serde", limit: 0.8 },
];

pub(crate) struct Outcome {
    pub(crate) title: &'static str,
    pub(crate) rows: Vec<Row>,
    pub(crate) targets: Vec<Target>,
}

impl Outcome {
    pub(crate) fn row(&self, codec: &str) -> Option<&Row> {
        self.rows.iter().find(|row| row.codec == codec)
    }
}

#[derive(Default)]
pub(crate) struct Contest<'a> {
    race: Race<'a>,
    entries: Vec<(&'static str, usize)>,
}

impl<'a> Contest<'a> {
    /// Enters a codec, after checking that it reads back what it wrote. `state` is its buffer.
    pub(crate) fn enter<T: PartialEq + 'a, S: 'a>(
        &mut self,
        codec: &'static str,
        value: &'a T,
        mut state: S,
        write: impl for<'s> Fn(&T, &'s mut S) -> &'s [u8] + 'a,
        mut read: impl FnMut(&[u8]) -> T + 'a,
    ) {
        let bytes = write(value, &mut state).to_vec();
        assert!(read(&bytes) == *value, "{codec} does not read back what it wrote");
        self.entries.push((codec, bytes.len()));
        self.race.enter_warm(move || black_box(write(black_box(value), &mut state)).len());
        self.race.enter(move || read(black_box(&bytes)));
    }

    /// Enters a codec that appends to a `Vec`.
    pub(crate) fn appending<T: PartialEq>(
        &mut self,
        codec: &'static str,
        value: &'a T,
        append: impl Fn(&T, &mut Vec<u8>) + 'a,
        read: impl FnMut(&[u8]) -> T + 'a,
    ) {
        let write = constrain(move |value: &T, out: &mut Vec<u8>| {
            out.clear();
            append(value, out);
            out
        });
        self.enter(codec, value, Vec::new(), write, read);
    }

    pub(crate) fn flexbin<T>(&mut self, codec: &'static str, value: &'a T)
    where
        T: Serialize + DeserializeOwned + PartialEq,
    {
        self.appending(
            codec,
            value,
            |value, out| flexbin_serde::append_to_vec(value, out).unwrap(),
            |bytes| flexbin_serde::from_bytes(bytes).unwrap(),
        );
    }

    pub(crate) fn prost<T: prost::Message + Default + PartialEq>(&mut self, value: &'a T) {
        self.appending(
            "prost",
            value,
            |v, out| v.encode(out).unwrap(),
            |bytes| T::decode(bytes).unwrap(),
        );
    }

    /// Enters every codec that works on the type with serde's own derive.
    pub(crate) fn peers<T: Peers>(&mut self, value: &'a T) {
        self.flexbin(THROUGH_SERDE, value);
        self.enter(
            "bilrost",
            value,
            bilrost::buf::ReverseBuffer::new(),
            |value, out| {
                // Writing backwards into a reused buffer is bilrost's fastest way.
                out.clear();
                value.prepend(out);
                if out.contiguous().is_none() {
                    *out = value.encode_contiguous();
                }
                out.contiguous().unwrap()
            },
            |bytes| bilrost::OwnedMessage::decode(bytes).unwrap(),
        );
        self.appending(
            "minicbor",
            value,
            |value, out| minicbor::encode(value, out).unwrap(),
            |bytes| minicbor::decode(bytes).unwrap(),
        );
        self.appending(
            "rmp-serde",
            value,
            |value, out| rmp_serde::encode::write(out, value).unwrap(),
            |bytes| rmp_serde::from_slice(bytes).unwrap(),
        );
        self.appending(
            "ciborium",
            value,
            |value, out| ciborium::into_writer(value, out).unwrap(),
            |bytes| ciborium::from_reader(bytes).unwrap(),
        );
        self.appending(
            "postcard",
            value,
            |value, out| *out = postcard::to_extend(value, mem::take(out)).unwrap(),
            |bytes| postcard::from_bytes(bytes).unwrap(),
        );
        let config = bincode::config::standard();
        self.appending(
            "bincode",
            value,
            move |value, out| _ = bincode::encode_into_std_write(value, out, config).unwrap(),
            move |bytes| bincode::decode_from_slice(bytes, config).unwrap().0,
        );
        let mut reading = bitcode::Buffer::new();
        self.enter(
            "bitcode",
            value,
            bitcode::Buffer::new(),
            |value, buffer| buffer.encode(value),
            move |bytes| reading.decode(bytes).unwrap(),
        );
    }

    pub(crate) fn run(mut self, title: &'static str, targets: &[Target]) -> Outcome {
        let times = self.race.run();
        let rows = self.entries.iter().zip(times.chunks(2));
        let rows = rows.map(|(&(codec, size), times)| Row {
            codec,
            write: times[0],
            read: times[1],
            size,
        });
        Outcome { title, rows: rows.collect(), targets: targets.into() }
    }
}

/// Tells the compiler that a closure's result borrows from its second argument.
fn constrain<T, F: for<'s> Fn(&T, &'s mut Vec<u8>) -> &'s [u8]>(write: F) -> F {
    write
}

pub(crate) trait Peers:
    Serialize
    + DeserializeOwned
    + PartialEq
    + bilrost::OwnedMessage
    + minicbor::Encode<()>
    + for<'b> minicbor::Decode<'b, ()>
    + bincode::Encode
    + bincode::Decode<()>
    + bitcode::Encode
    + bitcode::DecodeOwned
{
}
