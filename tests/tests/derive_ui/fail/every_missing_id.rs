use flexbin_serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Quote {
    bid: u32,
    #[serde(skip)]
    cache: u32,
    ask: u32,
}

#[derive(Serialize, Deserialize)]
enum Side {
    Buy,
    Sell { lots: u32 },
}

fn main() {}
