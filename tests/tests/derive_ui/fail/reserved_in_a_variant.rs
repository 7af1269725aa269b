use flexbin_serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
enum Order {
    #[flexbin(id = 1, reserved(2))]
    Limit {
        #[flexbin(id = 2)]
        price: u32,
    },
}

fn main() {}
