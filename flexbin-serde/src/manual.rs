//! The manual. Start with the [`guide`].

macro_rules! pages {
    ($($name:ident),*) => {$(
        // The first definition of a label wins, so these replace the pages' links to files.
        #[doc = "[guide]: crate::manual::guide\n[derive]: crate::manual::derive"]
        #[doc = "[schemas]: crate::manual::schemas\n[flexbin]: crate::manual::flexbin\n"]
        #[doc = include_str!(concat!("../docs/", stringify!($name), ".md"))]
        pub mod $name {}
    )*};
}

pages!(guide, derive, schemas, flexbin);
