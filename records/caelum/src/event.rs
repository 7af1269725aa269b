//! Events, and the batches that hold the events of one time slot.

use alloc::borrow::Cow;
use alloc::vec::{self, Vec};
use core::iter::FusedIterator;
use core::ops::{Deref, DerefMut};
use core::slice;

use crate::error::{Error, ErrorKind, Result};
use crate::wire::cursor::Cursor;
use crate::wire::sink::{Pack, Sink};
use crate::wire::{check_record_size, event as wire};

/// An id with its data, or a mark that deletes the event with that id.
///
/// The data is any bytes, usually UTF-8, and may be borrowed for `'a`. Empty data is not a delete.
///
/// In human-readable formats it is `{"id":7,"data":"open"}`. The data is a string if it is UTF-8,
/// `{"hex":"ff"}` if it is not, and `null` for a delete mark. It is also read from bytes. The key
/// `data` is required, so that a misspelling cannot delete an event. In binary formats an event is
/// the bytes of a batch of one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Event<'a> {
    id: i64,
    data: Option<Cow<'a, [u8]>>,
}

impl<'a> Event<'a> {
    /// An event that adds or replaces the data of `id`.
    pub fn new(id: i64, data: impl Into<Cow<'a, [u8]>>) -> Self {
        Self { id, data: Some(data.into()) }
    }

    /// A mark that deletes the event `id`.
    pub const fn delete(id: i64) -> Self {
        Self { id, data: None }
    }

    /// The id.
    #[inline]
    pub fn id(&self) -> i64 {
        self.id
    }

    /// The data, or `None` for a delete mark.
    #[inline]
    pub fn data(&self) -> Option<&[u8]> {
        self.data.as_deref()
    }

    /// Whether this is a delete mark.
    #[inline]
    pub fn is_delete(&self) -> bool {
        self.data.is_none()
    }

    /// Gives up the data, which stays borrowed for `'a` if it was.
    pub fn into_data(self) -> Option<Cow<'a, [u8]>> {
        self.data
    }

    /// Copies the data if it is borrowed, so that the event can outlive its input.
    pub fn into_owned(self) -> Event<'static> {
        Event { id: self.id, data: self.data.map(|data| Cow::Owned(data.into_owned())) }
    }

    /// Packs the event, which gives a batch of one.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        self.pack_to_vec()
    }

    /// Packs the event onto the end of `out`, which an error leaves as it was. A batch is
    /// nothing but its events in a row, so this also extends a packed batch.
    pub fn append_to_vec(&self, out: &mut Vec<u8>) -> Result<()> {
        self.pack_onto(out)
    }

    /// Unpacks exactly one event, which borrows its data. [`EventBatch`] reads any number.
    pub fn from_bytes(bytes: &'a [u8]) -> Result<Self> {
        let (event, rest) = Self::take_from_bytes(bytes)?;
        if !rest.is_empty() {
            let message = "bytes follow the event (`EventBatch` reads several)";
            return Err(Error::new(ErrorKind::TrailingBytes, message).at(bytes.len() - rest.len()));
        }
        Ok(event)
    }

    /// Unpacks the first event of `bytes`, and returns it with what follows.
    pub fn take_from_bytes(bytes: &'a [u8]) -> Result<(Self, &'a [u8])> {
        let mut cursor = Cursor::new(bytes, ());
        let event = Self::read(&mut cursor)?;
        check_record_size(cursor.offset()).map(|()| (event, cursor.rest()))
    }

    #[inline]
    fn read(cursor: &mut Cursor<'a>) -> Result<Self> {
        wire::read(cursor).map(|(id, data)| Self { id, data: data.map(Cow::Borrowed) })
    }
}

impl Pack for Event<'_> {
    #[inline]
    fn pack(&self, sink: &mut impl Sink) {
        wire::write(self.id, self.data(), sink);
    }
}

