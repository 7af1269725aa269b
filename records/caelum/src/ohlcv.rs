//! A bar of four prices and a volume.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::{array, fmt};

use crate::decimal::Decimal;
use crate::error::Result;
use crate::integer::Integer;
use crate::options::{Layout, Options};
use crate::wire::flags::Scales;
use crate::wire::kafka;
use crate::wire::ohlcv::{self as wire, Fields, MAX_SMALL_SIZE, NAMES, VOLUME};
use crate::wire::sink::{Pack, Sink};

/// Open, high, low and close at one scale, and a volume at its own.
///
/// The format does not require the low to be the lowest price or the volume to be positive,
/// and neither does this type.
///
/// ```
/// use caelum_records::Ohlcv;
///
/// let [open, high, low, close] = ["101.5", "101.75", "101", "101.25"].map(str::parse);
/// let bar = Ohlcv::new(open?, high?, low?, close?, 1200.into())?;
/// assert_eq!(bar.low().to_string(), "101.00");
/// assert_eq!(bar, Ohlcv::from_unscaled([10150, 10175, 10100, 10125], 2, 1200, 0));
/// assert_eq!(Ohlcv::from_bytes(&bar.to_bytes()?)?, bar);
/// # Ok::<(), caelum_records::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Ohlcv {
    numbers: Numbers,
    scales: Scales,
}

/// `Big` holds at least one number that does not fit `Small`.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Numbers {
    Small([i64; 5]),
    Big(Box<[Integer; 5]>),
}

/// The getters that a bar and its view share, over their `decimal(index)`.
macro_rules! number_getters {
    () => {
        number_getters! {
            /// The first price.
            open 0,
            /// The highest price.
            high 1,
            /// The lowest price.
            low 2,
            /// The last price.
            close 3,
            /// The volume.
            volume 4
        }
    };
    ($(#[$doc:meta] $name:ident $index:literal),+) => {$(
        #[$doc]
        #[inline]
        pub fn $name(&self) -> Decimal {
            self.decimal($index)
        }
    )+};
}

impl Ohlcv {
    /// A bar whose prices are brought, exactly, to the largest of their scales.
    ///
    /// Fails if that takes a price past the default [`Options`].
    pub fn new(
        open: Decimal,
        high: Decimal,
        low: Decimal,
        close: Decimal,
        volume: Decimal,
    ) -> Result<Self> {
        Self::with_options(open, high, low, close, volume, Options::new())
    }

    /// [`new`](Self::new) with another limit.
    pub fn with_options(
        open: Decimal,
        high: Decimal,
        low: Decimal,
        close: Decimal,
        volume: Decimal,
        options: Options,
    ) -> Result<Self> {
        let scales = [open.scale.max(high.scale).max(low.scale).max(close.scale), volume.scale];
        let mut numbers = [Integer::ZERO; 5];
        for (index, number) in [open, high, low, close, volume].iter().enumerate() {
            let aligned =
                number.rescale_with_options(scales[usize::from(index == VOLUME)], options);
            numbers[index] = aligned.map_err(|error| error.in_field(NAMES[index]))?.unscaled;
        }
        Ok(Self::from_integers(numbers, scales))
    }

    /// A bar of unscaled integers. `prices` are open, high, low and close.
    #[inline]
    pub const fn from_unscaled(
        prices: [i64; 4],
        price_scale: i32,
        volume: i64,
        volume_scale: i32,
    ) -> Self {
        let [open, high, low, close] = prices;
        let numbers = Numbers::Small([open, high, low, close, volume]);
        Self { numbers, scales: [price_scale, volume_scale] }
    }

    number_getters!();

