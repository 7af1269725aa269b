//! The ways in which a struct can hold a value, each of which takes a path of its own.

use std::collections::BTreeMap;

use flexbin_serde::Result;

/// Follows the value in every holder, so that a reader that has lost its place shows.
pub(crate) const AFTER: u8 = 77;

/// One struct type, with the calls that put a value through it.
pub(crate) struct Holder<T> {
    pub(crate) name: &'static str,
    pub(crate) write: fn(T) -> Result<Vec<u8>>,
    /// Gives `None` for a result that cannot be the value, such as a map of other keys.
    pub(crate) read: fn(&[u8]) -> Result<Option<T>>,
}

/// Functions that only call the type's own impls.
pub(crate) mod own {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub(crate) fn serialize<T: Serialize, S: Serializer>(
        value: &T,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        value.serialize(serializer)
    }

    pub(crate) fn deserialize<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<T, D::Error> {
        T::deserialize(deserializer)
    }
}

/// An adapter that keeps the format's error type.
pub(crate) mod tracked {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub(crate) fn serialize<T: Serialize, S: Serializer>(
        value: &T,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serde_path_to_error::serialize(value, serializer).map_err(|error| error.into_inner())
    }

    pub(crate) fn deserialize<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<T, D::Error> {
        serde_path_to_error::deserialize(deserializer).map_err(|error| error.into_inner())
    }
}

/// An adapter that hides every type of the format.
pub(crate) mod erased {
    pub(crate) use erased_serde::serialize;
    use serde::{Deserialize, Deserializer};

    pub(crate) fn deserialize<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<T, D::Error> {
        erased_serde::deserialize(&mut <dyn erased_serde::Deserializer<'_>>::erase(deserializer))
            .map_err(serde::de::Error::custom)
    }
}

/// Copies the value into a buffer, and falls back on the default if that does not read.
pub(crate) type Lenient = serde_with::As<serde_with::DefaultOnError>;

/// An absent field reads as the empty map, which stands for the default value here.
pub(crate) fn only_value<T: Default>(mut map: BTreeMap<u8, T>) -> Option<T> {
    Some(map.remove(&9).unwrap_or_default()).filter(|_| map.is_empty())
}

/// Every holder of a `$type` in a field with the attributes `$mode`.
macro_rules! holders {
    ($type:ty, $mode:tt) => {{
        use std::collections::BTreeMap;
        use std::convert::identity;
        use std::sync::Arc;

        use $crate::holders::{Lenient, erased, only_value, own, tracked};

        type T = $type;
        holders! { @each $mode
            "plain" [] T, identity, Some;
            "box" [] Box<T>, Box::new, |held: Box<T>| Some(*held);
            "arc" [] Arc<T>, Arc::new, Arc::into_inner;
            "generic" <Parameter> [] Parameter, identity, Some;
            "tuple" [] (T,), |value| (value,), |held: (T,)| Some(held.0);
            "map" [] BTreeMap<u8, T>, |value| [(9, value)].into(), only_value;
            "with" [with = "own"] T, identity, Some;
            "serialize_with" [serialize_with = "own::serialize"] T, identity, Some;
            "deserialize_with" [deserialize_with = "own::deserialize"] T, identity, Some;
            "tracked" [with = "tracked"] T, identity, Some;
            "erased" [with = "erased"] T, identity, Some;
            "lenient" [deserialize_with = "Lenient::deserialize"] T, identity, Some;
            "lenient_with" [with = "Lenient"] T, identity, Some;
        }
    }};
    (@each $mode:tt $(
        $name:literal $(<$parameter:ident>)? [$($serde:tt)*] $held:ty, $wrap:expr, $unwrap:expr;
    )*) => {
        vec![$({
            #[derive(flexbin_serde::Serialize, flexbin_serde::Deserialize)]
            struct Holder<$($parameter = T)?> {
                #[flexbin $mode]
                #[serde($($serde)*)]
                value: $held,
                #[flexbin(id = 2)]
                after: u8,
            }
            type Concrete = Holder;
            $crate::holders::Holder::<T> {
                name: $name,
                write: |value| {
                    let after = $crate::holders::AFTER;
                    flexbin_serde::to_bytes::<Concrete>(&Holder { value: $wrap(value), after })
                },
                read: |bytes| {
                    let holder: Concrete = flexbin_serde::from_bytes(bytes)?;
                    Ok($unwrap(holder.value).filter(|_| holder.after == $crate::holders::AFTER))
                },
            }
        }),*]
    };
}
pub(crate) use holders;
