//! The struct that FlexBin's author measures with: 11 zeros, 11 other values, and 11 that equal
//! their defaults. Where a codec has no defaults of its own, the last 11 are options, and `None`.

use workspace_tests::foo;

use super::respell;
use crate::codecs::{OURS, for_peers};
use crate::contest::{Contest, Outcome};
use crate::flat::{flat_struct, flat_table};

/// Each row is a field's number, name and type, its encoding in bilrost, and its kind and type in
/// prost. An optional field's name, number and default follow those of its required namesake.
macro_rules! peers {
    ($($a:ident $i:literal, $b:ident $j:literal, $c:ident $k:literal = $default:literal:
        $type:ident, $encoding:ident, $kind:ident $proto:ident;)*) => {
        for_peers! {
            #[derive(bilrost::Message)]
            struct Plain {
                $(#[n($i)] #[bilrost(encoding($encoding))] $a: $type,)*
                $(#[n($j)] #[bilrost(encoding($encoding))] $b: $type,)*
                $(#[n($k)] #[bilrost(encoding($encoding))] $c: Option<$type>,)*
            }
        }

        #[derive(PartialEq, prost::Message, serde::Deserialize)]
        struct Proto {
            $(#[prost($kind)] $a: $proto,)*
            $(#[prost($kind)] $b: $proto,)*
            $(#[prost($kind, optional)] $c: Option<$proto>,)*
        }

        #[derive(PartialEq, serde::Deserialize)]
        struct Table { $($a: $type,)* $($b: $type,)* $($c: $type,)* }
        flat_table!(Table { $($i $a,)* $($j $b,)* $($k $c = $default,)* });

        #[derive(Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
        #[repr(C, packed)]
        struct Required { $($a: $type,)* $($b: $type,)* }

        /// The layout of FlexBin's author: the required fields as one struct in the table.
        #[derive(PartialEq, serde::Deserialize)]
        struct TableWithStruct { #[serde(flatten)] required: Required, $($c: $type,)* }
        flat_table!(TableWithStruct { 0 required, $($j $c = $default,)* });
    };
}

peers! {
    a 0, l 11, l2 22 = true: bool, general, bool bool;
    b 1, m 12, m2 23 = -5: i8, varint, sint32 i32;
    c 2, n 13, n2 24 = 5: u8, varint, uint32 u32;
    d 3, o 14, o2 25 = -100: i16, general, sint32 i32;
    e 4, p 15, p2 26 = 100: u16, general, uint32 u32;
    f 5, q 16, q2 27 = -100500: i32, general, sint32 i32;
    g 6, r 17, r2 28 = 100500: u32, general, uint32 u32;
    h 7, s 18, s2 29 = -200600: i64, general, sint64 i64;
    i 8, t 19, t2 30 = 200600: u64, general, uint64 u64;
    j 9, u 20, u2 31 = 1234.567: f32, general, float f32;
    k 10, v 21, v2 32 = 765.4321: f64, general, double f64;
}

flat_struct!(Required);

pub(super) fn run(title: &'static str) -> Outcome {
    let flat = foo::Flat::default();
    let (simplified, fixed, required_fixed): (
        foo::AllSimplified,
        foo::AllFixed,
        foo::RequiredFixed,
    ) = Default::default();
    let nested: (foo::required::Foo, foo::optional::Foo, foo::fixed::Foo) = Default::default();
    let (table, with_struct): (Table, TableWithStruct) = (respell(&flat), respell(&flat));
    let required = with_struct.required;
    let (plain, proto): (Plain, Proto) = (respell(&required), respell(&required));

    let mut contest = Contest::default();
    contest.flexbin(OURS, &flat);
    contest.flexbin("FlexBin, all simplified", &simplified);
    contest.flexbin("FlexBin, all fixed", &fixed);
    contest.flexbin("FlexBin, required fields fixed", &required_fixed);
    contest.flexbin("FlexBin, nested required", &nested.0);
    contest.flexbin("FlexBin, nested optional", &nested.1);
    contest.flexbin("FlexBin, nested fixed", &nested.2);
    contest.peers(&plain);
    contest.prost(&proto);
    contest.bilrost(&plain);
    contest.flatbuffers("flatbuffers", &table);
    contest.flatbuffers("flatbuffers, required in a struct", &with_struct);
    contest.run(title)
}
