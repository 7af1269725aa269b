//! An integer of any size that stays off the heap while it fits `i64`.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use core::cmp::Ordering;

use num_bigint::{BigInt, Sign};

use crate::error::Result;
use crate::options::Options;
use crate::wire::twos_complement::{read_i128, width};

/// `Big` never holds a value that fits `Small`, so the derived equality is that of the values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Integer {
    Small(i64),
    Big(Box<BigInt>),
}

impl Integer {
    pub(crate) const ZERO: Self = Self::Small(0);

    /// Reads big-endian two's complement, padded or not.
    pub(crate) fn from_bytes(bytes: &[u8]) -> Self {
        read_i128(bytes).map_or_else(|| BigInt::from_signed_bytes_be(bytes).into(), Self::from)
    }

    #[inline]
    pub(crate) fn to_i64(&self) -> Option<i64> {
        match self {
            Self::Small(small) => Some(*small),
            Self::Big(_) => None,
        }
    }

    pub(crate) fn to_big(&self) -> Cow<'_, BigInt> {
        match self {
            Self::Small(small) => Cow::Owned(BigInt::from(*small)),
            Self::Big(big) => Cow::Borrowed(big),
        }
    }

    #[inline]
    pub(crate) fn is_zero(&self) -> bool {
        matches!(self, Self::Small(0))
    }

    pub(crate) fn sign(&self) -> Ordering {
        match self {
            Self::Small(small) => small.cmp(&0),
            Self::Big(big) => big.sign().cmp(&Sign::NoSign),
        }
    }

    /// The length of the shortest two's complement.
    #[inline]
    pub(crate) fn size(&self) -> usize {
        match self {
            Self::Small(small) => width(*small),
            Self::Big(big) => {
                // The top bit of a negative power of two serves as its sign bit too.
                let bits = big.bits();
                let shares_sign =
                    big.sign() == Sign::Minus && big.trailing_zeros() == Some(bits - 1);
                ((bits - u64::from(shares_sign)) / 8 + 1) as usize
            }
        }
    }

    pub(crate) fn within(self, options: Options) -> Result<Self> {
        options.check_size(self.size()).map(|()| self)
    }

    pub(crate) fn minus(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Small(a), Self::Small(b)) => (i128::from(*a) - i128::from(*b)).into(),
            _ => (&*self.to_big() - &*other.to_big()).into(),
        }
    }

    /// Subtracts two's complement bytes. The difference of two `i64` can take nine of them,
    /// which must not cost an allocation on the way back.
    pub(crate) fn minus_bytes(&self, bytes: &[u8]) -> Self {
        let narrow = || i128::from(self.to_i64()?).checked_sub(read_i128(bytes)?);
        narrow().map_or_else(|| self.minus(&Self::from_bytes(bytes)), Self::from)
    }

    /// Multiplies by `10^zeros`.
    pub(crate) fn append_zeros(&self, zeros: u32, options: Options) -> Result<Self> {
        if zeros == 0 || self.is_zero() {
            return self.clone().within(options);
        }
        if let Some(small) = (|| self.to_i64()?.checked_mul(10_i64.checked_pow(zeros)?))() {
            return Ok(Self::Small(small));
        }
        options.check_power_of_ten(zeros.into())?;
        Self::from(&*self.to_big() * BigInt::from(10).pow(zeros)).within(options)
    }

    /// Divides by `10^zeros`, toward zero. The second result is the sign of the remainder.
    pub(crate) fn drop_digits(&self, zeros: u32) -> (Self, Ordering) {
        match self {
            Self::Small(small) => match 10_i64.checked_pow(zeros) {
                Some(power) => (Self::Small(small / power), (small % power).cmp(&0)),
                None => (Self::ZERO, self.sign()),
            },
            // A digit takes over three bits, so the power would dwarf the number.
            Self::Big(big) if u64::from(zeros) * 3 > big.bits() => (Self::ZERO, self.sign()),
            Self::Big(big) => {
                let power = BigInt::from(10).pow(zeros);
                let quotient = &**big / &power;
                let remainder_sign = (**big).cmp(&(&quotient * power));
                (quotient.into(), remainder_sign)
            }
        }
    }

    pub(crate) fn compare(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Small(a), Self::Small(b)) => a.cmp(b),
            (Self::Small(_), Self::Big(_)) => other.sign().reverse(),
            (Self::Big(_), Self::Small(_)) => self.sign(),
            (Self::Big(a), Self::Big(b)) => a.cmp(b),
        }
    }
}

impl From<i128> for Integer {
    fn from(value: i128) -> Self {
        i64::try_from(value).map_or_else(|_| Self::Big(Box::new(value.into())), Self::Small)
    }
}

impl From<BigInt> for Integer {
    fn from(value: BigInt) -> Self {
        i64::try_from(&value).map_or_else(|_| Self::Big(Box::new(value)), Self::Small)
    }
}
