extern crate flexbin_serde as wire;

#[derive(wire::Serialize, wire::Deserialize)]
#[flexbin(crate = "crate::reexport")]
struct Order {
    #[flexbin(id = 1)]
    price: u32,
}

mod reexport {
    pub use wire::*;
}

#[derive(wire::Serialize)]
#[flexbin(crate = wire)]
struct Unit;

fn main() {
    assert_eq!(wire::to_bytes(&Order { price: 1 }).unwrap(), [1, 1, 255]);
    assert_eq!(wire::to_bytes(&Unit).unwrap(), [255]);
}