    /// Packs the bar into its shortest record.
    #[inline]
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        self.lend_packed(<[u8]>::to_vec)
    }

    /// Packs the bar onto the end of `out`, which an error leaves as it was.
    #[inline]
    pub fn append_to_vec(&self, out: &mut Vec<u8>) -> Result<()> {
        // Writing in place takes room for the longest record, which is not worth growing for.
        match &self.numbers {
            Numbers::Small(numbers) if out.capacity() - out.len() >= MAX_SMALL_SIZE => {
                let start = out.len();
                out.extend_from_slice(&[0; MAX_SMALL_SIZE]);
                let room = out.last_chunk_mut().expect("the room was just added");
                let size = wire::write_small(numbers, self.scales, room);
                out.truncate(start + size);
                Ok(())
            }
            _ => self.append_by_copy(out),
        }
    }

    #[inline(never)]
    fn append_by_copy(&self, out: &mut Vec<u8>) -> Result<()> {
        self.lend_packed(|record| out.extend_from_slice(record))
    }

    /// [`to_bytes`](Self::to_bytes) in another layout. Fails if that cannot hold the bar.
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
        match &self.numbers {
            &Numbers::Small([prices @ .., volume]) => {
                kafka::write_bar(prices, &Integer::Small(volume), self.scales, out)
            }
            Numbers::Big(numbers) => {
                kafka::write_bar(kafka::small_prices(numbers)?, &numbers[VOLUME], self.scales, out)
            }
        }
    }

    /// Unpacks a record, which must be the whole of `bytes`: its volume runs to the end.
    #[inline]
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::from_bytes_with_options(bytes, Options::new())
    }

    /// [`from_bytes`](Self::from_bytes) with another layout or limit.
    #[inline]
    pub fn from_bytes_with_options(bytes: &[u8], options: Options) -> Result<Self> {
        match Self::unpack_small(bytes, options.layout) {
            Some(bar) => Ok(bar),
            None => Self::unpack_any(bytes, options),
        }
    }

    #[inline(always)]
    fn unpack_small(bytes: &[u8], layout: Layout) -> Option<Self> {
        let fields = Fields::of_small(bytes, layout)?;
        let numbers = Numbers::Small([
            fields.small_number(0)?,
            fields.small_number(1)?,
            fields.small_number(2)?,
            fields.small_number(3)?,
            fields.small_number(VOLUME)?,
        ]);
        Some(Self { numbers, scales: fields.scales })
    }

    #[cold]
    fn unpack_any(bytes: &[u8], options: Options) -> Result<Self> {
        Ok(OhlcvView::with_options(bytes, options)?.to_ohlcv())
    }

    fn from_integers(integers: [Integer; 5], scales: Scales) -> Self {
        let numbers = match integers.each_ref().map(Integer::to_i64) {
            [Some(open), Some(high), Some(low), Some(close), Some(volume)] => {
                Numbers::Small([open, high, low, close, volume])
            }
            _ => Numbers::Big(Box::new(integers)),
        };
        Self { numbers, scales }
    }

    #[inline(always)]
    pub(crate) fn decimal(&self, index: usize) -> Decimal {
        // Out of line, so that a getter stays a few instructions.
        #[cold]
        #[inline(never)]
        fn copy_big(number: &Integer) -> Integer {
            number.clone()
        }
        let unscaled = match &self.numbers {
            Numbers::Small(numbers) => Integer::Small(numbers[index]),
            Numbers::Big(numbers) => copy_big(&numbers[index]),
        };
        Decimal { unscaled, scale: self.scales[usize::from(index == VOLUME)] }
    }
}

impl Pack for Ohlcv {
    fn pack(&self, sink: &mut impl Sink) {
        match &self.numbers {
            Numbers::Small(numbers) => wire::write(&numbers.map(Integer::Small), self.scales, sink),
            Numbers::Big(numbers) => wire::write(numbers, self.scales, sink),
        }
    }

    #[inline]
    fn lend_packed<T>(&self, borrower: impl FnOnce(&[u8]) -> T) -> Result<T> {
        let Numbers::Small(numbers) = &self.numbers else {
            return Ok(borrower(&self.pack_to_vec()?));
        };
        let mut record = [0; MAX_SMALL_SIZE];
        let size = wire::write_small(numbers, self.scales, &mut record);
        Ok(borrower(&record[..size]))
    }
}

impl fmt::Debug for Ohlcv {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Ohlcv");
        for (index, name) in NAMES.into_iter().enumerate() {
            fields.field(name, &self.decimal(index));
        }
        fields.finish()
    }
}

/// A packed OHLCV record whose numbers are read one at a time, on demand.
///
/// Making the view checks the record, so its getters cannot fail.
///
/// ```
/// use caelum_records::OhlcvView;
///
/// let record = [0x08, 0x21, 0x11, 0x27, 0xa6, 0xe7, 0x32, 0x19, 0x04, 0xb0];
/// assert_eq!(OhlcvView::new(&record)?.close().to_string(), "101.25");
/// # Ok::<(), caelum_records::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct OhlcvView<'a> {
    fields: Fields<'a>,
}

impl<'a> OhlcvView<'a> {
    /// Reads the header of a record. It accepts what [`Ohlcv::from_bytes`] does.
    #[inline]
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        Self::with_options(bytes, Options::new())
    }

    /// [`new`](Self::new) with another layout or limit.
    #[inline]
    pub fn with_options(bytes: &'a [u8], options: Options) -> Result<Self> {
        // A relative price can outgrow eight bytes, which only the lowest limit would refuse.
        match Fields::of_small(bytes, options.layout) {
            Some(fields) if options.allows_size(9) => Ok(Self { fields }),
            _ => Fields::read(bytes, options, ()).map(|fields| Self { fields }),
        }
    }

    number_getters!();

    /// Unpacks all five numbers.
    pub fn to_ohlcv(&self) -> Ohlcv {
        Ohlcv::from_integers(array::from_fn(|index| self.fields.number(index)), self.fields.scales)
    }

    #[inline(always)]
    fn decimal(&self, index: usize) -> Decimal {
        Decimal { unscaled: self.fields.number(index), scale: self.fields.scale(index) }
    }
}
