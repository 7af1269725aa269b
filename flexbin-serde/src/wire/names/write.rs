//! Writes a described message's table, and the names that stand alone.

use core::mem;

use super::{BASE, TABLE, Table, base_of};
use crate::wire::wrappers::{NAMED_MARK, WRAPPED};
use crate::wire::{Slot, Writer, code};
use crate::{Result, flexstring};

type Name = &'static str;

impl Writer {
    /// Starts a message, or a struct that is like one. Returns the slot of its value.
    pub(crate) fn begin_described(&mut self) -> Slot {
        let table = self.table.insert(Table::take());
        self.out.extend_from_slice(NAMED_MARK);
        self.out.extend_from_slice(&table.spelled);
        self.named = true;
        Slot::field(WRAPPED)
    }

    /// Completes the table of the message that begins at `start`. The last message's stands in its
    /// place, and is often right.
    pub(crate) fn insert_table(&mut self, start: usize) -> Result<()> {
        let mut table = self.table.take().expect("only the described form has a table");
        if table.has_new_names() {
            self.replace_table(&mut table, start + NAMED_MARK.len())?;
        }
        #[cfg(feature = "std")]
        table.put_back();
        Ok(())
    }

    /// The value has to move only if the new table has another length.
    #[inline(never)]
    fn replace_table(&mut self, table: &mut Table, start: usize) -> Result<()> {
        let value = start + table.spelled.len()..self.len();
        let mut spelling = Writer::new(mem::take(&mut table.spelled));
        spelling.spell_table(table.names())?;
        table.spelled = spelling.out;
        let moved = start + table.spelled.len()..start + table.spelled.len() + value.len();
        self.out.resize(value.end.max(moved.end), 0);
        self.out.copy_within(value, moved.start);
        self.out[start..moved.start].copy_from_slice(&table.spelled);
        self.out.truncate(moved.end);
        Ok(())
    }

    fn spell_table(&mut self, names: &[Name]) -> Result<()> {
        self.out.clear();
        let is_short =
            |name: &&str| name.len() <= 127 || flexstring::encode(name).len() <= u8::MAX.into();
        let runs = names
            .chunk_by(|a, b| is_short(a) && is_short(b))
            .flat_map(|run| run.chunks(u8::MAX.into()));
        let (array, mut count) = (self.open_array(Slot::field(TABLE), 0)?, 0);
        for run in runs {
            count += 1;
            if !is_short(&run[0]) {
                self.string(Slot::ELEMENT, run[0])?;
                continue;
            }
            self.scalar(Slot::ELEMENT, code::ENUM_SET, [run.len() as u8]);
            run.iter().for_each(|name| self.short_string_data(name));
        }
        self.close_array(array, count)
    }

    #[inline(always)]
    pub(super) fn table(&mut self) -> &mut Table {
        self.table.as_mut().expect("only the described form refers to names")
    }

    #[inline(always)]
    pub(super) fn base(&mut self, base: usize) {
        if base > 0 {
            self.unsigned(Slot::field(BASE), base as u64, false);
        }
    }

    /// Writes a name as a value.
    #[inline]
    pub(crate) fn name(&mut self, slot: Slot, name: Name) {
        let number = self.table().single(name);
        self.header(slot, code::STRUCT);
        self.unsigned(Slot::field(BASE), number as u64, false);
        self.end();
    }

    /// Starts a variant with data and returns the slot for that. `end` finishes it.
    #[inline]
    pub(crate) fn open_described_variant(&mut self, slot: Slot, name: Name) -> Slot {
        let number = self.table().single(name);
        let base = base_of(&(number..number + 1));
        self.header(slot, code::STRUCT);
        self.base(base);
        Slot::field((number - base + 1) as u8)
    }

    /// Writes a value in the described form, with a table of its own, inside a compact message.
    pub(crate) fn described(
        &mut self,
        slot: Slot,
        value: impl FnOnce(&mut Self, Slot) -> Result<()>,
    ) -> Result<()> {
        self.header(slot, code::STRUCT);
        let (start, outer) = (self.len(), (self.named, self.table.take()));
        let slot = self.begin_described();
        let result = value(self, slot).and_then(|()| self.insert_table(start));
        (self.named, self.table) = outer;
        self.end();
        result
    }
}
