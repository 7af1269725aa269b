//! A mesh of triangles, each twelve `f32`.

use super::{Spellings, respell, structs};
use crate::contest::Outcome;
use crate::flat::{flat_struct, flat_table};
use plain::{Mesh, Point, Triangle};

structs! {
    #[derive(Copy)]
    #[repr(C)]
    Point {
        0 x: f32 => (float) f32,
        1 y: f32 => (float) f32,
        2 z: f32 => (float) f32,
    }
    #[derive(Copy)]
    #[repr(C)]
    Triangle {
        0 a: Point => (message, required) Point,
        1 b: Point => (message, required) Point,
        2 c: Point => (message, required) Point,
        3 normal: Point => (message, required) Point,
    }
    Mesh {
        [bilrost(encoding(packed))] 0 triangles: Vec<Triangle> => (message, repeated) Vec<Triangle>,
    };
    plain {}
    ours {
        #[derive(PartialEq, flexbin_serde::Serialize, flexbin_serde::Deserialize)]
        #[flexbin(fixed)]
        struct FixedTriangle { a: Point, b: Point, c: Point, normal: Point }

        #[derive(PartialEq, flexbin_serde::Serialize, flexbin_serde::Deserialize)]
        pub(super) struct FixedMesh { #[flexbin(id = 0)] triangles: Vec<FixedTriangle> }
    }
    proto {}
}

flat_struct!(Triangle);
flat_table!(Mesh { 0 triangles, });

pub(super) fn run(title: &'static str) -> Outcome {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut point = || Point { x: rng.f32(), y: rng.f32(), z: rng.f32() };
    let triangle = |_| Triangle { a: point(), b: point(), c: point(), normal: point() };
    let mesh = Mesh { triangles: (0..125_000).map(triangle).collect() };
    let fixed: ours::FixedMesh = respell(&mesh);
    let bytes = flexbin_serde::to_bytes(&fixed).unwrap();

    let spellings = Spellings::<ours::Mesh, proto::Mesh, _>::of(mesh);
    let mut contest = spellings.contest();
    contest.flexbin("FlexBin, fixed structs", &fixed);
    contest.appending("memcpy", &bytes, |bytes, out| out.extend_from_slice(bytes), <[u8]>::to_vec);
    contest.run(title)
}
