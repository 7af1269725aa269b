//! Compares the fields of two structs, or the variants of two enums.

use alloc::format;

use super::{Comparison, Site};
use crate::schema::Verdict::{MayFail, MayMisread, Safe, Unknown};
use crate::schema::model::{Absent, Def, Keys, Kind, Member};
use crate::schema::read;
use crate::wire::wrappers::{FIRST_RESERVED, WRAPPED};

/// The member of `new` that reads what `member` wrote.
fn reader_of<'a>(member: &Member, new: &'a Def) -> Option<&'a Member> {
    match member.key {
        Some(key) if new.keys != Keys::Names => new.member(key),
        _ => new
            .keyed()
            .find(|other| new.keys == Keys::Names && !other.unread && other.shares_a_name(member)),
    }
}

impl<'a> Comparison<'a> {
    /// Returns whether the two are of kinds that have members to compare.
    pub(super) fn members(&mut self, old: &'a Def, new: &'a Def, site: &Site) -> bool {
        let by_class = |def: &Def| def.keys == Keys::Classes;
        match (old.kind, new.kind) {
            _ if (old.keys == Keys::Names) != (new.keys == Keys::Names) => return false,
            (Kind::Struct, Kind::Struct) if old.class == new.class => self.fields(old, new, site),
            (Kind::Struct, Kind::Struct) => {
                let is_told = !site.is_top || old.class.is_some() && new.class.is_some();
                let verdict = if is_told { MayFail } else { MayMisread };
                self.find(
                    site,
                    verdict,
                    "the class has changed, so no value reads as it was written",
                    "keep the class",
                );
            }
            (Kind::Enum, Kind::Enum) if by_class(old) == by_class(new) => {
                self.variants(old, new, site)
            }
            (Kind::Struct, Kind::Enum) if by_class(new) && old.class.is_some() => {
                let variant = old.class.and_then(|class| new.member(class));
                match variant.and_then(|variant| self.new.def(self.new.bare(variant.ty()))) {
                    Some(data) => self.fields(old, data, site),
                    None => self.unknown_variant(new, site),
                }
            }
            _ => return false,
        }
        true
    }

    /// Checks that keys mean what they meant.
    fn keys(&mut self, old: &Def, new: &Def, site: &Site) {
        for member in new.keyed().filter(|_| new.keys != Keys::Names) {
            let (Some(key), site) = (member.key, site.member(member.name())) else { continue };
            if !member.unread && (old.retired.contains(&key) || old.reserved.contains(&key)) {
                let effect = format!(
                    "id {key} was once used for something else, which stored data may still hold"
                );
                self.find(&site, MayMisread, effect, "choose an id that has never been used");
            }
            let is_moved = |was: &&Member| {
                was.key != member.key && was.shares_a_name(member) && !was.unwritten
            };
            let stays = old.member(key).is_some_and(|was| was.shares_a_name(member));
            if let Some(Member { key: Some(was), .. }) =
                old.keyed().find(is_moved).filter(|_| !stays)
            {
                // A new id on purpose is a removal and an addition, unless either id means something else.
                let is_renumbered = old.member(key).is_none()
                    && new.member(*was).is_none()
                    && new.reserved.contains(was);
                if !is_renumbered {
                    let effect = format!(
                        "this was stored as {was} and is read as {key}, so its values are lost or land elsewhere"
                    );
                    self.find(
                        &site,
                        MayMisread,
                        effect,
                        "keep each in its place, and add new ones at the end or with new ids",
                    );
                }
            }
        }
    }

    fn fields(&mut self, old: &'a Def, new: &'a Def, site: &Site) {
        self.keys(old, new, site);
        self.fixed_fields(old, new, site);
        if new.hand_written {
            let effect = "this has hand-written impls and goes by position, so a field that they leave out shifts the rest";
            self.find(site, Safe, effect, "mark the field that holds it `#[flexbin(described)]`");
        }
        for field in old.keyed().filter(|field| !field.unwritten) {
            match reader_of(field, new) {
                Some(reader) => self.field(field, reader, &site.member(reader.name())),
                None => self.unknown_field(field, new, &site.member(field.name())),
            }
        }
        for field in new.keyed().filter(|field| !field.unread) {
            let reads = |was: &Member| {
                !was.unwritten
                    && reader_of(was, new).is_some_and(|reader| core::ptr::eq(reader, field))
            };
            let (site, remedy) =
                (site.member(field.name()), "make it an `Option`, or give it a default");
            match field.absent {
                _ if old.keyed().any(reads) => {}
                Absent::Error => self.find(
                    &site,
                    MayFail,
                    "stored data lacks this field, so every value is an error",
                    remedy,
                ),
                Absent::Untried => self.find(
                    &site,
                    MayFail,
                    "stored data lacks this field, and no default was seen",
                    remedy,
                ),
                Absent::Value(_) | Absent::Unseen => {}
            }
        }
    }

