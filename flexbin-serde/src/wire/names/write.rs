//! Writes the described form. A struct takes its ids from the list that its type showed last. If a
//! name is not there, the struct is written on, and its ids are put right when it is complete.

use alloc::vec::Vec;
use core::ops::Range;

use super::{BASE, LONGEST_LIST, TABLE, Table};
use crate::wire::wrappers::{MAP, NAMED_MARK, WRAPPED};
use crate::wire::{Reader, Slot, Writer, code, rarely};
use crate::{Result, flexstring};

type Name = &'static str;

/// A struct being written.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OpenList {
    owner: Name,
    /// Where its first field is.
    start: usize,
    /// The number of the name that id 1 stands for.
    base: usize,
    /// The names that it may still use.
    next: usize,
    end: usize,
    /// Where its fields are among the table's pending ones, once it fits no list.
    pending: usize,
}

/// Stands in for `None`, so that the compiler keeps no other tag in a word that changes.
const NOT_PENDING: usize = usize::MAX;

/// The number of the name that id 1 stands for, in a struct with this list.
#[inline(always)]
fn base_of(list: &Range<usize>) -> usize {
    if list.end > LONGEST_LIST { list.start } else { 0 }
}

impl Writer {
    /// Starts a message, or a struct that is like one. Returns the slot of its value.
    pub(crate) fn begin_described(&mut self) -> Slot {
        self.out.extend_from_slice(NAMED_MARK);
        (self.named, self.table) = (true, Some(Table::take()));
        Slot::field(WRAPPED)
    }

    /// Puts the table into the message that begins at `start`. The value has to move once for that.
    pub(crate) fn insert_table(&mut self, start: usize) -> Result<()> {
        let table = self.table.take().expect("only the described form has a table");
        let value_end = self.len();
        let is_short =
            |name: &&str| name.len() <= 127 || flexstring::encode(name).len() <= u8::MAX.into();
        let runs = table
            .names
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
        self.close_array(array, count)?;
        let table_len = self.len() - value_end;
        self.out[start + NAMED_MARK.len()..].rotate_right(table_len);
        #[cfg(feature = "std")]
        table.put_back();
        Ok(())
    }

    #[inline(always)]
    fn table(&mut self) -> &mut Table {
        self.table.as_mut().expect("only the described form refers to names")
    }

    #[inline(always)]
    fn base(&mut self, base: usize) {
        if base > 0 {
            self.unsigned(Slot::field(BASE), base as u64, false);
        }
    }

    /// Writes a name as a value.
    #[inline]
    pub(crate) fn name(&mut self, slot: Slot, name: Name) {
        let number = self.table().single(name);
        self.open(slot, code::STRUCT);
        self.unsigned(Slot::field(BASE), number as u64, false);
        self.end();
    }

    /// Starts a variant with data and returns the slot for that. `end` finishes it.
    #[inline]
    pub(crate) fn open_described_variant(&mut self, slot: Slot, name: Name) -> Slot {
        let number = self.table().single(name);
        let base = base_of(&(number..number + 1));
        self.open(slot, code::STRUCT);
        self.base(base);
        Slot::field((number - base + 1) as u8)
    }

    /// Starts the fields of a struct called `owner`, whose header is written.
    #[inline(always)]
    pub(crate) fn open_list(&mut self, owner: Name) -> OpenList {
        let (list, start) = (self.table().predict(owner), self.len());
        let base = base_of(&list);
        self.base(base);
        OpenList { owner, start, base, next: list.start, end: list.end, pending: NOT_PENDING }
    }

    /// The id of the field called `name`, which is about to be written.
    #[inline(always)]
    pub(crate) fn id_in(&mut self, list: &mut OpenList, name: Name) -> Result<u8> {
        let names = &self.table().names;
        if list.next < list.end
            && names.get(list.next).is_some_and(|&next| core::ptr::eq(next, name))
        {
            list.next += 1;
        } else {
            rarely();
            let OpenList { start, base, next, end, pending, .. } = *list;
            (list.next, list.pending) = self.search(name, (start, base), next..end, pending)?;
        }
        Ok((list.next - list.base) as u8)
    }

    /// Looks further `ahead` in a list for `name`, and gives the list's new `next` and `pending`.
    #[inline(never)]
    fn search(
        &mut self,
        name: Name,
        (start, base): (usize, usize),
        ahead: Range<usize>,
        pending: usize,
    ) -> Result<(usize, usize)> {
        let Writer { out, table: Some(table), .. } = self else { return Ok((ahead.end, pending)) };
        if pending != NOT_PENDING {
            table.pending.push((name, out.len()));
            return Ok((ahead.end, pending));
        }
        match table.find(ahead.clone(), name) {
            Some(index) => Ok((index + 1, pending)),
            None => Ok((ahead.end, self.begin_pending(name, start, base)?)),
        }
    }

    /// Makes the fields written since `start` pending, then `name`. Returns the place of the first.
    #[inline(never)]
    fn begin_pending(&mut self, name: Name, start: usize, base: usize) -> Result<usize> {
        let Writer { out, table: Some(table), .. } = self else { return Ok(NOT_PENDING) };
        let pending = table.pending.len();
        let mut written = Reader::new(&out[start..], start as u64, usize::MAX);
        while let &[code, id, ..] = written.rest() {
            if id != BASE {
                table
                    .pending
                    .push((table.names[base + usize::from(id) - 1], written.offset() as usize));
            }
            written.advance(2);
            written.skip(code.into())?;
        }
        table.pending.push((name, out.len()));
        Ok(pending)
    }

    /// Completes the fields of a struct. `end` finishes it.
    #[inline(always)]
    pub(crate) fn close_list(&mut self, list: OpenList) -> Result<()> {
        if list.pending != NOT_PENDING {
            return self.assign_ids(list.owner, list.start, list.pending);
        }
        // With no fields after it, the base would be a name.
        if list.base > 0 && list.next == list.base {
            self.out.truncate(list.start);
        }
        Ok(())
    }

    #[inline(never)]
    fn assign_ids(&mut self, owner: Name, start: usize, first: usize) -> Result<()> {
        let Writer { out, table: Some(table), .. } = self else { return Ok(()) };
        if table.pending.len() - first > LONGEST_LIST {
            let fields = table.pending.split_off(first);
            return self.respell_as_map(start, &fields);
        }
        let list = table.list_for(owner, first);
        let (base, mut next, first_field) = (base_of(&list), list.start, table.pending[first].1);
        for &(name, header) in &table.pending[first..] {
            next = table.find(next..list.end, name).map_or(next, |index| index + 1);
            out[header + 1] = (next - base) as u8;
        }
        table.pending.truncate(first);
        if base > 0 || first_field > start {
            let mut header = Writer::new(Vec::new());
            header.base(base);
            out.splice(start..first_field, header.out);
        }
        Ok(())
    }

    /// A struct with more fields than there are ids is a map, whose keys refer to the table.
    #[cold]
    fn respell_as_map(&mut self, start: usize, fields: &[(Name, usize)]) -> Result<()> {
        let written = self.out.split_off(start);
        let ends = fields.iter().skip(1).map(|field| field.1 - start).chain([written.len()]);
        self.sized(Slot::field(MAP), code::ARRAY, 2 * fields.len())?;
        for (&(name, header), end) in fields.iter().zip(ends) {
            self.name(Slot::ELEMENT, name);
            self.out.push(written[header - start]);
            self.out.extend_from_slice(&written[header - start + 2..end]);
        }
        Ok(())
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
