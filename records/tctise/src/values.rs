//! The samples of a block, in whichever type it declares.

use std::ops::Range;

use crate::ValueType;

/// Evaluates `$body` with `$vec` bound to the vector inside a [`Values`], whatever its type.
macro_rules! with_vec {
    ($values:expr, $vec:ident => $body:expr) => {
        match $values {
            Values::I8($vec) => $body,
            Values::U8($vec) => $body,
            Values::I16($vec) => $body,
            Values::U16($vec) => $body,
            Values::I32($vec) => $body,
            Values::U32($vec) => $body,
            Values::I64($vec) => $body,
            Values::U64($vec) => $body,
            Values::F32($vec) => $body,
            Values::F64($vec) => $body,
        }
    };
}
pub(crate) use with_vec;

macro_rules! values {
    ($($variant:ident($type:ty) for $main:ident $(| $alias:ident)?;)+) => {
        /// Samples of one type. Vectors, slices and arrays of numbers convert into it.
        ///
        /// Human-readable serde formats get a map such as `{"i32": [1, 2]}`, and binary formats an
        /// enum of ten vectors.
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub enum Values {
            $(
                #[doc = concat!("The values of a series of [`ValueType::", stringify!($main), "`]")]
                $(#[doc = concat!("or [`ValueType::", stringify!($alias), "`]")])?
                $variant(Vec<$type>),
            )+
        }

        impl Values {
            /// No values, in the variant that holds `value_type`.
            pub fn empty(value_type: ValueType) -> Self {
                match value_type {
                    $(ValueType::$main $(| ValueType::$alias)? => Self::$variant(Vec::new()),)+
                }
            }

            /// The type named after the variant: never `Long` or `ULong`.
            pub fn value_type(&self) -> ValueType {
                match self {
                    $(Self::$variant(_) => ValueType::$main,)+
                }
            }

            /// Appends a range of `other`, which the caller has checked to be of the same type.
            pub(crate) fn extend_from(&mut self, other: &Self, range: Range<usize>) {
                match (self, other) {
                    $((Self::$variant(to), Self::$variant(from)) => to.extend(&from[range]),)+
                    _ => unreachable!("values are checked against their series"),
                }
            }
        }

        $(
            impl From<Vec<$type>> for Values {
                fn from(values: Vec<$type>) -> Self {
                    Self::$variant(values)
                }
            }

            impl From<&[$type]> for Values {
                fn from(values: &[$type]) -> Self {
                    Self::$variant(values.to_vec())
                }
            }

            impl From<&Vec<$type>> for Values {
                fn from(values: &Vec<$type>) -> Self {
                    Self::$variant(values.clone())
                }
            }

            impl<const N: usize> From<&[$type; N]> for Values {
                fn from(values: &[$type; N]) -> Self {
                    Self::$variant(values.into())
                }
            }

            impl<const N: usize> From<[$type; N]> for Values {
                fn from(values: [$type; N]) -> Self {
                    Self::$variant(values.into())
                }
            }
        )+
    };
}

values! {
    I8(i8) for I8;
    U8(u8) for U8;
    I16(i16) for I16;
    U16(u16) for U16;
    I32(i32) for I32 | Long;
    U32(u32) for U32 | ULong;
    I64(i64) for I64;
    U64(u64) for U64;
    F32(f32) for F32;
    F64(f64) for F64;
}

impl Values {
    /// The number of values.
    pub fn len(&self) -> usize {
        with_vec!(self, vec => vec.len())
    }

    /// Whether there are no values.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The values as `f64`, for plotting and arithmetic. Exact, but for integers beyond 2^53.
    #[allow(clippy::unnecessary_cast, reason = "one of the ten arms is f64 already")]
    pub fn to_f64(&self) -> Vec<f64> {
        with_vec!(self, vec => vec.iter().map(|&value| value as f64).collect())
    }

    pub(crate) fn first_non_finite(&self) -> Option<usize> {
        match self {
            Self::F32(values) => values.iter().position(|value| !value.is_finite()),
            Self::F64(values) => values.iter().position(|value| !value.is_finite()),
            _ => None,
        }
    }
}
