//! Runs the Rust examples of the README and of `docs/` as doctests.

macro_rules! pages {
    ($($name:ident: $path:literal,)*) => {$(
        #[doc = include_str!(concat!("../../", $path))]
        mod $name {}
    )*};
}

pages! {
    readme: "README.md",
    caelum: "docs/caelum.md",
    derive: "docs/derive.md",
    flexbin: "docs/flexbin.md",
    guide: "docs/guide.md",
    limits: "docs/limits.md",
    marketstore: "docs/marketstore.md",
    resultset: "docs/resultset.md",
    tctise: "docs/tctise.md",
}
