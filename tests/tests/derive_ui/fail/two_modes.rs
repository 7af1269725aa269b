use flexbin_serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Order {
    #[flexbin(id = 1, optional, simplified)]
    price: u32,
}

fn main() {
    let _ = flexbin_serde::from_bytes::<Order>(&[]).map(|order| flexbin_serde::to_bytes(&order));
}
