//! Spelling and parsing that the types share.
//!
//! Text is on the hot path: it is how a chrono or jiff field reads a native entry.

/// Text on the stack, with room for the longest that any type spells: a decimal with a sign,
/// 39 digits, and 64 zeros after its point.
pub(crate) struct ShortText {
    bytes: [u8; 112],
    len: usize,
}

impl ShortText {
    #[inline]
    pub(crate) fn new() -> Self {
        ShortText { bytes: [0; 112], len: 0 }
    }

    #[inline]
    pub(crate) fn as_str(&self) -> &str {
        str::from_utf8(self.as_bytes()).expect("only ASCII is pushed")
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

    /// Pushes `coefficient` with a point before its last `scale` digits.
    #[inline(always)]
    pub(crate) fn push_scaled(&mut self, coefficient: i64, scale: usize) {
        if coefficient < 0 {
            self.push(b"-");
        }
        self.push_padded(coefficient.unsigned_abs(), scale + 1);
        if scale > 0 {
            let point = self.len - scale;
            self.bytes.copy_within(point..self.len, point + 1);
            self.bytes[point] = b'.';
            self.len += 1;
        }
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
        if nanos != 0 {
            self.push(b".");
            match u64::from(nanos) {
                nanos if nanos % 1_000_000 == 0 => self.push_fixed(nanos / 1_000_000, 3),
                nanos if nanos % 1_000 == 0 => self.push_fixed(nanos / 1_000, 6),
                nanos => self.push_fixed(nanos, 9),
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
