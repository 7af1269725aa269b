use flexbin_serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Order {
    #[flexbin(fixed)]
    price: Price,
}

type Price = Option<std::time::Duration>;

fn main() {
    let _ = flexbin_serde::from_bytes::<Order>(&[]).map(|order| flexbin_serde::to_bytes(&order));
}
