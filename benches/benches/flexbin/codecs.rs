//! How each codec is called: in the fastest way that its ordinary API has.

use flexbin_serde::Options;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use wincode::config::{Configuration, PREALLOCATION_SIZE_LIMIT_DISABLED};

use crate::contest::Contest;

pub(crate) const OURS: &str = "FlexBin";
pub(crate) const THROUGH_SERDE: &str = "FlexBin, serde's derive";
pub(crate) const DESCRIBED: &str = "FlexBin, described";
pub(crate) const RMP_NAMED: &str = "rmp-serde, named";

/// By default wincode refuses a list as large as the triangles.
type Wincode = Configuration<true, PREALLOCATION_SIZE_LIMIT_DISABLED>;
const WINCODE: Wincode = Configuration::new();

/// Declares items with the derives of all that are [`Peers`].
macro_rules! for_peers {
    ($($item:item)*) => {$(
        #[derive(Clone, PartialEq, serde::Serialize, serde::Deserialize)]
        #[derive(minicbor::Encode, minicbor::Decode, bincode::Encode, bincode::Decode)]
        #[derive(bitcode::Encode, bitcode::Decode, wincode::SchemaWrite, wincode::SchemaRead)]
        #[derive(savefile::prelude::Savefile, zerompk::ToMessagePack, zerompk::FromMessagePack)]
        $item
    )*};
}

/// Declares items with the derives of all that are [`Lenders`].
macro_rules! for_lenders {
    ($($item:item)*) => {$(
        #[derive(serde::Serialize, serde::Deserialize, bincode::BorrowDecode, bitcode::Decode)]
        #[derive(wincode::SchemaRead, zerompk::FromMessagePack)]
        $item
    )*};
}
pub(crate) use {for_lenders, for_peers};

/// Gives a list of bounds a name.
macro_rules! bounds {
    ($(#[$doc:meta] $name:ident: [$($bounds:tt)*];)*) => {$(
        #[$doc]
        pub(crate) trait $name: $($bounds)* {}
        impl<T: $($bounds)*> $name for T {}
    )*};
}

