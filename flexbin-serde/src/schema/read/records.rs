//! Structs, objects and variants.

use alloc::string::ToString;
use alloc::vec::Vec;

use super::Guide;
use crate::error::Segment;
use crate::schema::model::{Absent, Def, Keys, Member};
use crate::schema::shape::map;
use crate::value::Place;
use crate::wire::code::{self, Code};
use crate::wire::{Reader, Start};
use crate::{Error, ErrorKind, PartKind, Result, Value};

impl<'a> Guide<'a> {
    pub(super) fn record(
        &mut self,
        reader: &mut Reader<'_>,
        def: &'a Def,
        code: Code,
        place: Place,
    ) -> Result<Value> {
        if let Some(class) = def.class {
            return self.object(reader, code, place, |this, reader, found| match found == class {
                true => this.fields(reader, def, place),
                false => Err(Error::wrong_class(class, found)),
            });
        }
        let has_fixed = def.fixed().next().is_some();
        reader.expect_struct(code, "a struct")?;
        if !has_fixed
            && matches!(
                reader.struct_start(code::STRUCT, |id| def.member(id.into()).is_some())?,
                Start::Map
            )
        {
            return self.plain(reader, code, place);
        }
        self.part(reader, place, code::STRUCT, PartKind::Struct);
        reader.nested(|reader| self.fields(reader, def, place))
    }

    fn object(
        &mut self,
        reader: &mut Reader<'_>,
        code: Code,
        place: Place,
        fields: impl FnOnce(&mut Self, &mut Reader<'_>, u16) -> Result<Value>,
    ) -> Result<Value> {
        let start = reader.offset();
        let (size, class) = reader.object_header(code)?;
        self.part(reader, place, code::OBJECT, PartKind::Object { size, class });
        let value = reader.nested(|reader| fields(self, reader, class))?;
        reader.check_object_size(start, size).map(|()| value)
    }

    fn fields(&mut self, reader: &mut Reader<'_>, def: &'a Def, place: Place) -> Result<Value> {
        let within = |member: &Member| {
            let name = member.name().to_string();
            |error: Error| error.within(Segment::Key(name))
        };
        let (mut entries, mut found) = (Vec::new(), Vec::new());
        for field in def.fixed() {
            self.name = Some(field.name());
            entries.extend([
                field.name().into(),
                self.fixed(reader, field.ty(), place.inside(reader, None))
                    .map_err(within(field))?,
            ]);
        }
        while let Some((code, id)) = reader.peek_field()? {
            if found.last().is_some_and(|&(last, _)| id <= last) {
                return Err(reader.out_of_order(id));
            }
            let (place, field) = (place.inside(reader, Some(id)), field_of(def, id));
            reader.advance(2);
            reader.spend(2 * size_of::<Value>())?;
            self.name = field.map(Member::name);
            found.push((
                id,
                match field {
                    Some(field) => self
                        .value(reader, field.ty(), code, place)
                        .map_err(|error| within(field)(error.behind_header(2)))?,
                    None => self
                        .plain(reader, code, place)
                        .map_err(|error| error.in_unnamed_field(id))?,
                },
            ));
        }
        for field in def.keyed().filter(|field| !field.unread) {
            let Some(id) = field.key.and_then(|key| u8::try_from(key).ok()) else { continue };
            match (found.binary_search_by_key(&id, |field| field.0), &field.absent) {
                // serde's derive writes a `None` unless it is told to skip it, so absence has to show.
                (Err(at), Absent::Value(bytes)) if def.keys == Keys::Ids => {
                    self.make_up(reader.offset())?;
                    found.insert(
                        at,
                        (
                            id,
                            self.default(field.ty(), bytes, reader.depth_left)
                                .map_err(within(field))?,
                        ),
                    );
                }
                (Err(_), Absent::Error) => {
                    return Err(within(field)(Error::missing_required().at(reader.offset())));
                }
                _ => {}
            }
        }
        for (id, value) in found {
            entries.extend([
                field_of(def, id)
                    .map_or_else(|| id.to_string(), |field| field.name().into())
                    .into(),
                value,
            ]);
        }
        self.end(reader, place).map(|()| map(entries))
    }

    pub(super) fn variant(
        &mut self,
        reader: &mut Reader<'_>,
        def: &'a Def,
        code: Code,
        place: Place,
    ) -> Result<Value> {
        let known = |key: u32| {
            let variant = u16::try_from(key)
                .ok()
                .and_then(|key| def.member(key))
                .or(def.members.iter().find(|variant| variant.other));
            variant.ok_or_else(|| {
                Error::new(ErrorKind::UnknownVariant, format_args!("unknown variant {key}"))
            })
        };
        let with_data = |variant: &Member, data| map([variant.name().into(), data].into());
        if def.keys == Keys::Classes {
            let (size, _) = reader.bookmark().object_header(code)?;
            return self.object(reader, code, place, |this, reader, class| {
                let variant = known(class.into())?;
                match this
                    .schema
                    .def(this.schema.bare(variant.ty()))
                    .filter(|_| variant.key == Some(class))
                {
                    Some(data) => {
                        this.fields(reader, data, place).map(|data| with_data(variant, data))
                    }
                    None => {
                        let (inside, body) = (
                            place.inside(reader, None),
                            reader.take((size as usize).saturating_sub(7))?.to_vec(),
                        );
                        this.part(reader, inside, code::BYTES, PartKind::Scalar(&body.into()));
                        this.end(reader, place).map(|()| variant.name().into())
                    }
                }
            });
        }
        if def.keys == Keys::Names {
            return self.plain(reader, code, place);
        }
        if code <= code::INT64 {
            let variant = known(reader.integer(code)?)?;
            let name = Value::from(variant.name());
            self.part(reader, place, code, PartKind::Scalar(&name));
            let data = variant
                .ty
                .as_ref()
                .map(|ty| self.default(ty, &[0], reader.depth_left))
                .transpose()?;
            return Ok(data.map_or(name, |data| with_data(variant, data)));
        }
        let mut inside = place.inside(reader, None);
        self.part(reader, place, code::STRUCT, PartKind::Struct);
        let (key, code) = reader.open_variant(code)?;
        let variant = known(key)?;
        (inside.id, self.name) = (key.try_into().ok(), Some(variant.name()));
        let value = match &variant.ty {
            Some(ty) => self.value(reader, ty, code, inside).map(|data| with_data(variant, data)),
            None => self.plain(reader, code, inside).map(|_| variant.name().into()),
        };
        let value = value
            .map_err(|error| error.behind_header(2).within(Segment::Key(variant.name().into())))?;
        reader.ascend();
        self.end(reader, place).map(|()| value)
    }
}

/// The field with `id`, even if its type only writes it.
fn field_of(def: &Def, id: u8) -> Option<&Member> {
    def.keyed().find(|field| field.key == Some(id.into()))
}
