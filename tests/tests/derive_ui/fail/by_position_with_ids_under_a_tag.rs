use flexbin_serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[flexbin(by_position)]
#[serde(tag = "type")]
enum Side {
    #[flexbin(id = 0)]
    Buy,
}

fn main() {}
