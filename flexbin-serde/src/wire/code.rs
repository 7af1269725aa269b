//! FlexBin's type codes.

/// A type byte that has been read, or one of the states above 255 that stand in for one.
pub type Code = u16;

pub(crate) const ZERO: Code = 0;
pub(crate) const ONE: Code = 1;
/// An integer of `n` bytes has the code `2 * n`, plus one if it is signed.
pub(crate) const UINT8: Code = 2;
pub(crate) const UINT40: Code = 10;
pub(crate) const UINT64: Code = 16;
pub(crate) const INT64: Code = 17;
pub(crate) const FLOAT: Code = 18;
pub(crate) const DOUBLE: Code = 19;
pub(crate) const CURRENCY: Code = 20;
pub(crate) const DATE: Code = 21;
pub(crate) const TIME: Code = 22;
pub(crate) const DATETIME: Code = 23;
/// Each of the three types with a length has its short form at the next code.
pub(crate) const STRING: Code = 24;
pub(crate) const SHORT_STRING: Code = 25;
pub(crate) const BYTES: Code = 26;
pub(crate) const SHORT_BYTES: Code = 27;
pub(crate) const ARRAY: Code = 28;
pub(crate) const SHORT_ARRAY: Code = 29;
pub(crate) const ENUM_SET: Code = 30;
pub(crate) const STRUCT: Code = 31;
pub(crate) const OBJECT: Code = 32;
pub(crate) const END: u8 = 255;

/// The start of a message, where no type byte says whether a struct, an object or a wrapped
/// value follows. The type being read decides.
pub(crate) const TOP: Code = 256;
/// The start of a named message that is being read as a compact one. Only `Value` accepts it.
pub(crate) const TOP_NAMED: Code = 257;
/// A null that has been read whole. `NULL + n` is a null inside `n` times `Some`.
pub(crate) const NULL: Code = 512;

/// The code of a record, which is an object if it has a class.
#[inline(always)]
pub(crate) fn of_record(class: Option<u16>) -> Code {
    if class.is_some() { OBJECT } else { STRUCT }
}

/// The name of a type code, or `None` if FlexBin has no such type.
pub(crate) fn name(code: Code) -> Option<&'static str> {
    #[rustfmt::skip]
    const NAMES: [&str; 33] = [
        "0 (false)", "1 (true)", "uint8", "int8", "uint16", "int16", "uint24", "int24", "uint32",
        "int32", "uint40", "int40", "uint48", "int48", "uint56", "int56", "uint64", "int64",
        "float", "double", "currency", "date", "time", "datetime", "string", "shortstring",
        "bytes", "shortbytes", "array", "shortarray", "enumset", "struct", "object",
    ];
    NAMES.get(usize::from(code)).copied()
}
