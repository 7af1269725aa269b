//! Compares fixed fields. They have no codes, so the raw data has to be laid out alike.

use alloc::vec::Vec;

use super::{Comparison, Site};
use crate::schema::model::{BYTE, Def, Kind, Member, Scalar, Type};
use crate::schema::{Schema, Verdict};

const DEEPEST: usize = 32;
/// How many types are looked at, for the fixed fields of one struct.
const MOST_PARTS: usize = 1 << 16;

/// The values that raw data is made of, each with the name of its field and how often it comes in a row.
struct Parts<'a> {
    schema: &'a Schema,
    list: Vec<(&'a Type, &'a str, usize)>,
    seen: usize,
}

impl<'a> Parts<'a> {
    /// `None` if there are too many.
    fn of(schema: &'a Schema, def: &'a Def) -> Option<Vec<(&'a Type, &'a str, usize)>> {
        let mut parts = Parts { schema, list: Vec::new(), seen: 0 };
        def.fixed().try_for_each(|field| parts.add(field.ty(), field.name(), 0))?;
        Some(parts.list)
    }

    fn add(&mut self, ty: &'a Type, name: &'a str, depth: usize) -> Option<()> {
        self.seen += 1;
        (depth < DEEPEST && self.seen < MOST_PARTS).then_some(())?;
        let ty = self.schema.bare(ty);
        match (ty, self.schema.def(ty)) {
            (Type::Scalar(Scalar::Unit), _) => {}
            (&Type::ByteArray(len), _) => self.push(&BYTE, name, len),
            (Type::Array(element, len), _)
                if matches!(
                    **element,
                    Type::Integer(..) | Type::Scalar(Scalar::F32 | Scalar::F64)
                ) =>
            {
                self.push(element, name, *len)
            }
            (Type::Array(element, len), _) => {
                (0..*len).try_for_each(|_| self.add(element, name, depth + 1))?
            }
            (Type::Tuple(elements), _) => {
                elements.iter().try_for_each(|element| self.add(element, name, depth + 1))?
            }
            (_, Some(Def { kind: Kind::Struct | Kind::Tuple, members, .. })) => {
                let named =
                    |member: &'a Member| if member.names.is_empty() { name } else { member.name() };
                members
                    .iter()
                    .try_for_each(|member| self.add(member.ty(), named(member), depth + 1))?;
            }
            _ => self.push(ty, name, 1),
        }
        Some(())
    }

    fn push(&mut self, ty: &'a Type, name: &'a str, count: usize) {
        match self.list.last_mut() {
            Some(last) if (last.0, last.1) == (ty, name) => last.2 = last.2.saturating_add(count),
            _ => self.list.push((ty, name, count)),
        }
    }
}

/// What raw data a type has, for those whose values can then be compared as any others are.
fn layout<'a>(schema: &Schema, ty: &'a Type) -> Result<&'static str, &'a Type> {
    match (ty, schema.def(ty).map(|def| def.kind)) {
        (
            Type::Scalar(Scalar::Char | Scalar::Text | Scalar::Utf8)
            | Type::Borrowed(Scalar::Text | Scalar::Utf8),
            _,
        ) => Ok("text"),
        (Type::Scalar(Scalar::Bytes) | Type::Borrowed(_), _) => Ok("bytes"),
        (Type::List(_) | Type::Set(_), _) => Ok("elements"),
        (_, Some(Kind::Enum)) => Ok("variant"),
        (_, Some(_)) => Ok("opaque"),
        _ => Err(ty),
    }
}

impl<'a> Comparison<'a> {
    pub(super) fn fixed_fields(&mut self, old: &'a Def, new: &'a Def, site: &Site) {
        let remedy = "fixed fields can never change; put what is new in a field with an id";
        let Some((was, now)) = Parts::of(self.old, old).zip(Parts::of(self.new, new)) else {
            return self.find(
                site,
                Verdict::Unknown,
                "the fixed fields are too many or too deep to compare",
                remedy,
            );
        };
        for index in 0..was.len().max(now.len()) {
            let (from, to) = (was.get(index), now.get(index));
            let site = site.member(to.or(from).map_or("", |part| part.1));
            let is_moved = |from: &str, to: &str| {
                from != to
                    && (now.iter().any(|part| part.1 == from)
                        || was.iter().any(|part| part.1 == to))
            };
            match from.zip(to) {
                Some((from, to))
                    if from.2 == to.2
                        && layout(self.old, from.0) == layout(self.new, to.0)
                        && !is_moved(from.1, to.1) =>
                {
                    self.types(from.0, to.0, site);
                }
                _ => return self.find(
                    &site,
                    Verdict::MayMisread,
                    "the fixed data differs from here on, so it and all that follows is misread",
                    remedy,
                ),
            }
        }
    }
}
