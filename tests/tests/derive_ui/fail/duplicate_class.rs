use flexbin_serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
enum Order {
    #[flexbin(class = 1)]
    Buy,
    #[flexbin(class = 1)]
    Sell,
}

fn main() {
    let _ = flexbin_serde::from_bytes::<Order>(&[]).map(|order| flexbin_serde::to_bytes(&order));
}
