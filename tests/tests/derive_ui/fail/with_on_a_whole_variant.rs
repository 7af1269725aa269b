use flexbin_serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
enum Order {
    #[flexbin(id = 1)]
    #[serde(with = "pair")]
    Buy(u8, u8),
}

fn main() {
    let _ = flexbin_serde::from_bytes::<Order>(&[]).map(|order| flexbin_serde::to_bytes(&order));
}
