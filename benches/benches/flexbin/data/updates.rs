//! Game updates: many small nested structs, with tuples, options of enums and short lists.
//! Protobuf and FlatBuffers have no tuples, so they sit this one out.

use fastrand::Rng;

use super::respell;
use super::saves::{list, maybe};
use crate::codecs::OURS;
use crate::contest::{Contest, Outcome};
use plain::{Contact, Controls, Kind, Motion, Owner, Terrain, Update, Updates, Weapon};

/// Declares each type in the modules `plain` and `ours`.
macro_rules! types {
    ($(enum $enum:ident { $($id:literal $variant:ident,)* })*
     $(struct $struct:ident { $($number:literal $field:ident: $type:ty,)* })*) => {
        mod plain {
            crate::codecs::for_peers! {
                $(
                    #[derive(Copy)]
                    #[cbor(index_only)]
                    #[msgpack(c_enum)]
                    #[wincode(tag_encoding = "u8")]
                    #[repr(u8)]
                    pub(super) enum $enum { $(#[n($id)] $variant,)* }
                )*
                $(pub(super) struct $struct { $(#[n($number)] pub(super) $field: $type,)* })*
            }
            $(impl $enum {
                pub(super) fn random(rng: &mut fastrand::Rng) -> Self {
                    rng.choice([$(Self::$variant),*]).unwrap()
                }
            })*
        }

        mod ours {
            $(
                #[derive(PartialEq, flexbin_serde::Serialize, flexbin_serde::Deserialize)]
                enum $enum { $(#[flexbin(id = $id)] $variant,)* }
            )*
            $(
                #[derive(PartialEq, flexbin_serde::Serialize, flexbin_serde::Deserialize)]
                pub(super) struct $struct { $(#[flexbin(id = $number)] $field: $type,)* }
            )*
        }
    };
}

types! {
    enum Kind { 0 Scout, 1 Freighter, 2 Frigate, 3 Carrier, 4 Station, 5 Mine, 6 Debris, }
    enum Weapon { 0 Cannon, 1 Rocket, 2 Torpedo, 3 Beam, }

    struct Motion { 0 altitude: i8, 1 heading: u16, 2 position: (f32, f32), 3 speed: i16, }
    struct Controls { 0 heading: u16, 1 throttle: i16, 2 boosting: bool, }
    struct Owner { 0 player: u32, 1 team: Option<u16>, }
    struct Contact {
        0 id: u32,
        1 kind: Option<Kind>,
        2 damage: u8,
        3 motion: Motion,
        4 controls: Controls,
        5 owner: Option<Owner>,
        6 armed: Option<Weapon>,
        7 reloads: Vec<bool>,
        8 turrets: Vec<u16>,
    }
    struct Terrain { 0 chunk: (i8, i8), 1 heights: Vec<u16>, }
    struct Update { 0 contacts: Vec<Contact>, 1 score: u32, 2 radius: f32, 3 terrain: Vec<Terrain>, }
    struct Updates { 0 updates: Vec<Update>, }
}

fn contact(rng: &mut Rng) -> Contact {
    let position = (rng.f32() * 4e3 - 2e3, rng.f32() * 4e3 - 2e3);
    Contact {
        id: rng.u32(1..),
        kind: (rng.u8(..5) > 0).then(|| Kind::random(rng)),
        damage: if rng.bool() { 0 } else { rng.u8(..) },
        motion: Motion {
            altitude: rng.i8(-3..20),
            heading: rng.u16(..),
            position,
            speed: rng.i16(-200..1200),
        },
        controls: Controls {
            heading: rng.u16(..),
            throttle: rng.i16(-200..1200),
            boosting: rng.u8(..8) == 0,
        },
        owner: maybe(rng, |rng| Owner {
            player: rng.u32(..5000),
            team: maybe(rng, |rng| rng.u16(..400)),
        }),
        armed: maybe(rng, Weapon::random),
        reloads: list(rng, 6, Rng::bool),
        turrets: list(rng, 3, |rng| rng.u16(..)),
    }
}

fn terrain(rng: &mut Rng) -> Terrain {
    Terrain {
        chunk: (rng.i8(-16..16), rng.i8(-16..16)),
        heights: list(rng, 16, |rng| rng.u16(..2000)),
    }
}

pub(super) fn run(title: &'static str) -> Outcome {
    let rng = &mut Rng::with_seed(1);
    let update = |_| Update {
        contacts: list(rng, 40, contact),
        score: rng.u32(..100_000),
        radius: 1e3 + rng.f32() * 1e3,
        terrain: list(rng, 3, terrain),
    };
    let updates = Updates { updates: (0..1_000).map(update).collect() };
    let (ours, plain): (ours::Updates, Updates) = (respell(&updates), respell(&updates));
    let mut contest = Contest::default();
    contest.flexbin(OURS, &ours);
    contest.peers(&plain);
    contest.run(title)
}
