//! Gives ids to the fields of a described struct. It takes them from the list that its type showed
//! last, or from a fresh one. If a name is not there, the struct is written on, and its ids are put
//! right when it is complete.
//!
//! The rare paths get copies and the table, never the writer, so that it can stay in registers.

use alloc::vec::Vec;
use core::ops::Range;

use super::near::{NOWHERE, is_near};
use super::{BASE, LONGEST_LIST, Table, base_of};
use crate::Result;
use crate::wire::wrappers::MAP;
use crate::wire::{Origin, Reader, Slot, Writer, code};

type Name = &'static str;

/// A struct being written. Where its fields are inlined, `place` is a constant in each.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OpenList {
    owner: Name,
    /// Where its first field is.
    start: usize,
    /// The start of its list while its names come in turn, and then `NOWHERE`.
    list: usize,
    /// The next field's id is this, plus one for each place up to its own.
    origin: Origin,
    /// The place in that list of the next field.
    place: usize,
    /// The place of its cursor in the table, or `NO_CURSOR`.
    cursor: usize,
}

const NO_CURSOR: usize = usize::MAX;

impl OpenList {
    pub(crate) const NONE: Self = OpenList {
        owner: "",
        start: 0,
        list: NOWHERE,
        origin: Origin::at(0),
        place: 0,
        cursor: NO_CURSOR,
    };
}

/// The rest of a struct's state, once it is more than a known list whose names come in turn.
#[derive(Clone, Debug)]
pub(super) struct Cursor {
    list: Range<usize>,
    /// The number of the first name that it may still use.
    next: usize,
    stage: Stage,
}

#[derive(Clone, Copy, Debug)]
enum Stage {
    Known,
    /// Its list takes its names from it.
    Fresh,
    /// It fits no list, and its fields are the table's pending ones from here on.
    Pending(usize),
}

impl Writer {
    /// Starts the `len` fields of a struct called `owner`, whose header is written.
    #[inline(always)]
    pub(crate) fn open_list(&mut self, owner: Name, len: usize) -> OpenList {
        let (start, table) = (self.len(), self.table());
        let (list, cursor) = match table.at_hand(owner, false) {
            Some(list) => (list, NO_CURSOR),
            None => {
                let (list, cursor, base) = look_up(table, owner, len);
                self.base(base);
                (list, cursor)
            }
        };
        OpenList {
            owner,
            start,
            list: list & NOWHERE,
            origin: Origin::at(list as u8),
            place: 0,
            cursor,
        }
    }

    /// The slot of the field called `name`, which is about to be written.
    #[inline(always)]
    pub(crate) fn slot_in(&mut self, open: &mut OpenList, name: Name) -> Slot {
        let (header, table) = (self.len(), self.table());
        if !table.near.has(open.list, open.place, name) {
            let (cursor, found) = search(table, &{ *open }, name, header);
            (open.list, open.cursor, open.origin) = (NOWHERE, cursor, Origin::at(found));
        }
        open.place += 1;
        open.origin.later(open.place)
    }

    /// Passes over the name of a field that is left out, so that the next is the expected one.
    #[inline(always)]
    pub(crate) fn skip_in(&mut self, open: &mut OpenList, name: Name) {
        let is_listed = self.table().near.has(open.list, open.place, name);
        open.place += usize::from(is_listed && open.cursor == NO_CURSOR);
    }

    /// Completes the fields of a struct. `end` finishes it.
    #[inline(always)]
    pub(crate) fn close_list(&mut self, open: OpenList) -> Result<()> {
        if open.cursor == NO_CURSOR { Ok(()) } else { self.settle(&{ open }) }
    }

    #[cold]
    #[inline(never)]
    fn settle(&mut self, open: &OpenList) -> Result<()> {
        let table = self.table();
        let Cursor { list, next, stage } = cursor(table, open).clone();
        table.cursors.truncate(open.cursor);
        match stage {
            Stage::Known => {}
            Stage::Fresh => {
                (next..list.end).for_each(|unused| table.set(unused, 0, ""));
                table.publish(open.owner, list.start..next);
            }
            Stage::Pending(first) => return self.assign_ids(open, base_of(&list), first),
        }
        // With no fields after it, the base would be a name.
        if next == list.start {
            self.out.truncate(open.start);
        }
        Ok(())
    }

    #[inline(never)]
    fn assign_ids(&mut self, open: &OpenList, base: usize, first: usize) -> Result<()> {
        let &OpenList { owner, start, .. } = open;
        let Writer { out, table: Some(table), .. } = self else { return Ok(()) };
        // The fields before the first pending one have ids from the list that did not fit.
        let (missed, count) = (table.pending[first].1, table.pending.len());
        let mut fitted = Reader::new(&out[start..], start as u64, usize::MAX);
        while let (true, &[code, id, ..]) = (fitted.offset() < missed as u64, fitted.rest()) {
            if id != BASE {
                let field = (table.names()[base + usize::from(id) - 1], fitted.offset() as usize);
                table.pending.push(field);
            }
            fitted.advance(2);
            fitted.skip(code.into())?;
        }
        table.pending[first..].rotate_left(count - first);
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
}

/// The `list`, the `cursor` and the base of a struct whose list is not at hand.
#[cold]
#[inline(never)]
fn look_up(table: &mut Table, owner: Name, len: usize) -> (usize, usize, usize) {
    let (list, is_fresh) = table.predict(owner, len);
    let (near, base) = (if is_near(&list) { list.start } else { NOWHERE }, base_of(&list));
    if near != NOWHERE && !is_fresh && base == 0 {
        return (near, NO_CURSOR, base);
    }
    let stage = if is_fresh { Stage::Fresh } else { Stage::Known };
    table.cursors.push(Cursor { next: list.start, list, stage });
    (near, table.cursors.len() - 1, base)
}

/// The cursor of a struct, brought up to date.
#[inline]
fn cursor<'a>(table: &'a mut Table, open: &OpenList) -> &'a mut Cursor {
    let cursor = &mut table.cursors[open.cursor];
    if open.list != NOWHERE {
        cursor.next = open.list + open.place;
    }
    cursor
}

/// The `cursor`, and the origin of the id, for a field whose name is not the expected one.
#[cold]
#[inline(never)]
fn search(table: &mut Table, open: &OpenList, name: Name, header: usize) -> (usize, u8) {
    let open = &mut { *open };
    if open.cursor == NO_CURSOR {
        let list = table
            .lists_of(open.owner, false)
            .find(|list| list.start == open.list && !list.is_empty());
        let list = list.expect("the struct began with this list");
        open.cursor = table.cursors.len();
        table.cursors.push(Cursor { next: list.start, list, stage: Stage::Known });
    }
    let Cursor { list, next, mut stage } = cursor(table, open).clone();
    let found = match stage {
        Stage::Known => table.find(next..list.end, name),
        Stage::Fresh if next < list.end => {
            table.set(list.start, next - list.start, name);
            Some(next)
        }
        _ => None,
    };
    if found.is_none() {
        if !matches!(stage, Stage::Pending(_)) {
            stage = Stage::Pending(table.pending.len());
        }
        table.pending.push((name, header));
    }
    let next = found.map_or(next, |number| number + 1);
    let origin = (next - base_of(&list)).wrapping_sub(open.place + 1) as u8;
    table.cursors[open.cursor] = Cursor { list, next, stage };
    (open.cursor, origin)
}
