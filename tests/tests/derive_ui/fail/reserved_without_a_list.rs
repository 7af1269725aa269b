use flexbin_serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[flexbin(reserved = 3)]
struct Order;

fn main() {}
