//! Game saves: six levels of structs, with enums, options and lists.

use fastrand::Rng;

use super::{Spellings, lent_structs, structs};
use crate::contest::Outcome;
use crate::flat::{self, Builder, Flat, Offset, flat_struct, flat_table};
use plain::{Creature, Effect, Item, Mode, Place, Player, Save, Saves, Task};

structs! {
    Saves {
        [bilrost(encoding(packed))] 0 saves: Vec<Save> => (message, repeated) Vec<Save>,
    }
    Save {
        0 name: String => (string) String,
        1 seed: i64 => (sint64) i64,
        2 rain: Option<f32> => (float, optional) Option<f32>,
        [bilrost(encoding(packed))] 3 players: Vec<Player> => (message, repeated) Vec<Player>,
    }
    Player {
        0 name: String => (string) String,
        1 mode: Mode => (int32) i32 [serde(deserialize_with = "mode_number")],
        2 health: f32 => (float) f32,
        3 score: u32 => (uint32) u32,
        4 place: Place => (message, required) Place,
        5 home: Option<Place> => (message, optional) Option<Place>,
        [bilrost(encoding(packed))] 6 items: Vec<Item> => (message, repeated) Vec<Item>,
        [bilrost(encoding(packed))] 7 pets: Vec<Creature> => (message, repeated) Vec<Creature>,
        [bilrost(encoding(packed))] 8 recipes: Vec<u32> => (uint32, repeated) Vec<u32>,
    }
    Creature {
        0 name: Option<String> => (string, optional) Option<String>,
        1 tame: bool => (bool) bool,
        2 place: Place => (message, required) Place,
        3 carries: Option<Item> => (message, optional) Option<Item>,
        [bilrost(oneof(10, 11, 12))] 4 task: Option<Task> => (oneof = "Task", tags = "10, 11, 12") Option<Task>,
    }
    Item {
        0 kind: String => (string) String,
        1 count: u32 => (uint32) u32,
        2 wear: Option<u32> => (uint32, optional) Option<u32>,
        [bilrost(encoding(packed))] 3 effects: Vec<Effect> => (message, repeated) Vec<Effect>,
    }
    Effect {
        0 kind: u32 => (uint32) u32,
        1 strength: i32 => (sint32) i32,
    }
    #[derive(Copy)]
    #[repr(C)]
    Place {
        0 x: f64 => (double) f64,
        1 y: f64 => (double) f64,
        2 z: f64 => (double) f64,
    };
    plain {
        crate::codecs::for_peers! {
            #[derive(Copy, Eq, bilrost::Enumeration)]
            #[cbor(index_only)]
            #[msgpack(c_enum)]
            #[wincode(tag_encoding = "u8")]
            #[repr(u8)]
            pub(super) enum Mode { #[n(0)] Survival = 0, #[n(1)] Creative = 1, #[n(2)] Spectator = 2 }
        }

        // bincode's derive cannot see a variant's fields through `for_peers`.
        #[derive(Clone, PartialEq, serde::Serialize, serde::Deserialize, bilrost::Oneof)]
        #[derive(minicbor::Encode, minicbor::Decode, bincode::Encode, bincode::Decode)]
        #[derive(bitcode::Encode, bitcode::Decode, wincode::SchemaWrite, wincode::SchemaRead)]
        #[derive(savefile::prelude::Savefile, zerompk::ToMessagePack, zerompk::FromMessagePack)]
        #[wincode(tag_encoding = "u8")]
        pub(super) enum Task {
            #[n(0)] #[bilrost(10)] #[msgpack(key = 0)] Follow(#[n(0)] u64),
            #[n(1)] #[bilrost(11)] #[msgpack(key = 1)] Walk(#[n(0)] Place),
            #[n(2)] #[bilrost(12)] #[msgpack(key = 2)] Fetch(#[n(0)] String),
        }
    }
    ours {
        #[derive(PartialEq, flexbin_serde::Serialize, flexbin_serde::Deserialize)]
        pub(super) enum Mode { #[flexbin(id = 0)] Survival, #[flexbin(id = 1)] Creative, #[flexbin(id = 2)] Spectator }

        #[derive(PartialEq, flexbin_serde::Serialize, flexbin_serde::Deserialize)]
        enum Task { #[flexbin(id = 0)] Follow(u64), #[flexbin(id = 1)] Walk(Place), #[flexbin(id = 2)] Fetch(String) }
    }
    proto {
        /// prost keeps an enum as its number.
        fn mode_number<'de, D: serde::Deserializer<'de>>(input: D) -> Result<i32, D::Error> {
            serde::Deserialize::deserialize(input).map(|mode: super::Mode| mode as i32)
        }

        #[derive(PartialEq, prost::Oneof, serde::Deserialize)]
        enum Task {
            #[prost(uint64, tag = "10")] Follow(u64),
            #[prost(message, tag = "11")] Walk(Place),
            #[prost(string, tag = "12")] Fetch(String),
        }
    }
}

lent_structs! {
    Saves { #[serde(borrow)] 0 saves: Vec<Save<'a>>, }
    Save { 0 name: &'a str, 1 seed: i64, 2 rain: Option<f32>, 3 players: Vec<Player<'a>>, }
    Player {
        0 name: &'a str, 1 mode: Mode, 2 health: f32, 3 score: u32, 4 place: Place, 5 home: Option<Place>,
        6 items: Vec<Item<'a>>, 7 pets: Vec<Creature<'a>>, 8 recipes: Vec<u32>,
    }
    Creature {
        0 name: Option<&'a str>, 1 tame: bool, 2 place: Place,
        3 carries: Option<Item<'a>>, 4 task: Option<Task<'a>>,
    }
    Item { 0 kind: &'a str, 1 count: u32, 2 wear: Option<u32>, 3 effects: Vec<Effect>, };
    plain {
        use super::plain::{Effect, Mode, Place};

        crate::codecs::for_lenders! {
            #[wincode(tag_encoding = "u8")]
            enum Task<'a> {
                #[msgpack(key = 0)] Follow(u64),
                #[msgpack(key = 1)] Walk(Place),
                #[msgpack(key = 2)] Fetch(&'a str),
            }
        }
    }
    ours {
        use super::ours::{Effect, Mode, Place};

        #[derive(flexbin_serde::Serialize, flexbin_serde::Deserialize)]
        enum Task<'a> { #[flexbin(id = 0)] Follow(u64), #[flexbin(id = 1)] Walk(Place), #[flexbin(id = 2)] Fetch(&'a str) }
    }
}

flat_table!(Saves { 0 saves, });
flat_table!(Save { 0 name, 1 seed, 2 rain, 3 players, });
flat_table!(Player { 0 name, 1 mode, 2 health, 3 score, 4 place, 5 home, 6 items, 7 pets, 8 recipes, });
flat_table!(Creature { 0 name, 1 tame, 2 place, 3 carries, 4 task, });
flat_table!(Item { 0 kind, 1 count, 2 wear, 3 effects, });
flat_table!(Effect { 0 kind, 1 strength, });
flat_struct!(Place);
flat_struct!(Mode);

/// A union's member is a table; here its one field's slot tells which.
#[allow(unsafe_code)]
impl Flat for Task {
    type Stored = Offset;

    fn store(&self, builder: &mut Builder) -> Offset {
        fn member(number: u16, value: &impl Flat, builder: &mut Builder) -> Offset {
            let stored = value.store(builder);
            let start = builder.start_table();
            builder.push_slot_always(flat::slot(number), stored);
            builder.end_table(start).as_union_value()
        }
        match self {
            Task::Follow(id) => member(0, id, builder),
            Task::Walk(place) => member(1, place, builder),
            Task::Fetch(kind) => member(2, kind, builder),
        }
    }

    unsafe fn load(bytes: &[u8], at: usize) -> Self {
        // SAFETY: the caller vouches that `store` made the table, with these slots.
        unsafe {
            let table = flat::table(bytes, at);
            (flat::field(&table, flat::slot(0)).map(Task::Follow))
                .or_else(|| flat::field(&table, flat::slot(1)).map(Task::Walk))
                .or_else(|| flat::field(&table, flat::slot(2)).map(Task::Fetch))
                .unwrap()
        }
    }
}

fn word(rng: &mut Rng) -> String {
    (0..rng.usize(4..16)).map(|_| rng.lowercase()).collect()
}

pub(super) fn list<T>(rng: &mut Rng, longest: usize, item: fn(&mut Rng) -> T) -> Vec<T> {
    (0..rng.usize(..=longest)).map(|_| item(rng)).collect()
}

pub(super) fn maybe<T>(rng: &mut Rng, value: fn(&mut Rng) -> T) -> Option<T> {
    rng.bool().then(|| value(rng))
}

fn place(rng: &mut Rng) -> Place {
    Place { x: rng.f64() * 1e4, y: rng.f64() * 256.0, z: rng.f64() * -1e4 }
}

fn item(rng: &mut Rng) -> Item {
    let effect = |rng: &mut Rng| Effect { kind: rng.u32(..40), strength: rng.i32(-5..200) };
    let wear = maybe(rng, |rng| rng.u32(..2000));
    Item { kind: word(rng), count: rng.u32(1..=64), wear, effects: list(rng, 2, effect) }
}

fn creature(rng: &mut Rng) -> Creature {
    let task = maybe(rng, |rng| match rng.u8(..3) {
        0 => Task::Follow(rng.u64(..)),
        1 => Task::Walk(place(rng)),
        _ => Task::Fetch(word(rng)),
    });
    Creature {
        name: maybe(rng, word),
        tame: rng.bool(),
        place: place(rng),
        carries: maybe(rng, item),
        task,
    }
}

fn player(rng: &mut Rng) -> Player {
    Player {
        name: word(rng),
        mode: [Mode::Survival, Mode::Creative, Mode::Spectator][rng.usize(..3)],
        health: rng.f32() * 20.0,
        score: rng.u32(..1_000_000),
        place: place(rng),
        home: maybe(rng, place),
        items: list(rng, 20, item),
        pets: list(rng, 4, creature),
        recipes: list(rng, 40, |rng| rng.u32(..1000)),
    }
}

pub(super) fn run(title: &'static str) -> Outcome {
    let rng = &mut Rng::with_seed(1);
    let save = |_| Save {
        name: word(rng),
        seed: rng.i64(..),
        rain: maybe(rng, Rng::f32),
        players: list(rng, 6, player),
    };
    let saves = Saves { saves: (0..500).map(save).collect() };
    let spellings = Spellings::<ours::Saves, proto::Saves, _>::of(saves);
    let mut contest = spellings.contest();
    contest.lenders::<lent_ours::Saves<'_>, lent::Saves<'_>>(&spellings.2);
    contest.run(title)
}
