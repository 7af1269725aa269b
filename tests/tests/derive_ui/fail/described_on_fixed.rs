use flexbin_serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Order {
    #[flexbin(fixed, described)]
    price: u32,
}

fn main() {}
