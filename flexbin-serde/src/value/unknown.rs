//! The fields that a struct with `#[flexbin(unknown)]` keeps for a later version of itself.

use super::Fields;
use super::read::{Place, Walk};
use crate::native::Encode;
use crate::wire::{Out, Reader, Slot, Writer};
use crate::{Error, ErrorKind, Result};

impl Reader<'_> {
    /// Reads the fields with ids from `floor` up to `until`, and keeps those that are not `declared`.
    pub fn unknown_fields(
        &mut self,
        kept: &mut Fields,
        (mut floor, until): (u16, u16),
        declared: fn(u8) -> bool,
    ) -> Result<()> {
        while let Some((code, id)) = self.peek_field()?.filter(|&(_, id)| u16::from(id) < until) {
            if u16::from(id) < floor {
                return Err(self.out_of_order(id));
            }
            self.advance(2);
            let mut walk = Walk { observer: None, opens_objects: false };
            let value = walk.value(self, code, Place { id: Some(id), ..Place::TOP });
            let value = value.map_err(|error| error.in_unnamed_field(id))?;
            self.spend(size_of::<(u8, super::Value)>())?;
            kept.0.extend((!declared(id)).then_some((id, value)));
            floor = u16::from(id) + 1;
        }
        Ok(())
    }
}

impl<O: Out> Writer<O> {
    /// Writes those of the `kept` fields whose ids are from `floor` up to `until`, which is the id
    /// of the next declared field.
    pub fn unknown_fields(&mut self, kept: &Fields, (floor, until): (u16, u16)) -> Result<()> {
        for (id, value) in kept.iter().filter(|&(id, _)| (floor..=until).contains(&id.into())) {
            if u16::from(id) == until {
                let message =
                    format_args!("the unknown fields hold id {id}, which the struct declares");
                return Err(Error::new(ErrorKind::Unsupported, message));
            }
            value.encode(self, Slot::field(id)).map_err(|error| error.in_unnamed_field(id))?;
        }
        Ok(())
    }
}
