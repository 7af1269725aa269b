use flexbin_serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[flexbin(by_position, class = 1)]
struct Order {
    price: u32,
}

fn main() {}
