//! The first byte of an item or an OHLCV record, and the two scales that it holds or announces.

use super::cursor::{Cursor, Observer, Role};
use super::sink::Sink;
use super::twos_complement::width;
use crate::error::Result;

/// The scale of the value or the prices, then that of the volume.
pub(crate) type Scales = [i32; 2];

#[derive(Clone, Copy)]
pub(crate) struct Flags(pub(crate) u8);

impl Flags {
    const EXTENDED_SCALES: u8 = 1;
    const EXTENDED_SIZES: u8 = 2;

    #[inline]
    pub(crate) fn new([first, second]: Scales, extended_sizes: bool) -> Self {
        let sizes = if extended_sizes { Self::EXTENDED_SIZES } else { 0 };
        if (0..8).contains(&(first | second)) {
            return Self((second as u8) << 5 | (first as u8) << 2 | sizes);
        }
        let slot = |scale: i32| width(scale.into()) as u8 - 1;
        Self(slot(second) << 5 | slot(first) << 2 | sizes | Self::EXTENDED_SCALES)
    }

    #[inline]
    pub(crate) fn read<'a>(cursor: &mut Cursor<'a, impl Observer<'a>>) -> Result<Self> {
        Ok(Self(cursor.take("flags", 1, Role::Flags)?.bytes[0]))
    }

    #[inline]
    pub(crate) fn extended_scales(self) -> bool {
        self.0 & Self::EXTENDED_SCALES != 0
    }

    #[inline]
    pub(crate) fn extended_sizes(self) -> bool {
        self.0 & Self::EXTENDED_SIZES != 0
    }

    /// The scales of a record without extended scales.
    #[inline]
    pub(crate) fn inline_scales(self) -> Scales {
        [i32::from(self.0 >> 2 & 7), i32::from(self.0 >> 5)]
    }

    /// The bytes that each scale takes in a record with extended scales.
    #[inline]
    pub(crate) fn scale_widths(self) -> [usize; 2] {
        let [first, second] = self.inline_scales();
        [first as usize + 1, second as usize + 1]
    }

    #[inline]
    pub(crate) fn read_scales<'a>(
        self,
        cursor: &mut Cursor<'a, impl Observer<'a>>,
        first_name: &'static str,
    ) -> Result<Scales> {
        if !self.extended_scales() {
            return Ok(self.inline_scales());
        }
        let [first, second] = self.scale_widths();
        Ok([cursor.scale(first_name, first)?, cursor.scale("volume scale", second)?])
    }

    #[inline]
    pub(crate) fn write_scales(self, scales: Scales, sink: &mut impl Sink) {
        if self.extended_scales() {
            sink.put_i64(scales[0].into());
            sink.put_i64(scales[1].into());
        }
    }
}
