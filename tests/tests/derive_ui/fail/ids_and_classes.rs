use flexbin_serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
enum Order {
    #[flexbin(id = 1)]
    Buy,
    #[flexbin(class = 2)]
    Sell,
}

fn main() {
    let _ = flexbin_serde::from_bytes::<Order>(&[]).map(|order| flexbin_serde::to_bytes(&order));
}
