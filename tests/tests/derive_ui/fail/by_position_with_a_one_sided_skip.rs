use flexbin_serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[flexbin(by_position)]
struct Order {
    #[serde(skip_deserializing)]
    total: u32,
    price: u32,
}

fn main() {}
