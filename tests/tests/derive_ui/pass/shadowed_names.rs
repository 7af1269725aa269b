#![allow(dead_code, non_camel_case_types)]

use flexbin_serde::{Deserialize, Serialize};

struct Result;
struct Option;
struct Default;
struct Ok;
struct Some;
struct None;
mod core {}
mod serde {}

macro_rules! declare {
    ($id:expr, $type:ty) => {
        #[derive(Serialize, Deserialize)]
        struct Writer<S, D> {
            #[flexbin(id = $id, optional)]
            reader: $type,
            #[flexbin(fixed)]
            value: (S, D),
        }
    };
}
declare!(1, u8);

fn main() {}
