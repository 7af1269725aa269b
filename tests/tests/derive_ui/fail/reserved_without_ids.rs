use flexbin_serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[flexbin(reserved(1))]
struct Pair(u8, u8);

fn main() {}
