//! `Foo`, the struct that FlexBin's author measures the format with, in its seven encodings.
//! Each type's `Default` holds the author's values.
#![allow(missing_docs)]

use flexbin_serde::{Deserialize, Serialize};

/// Declares a struct from its fields' `flexbin` settings, types and values.
macro_rules! record {
    ($name:ident { $($field:ident ($($setting:tt)*): $type:ty = $value:expr,)* }) => {
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        pub struct $name { $(#[flexbin($($setting)*)] pub $field: $type,)* }

        impl Default for $name {
            fn default() -> Self {
                $name { $($field: $value,)* }
            }
        }
    };
}

/// Calls `$then!` with the 22 fields that are required and the 11 that are optional.
#[macro_export]
macro_rules! with_foo_fields {
    ($then:ident) => {
        $then! {
            [
                a 0 bool = false, b 1 i8 = 0, c 2 u8 = 0, d 3 i16 = 0, e 4 u16 = 0, f 5 i32 = 0,
                g 6 u32 = 0, h 7 i64 = 0, i 8 u64 = 0, j 9 f32 = 0.0, k 10 f64 = 0.0,
                l 100 bool = true, m 101 i8 = -5, n 102 u8 = 5, o 103 i16 = -100, p 104 u16 = 100,
                q 105 i32 = -100500, r 106 u32 = 100500, s 107 i64 = -200600, t 108 u64 = 200600,
                u 109 f32 = 1234.567, v 110 f64 = 765.4321,
            ] [
                l2 200 bool = true, m2 201 i8 = -5, n2 202 u8 = 5, o2 203 i16 = -100,
                p2 204 u16 = 100, q2 205 i32 = -100500, r2 206 u32 = 100500, s2 207 i64 = -200600,
                t2 208 u64 = 200600, u2 209 f32 = 1234.567, v2 210 f64 = 765.4321,
            ]
        }
    };
}

macro_rules! flat {
    ([$($a:ident $a_id:literal $A:ident = $x:expr,)*] [$($b:ident $b_id:literal $B:ident = $y:expr,)*]) => {
        record!(Flat {
            $($a (id = $a_id): $A = $x,)* $($b (id = $b_id, optional, default = $y): $B = $y,)*
        });
        record!(AllSimplified {
            $($a (id = $a_id, simplified): $A = $x,)* $($b (id = $b_id, simplified): $B = $y,)*
        });
        record!(AllFixed { $($a (fixed): $A = $x,)* $($b (fixed): $B = $y,)* });
        record!(RequiredFixed {
            $($a (fixed): $A = $x,)* $($b (id = $b_id, optional, default = $y): $B = $y,)*
        });
    };
}
with_foo_fields!(flat);

/// Declares the nested `Foo`, given the settings of the fields that hold `S1` to `S6`.
macro_rules! nested {
    ($module:ident: $s1:tt $s2:tt $s3:tt $s4:tt $s5:tt $s6:tt) => {
        pub mod $module {
            use super::*;

            record!(Foo {
                a (id = 0): bool = false, b (id = 1): i8 = 0, c (id = 2): u8 = 0,
                s1 $s1: S1 = S1::default(), s6 $s6: S6 = S6::default(),
            });
            record!(S1 {
                d (id = 3): i16 = 0, e (id = 4): u16 = 0, f (id = 5): i32 = 0, g (id = 6): u32 = 0,
                h (id = 7): i64 = 0, i (id = 8): u64 = 0, j (id = 9): f32 = 0.0,
                k (id = 10): f64 = 0.0, s2 $s2: S2 = S2::default(),
            });
            record!(S2 {
                l (id = 100): bool = true, m (id = 101): i8 = -5, n (id = 102): u8 = 5,
                o (id = 103): i16 = -100, p (id = 104): u16 = 100, q (id = 105): i32 = -100500,
                s3 $s3: S3 = S3::default(),
            });
            record!(S3 {
                r (id = 106): u32 = 100500, s (id = 107): i64 = -200600, t (id = 108): u64 = 200600,
                u (id = 109): f32 = 1234.567, v (id = 110): f64 = 765.4321,
                s4 $s4: S4 = S4::default(),
            });
            record!(S4 {
                l (id = 200, optional, default = true): bool = true,
                m (id = 201, optional, default = -5): i8 = -5,
                n (id = 202, optional, default = 5): u8 = 5,
                o (id = 203, optional, default = -100): i16 = -100,
                p (id = 204, optional, default = 100): u16 = 100,
                q (id = 205, optional, default = -100500): i32 = -100500,
                s5 $s5: S5 = S5::default(),
            });
            record!(S5 {
                r (id = 206, optional, default = 100500): u32 = 100500,
                s (id = 207, optional, default = -200600): i64 = -200600,
                t (id = 208, optional, default = 200600): u64 = 200600,
            });
            record!(S6 {
                u (id = 209, optional, default = 1234.567): f32 = 1234.567,
                v (id = 210, optional, default = 765.4321): f64 = 765.4321,
            });
        }
    };
}

nested!(required: (id = 251) (id = 252) (id = 253) (id = 254) (id = 255) (id = 250));
nested!(optional:
    (id = 251, optional) (id = 252, optional) (id = 253, optional)
    (id = 254, optional) (id = 255, optional) (id = 250, optional)
);
// Only the outermost two need the mode: everything inside a fixed struct is raw.
nested!(fixed: (fixed) (id = 252) (id = 253, optional) (id = 254) (id = 255) (fixed));
