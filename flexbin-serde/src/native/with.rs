//! Fields with `with` functions. Such a function expects the spelling that serde gives the field's
//! type, and may meet the native one: from a field with no function for writing, or in stored data.

use alloc::vec::Vec;
use core::marker::PhantomData;
use core::mem;

use super::routes::inlined;
use super::{FieldType, ReadRoute, WriteRoute};
use crate::Result;
use crate::de::SlotDeserializer;
use crate::ser::SlotSerializer;
use crate::wire::{Code, Meaning, Out, Reader, Slot, Writer, code};

pub(crate) type WriteFn<T, const DESCRIBED: bool = false> =
    fn(&T, SlotSerializer<'_, DESCRIBED>) -> Result<()>;

/// What the `Serialize` derive tells the other one of the field at `INDEX`.
pub trait WritesWith<const INDEX: usize, T> {
    fn write<const DESCRIBED: bool>(
        value: &T,
        serializer: SlotSerializer<'_, DESCRIBED>,
    ) -> Result<()>;
}

/// What the `Deserialize` derive tells the other one of the fixed field at `INDEX`.
pub trait ReadsWith<const INDEX: usize> {
    fn asks_for_elements() -> bool;
}

/// The field at `INDEX` of an `S`, for asking what its other derive, if it has one, has told.
#[derive(Debug)]
pub struct Place<S: ?Sized, const INDEX: usize, T = ()>(PhantomData<T>, PhantomData<S>);

impl<S: WritesWith<INDEX, T>, const INDEX: usize, T> FieldType<Place<S, INDEX, T>> {
    #[inline(always)]
    pub fn own_writer<const DESCRIBED: bool>() -> Option<WriteFn<T, DESCRIBED>> {
        Some(S::write)
    }
}

impl<S: ReadsWith<INDEX> + ?Sized, const INDEX: usize> FieldType<Place<S, INDEX>> {
    inlined! { pub fn asks_for_elements() -> bool = S::asks_for_elements(); }
}

#[derive(Clone, Copy, Debug)]
pub struct WriteWith<F>(F);

#[inline(always)]
pub fn write_with<T: ?Sized, F: Fn(&T, SlotSerializer<'_>) -> Result<()> + Copy>(
    write: F,
) -> WriteWith<F> {
    WriteWith(write)
}

impl<T: ?Sized, F: Fn(&T, SlotSerializer<'_>) -> Result<()> + Copy> WriteRoute<T> for WriteWith<F> {
    inlined! {
        fn encode<O>(self, value: &T, writer: &mut Writer<O>, slot: Slot) -> Result<()> =
            self.0(value, SlotSerializer::new(O::growing(writer), slot));
    }
}

/// How the field that a function reads is written.
#[derive(Debug)]
pub enum OwnWriter<T> {
    Native,
    /// By a function, which is known if the type has both derives.
    Function(Option<WriteFn<T>>),
}

/// A function for reading, what gives the field's value if it is absent, and what gives its
/// meaning and its writer.
#[derive(Clone, Copy, Debug)]
pub struct ReadWith<F, A, M>(F, A, M);

#[inline(always)]
pub fn read_with<'de, T, F: Fn(SlotDeserializer<'_, 'de>) -> Result<T> + Copy, A, M>(
    read: F,
    absent: A,
    written: M,
) -> ReadWith<F, A, M> {
    ReadWith(read, absent, written)
}

impl<'de, T, F, A, M> ReadRoute<'de, T> for ReadWith<F, A, M>
where
    F: Fn(SlotDeserializer<'_, 'de>) -> Result<T> + Copy,
    A: Fn() -> Option<T> + Copy,
    M: Fn() -> (Meaning, OwnWriter<T>) + Copy,
{
    #[inline]
    fn decode(self, reader: &mut Reader<'de>, code: Code) -> Result<T> {
        let ((meaning, own_writer), data) = (self.2(), reader.offset());
        let read = |reader: &mut Reader<'de>, code| self.0(SlotDeserializer::new(reader, code));
        read_by_meaning(reader, code, meaning, own_writer, read)
            .map_err(|error| error.at_data(data))
    }

    inlined! { fn absent(self) -> Option<T> = self.1(); }
}

/// Runs `read`, and answers from `meaning` if it asks what the value is.
///
/// Where that made a difference, the plain answer may still be the right one: a function may write
/// `true` for a number. It is taken if the field's own function would write just these bytes for it.
#[inline(always)]
pub(super) fn read_by_meaning<'de, T>(
    reader: &mut Reader<'de>,
    code: Code,
    meaning: Meaning,
    own_writer: OwnWriter<T>,
    read: impl Fn(&mut Reader<'de>, Code) -> Result<T>,
) -> Result<T> {
    match meaning {
        Meaning::Plain => read(reader, code),
        Meaning::Integer | Meaning::Float if code > code::ONE => read(reader, code),
        _ => read_both_ways(reader, code, meaning, own_writer, &read),
    }
}

fn read_both_ways<'de, T>(
    reader: &mut Reader<'de>,
    code: Code,
    meaning: Meaning,
    own_writer: OwnWriter<T>,
    read: &dyn Fn(&mut Reader<'de>, Code) -> Result<T>,
) -> Result<T> {
    let start = reader.bookmark();
    let attempt = |reader: &mut Reader<'de>, meaning| {
        let outer = mem::replace(&mut reader.meaning, (meaning, false));
        (read(reader, code), mem::replace(&mut reader.meaning, outer).1)
    };
    let (meant, mattered) = attempt(reader, meaning);
    if !mattered || matches!(own_writer, OwnWriter::Native) && meant.is_ok() {
        return meant;
    }
    reader.rewind(&start)?;
    let (plain, _) = attempt(reader, Meaning::Plain);
    let is_written_so = |value: &T| {
        let OwnWriter::Function(Some(write)) = own_writer else { return true };
        let mut writer = Writer::new(Vec::new());
        let data = start.rest().get(..(reader.offset() - start.offset()) as usize);
        write(value, SlotSerializer::new(&mut writer, Slot::ELEMENT)).is_ok()
            && writer
                .out
                .split_first()
                .is_some_and(|(&first, rest)| code == first.into() && Some(rest) == data)
    };
    if reader.is_in_place(start.depth_left) && plain.as_ref().is_ok_and(is_written_so) {
        return plain;
    }
    reader.rewind(&start)?;
    attempt(reader, meaning).0
}
