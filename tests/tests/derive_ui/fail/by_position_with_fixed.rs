use flexbin_serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[flexbin(by_position)]
struct Order {
    #[flexbin(fixed)]
    price: u32,
}

fn main() {}
