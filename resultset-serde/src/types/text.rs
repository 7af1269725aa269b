//! Spelling and parsing that the types share.
//!
//! Text is on the hot path: it is how a chrono or jiff field reads a native entry.

/// The two digits of `value`, which is less than 100, as a little-endian word.
#[inline(always)]
pub(super) fn two_digits(value: u32) -> u64 {
    // Longer than it need be, so that a mask can stand in for the bounds check.
    static PAIRS: [u16; 128] = {
        let (mut pairs, mut value) = ([0; 128], 0);
        while value < 100 {
            pairs[value as usize] = u16::from_le_bytes([b'0' + value / 10, b'0' + value % 10]);
            value += 1;
        }
        pairs
    };
    PAIRS[value as usize % 128].into()
}

/// Whole, aligned blocks of 16 bytes are checked several times as fast as loose bytes.
#[inline(always)]
fn ascii(blocks: &[u8]) -> &str {
    str::from_utf8(blocks).expect("only ASCII is pushed")
}

/// The text of a decimal with a coefficient of 64 bits and a scale of up to 28. It is written
/// from its end, so nothing has to be counted or moved.
#[repr(align(16))]
pub(crate) struct ShortDecimal([u8; 32]);

impl ShortDecimal {
    #[inline(always)]
    pub(crate) fn new() -> Self {
        ShortDecimal([b'0'; 32])
    }

    #[inline(always)]
    pub(crate) fn spell(&mut self, coefficient: i64, scale: usize) -> &str {
        let (mut left, mut start) = (coefficient.unsigned_abs(), self.0.len());
        let mut prepend = |byte| {
            start -= 1;
            self.0[start % 32] = byte;
        };
        let mut next_digit = || {
            let digit = b'0' + (left % 10) as u8;
            left /= 10;
            (digit, left == 0)
        };
        if scale > 0 {
            (0..scale).for_each(|_| prepend(next_digit().0));
            prepend(b'.');
        }
        loop {
            let (digit, is_first) = next_digit();
            prepend(digit);
            if is_first {
                break;
            }
        }
        if coefficient < 0 {
            prepend(b'-');
        }
        &ascii(&self.0)[start..]
    }
}

/// Text on the stack, with room for the longest that any type spells: a decimal with a sign,
/// 39 digits, and 64 zeros after its point.
#[repr(C, align(16))]
pub(crate) struct ShortText {
    bytes: [u8; 112],
    len: usize,
}

impl ShortText {
    #[inline]
    pub(crate) fn new() -> Self {
        ShortText { bytes: [0; 112], len: 0 }
    }

    #[inline(always)]
    pub(crate) fn as_str(&self) -> &str {
        &ascii(&self.bytes[..self.len.next_multiple_of(16)])[..self.len]
    }

    #[inline]
    pub(crate) fn as_bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, ascii: &[u8]) {
        self.bytes[self.len..][..ascii.len()].copy_from_slice(ascii);
        self.len += ascii.len();
    }

    /// Pushes the low `len` bytes of `word`, with one store.
    #[inline(always)]
    pub(super) fn push_word(&mut self, word: u64, len: usize) {
        self.bytes[self.len..][..8].copy_from_slice(&word.to_le_bytes());
        self.len += len;
    }

    /// Pushes the last `width` digits of `value`.
    #[inline(always)]
    pub(crate) fn push_fixed(&mut self, mut value: u64, width: usize) {
        for digit in self.bytes[self.len..][..width].iter_mut().rev() {
            *digit = b'0' + (value % 10) as u8;
            value /= 10;
        }
        self.len += width;
    }

    /// Pushes `value` with at least `width` digits.
    #[inline(always)]
    pub(crate) fn push_padded(&mut self, value: u64, width: usize) {
        self.push_fixed(value, width.max((value | 1).ilog10() as usize + 1));
    }

    pub(crate) fn push_signed(&mut self, value: i64) {
        if value < 0 {
            self.push(b"-");
        }
        self.push_padded(value.unsigned_abs(), 1);
    }

    pub(crate) fn push_wide(&mut self, value: u128) {
        const BASE: u128 = 10u128.pow(19);
        match u64::try_from(value) {
            Ok(value) => self.push_padded(value, 1),
            Err(_) => {
                self.push_wide(value / BASE);
                self.push_fixed((value % BASE) as u64, 19);
            }
        }
    }

    /// Pushes a fraction of a second in as few groups of three digits as hold it.
    #[inline(always)]
    pub(crate) fn push_fraction(&mut self, nanos: u32) {
        let three =
            |value: u32| u64::from(b'0') + u64::from(value / 100) + (two_digits(value % 100) << 8);
        if nanos != 0 {
            let (millis, rest) = (nanos / 1_000_000, nanos % 1_000_000);
            self.push_word(u64::from(b'.') | three(millis) << 8, 4);
            if rest != 0 {
                let (micros, rest) = (rest / 1000, rest % 1000);
                self.push_word(three(micros) | three(rest) << 24, if rest == 0 { 3 } else { 6 });
            }
        }
    }
}

