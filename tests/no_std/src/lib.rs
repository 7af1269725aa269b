//! The panic handler below clashes with std's if anything links it. FlexBin is also renamed here.
#![no_std]

extern crate alloc;

use alloc::vec::Vec;

#[derive(wire::Serialize, wire::Deserialize)]
#[flexbin(crate = "wire")]
pub struct Message {
    #[flexbin(id = 1, optional)]
    bars: Vec<caelum_records::Ohlcv>,
    #[flexbin(id = 2, described)]
    price: resultset_serde::Decimal,
}

pub fn copy(bytes: &[u8]) -> wire::Result<Vec<u8>> {
    wire::to_bytes_described(&wire::from_bytes::<Message>(bytes)?)
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {}
}
