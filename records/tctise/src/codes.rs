//! The header fields that are one letter each.

use std::fmt;
use std::str::FromStr;

use crate::{Error, ErrorKind, Result};

/// Defines an enum whose variants each have a letter in the header and a name in text.
macro_rules! letter_enum {
    (
        $(#[$attribute:meta])*
        $type:ident, $what:literal, $unknown:ident {
            $($(#[$variant_attribute:meta])* $variant:ident = $letter:literal, $name:literal;)+
        }
    ) => {
        $(#[$attribute])*
        ///
        /// It displays as its name, and parses from its name or its letter. Human-readable serde
        /// formats do the same, and binary formats get the letter as a `u8`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $type {
            $(
                #[doc = concat!("Named `", $name, "`, with the letter `", $letter, "`.")]
                $(#[$variant_attribute])*
                $variant,
            )+
        }

        impl $type {
            /// The letter that stands for it in a block's header.
            pub fn letter(self) -> char {
                match self {
                    $(Self::$variant => $letter,)+
                }
            }

            pub(crate) fn from_letter(letter: u8) -> Result<Self> {
                match char::from(letter) {
                    $($letter => Ok(Self::$variant),)+
                    _ => Err(Error::new(
                        ErrorKind::$unknown,
                        format_args!("unknown {} '{}'", $what, letter.escape_ascii()),
                    )),
                }
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self {
                    $(Self::$variant => $name,)+
                })
            }
        }

        impl FromStr for $type {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self> {
                match text {
                    $($name | concat!($letter) => Ok(Self::$variant),)+
                    _ => Err(Error::new(
                        ErrorKind::$unknown,
                        format_args!(
                            "unknown {} {text:?}, expected one of {}",
                            $what,
                            [$($name),+].join(", "),
                        ),
                    )),
                }
            }
        }
    };
}

letter_enum! {
    /// The C type of a block's values.
    ///
    /// The names are `i8` to `i64`, `u8` to `u64`, `long`, `ulong`, `f32` and `f64`.
    #[non_exhaustive]
    ValueType, "value type", Unsupported {
        I8 = 'b', "i8";
        U8 = 'B', "u8";
        I16 = 'h', "i16";
        U16 = 'H', "u16";
        I32 = 'i', "i32";
        U32 = 'I', "u32";
        /// C's `long` on a 32-bit system: its values are `i32`.
        Long = 'l', "long";
        /// C's `unsigned long` on a 32-bit system: its values are `u32`.
        ULong = 'L', "ulong";
        I64 = 'q', "i64";
        U64 = 'Q', "u64";
        F32 = 'f', "f32";
        F64 = 'd', "f64";
    }
}

letter_enum! {
    /// How a block's text is compressed.
    #[derive(Default)]
    #[non_exhaustive]
    Compression, "compression method", Unsupported {
        /// Usually the smallest, and the one that the format recommends.
        #[default]
        Bzip2 = 'b', "bzip2";
        /// Written as gzip; read as gzip, zlib or raw deflate.
        Gzip = 'g', "gzip";
        /// Written as xz; read as xz or the legacy `.lzma` container.
        Lzma = 'l', "lzma";
    }
}

letter_enum! {
    /// The byte order of the numbers in a DATA block's header.
    #[derive(Default)]
    ByteOrder, "byte order", Malformed {
        /// The one that the format recommends.
        #[default]
        Big = '>', "big";
        Little = '<', "little";
    }
}
