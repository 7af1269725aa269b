//! Follows the parts of a message, to give each field of the described form its name.

use alloc::string::String;
use alloc::vec::Vec;

use super::{Part, PartKind, Value};
use crate::wire::names::BASE;
use crate::wire::wrappers::{FIRST_RESERVED, NAMED_MARK, WRAPPED};

#[derive(Default)]
pub(super) struct Namer {
    /// The containers around the next part, outermost first.
    open: Vec<Container>,
    tables: Vec<Vec<String>>,
}

#[derive(Clone, Copy, Default)]
struct Container {
    /// The table that the fields inside refer to.
    table: Option<usize>,
    /// The number of the name that id 1 stands for.
    base: usize,
    /// The table that this holds, if it starts with the mark or is that table.
    own_table: Option<usize>,
}

impl Namer {
    pub(super) fn name(&mut self, part: &Part<'_>) -> Option<&str> {
        // The first part need not be the top of its message.
        self.open.resize(part.depth(), Container::default());
        let outer = self.open.last().copied().unwrap_or_default();
        let table = outer.own_table.filter(|_| part.id() == Some(WRAPPED)).or(outer.table);
        match (part.kind(), part.id(), outer.own_table) {
            (PartKind::Scalar(_), ..) if part.bytes() == NAMED_MARK => {
                self.open.last_mut()?.own_table = Some(self.tables.len());
                self.tables.push(Vec::new());
                return None;
            }
            (PartKind::Scalar(Value::EnumSet(names)), None, Some(own)) => {
                self.tables[own].extend_from_slice(names)
            }
            (PartKind::Scalar(Value::String { text, .. }), None, Some(own)) => {
                self.tables[own].push(text.clone())
            }
            (PartKind::Scalar(&Value::Unsigned { value, .. }), Some(BASE), _) => {
                let base = usize::try_from(value).ok()?;
                self.open.last_mut()?.base = base;
                return self.tables[outer.table?].get(base).map(String::as_str);
            }
            (PartKind::Array(_), Some(..FIRST_RESERVED), own_table @ Some(_)) => {
                self.open.push(Container { own_table, ..Container::default() })
            }
            (PartKind::Array(_) | PartKind::Struct, ..) => {
                self.open.push(Container { table, ..Container::default() })
            }
            (PartKind::Object { .. }, ..) => self.open.push(Container::default()),
            _ => {}
        }
        let id = part.id().filter(|id| (1..FIRST_RESERVED).contains(id))?;
        self.tables[outer.table?]
            .get(outer.base.checked_add(usize::from(id) - 1)?)
            .map(String::as_str)
    }
}

#[cfg(feature = "schema")]
impl super::Walk<'_> {
    /// Reads a value inside the message `input`, and reports its parts. The first is called `name`.
    pub(crate) fn named(
        reader: &mut crate::wire::Reader<'_>,
        (code, place, mut name): (crate::wire::Code, super::Place, Option<&str>),
        input: &[u8],
        report: &mut dyn FnMut(Part<'_>),
    ) -> crate::Result<Value> {
        let mut namer = Namer::default();
        let mut observer = |place: super::Place, end: u64, code, kind: PartKind<'_>| {
            if let Some(bytes) = input.get(place.start as usize..end as usize) {
                let part = Part::new(place, bytes, code, kind);
                let listed = namer.name(&part);
                report(part.named(name.take().or(listed)));
            }
        };
        super::Walk { observer: Some(&mut observer), opens_objects: true }
            .value(reader, code, place)
    }
}
