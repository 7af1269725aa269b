use flexbin_serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[flexbin(by_position)]
struct Pair(#[flexbin(id = 0)] u8, u8);

fn main() {}
