use flexbin_serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[serde(remote = "other::Order")]
struct Order {
    #[flexbin(id = 1)]
    price: u32,
}

fn main() {
    let _ = flexbin_serde::from_bytes::<Order>(&[]).map(|order| flexbin_serde::to_bytes(&order));
}