bounds! {
    /// A type with serde's traits, by either derive.
    Serde: [Serialize + DeserializeOwned + PartialEq];
    /// A type that every peer but those of Protobuf's kind and FlatBuffers can write and read.
    Peers: [Serde + minicbor::Encode<()> + for<'b> minicbor::Decode<'b, ()>
        + bincode::Encode + bincode::Decode<()> + bitcode::Encode + bitcode::DecodeOwned
        + wincode::SchemaWrite<Wincode, Src = Self> + for<'b> wincode::SchemaRead<'b, Wincode, Dst = Self>
        + savefile::Serialize + savefile::Deserialize
        + zerompk::ToMessagePack + zerompk::FromMessagePackOwned];
    /// A type that borrows its text from a message.
    Lenders: [Serialize + Deserialize<'static> + bincode::BorrowDecode<'static, ()>
        + bitcode::Decode<'static> + wincode::SchemaRead<'static, Wincode, Dst = Self>
        + zerompk::FromMessagePack<'static>];
}

impl<'a> Contest<'a> {
    pub(crate) fn flexbin(&mut self, codec: &'static str, value: &'a impl Serde) {
        self.appending(
            codec,
            value,
            |value, out| flexbin_serde::append_to_vec(value, out).unwrap(),
            |bytes| flexbin_serde::from_bytes(bytes).unwrap(),
        );
    }

    pub(crate) fn flexbin_borrowing<T>(&mut self, codec: &str, value: &impl Serialize)
    where
        T: Serialize + Deserialize<'static>,
    {
        self.borrowing(codec, value, |bytes| flexbin_serde::from_bytes::<T>(bytes).unwrap());
    }

    /// Enters the two forms that keep the names of fields.
    pub(crate) fn with_names(&mut self, value: &'a impl Serde) {
        self.appending(
            DESCRIBED,
            value,
            |value, out| Options::new().described(true).append_to_vec(value, out).unwrap(),
            |bytes| flexbin_serde::from_bytes_described(bytes).unwrap(),
        );
        self.appending(
            RMP_NAMED,
            value,
            |value, out| rmp_serde::encode::write_named(out, value).unwrap(),
            |bytes| rmp_serde::from_slice(bytes).unwrap(),
        );
    }

    pub(crate) fn prost<T: prost::Message + Default + PartialEq>(&mut self, value: &'a T) {
        self.appending(
            "prost",
            value,
            |value, out| value.encode(out).unwrap(),
            |bytes| T::decode(bytes).unwrap(),
        );
    }

    pub(crate) fn bilrost<T: bilrost::OwnedMessage + PartialEq>(&mut self, value: &'a T) {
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
            |bytes| T::decode(bytes).unwrap(),
        );
    }

    pub(crate) fn postcard(&mut self, value: &'a impl Serde) {
        self.filling(
            "postcard",
            value,
            |value, out| postcard::to_slice(value, out).unwrap().len(),
            |bytes| postcard::from_bytes(bytes).unwrap(),
        );
    }

    pub(crate) fn wincode(&mut self, value: &'a impl Peers) {
        self.filling(
            "wincode",
            value,
            |value, mut out| {
                let room = out.len();
                wincode::config::serialize_into(&mut out, value, WINCODE).unwrap();
                room - out.len()
            },
            |bytes| wincode::config::deserialize(bytes, WINCODE).unwrap(),
        );
    }

    pub(crate) fn wincode_borrowing<T: Lenders>(&mut self, value: &impl Serialize) {
        self.borrowing("wincode", value, |bytes| {
            wincode::config::deserialize::<T, _>(bytes, WINCODE).unwrap()
        });
    }

    /// Enters FlexBin with serde's own derive, and all the [`Peers`].
    pub(crate) fn peers(&mut self, value: &'a impl Peers) {
        self.flexbin(THROUGH_SERDE, value);
        self.with_names(value);
        self.appending(
            "rmp-serde",
            value,
            |value, out| rmp_serde::encode::write(out, value).unwrap(),
            |bytes| rmp_serde::from_slice(bytes).unwrap(),
        );
        self.filling(
            "zerompk",
            value,
            |value, out| zerompk::to_msgpack(value, out).unwrap(),
            |bytes| zerompk::from_msgpack(bytes).unwrap(),
        );
        self.appending(
            "minicbor",
            value,
            |value, out| minicbor::encode(value, out).unwrap(),
            |bytes| minicbor::decode(bytes).unwrap(),
        );
        self.appending(
            "ciborium",
            value,
            |value, out| ciborium::into_writer(value, out).unwrap(),
            |bytes| ciborium::from_reader(bytes).unwrap(),
        );
        self.postcard(value);
        self.filling(
            "serde-zap",
            value,
            |value, out| serde_zap::to_slice(value, out).unwrap().len(),
            |bytes| serde_zap::from_bytes(bytes).unwrap(),
        );
        let config = bincode::config::standard();
        self.filling(
            "bincode",
            value,
            move |value, out| bincode::encode_into_slice(value, out, config).unwrap(),
            move |bytes| bincode::decode_from_slice(bytes, config).unwrap().0,
        );
        self.wincode(value);
        self.appending(
            "savefile",
            value,
            |value, out| savefile::Serializer::bare_serialize(out, 0, value).unwrap(),
            |mut bytes| savefile::Deserializer::bare_deserialize(&mut bytes, 0).unwrap(),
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

    /// After `peers`, has FlexBin's derive read its bytes as an `O` too, and the others as a `T`.
    pub(crate) fn lenders<O, T>(&mut self, value: &impl Serialize)
    where
        O: Serialize + Deserialize<'static>,
        T: Lenders,
    {
        self.flexbin_borrowing::<O>(OURS, value);
        self.flexbin_borrowing::<T>(THROUGH_SERDE, value);
        self.borrowing(DESCRIBED, value, |bytes| {
            flexbin_serde::from_bytes_described::<T>(bytes).unwrap()
        });
        for codec in [RMP_NAMED, "rmp-serde"] {
            self.borrowing(codec, value, |bytes| rmp_serde::from_slice::<T>(bytes).unwrap());
        }
        self.borrowing("zerompk", value, |bytes| zerompk::from_msgpack::<T>(bytes).unwrap());
        self.borrowing("postcard", value, |bytes| postcard::from_bytes::<T>(bytes).unwrap());
        self.borrowing("serde-zap", value, |bytes| serde_zap::from_bytes::<T>(bytes).unwrap());
        self.borrowing("bincode", value, |bytes| {
            bincode::borrow_decode_from_slice::<T, _>(bytes, bincode::config::standard()).unwrap().0
        });
        self.wincode_borrowing::<T>(value);
        let mut reading = bitcode::Buffer::new();
        self.borrowing("bitcode", value, move |bytes| reading.decode::<T>(bytes).unwrap());
    }
}