/// The unread part of a text. Each method returns `None` if the text does not match.
pub(super) struct Parser<'a>(&'a str);

impl<'a> Parser<'a> {
    /// Runs `grammar`, which must take the whole of `text`.
    pub(super) fn whole<T>(
        text: &'a str,
        grammar: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let mut parser = Parser(text);
        grammar(&mut parser).filter(|_| parser.is_empty())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Takes `literal`, in either letter case.
    pub(super) fn expect(&mut self, literal: &str) -> Option<()> {
        let (head, rest) = self.0.split_at_checked(literal.len())?;
        head.eq_ignore_ascii_case(literal).then(|| self.0 = rest)
    }

    pub(super) fn accept(&mut self, literal: &str) -> bool {
        self.expect(literal).is_some()
    }

    /// Takes a sign, as 1 or -1.
    pub(super) fn sign(&mut self) -> Option<i64> {
        if self.accept("-") { Some(-1) } else { self.accept("+").then_some(1) }
    }

    /// Takes any number of digits.
    pub(super) fn digits(&mut self) -> &'a str {
        let (digits, rest) = self.0.split_at(self.0.bytes().take_while(u8::is_ascii_digit).count());
        self.0 = rest;
        digits
    }

    pub(super) fn number(&mut self) -> Option<u64> {
        self.digits().parse().ok()
    }

    pub(super) fn two_digits(&mut self) -> Option<u8> {
        let (digits, rest) = self.0.split_at_checked(2)?;
        self.0 = rest;
        Parser::whole(digits, Parser::number).map(|value| value as u8)
    }

    /// Takes a fraction of a second, if there is one, as nanoseconds. It is never rounded.
    pub(super) fn fraction(&mut self) -> Option<u32> {
        if !self.accept(".") {
            return Some(0);
        }
        let digits = self.digits();
        let (kept, excess) = digits.split_at(digits.len().min(9));
        let nanos = kept.parse::<u32>().ok()? * 10u32.pow(9 - kept.len() as u32);
        excess.bytes().all(|digit| digit == b'0').then_some(nanos)
    }
}

/// Implements `Display`, `Debug` and `FromStr` from a type's `spell` and `parse`.
macro_rules! text_form {
    ($name:ident, $expected:expr) => {
        impl core::fmt::Display for $name {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                let mut text = ShortText::new();
                self.spell(&mut text);
                f.pad(text.as_str())
            }
        }

        impl core::fmt::Debug for $name {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                core::fmt::Display::fmt(self, f)
            }
        }

        impl core::str::FromStr for $name {
            type Err = crate::Error;

            fn from_str(text: &str) -> crate::Result<Self> {
                Parser::whole(text, Self::parse)
                    .ok_or_else(|| crate::Error::unparsable($expected, text))
            }
        }
    };
}
pub(super) use text_form;
