use flexbin_serde::Serialize;

#[derive(Serialize)]
struct Order {
    #[flexbin(id = 1, utf8)]
    price: u32,
}

fn main() {}
