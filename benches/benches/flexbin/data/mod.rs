//! The data sets. Each has its types in every codec's spelling, and a seeded generator.

mod blobs;
mod foo;
mod logs;
mod mesh;
mod saves;
pub(crate) mod text;
mod ticks;
mod updates;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::codecs::{OURS, Peers, Serde};
use crate::contest::{Case, Contest};
use crate::flat::{Flat, Offset};

pub(crate) const CASES: [Case; 12] = [
    ("Foo", foo::run),
    ("Web logs", logs::run),
    ("Triangles", mesh::run),
    ("Game saves", saves::run),
    ("Game updates", updates::run),
    ("Market ticks", ticks::run),
    ("One small struct", ticks::run_one),
    ("English text", |title| text::run(title, text::Language::English)),
    ("Russian text", |title| text::run(title, text::Language::Russian)),
    ("Japanese text", |title| text::run(title, text::Language::Japanese)),
    ("Accented names", text::run_names),
    ("Byte blobs", blobs::run),
];

/// The same data in another spelling of its type.
fn respell<T: DeserializeOwned>(value: &impl Serialize) -> T {
    serde_json::from_slice(&serde_json::to_vec(value).unwrap()).unwrap()
}

/// The three spellings of a data set: for our derive, for prost, and for everyone else.
struct Spellings<O, P, T>(O, P, T);

impl<O, P, T> Spellings<O, P, T>
where
    O: Serde,
    P: prost::Message + Default + DeserializeOwned + PartialEq,
    T: Peers,
{
    /// All three are built the same way, since how a value lies in the heap sways its time.
    fn of(plain: T) -> Self {
        Spellings(respell(&plain), respell(&plain), respell(&plain))
    }

    /// Data that is mostly copied takes every peer about the same time, so a few stand for all.
    fn copying_contest(&self) -> Contest<'_> {
        let mut contest = Contest::default();
        contest.flexbin(OURS, &self.0);
        contest.postcard(&self.2);
        contest.wincode(&self.2);
        contest.prost(&self.1);
        contest
    }

    fn contest(&self) -> Contest<'_>
    where
        T: bilrost::OwnedMessage + Flat<Stored = Offset>,
    {
        let mut contest = Contest::default();
        contest.flexbin(OURS, &self.0);
        contest.peers(&self.2);
        contest.prost(&self.1);
        contest.bilrost(&self.2);
        contest.flatbuffers("flatbuffers", &self.2);
        contest
    }
}

/// Declares each struct in the modules `plain`, `ours` and `proto`. A field gives its number, its
/// type, and for prost its kind and type. Attributes in brackets go on the `plain` field if they
/// come first, and on the `proto` field if they come last.
macro_rules! structs {
    ($(
        $(#[$extra:meta])* $name:ident {
            $($([$($attribute:meta),*])? $number:literal $field:ident: $type:ty => ($($kind:tt)*) $proto:ty $([$for_prost:meta])?,)*
        }
    )* $(; plain { $($plain:item)* } ours { $($ours:item)* } proto { $($protos:item)* })?) => {
        mod plain {
            crate::codecs::for_peers! {$(
                #[derive(bilrost::Message)]
                $(#[$extra])*
                pub(super) struct $name {
                    $(#[n($number)] $($(#[$attribute])*)? pub(super) $field: $type,)*
                }
            )*}
            $($($plain)*)?
        }

        mod ours {
            $(
                #[derive(PartialEq, flexbin_serde::Serialize, flexbin_serde::Deserialize)]
                pub(super) struct $name { $(#[flexbin(id = $number)] $field: $type,)* }
            )*
            $($($ours)*)?
        }

        mod proto {
            $(
                #[derive(PartialEq, prost::Message, serde::Deserialize)]
                pub(super) struct $name { $(#[prost($($kind)*)] $(#[$for_prost])? $field: $proto,)* }
            )*
            $($($protos)*)?
        }
    };
}
use structs;

/// Declares each struct again, to borrow its text, in the modules `lent` and `lent_ours`.
macro_rules! lent_structs {
    ($($name:ident { $($(#[$attribute:meta])? $number:literal $field:ident: $type:ty,)* })*
        $(; plain { $($plain:item)* } ours { $($ours:item)* })?) => {
        mod lent {
            crate::codecs::for_lenders! {$(
                pub(super) struct $name<'a> { $($(#[$attribute])? $field: $type,)* }
            )*}
            $($($plain)*)?
        }

        mod lent_ours {
            $(
                #[derive(flexbin_serde::Serialize, flexbin_serde::Deserialize)]
                pub(super) struct $name<'a> { $($(#[$attribute])? #[flexbin(id = $number)] $field: $type,)* }
            )*
            $($($ours)*)?
        }
    };
}
use lent_structs;
