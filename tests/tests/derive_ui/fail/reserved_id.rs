use flexbin_serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[flexbin(reserved(3, 7))]
struct Order {
    #[flexbin(id = 7)]
    price: u32,
}

fn main() {}
