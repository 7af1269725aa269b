//! Reads the text that `print.rs` writes. A line that starts with `#` is a comment.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::str::FromStr;

use super::Schema;
use super::model::{
    Absent, Def, KEYS, KINDS, Keys, Kind, MODES, Member, Mode, Named, SCALARS, Scalar, Type,
    meaning,
};
use super::print::{HEADER, VERSION};
use crate::{Error, ErrorKind};

const DEEPEST_TYPE: usize = 64;

type Parsed<T> = Result<T, String>;

/// The index of the definition that each label stands for.
type Labels<'a> = BTreeMap<&'a str, usize>;

impl FromStr for Schema {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let lines = text.trim_start_matches('\u{feff}').lines().map(str::trim_end).zip(1..);
        let lines: Vec<(&str, usize)> = lines
            .filter(|(line, _)| !line.is_empty() && !line.trim_start().starts_with('#'))
            .collect();
        let at = |number: usize| {
            move |what: String| {
                Error::new(ErrorKind::Malformed, format_args!("line {number}: {what}"))
            }
        };
        let line =
            |index: usize| lines.get(index).copied().unwrap_or(("", text.lines().count() + 1));
        header(line(0).0).map_err(at(line(0).1))?;

        let (body, mut labels) = (lines.get(2..).unwrap_or_default(), Labels::new());
        for &(heading, number) in body.iter().filter(|(line, _)| !line.starts_with([' ', '\t'])) {
            let label = heading.split_whitespace().nth(1).unwrap_or_default();
            if label.is_empty()
                || simple_type(label).is_some()
                || labels.insert(label, labels.len()).is_some()
            {
                return Err(at(number)("expected a kind and a name that no other type has".into()));
            }
        }
        let (described, root) = root(line(1).0, &labels).map_err(at(line(1).1))?;
        let mut defs: Vec<(Named, usize)> = Vec::new();
        for &(line, number) in body {
            match (line.starts_with([' ', '\t']), defs.last_mut()) {
                (false, _) => defs.push((heading(line).map_err(at(number))?, number)),
                (true, Some((named, _))) => {
                    add_line(&mut named.def, line.trim_start(), &labels).map_err(at(number))?
                }
                (true, None) => return Err(at(number)("a member must follow its type".into())),
            }
        }
        match defs
            .iter()
            .find(|(named, _)| named.def.kind == Kind::Newtype && named.def.members.len() != 1)
        {
            Some(&(_, number)) => Err(at(number)("a newtype has one member".into())),
            None => {
                Ok(Schema { root, described, defs: defs.into_iter().map(|def| def.0).collect() })
            }
        }
    }
}

fn header(line: &str) -> Parsed<()> {
    match line.strip_prefix(HEADER).map(|version| version.trim().parse::<u32>()) {
        Some(Ok(VERSION)) => Ok(()),
        Some(Ok(version)) => {
            Err(format!("this release reads version {VERSION} of the schema text, not {version}"))
        }
        _ => Err(format!("expected `{HEADER} {VERSION}`")),
    }
}

fn root(line: &str, labels: &Labels<'_>) -> Parsed<(bool, Type)> {
    match line.split_once(' ') {
        Some((form @ ("message" | "described-message"), ty)) => {
            Ok((form != "message", parse_type(ty.trim(), labels, 0)?))
        }
        _ => Err("expected `message` and a type".into()),
    }
}

fn number<T: FromStr>(text: &str) -> Parsed<T> {
    text.parse().map_err(|_| format!("`{text}` is not a number that fits here"))
}

pub(super) fn unhex(text: &str) -> Option<Vec<u8>> {
    let digit = |byte: u8| char::from(byte).to_digit(16).map(|digit| digit as u8);
    text.as_bytes()
        .chunks(2)
        .map(|pair| Some(digit(pair[0])? << 4 | digit(*pair.get(1)?)?))
        .collect()
}

fn unescape(text: &str) -> Parsed<String> {
    let mut parts = text.split('%');
    let mut bytes = Vec::from(parts.next().unwrap_or_default());
    for part in parts.filter(|_| text != "%") {
        let (hex, rest) = part.split_at_checked(2).unwrap_or(("?", ""));
        bytes.extend(
            unhex(hex).ok_or_else(|| format!("`{text}` has a `%` without two hex digits"))?,
        );
        bytes.extend(rest.bytes());
    }
    String::from_utf8(bytes).map_err(|_| format!("`{text}` does not spell UTF-8"))
}

fn heading(line: &str) -> Parsed<Named> {
    let mut words = line.split_whitespace();
    let (kind, label) = (words.next().unwrap_or_default(), words.next().unwrap_or_default());
    let kind = meaning(&KINDS, kind).ok_or_else(|| format!("`{kind}` is not a kind of type"))?;
    let mut def = Def { kind, ..Def::default() };
    let ids = |list: &str| list.split(',').map(number).collect::<Parsed<BTreeSet<u16>>>();
    for word in words {
        match (word.split_once('=').unwrap_or((word, "")), meaning(&KEYS, word)) {
            (_, Some(keys)) => def.keys = keys,
            (("hand-written", ""), _) => def.hand_written = true,
            (("deny-unknown", ""), _) => def.denies_unknown = true,
            (("class", class), _) => def.class = Some(number(class)?),
            (("reserved", list), _) => def.reserved = ids(list)?,
            (("retired", list), _) => def.retired = ids(list)?,
            _ => return Err(format!("`{word}` says nothing of a type")),
        }
    }
    Ok(Named { name: unescape(label.split('#').next().unwrap_or_default())?, def })
}

