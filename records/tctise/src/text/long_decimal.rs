//! Addition of decimals too long for `i128`, such as `1e308 - 5e-324`.
//!
//! Each such number comes from text and goes back to it after one addition. Adding the digits in
//! place is linear, where converting to a binary big integer and back is quadratic.

use super::Decimal;

/// ASCII `digits` × 10^`exponent`. Neither the first digit nor the last is a zero.
#[derive(Clone)]
pub(crate) struct Long {
    pub(super) negative: bool,
    pub(super) digits: Vec<u8>,
    pub(super) exponent: i32,
}

impl Long {
    /// The power of ten just above the first digit.
    fn top(&self) -> i32 {
        self.exponent + self.digits.len() as i32
    }

    pub(super) fn add(&self, other: &Self) -> Decimal {
        let self_is_larger = (self.top(), &self.digits) >= (other.top(), &other.digits);
        let (large, small) = if self_is_larger { (self, other) } else { (other, self) };
        // One place more than the larger has, for a carry.
        let top = large.top() + 1;
        let exponent = large.exponent.min(small.exponent);
        let mut digits = vec![b'0'; (top - exponent) as usize];
        digits[1..=large.digits.len()].copy_from_slice(&large.digits);

        let sign = if large.negative == small.negative { 1 } else { -1 };
        let mut addends = small.digits.iter().rev();
        let mut carry = 0;
        for digit in digits[..(top - small.exponent) as usize].iter_mut().rev() {
            let addend = match addends.next() {
                Some(addend) => sign * (addend - b'0') as i8,
                None if carry == 0 => break,
                None => 0,
            };
            let sum = (*digit - b'0') as i8 + addend + carry;
            carry = i8::from(sum > 9) - i8::from(sum < 0);
            *digit = b'0' + (sum - 10 * carry) as u8;
        }
        Decimal::from_digits(large.negative, &digits, exponent)
    }
}
