//! A value, a volume and custom data, each optional.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use crate::decimal::Decimal;
use crate::error::Result;
use crate::integer::Integer;
use crate::options::{Layout, Options};
use crate::wire::item::{self as wire, Fields, Number};
use crate::wire::kafka;
use crate::wire::sink::{Pack, Sink};

/// One point of a series, such as a trade: a value, a volume and custom data.
///
/// Each is optional. A missing value differs from zero; a missing volume is zero, and missing
/// data is empty. The data may be borrowed for `'a`.
///
/// In human-readable formats it is `{"value":"37.70","volume":"114","custom_data":"09ab"}`, and any
/// key may be null or missing. Custom data is written as hex, and read from hex or from bytes. An
/// absent value is `null`. If its scale is not 0, a key such as `"value_scale":4` follows, so that
/// the record comes back whole.
///
/// ```
/// use caelum_records::Item;
///
/// let trade = Item::new().with_value("1.00".parse()?).with_volume(1.into());
/// assert_eq!(trade.to_bytes()?, [0x08, 0x11, 100, 1]);
///
/// let note = Item::from_bytes(b"\0\0halted")?;
/// assert_eq!((note.value(), note.custom_data()), (None, &b"halted"[..]));
/// # Ok::<(), caelum_records::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Item<'a> {
    value: Value,
    volume: Decimal,
    custom_data: Cow<'a, [u8]>,
}

/// A record has a scale for its value even when it has no value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Value {
    Present(Decimal),
    Absent { scale: i32 },
}

impl Default for Value {
    fn default() -> Self {
        Self::Absent { scale: 0 }
    }
}

impl<'a> Item<'a> {
    /// An item with no value, no volume and no data.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the value.
    #[inline]
    #[must_use]
    pub fn with_value(self, value: Decimal) -> Self {
        Self { value: Value::Present(value), ..self }
    }

    /// Removes the value, and sets the scale that the record holds in its place.
    #[inline]
    #[must_use]
    pub fn without_value(self, scale: i32) -> Self {
        Self { value: Value::Absent { scale }, ..self }
    }

    /// Sets the volume. A zero takes no bytes in the record, but keeps its scale.
    #[inline]
    #[must_use]
    pub fn with_volume(self, volume: Decimal) -> Self {
        Self { volume, ..self }
    }

    /// Sets the custom data, borrowed or owned.
    #[inline]
    #[must_use]
    pub fn with_custom_data(self, data: impl Into<Cow<'a, [u8]>>) -> Self {
        Self { custom_data: data.into(), ..self }
    }

    /// The value, if there is one.
    #[inline]
    pub fn value(&self) -> Option<Decimal> {
        self.value_ref().cloned()
    }

    /// The scale of the value, which a record holds even without one.
    #[inline]
    pub fn value_scale(&self) -> i32 {
        match self.value {
            Value::Present(Decimal { scale, .. }) | Value::Absent { scale } => scale,
        }
    }

    /// The volume: zero if there is none.
    #[inline]
    pub fn volume(&self) -> Decimal {
        self.volume.clone()
    }

    /// The custom data: empty if there is none.
    #[inline]
    pub fn custom_data(&self) -> &[u8] {
        &self.custom_data
    }

    /// Copies the data if it is borrowed, so that the item can outlive its input.
    pub fn into_owned(self) -> Item<'static> {
        let custom_data = Cow::Owned(self.custom_data.into_owned());
        Item { value: self.value, volume: self.volume, custom_data }
    }

    /// Packs the item into its shortest record.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        self.pack_to_vec()
    }

    /// Packs the item onto the end of `out`, which an error leaves as it was.
    pub fn append_to_vec(&self, out: &mut Vec<u8>) -> Result<()> {
        self.pack_onto(out)
    }

    /// [`to_bytes`](Self::to_bytes) in another layout. Fails if that cannot hold the item.
    pub fn to_bytes_with_options(&self, options: Options) -> Result<Vec<u8>> {
        let mut out = Vec::new();
        self.append_to_vec_with_options(&mut out, options).map(|()| out)
    }

    /// [`append_to_vec`](Self::append_to_vec) in another layout.
    #[inline]
    pub fn append_to_vec_with_options(&self, out: &mut Vec<u8>, options: Options) -> Result<()> {
        if options.layout == Layout::Pk1 {
            return self.append_to_vec(out);
        }
        let value = self.value_ref().map(|value| &value.unscaled);
        let scales = [self.value_scale(), self.volume.scale];
        kafka::write_item(value, &self.volume.unscaled, scales, &self.custom_data, out)
    }

    /// Unpacks a record, which must be the whole of `bytes`: its custom data runs to the end,
    /// and is borrowed.
    #[inline]
    pub fn from_bytes(bytes: &'a [u8]) -> Result<Self> {
        Self::from_bytes_with_options(bytes, Options::new())
    }

    /// [`from_bytes`](Self::from_bytes) with another layout or limit.
    pub fn from_bytes_with_options(bytes: &'a [u8], options: Options) -> Result<Self> {
        Ok(ItemView::with_options(bytes, options)?.to_item())
    }

    #[inline]
    fn value_ref(&self) -> Option<&Decimal> {
        match &self.value {
            Value::Present(value) => Some(value),
            Value::Absent { .. } => None,
        }
    }
}

impl Pack for Item<'_> {
    #[inline]
    fn pack(&self, sink: &mut impl Sink) {
        let value = self.value_ref().map(|value| &value.unscaled);
        let scales = [self.value_scale(), self.volume.scale];
        wire::write(value, &self.volume.unscaled, scales, &self.custom_data, sink);
    }
}

/// A packed item whose fields are read one at a time, on demand.
///
/// Making the view checks the record, so its getters cannot fail.
#[derive(Clone, Copy, Debug)]
pub struct ItemView<'a> {
    fields: Fields<'a>,
}

impl<'a> ItemView<'a> {
    /// Reads the header of a record. It accepts what [`Item::from_bytes`] does.
    #[inline]
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        Self::with_options(bytes, Options::new())
    }

    /// [`new`](Self::new) with another layout or limit.
    #[inline]
    pub fn with_options(bytes: &'a [u8], options: Options) -> Result<Self> {
        Fields::read(bytes, options, ()).map(|fields| Self { fields })
    }

    /// The value, if there is one.
    #[inline]
    pub fn value(&self) -> Option<Decimal> {
        let unscaled = self.fields.value?.to_integer();
        Some(Decimal { unscaled, scale: self.value_scale() })
    }

    /// The scale of the value, which a record holds even without one.
    #[inline]
    pub fn value_scale(&self) -> i32 {
        self.fields.scales[0]
    }

    /// The volume: zero if there is none.
    #[inline]
    pub fn volume(&self) -> Decimal {
        let unscaled = self.fields.volume.map_or(Integer::ZERO, Number::to_integer);
        Decimal { unscaled, scale: self.fields.scales[1] }
    }

    /// The custom data: empty if there is none.
    #[inline]
    pub fn custom_data(&self) -> &'a [u8] {
        self.fields.custom_data
    }

    /// Unpacks the whole item, which borrows its data from the record.
    #[inline]
    pub fn to_item(&self) -> Item<'a> {
        let value =
            self.value().map_or(Value::Absent { scale: self.value_scale() }, Value::Present);
        Item { value, volume: self.volume(), custom_data: self.custom_data().into() }
    }
}
