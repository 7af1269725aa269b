//! Finds the schema of a type from its `Deserialize` impl alone.
//!
//! A visitor can be used once, so the impl is run again for each of its parts: a run follows a path
//! to that part, notes what it asks for, and stops with an error. Few values have to be made up that
//! way, so types that check their values are no obstacle.

mod opaque;
mod sample;
mod tracer;

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::any::TypeId;
use core::cell::RefCell;

pub(crate) use tracer::answer;
use tracer::{Found, Seen, Step, Stop, Tracer, Trial};

use super::build::{Builder, NULL};
use super::model::{Absent, Def, Keys, Kind, Member, Type};

/// Runs a type's `Deserialize` impl.
pub(super) type Run<'a> = &'a dyn Fn(Tracer<'_>) -> Result<(), Stop>;

/// How often a run is repeated with other made-up values.
const ATTEMPTS: usize = 64;

pub(super) fn trace(builder: &mut Builder, by_name: bool, run: Run<'_>) -> Type {
    Study { run, by_name, path: Vec::new(), open: Vec::new() }.here(builder)
}

struct Study<'a> {
    run: Run<'a>,
    by_name: bool,
    path: Vec<Step>,
    /// The visitors on the path since the last definition.
    open: Vec<TypeId>,
}

impl Study<'_> {
    /// What a run finds at the end of the path and `more`.
    fn find(&self, more: impl IntoIterator<Item = Step>) -> Option<Seen> {
        let path: Vec<Step> = self.path.iter().cloned().chain(more).collect();
        let trial = RefCell::new(Trial::default());
        for _ in 0..ATTEMPTS {
            _ = (self.run)(Tracer::new(&trial, &path, self.by_name));
            let mut trial = trial.borrow_mut();
            if let Some(seen) = trial.take_seen() {
                return Some(seen);
            }
            trial.samples.try_another()?;
        }
        None
    }

    fn at(&mut self, step: Step, builder: &mut Builder) -> Type {
        self.path.push(step);
        let ty = self.here(builder);
        self.path.pop();
        ty
    }

    fn here(&mut self, builder: &mut Builder) -> Type {
        let Some(Seen { visitor, name, found }) = self.find([]) else { return builder.unseen() };
        if self.open.contains(&visitor) {
            return builder.unseen();
        }
        self.open.push(visitor);
        let ty = match found {
            Found::Type(ty) => builder.checked(&name, opaque::checks(self, &ty), ty),
            Found::Native(describe) => describe(builder),
            Found::Option => Type::Option(self.at(Step::Inner, builder).into()),
            Found::Seq { is_set: true } => Type::Set(self.at(Step::Element(0), builder).into()),
            Found::Seq { is_set: false } => Type::List(self.at(Step::Element(0), builder).into()),
            Found::Tuple(len) => Type::of_elements(self.elements(len, builder)),
            Found::Map if !self.is_flattened() => {
                Type::Map(self.at(Step::Key, builder).into(), self.at(Step::Value, builder).into())
            }
            found => {
                let open = core::mem::take(&mut self.open);
                let ty = builder.define_once((visitor, self.by_name), &name, |builder| {
                    self.def(found, builder)
                });
                self.open = open;
                ty
            }
        };
        self.open.pop();
        ty
    }

    fn is_flattened(&self) -> bool {
        self.find([Step::Key]).is_some_and(|seen| matches!(seen.found, Found::Identifier))
    }

    fn elements(&mut self, len: usize, builder: &mut Builder) -> Vec<Type> {
        (0..len).map(|index| self.at(Step::Element(index), builder)).collect()
    }

    fn def(&mut self, found: Found, builder: &mut Builder) -> Def {
        let keys = if self.by_name { Keys::Names } else { Keys::Positions };
        match found {
            Found::Newtype => Def::of_newtype(self.at(Step::Inner, builder)),
            Found::TupleStruct(len) => {
                let mut def = Def::of_tuple(self.elements(len, builder));
                for (index, element) in def.members.iter_mut().enumerate() {
                    if self
                        .find([Step::Shorter(index)])
                        .is_some_and(|seen| matches!(seen.found, Found::Accepted))
                    {
                        (element.absent, element.omitted) = (Absent::Unseen, true);
                    }
                }
                def
            }
            Found::Struct { names, is_std } => Def { keys, ..self.record(names, is_std, builder) },
            Found::Adjacent(names) => self.adjacent(names, keys, builder),
            Found::Enum(names) => Def {
                kind: Kind::Enum,
                keys,
                members: self.variants(names, builder),
                ..Def::default()
            },
            _ => Def { signs: opaque::signs(self), ..Def::default() },
        }
    }

    /// The names of each member, and whether serde's derive made the key. It lists aliases too.
    fn members(&self, names: &[&'static str]) -> (Vec<Vec<&'static str>>, bool) {
        let (mut members, mut latest): (Vec<Vec<_>>, _) = (Vec::new(), None);
        for &name in names {
            let key = self.key(name);
            match members.last_mut() {
                Some(aliases) if key.is_some() && key == latest => aliases.push(name),
                _ => members.push([name].into()),
            }
            latest = key;
        }
        (members, latest.is_some() || names.is_empty())
    }

    /// Which of a derived key's values `name` is.
    fn key(&self, name: &'static str) -> Option<String> {
        if let Found::Key(key) = self.find([Step::Identify(name)])?.found { key } else { None }
    }

    fn member(&self, position: usize, names: &[&str], ty: Option<Type>) -> Member {
        let key = u16::try_from(position).ok().filter(|_| !self.by_name);
        Member {
            key,
            names: names.iter().map(ToString::to_string).collect(),
            ty,
            ..Member::default()
        }
    }

    fn record(
        &mut self,
        names: &'static [&'static str],
        is_std: bool,
        builder: &mut Builder,
    ) -> Def {
        let (fields, is_derived) = self.members(names);
        let needed = self.needed(&fields);
        let mut members = Vec::new();
        for (position, (aliases, needed)) in fields.iter().zip(needed).enumerate() {
            let ty = self.at(Step::Field(aliases[0]), builder);
            let absent = match (needed, &ty) {
                (Some(true), _) => Absent::Error,
                (Some(false), Type::Option(_)) => Absent::Value(NULL.into()),
                (Some(false), _) => Absent::Unseen,
                (None, _) => Absent::Untried,
            };
            // `skip_serializing_if` cannot be seen from here, and goes with a default.
            let omitted = needed == Some(false);
            members.push(Member { absent, omitted, ..self.member(position, aliases, Some(ty)) });
        }
        let denies_unknown = self.find([Step::Identify(tracer::UNKNOWN_NAME)]).is_none();
        let hand_written = !is_derived && !is_std && !self.by_name;
        Def { hand_written, ..Def::of_record(None, denies_unknown, &[], members) }
    }

    /// A struct of the tag and the content. The content does not say which variant it is, so it
    /// is opaque, with the variants for members.
    fn adjacent(
        &mut self,
        names: &'static [&'static str],
        keys: Keys,
        builder: &mut Builder,
    ) -> Def {
        let mut def = Def { keys, ..self.record(names, true, builder) };
        let Some(Seen { name, found: Found::Enum(variants), .. }) =
            self.find([Step::Field(names[0])])
        else {
            return def;
        };
        self.path.push(Step::Field(names[0]));
        let (aliases, mut members) = (self.members(variants).0, self.variants(variants, builder));
        self.path.pop();
        for ((position, member), aliases) in (0..).zip(&mut members).zip(aliases) {
            member.ty = self.data(Step::Content(position, aliases[0]), builder);
        }
        let content = Def { keys, members, ..Def::default() };
        def.members[1].ty = Some(builder.add(&alloc::format!("{name}.{}", names[1]), content));
        // Only a unit variant goes without, whichever comes first.
        (def.members[1].absent, def.members[1].omitted) = (Absent::Unseen, false);
        def
    }

    /// The type of the data of the variant that `step` leads into.
    fn data(&mut self, step: Step, builder: &mut Builder) -> Option<Type> {
        let is_unit =
            self.find([step.clone()]).is_some_and(|seen| matches!(seen.found, Found::NoData));
        (!is_unit).then(|| self.at(step, builder))
    }

    /// Whether each field has to be there. Each one that is missed is given, until none is.
    fn needed(&self, fields: &[Vec<&'static str>]) -> Vec<Option<bool>> {
        let (mut needed, mut given) = (alloc::vec![None; fields.len()], Vec::new());
        let settled = loop {
            let missing = match self.find([Step::Only(given.clone())]).map(|seen| seen.found) {
                Some(Found::Accepted) => break fields.len(),
                Some(Found::Missing(name)) => {
                    fields.iter().position(|aliases| aliases.contains(&name))
                }
                _ => None,
            };
            match missing.filter(|&position| needed[position].is_none()) {
                Some(position) => {
                    needed[position] = Some(true);
                    given.push(fields[position][0]);
                }
                // Fields are missed in their order, so those before the last that was are settled.
                None => break needed.iter().rposition(Option::is_some).unwrap_or(0),
            }
        };
        needed[..settled].iter_mut().for_each(|needed| *needed = needed.or(Some(false)));
        needed
    }

    fn variants(&mut self, names: &'static [&'static str], builder: &mut Builder) -> Vec<Member> {
        let catch_all = self.key(tracer::UNKNOWN_NAME);
        let mut members = Vec::new();
        for (position, aliases) in self.members(names).0.iter().enumerate() {
            let ty = self.data(Step::Variant(position as u32, aliases[0]), builder);
            let other = catch_all.is_some() && self.key(aliases[0]) == catch_all;
            members.push(Member { other, ..self.member(position, aliases, ty) });
        }
        members
    }
}