fn add_line(def: &mut Def, line: &str, labels: &Labels<'_>) -> Parsed<()> {
    if matches!(def.kind, Kind::Opaque | Kind::Newtype) && line.starts_with('?') {
        def.signs.push(unescape(
            line.strip_prefix("? ").ok_or("expected `? ` and a sign of the opaque type")?,
        )?);
        return Ok(());
    }
    let member = member(line, labels)?;
    let (is_struct, is_fixed) = (def.kind == Kind::Struct, member.mode == Mode::Fixed);
    let fault = match member.key {
        _ if member.ty.is_none() && !matches!(def.kind, Kind::Enum | Kind::Opaque) => {
            "a field needs a type"
        }
        _ if is_fixed && !is_struct => "only a struct has fixed fields",
        None if is_fixed || def.keys == Keys::Names || member.other => "",
        None => "this member needs an id",
        Some(_) if is_fixed || def.keys == Keys::Names => {
            "this member goes without an id; write `-`"
        }
        Some(256..) if is_struct && def.keys == Keys::Ids => "an id must be a number from 0 to 255",
        Some(_) if def.members.iter().any(|known| known.key == member.key) => {
            "this id is used twice"
        }
        Some(_) => "",
    };
    def.members.push(member);
    if fault.is_empty() { Ok(()) } else { Err(fault.into()) }
}

/// `KEY NAME: TYPE FLAG...`, of which an element has no name and a unit variant no type.
fn member(line: &str, labels: &Labels<'_>) -> Parsed<Member> {
    let mut words = line.split_whitespace();
    let (first, mut member) = (words.next().unwrap_or_default(), Member::default());
    let mut last = first;
    if !first.ends_with(':') {
        last = words.next().ok_or("expected a name")?;
        member.names =
            last.trim_end_matches(':').split('|').map(unescape).collect::<Parsed<_>>()?;
    }
    member.key =
        Some(first.trim_end_matches(':')).filter(|&key| key != "-").map(number).transpose()?;
    if last.ends_with(':') {
        member.ty = Some(parse_type(words.next().ok_or("expected a type")?, labels, 0)?);
    }
    for word in words {
        match (word.strip_prefix("absent="), meaning(&MODES, word)) {
            (_, Some(mode)) => member.mode = mode,
            (Some("unseen"), _) => member.absent = Absent::Unseen,
            (Some("untried"), _) => member.absent = Absent::Untried,
            (Some(hex), _) => {
                member.absent =
                    Absent::Value(unhex(hex).ok_or_else(|| format!("`{hex}` is not hex"))?)
            }
            _ => {
                *member
                    .flags()
                    .into_iter()
                    .find(|flag| flag.1 == word)
                    .ok_or_else(|| format!("`{word}` says nothing of a member"))?
                    .0 = true
            }
        }
    }
    member.omitted |= member.mode == Mode::Optional;
    Ok(member)
}

/// The type that is one word.
pub(super) fn simple_type(word: &str) -> Option<Type> {
    match word.split_at_checked(1)? {
        (sign @ ("u" | "i"), bits @ ("8" | "16" | "32" | "64" | "128")) => {
            Some(Type::Integer(sign == "i", bits.parse().ok()?))
        }
        ("&", "text") => Some(Type::Borrowed(Scalar::Text)),
        ("&", "utf8") => Some(Type::Borrowed(Scalar::Utf8)),
        ("&", "bytes") => Some(Type::Borrowed(Scalar::Bytes)),
        _ => meaning(&SCALARS, word).map(Type::Scalar),
    }
}

fn parse_type(text: &str, labels: &Labels<'_>, depth: usize) -> Parsed<Type> {
    let Some((word, inside)) = text.strip_suffix('>').and_then(|text| text.split_once('<')) else {
        let defined = labels.get(text).map(|&index| Type::Def(index));
        return simple_type(text).or(defined).ok_or_else(|| format!("there is no type `{text}`"));
    };
    if depth == DEEPEST_TYPE {
        return Err(format!("a type is nested more than {DEEPEST_TYPE} levels deep"));
    }
    let mut open = 0;
    let at_top = |character| {
        open += isize::from(character == '<') - isize::from(character == '>');
        open == 0 && character == ','
    };
    let parts: Vec<&str> = inside.split_terminator(at_top).collect();
    let part = |text| parse_type(text, labels, depth + 1);
    Ok(match (word, &parts[..]) {
        ("option", [inner]) => Type::Option(part(inner)?.into()),
        ("list", [inner]) => Type::List(part(inner)?.into()),
        ("set", [inner]) => Type::Set(part(inner)?.into()),
        ("enumset", [inner]) => Type::EnumSet(part(inner)?.into()),
        ("map", [key, value]) => Type::Map(part(key)?.into(), part(value)?.into()),
        ("array", [inner, len]) => Type::Array(part(inner)?.into(), number(len)?),
        ("bytes", [len]) => Type::ByteArray(number(len)?),
        ("described", [inner]) => Type::Described(part(inner)?.into(), None, false),
        ("described", [inner, older]) => {
            Type::Described(part(inner)?.into(), Some(part(older)?.into()), true)
        }
        ("tuple", _) => Type::Tuple(parts.iter().map(|text| part(text)).collect::<Parsed<_>>()?),
        _ => return Err(format!("there is no type `{word}` of {} parts", parts.len())),
    })
}
