//! The spellings of numbers. A *plain* number is digits with an optional sign, point and exponent.

use std::borrow::Cow;

const CURRENCIES: [char; 9] = ['$', '€', '£', '¥', '￥', '₹', '₽', '₩', '₺'];
const GROUP_MARKS: [char; 8] = ['.', ',', ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn split_sign(text: &str) -> (&str, &str) {
    match text.strip_prefix('-') {
        Some(rest) => ("-", rest),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    }
}

/// The sign, whole part, fraction and exponent of a number. The whole part is not checked.
fn parts(text: &str, mark: char) -> Option<[&str; 4]> {
    let (sign, rest) = split_sign(text);
    let (mantissa, exponent) = rest.split_once(['e', 'E']).unwrap_or((rest, "0"));
    let (whole, fraction) = mantissa.split_once(mark).unwrap_or((mantissa, ""));
    let power = split_sign(exponent).1;
    let has_digits = whole.len() + fraction.len() > 0 && !power.is_empty();
    (has_digits && is_digits(fraction) && is_digits(power))
        .then_some([sign, whole, fraction, exponent])
}

pub(crate) fn is_plain(text: &str) -> bool {
    parts(text, '.').is_some_and(|[_, whole, ..]| is_digits(whole))
}

/// Whether `text` is a number under either decimal mark.
pub(crate) fn is_number(text: &str) -> bool {
    let is_spelled = |mark| to_plain(text, mark).is_some();
    is_plain(text) || !text.starts_with(char::is_alphabetic) && (is_spelled('.') || is_spelled(','))
}

/// Whether a cell of unknown type should be taken for a number. Digits after a zero or a plus
/// are a code or a telephone number, and would not come back the same.
pub(crate) fn is_quantity(text: &str) -> bool {
    let digits = text.trim_start_matches('-').as_bytes();
    let is_code = matches!(digits, [b'0', b'0'..=b'9', ..] | [b'+', ..]);
    !is_code && is_number(text)
}

/// Whether `text` is `NaN`, `inf` or `Infinity`, as programs spell them.
pub(crate) fn is_not_finite(text: &str) -> bool {
    let words = ["NaN", "nan", "NAN", "inf", "Inf", "INF", "Infinity", "infinity"];
    words.contains(&split_sign(text).1)
}

/// The mark between the digits of `text`, if it is a number only by taking them for groups.
pub(super) fn group_mark(text: &str) -> Option<char> {
    let mut marks = text.trim_start_matches(['-', '+', '−']).chars().filter(|c| !c.is_numeric());
    let mark = marks.next().filter(|mark| GROUP_MARKS.contains(mark))?;
    let could_be_fraction = matches!(mark, '.' | ',') && marks.clone().next().is_none();
    (!could_be_fraction && marks.all(|other| other == mark) && is_number(text)).then_some(mark)
}

/// The currency sign before or after a number, and the number without it.
pub(super) fn split_currency(text: &str) -> (Option<char>, Cow<'_, str>) {
    let (sign, rest) = split_sign(text.trim());
    let amount = rest.strip_prefix(CURRENCIES).or_else(|| rest.strip_suffix(CURRENCIES));
    match amount.map(|amount| [sign, amount.trim()].concat()).filter(|amount| is_number(amount)) {
        Some(amount) => (rest.chars().find(|c| CURRENCIES.contains(c)), amount.into()),
        None => (None, text.into()),
    }
}

/// The number before a `K`, `M` or `B`, and the power of ten that the letter stands for.
pub(super) fn split_multiple(text: &str) -> Option<(&str, i64)> {
    let mut powers = [('K', 3), ('k', 3), ('M', 6), ('B', 9)].into_iter();
    let found = powers.find_map(|(letter, power)| Some((text.strip_suffix(letter)?.trim(), power)));
    found.filter(|(count, _)| is_number(count))
}

/// Whether `text` is a number with something around it: `$5`, `0.88%`, `12K` or `(5.00)`.
pub(super) fn is_decorated(text: &str) -> bool {
    let inner = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(text);
    let inner =
        inner.trim_matches(|c| CURRENCIES.contains(&c) || matches!(c, '%' | '-' | '+' | ' '));
    !is_number(text) && (is_number(inner) || split_multiple(inner).is_some())
}

/// The plain forms of `text` with a decimal point, and with a decimal comma.
pub(super) fn readings(text: &str) -> (Option<String>, Option<String>) {
    (to_plain(text, '.'), to_plain(text, ','))
}

/// Replaces full-width characters and the typographic minus.
pub(super) fn to_ascii(text: &str) -> Cow<'_, str> {
    let narrow = |c| match c {
        '！'..='～' => char::from_u32(u32::from(c) - 0xfee0).unwrap_or(c),
        '−' => '-',
        _ => c,
    };
    if text.is_ascii() { text.trim().into() } else { text.trim().chars().map(narrow).collect() }
}

