//! A tuple is spelled alike whether the derive sees its type or serde writes it.

use flexbin_serde::to_bytes;

use crate::{assert_returns, ours};

/// Checks a field of `$type` against a generic one, in each of the modes.
macro_rules! alike {
    ($type:ty: $value:expr, $($mode:tt)*) => {$({
        ours! {
            struct Seen(#[flexbin $mode] $type);
            struct Unseen<T>(#[flexbin $mode] T);
        }
        for value in [$value, <$type>::default()] {
            assert_eq!(to_bytes(&Seen(value.clone())).unwrap(), to_bytes(&Unseen(value.clone())).unwrap());
            assert_returns(&Seen(value));
        }
    })*};
}

#[test]
fn in_every_mode_and_container() {
    alike!((u8, f32, (bool, i64)): (1, 1.0, (true, -1)), (id = 1) (id = 1, optional) (id = 1, simplified) (fixed));
    alike!(Vec<(u16, String)>: vec![(0, "я".into())], (id = 1) (id = 1, optional) (id = 1, simplified) (fixed));
    type Pairs = [(u8, u8); 1];
    alike!(Box<[Option<Pairs>]>: [Some([(0, 1)]), None].into(), (id = 1, simplified));
}
