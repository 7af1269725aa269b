use flexbin_serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Order(#[serde(skip_serializing)] u8, u8);

fn main() {
    let _ = flexbin_serde::from_bytes::<Order>(&[]).map(|order| flexbin_serde::to_bytes(&order));
}