/// The plain form of `text`, if it is a number whose fraction starts with `mark`.
pub(super) fn to_plain(text: &str, mark: char) -> Option<String> {
    let text = to_ascii(text);
    let [sign, whole, fraction, exponent] = parts(&text, mark)?;
    let mut plain = String::from(sign);
    match whole.chars().find(|c| !c.is_ascii_digit()) {
        None => plain += whole,
        Some(separator) if GROUP_MARKS.contains(&separator) && exponent == "0" => {
            let groups: Vec<&str> = whole.split(separator).collect();
            let [first, middle @ .., last] = &groups[..] else { return None };
            // Indian grouping has pairs before the last three digits.
            let all = |len| middle.iter().all(|group| group.len() == len);
            let is_grouped = (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && (all(3) || all(2) && separator == ',' && first.len() < 3)
                && last.len() == 3
                && groups.iter().all(|group| is_digits(group));
            plain += &is_grouped.then(|| groups.concat())?;
        }
        Some(_) => return None,
    }
    if !fraction.is_empty() {
        plain.extend([".", fraction]);
    }
    if exponent != "0" {
        plain.extend(["e", exponent]);
    }
    Some(plain)
}

/// A plain number times ten to the `power`, if that is whole and fits.
pub(crate) fn scaled(plain: &str, power: i64) -> Option<i128> {
    if let (0, Ok(value)) = (power, plain.parse()) {
        return Some(value);
    }
    let [sign, whole, fraction, exponent] = parts(plain, '.')?;
    let digits = [whole, fraction].concat();
    let significant = digits.trim_end_matches('0');
    if significant.is_empty() {
        return Some(0);
    }
    let shift = power + whole.len() as i64 - significant.len() as i64;
    let zeros = u32::try_from(exponent.parse::<i64>().ok()?.checked_add(shift)?).ok()?;
    [sign, significant].concat().parse::<i128>().ok()?.checked_mul(10_i128.checked_pow(zeros)?)
}

/// Whether a plain number has neither a fraction nor an exponent.
pub(crate) fn is_integer(plain: &str) -> bool {
    is_digits(split_sign(plain).1)
}

pub(crate) fn is_zero(plain: &str) -> bool {
    scaled(plain, 0) == Some(0)
}

/// Whether the nearest `f64` prints as the same number as `plain`.
pub(crate) fn survives_as_float(plain: &str) -> bool {
    // A double keeps any fifteen digits in its range.
    if plain.len() <= 15 && !plain.contains(['e', 'E']) {
        return true;
    }
    let significant = |text: &str| {
        let [_, whole, fraction, _] = parts(text, '.')?;
        Some([whole, fraction].concat().trim_matches('0').to_owned())
    };
    let float = plain.parse::<f64>().ok().filter(|float| float.is_finite());
    float.is_some_and(|float| {
        significant(zmij::Buffer::new().format_finite(float)) == significant(plain)
    })
}

/// Whether a plain number ends in a zero that only gives its scale, as `692.80` does and `1.0` not.
pub(crate) fn has_scale(plain: &str) -> bool {
    parts(plain, '.').is_some_and(|[.., fraction, _]| fraction.len() > 1 && fraction.ends_with('0'))
        && !plain.contains(['e', 'E'])
}
