//! Explains a message byte by byte, for annotated dumps.

use super::namer::Namer;
use super::read::{Place, Walk};
use super::{Object, Value};
use crate::wire::Reader;
use crate::wire::code::{self, Code};
use crate::{Options, Result};

/// A stretch of a message and what it means, as [`Value::inspect`] reports it.
///
/// The parts of a message follow each other without gaps.
///
/// ```
/// use flexbin_serde::{Options, Value};
///
/// let mut lines = Vec::new();
/// Value::inspect(b"\x04\x01\x07\x00\xff", Options::new(), |part| {
///     lines.push(format!("{:02x?} {}", part.bytes(), part.type_name()));
/// })?;
/// assert_eq!(lines, ["[] struct", "[04, 01, 07, 00] uint16", "[ff] end marker"]);
/// # Ok::<(), flexbin_serde::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Part<'a> {
    place: Place,
    bytes: &'a [u8],
    code: Code,
    kind: PartKind<'a>,
    name: Option<&'a str>,
}

impl<'a> Part<'a> {
    pub(crate) fn new(place: Place, bytes: &'a [u8], code: Code, kind: PartKind<'a>) -> Self {
        Part { place, bytes, code, kind, name: None }
    }

    pub(crate) fn named(self, name: Option<&'a str>) -> Self {
        Part { name, ..self }
    }

    /// The name that the id or the reference stands for, if a table of names or a schema gives one.
    pub fn name(&self) -> Option<&'a str> {
        self.name
    }

    /// Where the part starts in the input.
    pub fn offset(&self) -> u64 {
        self.place.start
    }

    /// The bytes of the part, with the type byte and the id.
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// How many containers are around the value.
    pub fn depth(&self) -> usize {
        self.place.depth
    }

    /// The id, if the value is a field.
    pub fn id(&self) -> Option<u8> {
        self.place.id
    }

    /// The name of the type code, such as `uint24`.
    pub fn type_name(&self) -> &'static str {
        code::name(self.code).unwrap_or("end marker")
    }

    /// What the bytes hold.
    pub fn kind(&self) -> PartKind<'a> {
        self.kind
    }
}

/// What a [`Part`] holds.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum PartKind<'a> {
    /// A whole value that has no values inside.
    Scalar(&'a Value),
    /// The header of an array of this many elements.
    Array(usize),
    /// The header of a struct. At the top of a message it takes no bytes.
    Struct,
    /// The header of an object.
    Object {
        /// The size that the header gives.
        size: u32,
        /// The class id.
        class: u16,
    },
    /// The end marker of a struct or an object.
    End,
}

impl Value {
    /// Reports each [`Part`] of the message at the start of `bytes` in order, and returns the
    /// message's length. For a message that is an object, use [`Object::inspect`].
    ///
    /// # Errors
    /// The message is damaged. Every part before the fault has been reported.
    pub fn inspect(bytes: &[u8], options: Options, report: impl FnMut(Part<'_>)) -> Result<usize> {
        inspect(bytes, code::STRUCT, options, report)
    }
}

impl Object {
    /// Reports each [`Part`] of a message that is an object, as [`Value::inspect`] does.
    pub fn inspect(bytes: &[u8], options: Options, report: impl FnMut(Part<'_>)) -> Result<usize> {
        inspect(bytes, code::OBJECT, options, report)
    }
}

fn inspect(
    input: &[u8],
    top: Code,
    options: Options,
    mut report: impl FnMut(Part<'_>),
) -> Result<usize> {
    let mut reader = Reader::limited(input, 0, &options);
    let mut namer = Namer::default();
    let mut observer = |place: Place, end, code, kind: PartKind<'_>| {
        let part = Part::new(place, &input[place.start as usize..end as usize], code, kind);
        report(part.clone().named(namer.name(&part)));
    };
    Walk { observer: Some(&mut observer), opens_objects: true }.value(
        &mut reader,
        top,
        Place::TOP,
    )?;
    Ok(reader.offset() as usize)
}
