//! References to large objects, whose contents travel apart from the result set.

use super::text::{Parser, ShortText, text_form};

macro_rules! lob_ref {
    ($(#[$doc:meta])* $name:ident, $prefix:literal) => {
        $(#[$doc])*
        ///
        #[doc = concat!("Its text is `", $prefix, ":1:2:3`: provider, object id and tag.")]
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name {
            provider: u64,
            object_id: u64,
            reference_tag: u64,
        }

        impl $name {
            /// The reference with these fields.
            pub const fn new(provider: u64, object_id: u64, reference_tag: u64) -> Self {
                $name { provider, object_id, reference_tag }
            }

            /// The service that holds the object.
            pub const fn provider(self) -> u64 {
                self.provider
            }

            /// The object's id at its provider.
            pub const fn object_id(self) -> u64 {
                self.object_id
            }

            /// The reference tag, which is zero in a reference of 16 bytes.
            pub const fn reference_tag(self) -> u64 {
                self.reference_tag
            }

            pub(crate) fn spell(&self, text: &mut ShortText) {
                text.push($prefix.as_bytes());
                for field in [self.provider, self.object_id, self.reference_tag] {
                    text.push(b":");
                    text.push_padded(field, 1);
                }
            }

            fn parse(parser: &mut Parser<'_>) -> Option<Self> {
                parser.expect($prefix)?;
                let mut field = || parser.expect(":").and_then(|()| parser.number());
                Some($name::new(field()?, field()?, field()?))
            }
        }

        text_form!($name, concat!("a reference such as ", $prefix, ":1:2:3"));
    };
}

lob_ref! {
    /// A reference to a binary large object.
    BlobRef, "blob"
}

lob_ref! {
    /// A reference to a character large object.
    ClobRef, "clob"
}
