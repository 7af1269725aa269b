use flexbin_serde::{Deserialize, Fields, Serialize};

#[derive(Serialize, Deserialize)]
struct Order {
    #[flexbin(unknown)]
    rest: Fields,
    #[flexbin(unknown)]
    more: Fields,
}

fn main() {}
