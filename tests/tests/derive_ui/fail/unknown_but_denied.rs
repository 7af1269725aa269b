use flexbin_serde::{Deserialize, Fields, Serialize};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Order {
    #[flexbin(unknown)]
    rest: Fields,
}

fn main() {}
