use flexbin_serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Order {
    #[flexbin(fixed)]
    #[serde(skip_serializing_if = "String::is_empty")]
    symbol: String,
}

fn main() {
    let _ = flexbin_serde::from_bytes::<Order>(&[]).map(|order| flexbin_serde::to_bytes(&order));
}