    fn unknown_field(&mut self, field: &Member, new: &Def, site: &Site) {
        self.skips(field.ty(), site);
        if new.denies_unknown {
            self.find(
                site,
                MayFail,
                "the reader denies unknown fields, so a value with this one is an error",
                "keep it, or remove `deny_unknown_fields`",
            );
        }
        if let Some(key) = field.key.filter(|&key| key >= FIRST_RESERVED.into()) {
            let verdict = if key == WRAPPED.into() { MayMisread } else { MayFail };
            self.find(
                site,
                verdict,
                "a struct that starts with this unknown id may be taken for a wrapper",
                "keep the field, and use ids below 250",
            );
        }
    }

    fn field(&mut self, old: &'a Member, new: &'a Member, site: &Site) {
        if old.unread {
            return self.find(
                site,
                Unknown,
                "the type that this was written as is not known",
                "give the field a new id",
            );
        }
        self.renamed(old, new, site);
        self.types(old.ty(), new.ty(), site.clone());
        let remedy = "keep the default, or give the field a new id";
        let (verdict, effect) = match (&old.absent, &new.absent) {
            _ if !old.omitted => return,
            (_, Absent::Error) => (MayFail, "a value that was left out is now a missing field"),
            (_, Absent::Untried) => {
                (MayFail, "a value that was left out has no default that was seen")
            }
            (Absent::Value(was), Absent::Value(now)) => {
                let [stored, absent] =
                    [was, now].map(|bytes| read::default(self.new, new.ty(), bytes));
                if stored.is_some() && stored == absent
                    || was == now && self.are_alike(old.ty(), new.ty())
                {
                    return;
                }
                (
                    MayMisread,
                    "a value that was left out because it held the default now reads as another",
                )
            }
            (Absent::Error, _) => return,
            // serde's default is the author's word on what a skipped value is.
            _ if old.mode == Default::default() => return,
            (Absent::Unseen, Absent::Unseen) if self.are_alike(old.ty(), new.ty()) => return,
            _ => (Unknown, "a value that was left out reads as a default that cannot be seen"),
        };
        self.find(site, verdict, effect, remedy);
    }

    /// By name, a member is written under one of its names, and serde does not say which.
    fn renamed(&mut self, old: &Member, new: &Member, site: &Site) {
        if old.key.is_none() && !old.names.iter().all(|name| new.names.contains(name)) {
            self.find(
                site,
                Unknown,
                "one of its names is gone, and may be the one that was stored",
                "keep that name as an `alias`",
            );
        }
    }

    pub(super) fn variants(&mut self, old: &'a Def, new: &'a Def, site: &Site) {
        self.keys(old, new, site);
        let is_stored = |variant: &&Member| {
            !variant.unwritten && (variant.key.is_some() || old.keys == Keys::Names)
        };
        for variant in old.members.iter().filter(is_stored) {
            let site = site.member(variant.name());
            let Some(reader) = reader_of(variant, new) else {
                if old.keys != Keys::Classes {
                    self.skips(variant.ty(), &site);
                }
                self.unknown_variant(new, &site);
                continue;
            };
            self.renamed(variant, reader, &site);
            let remedy = "keep the variant as it was, and add a new one";
            match (&variant.ty, &reader.ty) {
                (Some(was), Some(now)) => self.types(was, now, site),
                (None, None) => {}
                (Some(_), None) => {
                    self.find(&site, MayMisread, "the variant's data is dropped", remedy)
                }
                (None, Some(now)) if self.takes_no_data(now, &site) => {
                    self.find(
                        &site,
                        MayMisread,
                        "a variant that was stored without data reads as one with a zero or `None`",
                        remedy,
                    );
                }
                (None, Some(_)) => self.find(
                    &site,
                    MayFail,
                    "a variant that was stored without data is an error",
                    remedy,
                ),
            }
        }
    }

    fn unknown_variant(&mut self, new: &Def, site: &Site) {
        if !new.members.iter().any(|variant| variant.other) {
            self.find(
                site,
                MayFail,
                "the reader has no such variant, so it is an error",
                "keep it, or give the reader a catch-all marked `other`",
            );
        }
    }
}
