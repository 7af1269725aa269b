//! FlatBuffers without a schema compiler: the builder and table calls that its generated code
//! makes. Reading skips the verifier, which favours FlatBuffers, and fills the same owned types
//! as every other codec.
#![allow(unsafe_code)]

use flatbuffers::{FlatBufferBuilder, Follow, ForwardsUOffset, Push, Table, Vector, WIPOffset};

use crate::contest::Contest;

pub(crate) type Builder = FlatBufferBuilder<'static>;
/// Something already in the buffer, of whatever type.
pub(crate) type Offset = WIPOffset<flatbuffers::UnionWIPOffset>;

/// A type that is a table, or a field of one.
pub(crate) trait Flat: Sized {
    /// What is stored in the table or the vector: the value itself, or its offset.
    type Stored: Push + Copy + 'static;

    fn store(&self, builder: &mut Builder) -> Self::Stored;

    /// # Safety
    /// `store` must have made what is at `at`.
    unsafe fn load(bytes: &[u8], at: usize) -> Self;

    /// Adds the value to the open table.
    fn add(&self, stored: Self::Stored, slot: u16, builder: &mut Builder) {
        builder.push_slot_always(slot, stored);
    }

    /// What a field that was not added holds.
    fn absent() -> Self {
        unreachable!("the field is always added")
    }

    fn store_vector(items: &[Self], builder: &mut Builder) -> Offset {
        let stored: Vec<_> = items.iter().map(|item| item.store(builder)).collect();
        builder.create_vector(&stored).as_union_value()
    }

    /// # Safety
    /// `store_vector` must have made the vector whose elements start at `at`.
    unsafe fn load_vector(bytes: &[u8], at: usize, len: usize) -> Vec<Self> {
        // SAFETY: the caller vouches for each element.
        (0..len)
            .map(|index| unsafe { Self::load(bytes, at + index * Self::Stored::size()) })
            .collect()
    }
}

/// The place in a vtable of the field with this number.
pub(crate) const fn slot(number: u16) -> u16 {
    4 + 2 * number
}

/// The field of `table` in `slot`, if it was added.
///
/// # Safety
/// The field must hold a `T`.
#[inline]
pub(crate) unsafe fn field<T: Flat>(table: &Table<'_>, slot: u16) -> Option<T> {
    let offset = usize::from(table.vtable().get(slot));
    // SAFETY: the caller vouches for the field's type.
    (offset != 0).then(|| unsafe { T::load(table.buf(), table.loc() + offset) })
}

/// # Safety
/// An offset to a table must be at `at`.
#[inline]
pub(crate) unsafe fn table(bytes: &[u8], at: usize) -> Table<'_> {
    // SAFETY: the caller vouches for it.
    unsafe { ForwardsUOffset::<Table<'_>>::follow(bytes, at) }
}

macro_rules! scalars {
    ($($type:ty)*) => {$(
        impl Flat for $type {
            type Stored = Self;

            #[inline]
            fn store(&self, _: &mut Builder) -> Self {
                *self
            }

            #[inline]
            unsafe fn load(bytes: &[u8], at: usize) -> Self {
                // SAFETY: the caller vouches for it.
                unsafe { Self::follow(bytes, at) }
            }

            #[inline]
            fn add(&self, stored: Self, slot: u16, builder: &mut Builder) {
                builder.push_slot(slot, stored, Self::default());
            }

            fn absent() -> Self {
                Self::default()
            }

            fn store_vector(items: &[Self], builder: &mut Builder) -> Offset {
                builder.create_vector(items).as_union_value()
            }

            unsafe fn load_vector(bytes: &[u8], at: usize, len: usize) -> Vec<Self> {
                let items = bytes[at..][..len * size_of::<Self>()].chunks_exact(size_of::<Self>());
                // SAFETY: the caller vouches for each element.
                items.map(|item| unsafe { Self::follow(item, 0) }).collect()
            }
        }
    )*};
}
scalars!(bool u8 i8 u16 i16 u32 i32 u64 i64 f32 f64);

impl Flat for String {
    type Stored = Offset;

    #[inline]
    fn store(&self, builder: &mut Builder) -> Offset {
        builder.create_string(self).as_union_value()
    }

    #[inline]
    unsafe fn load(bytes: &[u8], at: usize) -> Self {
        // SAFETY: the caller vouches for it.
        unsafe { ForwardsUOffset::<&str>::follow(bytes, at) }.into()
    }
}

impl<T: Flat> Flat for Vec<T> {
    type Stored = Offset;

    fn store(&self, builder: &mut Builder) -> Offset {
        T::store_vector(self, builder)
    }

