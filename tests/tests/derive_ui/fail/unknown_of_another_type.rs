use flexbin_serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Order {
    #[flexbin(unknown)]
    rest: Vec<u8>,
}

fn main() {}
