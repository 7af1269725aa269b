use flexbin_serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
enum Order {
    #[flexbin(class = 1)]
    Buy(Buy),
}

#[derive(Serialize, Deserialize)]
#[flexbin(class = 2)]
struct Buy;

fn main() {
    let _ = flexbin_serde::from_bytes::<Order>(&[]).map(|order| flexbin_serde::to_bytes(&order));
}
