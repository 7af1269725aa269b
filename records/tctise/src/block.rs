//! Any block, and the way of one block to and from its bytes.

use crate::error::Place;
use crate::name::Name;
use crate::wire::{self, Pack, TEXT_MESSAGE_ID};
use crate::{DataBlock, Error, ErrorKind, Options, Result};

/// One block of a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Block {
    /// A DATA block.
    Data(DataBlock),
    /// A CUST block of the text-message extension.
    Text(String),
    /// A CUST block of any other extension.
    Custom(CustomBlock),
}

/// A CUST block of an extension that this crate does not interpret.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct CustomBlock {
    pub(crate) id: Name<32>,
    pub(crate) data: Vec<u8>,
}

impl CustomBlock {
    /// A block of the extension `id`: up to 32 ASCII characters, by custom an MD5 sum in hex.
    ///
    /// The id of the text-message extension is refused: such a block is a [`Block::Text`].
    ///
    /// An id that starts with a space is refused too, because the space would read back as padding.
    pub fn new(id: &str, data: impl Into<Vec<u8>>) -> Result<Self> {
        if id == TEXT_MESSAGE_ID {
            let message = format_args!("extension id {id} is reserved for text blocks");
            return Err(Error::new(ErrorKind::TypeMismatch, message));
        }
        Ok(Self { id: Name::new("extension id", id)?, data: data.into() })
    }

    /// The extension's id, without padding.
    pub fn id(&self) -> &str {
        self.id.as_str()
    }

    /// The contents.
    pub fn data(&self) -> &[u8] {
        &self.data
    }

    /// Takes the contents out of the block.
    pub fn into_data(self) -> Vec<u8> {
        self.data
    }
}

/// Converts between [`Block`] and the type inside one of its variants.
macro_rules! variant {
    ($variant:ident($type:ty), $what:literal) => {
        impl From<$type> for Block {
            fn from(block: $type) -> Self {
                Self::$variant(block)
            }
        }

        impl TryFrom<Block> for $type {
            type Error = Error;

            fn try_from(block: Block) -> Result<Self> {
                match block {
                    Block::$variant(block) => Ok(block),
                    _ => Err(Error::new(ErrorKind::TypeMismatch, concat!("not a ", $what))),
                }
            }
        }
    };
}

variant!(Data(DataBlock), "data block");
variant!(Custom(CustomBlock), "custom block");

macro_rules! native_bytes {
    ($($type:ty: $narrow:expr),+) => {$(
        impl $type {
            /// The block as it is stored in a file.
            pub fn to_bytes(&self) -> Result<Vec<u8>> {
                self.pack(&Options::unlimited())
            }

            /// Appends the block's bytes to `out`, which is left as it was on error.
            pub fn append_to_vec(&self, out: &mut Vec<u8>) -> Result<()> {
                self.to_bytes().map(|bytes| out.extend(bytes))
            }

            /// Reads exactly one block, within the default limits.
            /// For other limits or a whole file, use a [`Reader`](crate::Reader).
            pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
                match Self::take_from_bytes(bytes)? {
                    (block, []) => Ok(block),
                    (_, tail) => Err(trailing_bytes(bytes.len() - tail.len(), tail.len())),
                }
            }

            /// Reads the first block, within the default limits, and returns the bytes after it.
            pub fn take_from_bytes(bytes: &[u8]) -> Result<(Self, &[u8])> {
                take(bytes, $narrow).map_err(|error| error.in_block(Place::default()))
            }
        }
    )+};
}

native_bytes!(Block: Ok, DataBlock: DataBlock::try_from, CustomBlock: CustomBlock::try_from);

fn take<T>(bytes: &[u8], narrow: fn(Block) -> Result<T>) -> Result<(T, &[u8])> {
    let (block, tail) = wire::take_block(bytes, &Options::new())?;
    Ok((narrow(block)?, tail))
}

#[cold]
fn trailing_bytes(block_len: usize, count: usize) -> Error {
    Error::new(ErrorKind::TrailingBytes, format_args!("{count} bytes follow the block"))
        .in_block(Place::default())
        .at_byte(block_len)
}