/// The events of one record, in their order on the wire. An id may occur more than once.
///
/// It dereferences to a `Vec` of them.
///
/// ```
/// use caelum_records::{Event, EventBatch};
///
/// let mut batch = EventBatch::new();
/// batch.push(Event::new(7, b"open"));
/// batch.push(Event::delete(3));
/// assert_eq!(batch.to_bytes()?, b"\x00\x07\x04open\x01\x03");
/// # Ok::<(), caelum_records::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct EventBatch<'a> {
    events: Vec<Event<'a>>,
}

impl<'a> EventBatch<'a> {
    /// A batch of no events, which packs to no bytes.
    pub const fn new() -> Self {
        Self { events: Vec::new() }
    }

    /// Copies any borrowed data, so that the batch can outlive its input.
    pub fn into_owned(self) -> EventBatch<'static> {
        self.into_iter().map(Event::into_owned).collect()
    }

    /// Packs the batch into its shortest record.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        self.pack_to_vec()
    }

    /// Packs the batch onto the end of `out`, which an error leaves as it was.
    pub fn append_to_vec(&self, out: &mut Vec<u8>) -> Result<()> {
        self.pack_onto(out)
    }

    /// Unpacks all the events of `bytes`. They borrow their data.
    pub fn from_bytes(bytes: &'a [u8]) -> Result<Self> {
        EventView::new(bytes)?.collect()
    }
}

impl Pack for EventBatch<'_> {
    fn pack(&self, sink: &mut impl Sink) {
        self.events.iter().for_each(|event| event.pack(sink));
    }
}

impl<'a> Deref for EventBatch<'a> {
    type Target = Vec<Event<'a>>;

    fn deref(&self) -> &Self::Target {
        &self.events
    }
}

impl DerefMut for EventBatch<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.events
    }
}

impl<'a> From<Vec<Event<'a>>> for EventBatch<'a> {
    fn from(events: Vec<Event<'a>>) -> Self {
        Self { events }
    }
}

impl<'a> From<EventBatch<'a>> for Vec<Event<'a>> {
    fn from(batch: EventBatch<'a>) -> Self {
        batch.events
    }
}

impl<'a> FromIterator<Event<'a>> for EventBatch<'a> {
    fn from_iter<I: IntoIterator<Item = Event<'a>>>(events: I) -> Self {
        Vec::from_iter(events).into()
    }
}

impl<'a> IntoIterator for EventBatch<'a> {
    type Item = Event<'a>;
    type IntoIter = vec::IntoIter<Event<'a>>;

    fn into_iter(self) -> Self::IntoIter {
        self.events.into_iter()
    }
}

impl<'a, 'b> IntoIterator for &'b EventBatch<'a> {
    type Item = &'b Event<'a>;
    type IntoIter = slice::Iter<'b, Event<'a>>;

    fn into_iter(self) -> Self::IntoIter {
        self.events.iter()
    }
}

/// An iterator over a packed batch that allocates nothing and never looks inside the data.
///
/// The events before a damaged one are delivered; then comes its error, and then the end.
///
/// ```
/// use caelum_records::EventView;
///
/// let mut events = EventView::new(b"\x00\x07\x04open\x00\x08\x05cut")?;
/// assert_eq!(events.next().unwrap()?.id(), 7);
/// assert_eq!(
///     events.next().unwrap().unwrap_err().to_string(),
///     "events[1].data: needs 5 bytes, but the record has 3 left, at byte 10",
/// );
/// # Ok::<(), caelum_records::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct EventView<'a> {
    cursor: Cursor<'a>,
    index: usize,
}

impl<'a> EventView<'a> {
    /// Starts at the first event. Fails only if `bytes` is longer than a record can be.
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        Ok(Self { cursor: Cursor::over_record(bytes, ())?, index: 0 })
    }
}

impl<'a> Iterator for EventView<'a> {
    type Item = Result<Event<'a>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.cursor.rest().is_empty() {
            return None;
        }
        let event = Event::read(&mut self.cursor).map_err(|error| {
            // Nothing marks where the next event would start.
            self.cursor = Cursor::new(&[], ());
            error.in_event(self.index)
        });
        self.index += 1;
        Some(event)
    }
}

impl FusedIterator for EventView<'_> {}
