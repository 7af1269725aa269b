//! A schema as text: a line for each definition, and an indented one for each of its members.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Display, Write};

use super::Schema;
use super::model::{
    Absent, Def, KEYS, KINDS, Keys, Kind, MODES, Member, Mode, SCALARS, Type, word,
};

pub(super) const HEADER: &str = "flexbin-schema";
pub(super) const VERSION: u32 = 1;

/// Writes each character that has a meaning in the text as `%` and the hex of its bytes.
fn escape(name: &str, is_plain: impl Fn(char) -> bool) -> String {
    let mut text = String::new();
    for character in name.chars() {
        match is_plain(character) && character != '%' {
            true => text.push(character),
            false => character
                .encode_utf8(&mut [0; 4])
                .bytes()
                .for_each(|byte| _ = write!(text, "%{byte:02x}")),
        }
    }
    text
}

fn escape_name(name: &str) -> String {
    let text =
        escape(name, |character| character.is_alphanumeric() || "_-.$/@".contains(character));
    if text.is_empty() { "%".into() } else { text }
}

/// The names under which a schema's definitions are printed.
pub(super) struct Labels(BTreeMap<usize, String>);

impl Labels {
    /// Each is unique, and unlike the word of any type.
    pub(super) fn of(schema: &Schema, defs: impl IntoIterator<Item = usize>) -> Self {
        let mut uses: BTreeMap<String, usize> = BTreeMap::new();
        let label = |index: usize| {
            let name = escape_name(&schema.defs[index].name);
            let count = uses
                .entry(name.clone())
                .or_insert(super::parse::simple_type(&name).is_some().into());
            *count += 1;
            (index, if *count == 1 { name } else { format!("{name}#{count}") })
        };
        Labels(defs.into_iter().map(label).collect())
    }

    pub(super) fn text(&self, ty: &Type) -> String {
        let of = |word: &str| {
            let parts: Vec<_> = ty.parts().into_iter().map(|part| self.text(part)).collect();
            format!("{word}<{}>", parts.join(","))
        };
        match ty {
            Type::Scalar(scalar) => word(&SCALARS, scalar).unwrap_or_default().into(),
            Type::Borrowed(scalar) => format!("&{}", word(&SCALARS, scalar).unwrap_or_default()),
            Type::Integer(signed, bits) => format!("{}{bits}", if *signed { 'i' } else { 'u' }),
            Type::Option(_) => of("option"),
            Type::List(_) => of("list"),
            Type::Set(_) => of("set"),
            Type::EnumSet(_) => of("enumset"),
            Type::Tuple(_) => of("tuple"),
            Type::Map(..) => of("map"),
            Type::Described(..) => of("described"),
            Type::Array(element, len) => format!("array<{},{len}>", self.text(element)),
            Type::ByteArray(len) => format!("bytes<{len}>"),
            Type::Def(index) => self.0.get(index).cloned().unwrap_or_default(),
        }
    }
}

impl Display for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut order = self.reachable(&self.root, |_| true);
        let labels = Labels::of(self, order.iter().copied());
        let form = if self.described { "described-message" } else { "message" };
        writeln!(f, "{HEADER} {VERSION}\n{form} {}", labels.text(&self.root))?;
        let fixed = order.iter().flat_map(|&index| self.defs[index].def.fixed());
        let all_fixed = Type::Tuple(fixed.map(|member| member.ty().clone()).collect());
        let raw: BTreeSet<usize> = self.reachable(&all_fixed, |_| true).into_iter().collect();
        order.sort_by_key(|index| &labels.0[index]);
        for index in order {
            let def = &self.defs[index].def;
            write!(f, "\n{} {}", word(&KINDS, &def.kind).unwrap_or_default(), labels.0[&index])?;
            heading(def, f)?;
            let mut members = def.members.clone();
            // The order of declaration counts only for fixed fields, and in a struct that is one.
            if def.kind == Kind::Enum || !raw.contains(&index) {
                let place = |member: &Member| {
                    (member.mode != Mode::Fixed).then(|| (member.key, member.name().to_string()))
                };
                members.sort_by_cached_key(place);
            }
            members.iter_mut().try_for_each(|member| line(member, def, &labels, f))?;
            def.signs.iter().try_for_each(|sign| {
                writeln!(
                    f,
                    "  ? {}",
                    escape(sign, |c| !c.is_control() && (c == ' ' || !c.is_whitespace()))
                )
            })?;
        }
        Ok(())
    }
}

fn heading(def: &Def, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let flags = [
        word(&KEYS, &def.keys),
        def.hand_written.then_some("hand-written"),
        def.denies_unknown.then_some("deny-unknown"),
    ];
    flags.into_iter().flatten().try_for_each(|flag| write!(f, " {flag}"))?;
    def.class.map_or(Ok(()), |class| write!(f, " class={class}"))?;
    for (word, ids) in [("reserved", &def.reserved), ("retired", &def.retired)] {
        if !ids.is_empty() {
            write!(f, " {word}={}", ids.iter().map(u16::to_string).collect::<Vec<_>>().join(","))?;
        }
    }
    writeln!(f)
}

fn line(
    member: &mut Member,
    def: &Def,
    labels: &Labels,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    let key =
        member.key.filter(|_| def.keys != Keys::Names).map_or("-".into(), |key| key.to_string());
    let names: Vec<_> = member.names.iter().map(|name| escape_name(name)).collect();
    write!(f, "  {key}{}{}", if names.is_empty() { "" } else { " " }, names.join("|"))?;
    member.ty.iter().try_for_each(|ty| write!(f, ": {}", labels.text(ty)))?;
    word(&MODES, &member.mode).map_or(Ok(()), |mode| write!(f, " {mode}"))?;
    // An optional field always may be.
    member.omitted &= member.mode != Mode::Optional;
    member
        .flags()
        .into_iter()
        .filter(|flag| *flag.0)
        .try_for_each(|flag| write!(f, " {}", flag.1))?;
    match &member.absent {
        Absent::Error => {}
        Absent::Unseen => f.write_str(" absent=unseen")?,
        Absent::Untried => f.write_str(" absent=untried")?,
        Absent::Value(bytes) => {
            f.write_str(" absent=")?;
            bytes.iter().try_for_each(|byte| write!(f, "{byte:02x}"))?;
        }
    }
    writeln!(f)
}
