use flexbin_serde::{Deserialize, Fields, Serialize};

#[derive(Serialize, Deserialize)]
struct Order {
    #[flexbin(id = 1, unknown)]
    rest: Fields,
}

fn main() {}
