use flexbin_serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[flexbin(by_position, reserved(1))]
enum Side {
    Buy,
    Sell,
}

fn main() {}
