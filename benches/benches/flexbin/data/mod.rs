//! The data sets. Each has its types in every codec's spelling, and a seeded generator.

mod blobs;
mod foo;
mod logs;
mod mesh;
mod saves;
pub(crate) mod text;
mod ticks;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::contest::{Case, Contest, OURS, Outcome, Peers, Target};
use crate::flat::{Flat, Offset};

pub(crate) const CASES: [Case; 9] = [
    ("Foo", foo::run),
    ("Web logs", logs::run),
    ("Triangles", mesh::run),
    ("Game saves", saves::run),
    ("Market ticks", ticks::run),
    ("English text", |title| text::run(title, text::Language::English)),
    ("Russian text", |title| text::run(title, text::Language::Russian)),
    ("Japanese text", |title| text::run(title, text::Language::Japanese)),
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
    O: Serialize + DeserializeOwned + PartialEq,
    P: prost::Message + Default + DeserializeOwned + PartialEq,
    T: Peers + Flat<Stored = Offset>,
{
    /// All three are built the same way, since how a value lies in the heap sways its time.
    fn of(plain: T) -> Self {
        Spellings(respell(&plain), respell(&plain), respell(&plain))
    }

    fn contest(&self) -> Contest<'_> {
        let mut contest = Contest::default();
        contest.flexbin(OURS, &self.0);
        contest.prost(&self.1);
        contest.flatbuffers("flatbuffers", &self.2);
        contest.peers(&self.2);
        contest
    }

    fn run(plain: T, title: &'static str, targets: &[Target]) -> Outcome {
        Self::of(plain).contest().run(title, targets)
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
            $(
                #[derive(Clone, PartialEq, serde::Serialize, serde::Deserialize, bilrost::Message)]
                #[derive(minicbor::Encode, minicbor::Decode, bincode::Encode, bincode::Decode)]
                #[derive(bitcode::Encode, bitcode::Decode)]
                $(#[$extra])*
                pub(super) struct $name {
                    $(#[n($number)] $($(#[$attribute])*)? pub(super) $field: $type,)*
                }
                impl crate::contest::Peers for $name {}
            )*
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