    unsafe fn load(bytes: &[u8], at: usize) -> Self {
        // SAFETY: the caller vouches for the vector, of which only the length is read as bytes.
        unsafe {
            let len = ForwardsUOffset::<Vector<'_, u8>>::follow(bytes, at).len();
            T::load_vector(bytes, at + u32::follow(bytes, at) as usize + 4, len)
        }
    }
}

/// An optional field. Only tables have those, so it is never pushed as it is.
#[derive(Clone, Copy)]
pub(crate) struct Maybe<T>(Option<T>);

impl<T> Push for Maybe<T> {
    type Output = ();

    unsafe fn push(&self, _: &mut [u8], _: usize) {
        unreachable!("a vector holds no options")
    }
}

impl<T: Flat> Flat for Option<T> {
    type Stored = Maybe<T::Stored>;

    fn store(&self, builder: &mut Builder) -> Self::Stored {
        Maybe(self.as_ref().map(|value| value.store(builder)))
    }

    unsafe fn load(bytes: &[u8], at: usize) -> Self {
        // SAFETY: the caller vouches for it.
        Some(unsafe { T::load(bytes, at) })
    }

    fn add(&self, stored: Self::Stored, slot: u16, builder: &mut Builder) {
        stored.0.inspect(|&stored| builder.push_slot_always(slot, stored));
    }

    fn absent() -> Self {
        None
    }
}

/// A FlatBuffers struct, stored in place.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Inline<T>(pub(crate) T);

impl<T: Copy> Push for Inline<T> {
    type Output = Self;

    #[inline]
    unsafe fn push(&self, target: &mut [u8], _: usize) {
        // SAFETY: the builder gives room for an `Output`.
        unsafe { target.as_mut_ptr().cast::<Self>().write_unaligned(*self) }
    }
}

/// Makes a `Copy` type a FlatBuffers struct. It must have no padding.
macro_rules! flat_struct {
    ($type:ty) => {
        #[allow(unsafe_code)]
        impl $crate::flat::Flat for $type {
            type Stored = $crate::flat::Inline<Self>;

            #[inline]
            fn store(&self, _: &mut $crate::flat::Builder) -> Self::Stored {
                $crate::flat::Inline(*self)
            }

            #[inline]
            unsafe fn load(bytes: &[u8], at: usize) -> Self {
                // SAFETY: the caller vouches that a `Self` was stored there.
                unsafe { bytes[at..][..size_of::<Self>()].as_ptr().cast::<Self>().read_unaligned() }
            }

            fn store_vector(
                items: &[Self],
                builder: &mut $crate::flat::Builder,
            ) -> $crate::flat::Offset {
                builder
                    .create_vector_from_iter(items.iter().copied().map($crate::flat::Inline))
                    .as_union_value()
            }
        }
    };
}

/// Makes a struct a table. A field with a default is left out when it holds that.
macro_rules! flat_table {
    ($type:ident { $($number:literal $field:ident $(= $default:expr)?,)* }) => {
        #[allow(unsafe_code)]
        impl $crate::flat::Flat for $type {
            type Stored = $crate::flat::Offset;

            #[inline]
            fn store(&self, builder: &mut $crate::flat::Builder) -> Self::Stored {
                $(let $field = self.$field.store(builder);)*
                let start = builder.start_table();
                $($crate::flat::flat_table!(@add builder, $number, self.$field, $field $(, $default)?);)*
                builder.end_table(start).as_union_value()
            }

            #[inline]
            unsafe fn load(bytes: &[u8], at: usize) -> Self {
                // SAFETY: the caller vouches that `store` made the table, with these slots.
                unsafe {
                    let table = $crate::flat::table(bytes, at);
                    $type { $($field: $crate::flat::field(&table, $crate::flat::slot($number))
                        .unwrap_or_else(|| $crate::flat::flat_table!(@absent $($default)?)),)* }
                }
            }
        }
    };
    (@add $builder:ident, $number:literal, $value:expr, $stored:ident) => {
        $value.add($stored, $crate::flat::slot($number), $builder)
    };
    (@add $builder:ident, $number:literal, $value:expr, $stored:ident, $default:expr) => {
        $builder.push_slot($crate::flat::slot($number), $stored, $default)
    };
    (@absent) => { $crate::flat::Flat::absent() };
    (@absent $default:expr) => { $default };
}

pub(crate) use {flat_struct, flat_table};

impl<'a> Contest<'a> {
    pub(crate) fn flatbuffers<T>(&mut self, codec: &'static str, value: &'a T)
    where
        T: Flat<Stored = Offset> + PartialEq,
    {
        self.enter(
            codec,
            value,
            Builder::new(),
            |value, builder| {
                builder.reset();
                let root = value.store(builder);
                builder.finish_minimal(root);
                builder.finished_data()
            },
            // SAFETY: a contest reads only what the closure above has written.
            |bytes| unsafe { T::load(bytes, 0) },
        );
    }
}
