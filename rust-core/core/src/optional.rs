//! The inputs that a protocol asks for, and that a host need not have.
//!
//! Plugins, recordings and the C ABI know them by name, so an entry in the table here is all that
//! they need. A name and the fields of its input never change.

use serde::{Deserialize, Serialize};

use crate::{Addr, Duration, Hop, IfaceId, Receipt};

macro_rules! optional_inputs {
    ($(
        $(#[$want_doc:meta])+
        $want:ident, $setter:ident
        $(=> $(#[$doc:meta])+ $input:ident { $($(#[$field_doc:meta])+ $field:ident: $type:ty,)+ })?;
    )+) => {
        /// The inputs that cost a host extra work. A protocol must still work if it gets none of them.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub struct Wants {
            $($(#[$want_doc])+ pub $want: bool,)+
        }

        impl Wants {
            $(
                #[doc = concat!("Sets [`", stringify!($want), "`](Self::", stringify!($want), ").")]
                pub const fn $setter(mut self, wanted: bool) -> Self {
                    self.$want = wanted;
                    self
                }
            )+

            /// The names of the fields that are set.
            pub fn names(self) -> impl Iterator<Item = &'static str> {
                [$(self.$want.then_some(stringify!($want))),+].into_iter().flatten()
            }

            /// Sets the fields with these names. Those of a later release are left out.
            pub fn from_names(names: &[&str]) -> Self {
                Self { $($want: names.contains(&stringify!($want))),+ }
            }
        }

        /// An input that a node takes only if it has the field of the same name in its [`Wants`].
        /// To any other node it is a timeout.
        #[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum Extension {
            $($($(#[$doc])+ $input { $($(#[$field_doc])+ $field: $type,)+ },)?)+
        }

        impl Extension {
            /// The input with this [`name`](Self::name) and these [`numbers`](Self::numbers).
            pub fn new(name: &str, numbers: &[f64]) -> Result<Self, ExtensionError> {
                match name {
                    $($(stringify!($want) => {
                        let read = || {
                            let &[$($field),+] = numbers else { return None };
                            Some(Self::$input { $($field: Number::from_f64($field)?),+ })
                        };
                        let fields = stringify!($($field),+);
                        read().ok_or(ExtensionError::Numbers { name: stringify!($want), fields })
                    })?)+
                    _ => Err(ExtensionError::Unknown(name.into())),
                }
            }

            /// The name of its field in [`Wants`].
            pub const fn name(&self) -> &'static str {
                match self {
                    $($(Self::$input { .. } => stringify!($want),)?)+
                }
            }

            /// Its fields, in order.
            pub fn numbers(&self) -> Vec<f64> {
                match *self {
                    $($(Self::$input { $($field),+ } => vec![$(Number::to_f64($field)),+],)?)+
                }
            }
        }
    };
}

optional_inputs! {
    /// Frames between other nodes.
    overhearing, with_overhearing;

    /// The received power of frames.
    signal, with_signal;

    /// [`Extension::FeedbackProof`]. A node sets it if its protocol has
    /// [link checks](crate::Protocol::LINK_CHECK).
    feedback_proof, with_feedback_proof =>
    /// The host has been tested to give [feedback](crate::Interface::feedback) on this very kind of
    /// link layer, so no next hop there needs checks. The protocol does not see it.
    FeedbackProof {
        /// An interface that is up.
        iface: IfaceId,
    };

    /// [`Extension::Acknowledged`], which a protocol gets as a [`Receipt`].
    acknowledged, with_acknowledged =>
    /// A neighbour's link layer has acknowledged an IP packet, be it data or a control message.
    Acknowledged {
        /// An interface that is up.
        iface: IfaceId,
        /// The neighbour.
        neighbour: Addr,
        /// The packet's IP source.
        source: Addr,
        /// Its IP destination.
        destination: Addr,
        /// Its IP identification.
        ident: u16,
        /// The bytes after its IP header.
        length: u16,
        /// Whether it was a message for the protocol's UDP port.
        is_control: bool,
        /// How often it was transmitted.
        tries: u16,
        /// The rate of the last try, in Mbit/s.
        mbps: f32,
        /// How long the link layer had it.
        delay: Duration,
        /// How many frames the link layer still holds.
        queued: u16,
        /// The acknowledgment's power in dBm, if the protocol wants signals and the host measures them.
        signal_dbm: Option<f32>,
    };

    /// [`Extension::ChannelLoad`].
    channel_load, with_channel_load =>
    /// How busy a radio has found its channel. It comes about twice a second.
    ChannelLoad {
        /// An interface that is up.
        iface: IfaceId,
        /// The share of the time since the last one in which it has sent, received or sensed frames.
        busy: f32,
    };
}

impl Extension {
    pub(crate) fn receipt(self) -> Option<Receipt> {
        #[rustfmt::skip]
        let Self::Acknowledged {
            iface, neighbour, source, destination, ident, length, is_control, tries, mbps, delay, queued,
            signal_dbm,
        } = self else { return None };
        let hop = Hop::new(iface, neighbour);
        #[rustfmt::skip]
        let receipt = Receipt {
            hop, source, destination, ident, length, is_control, tries, mbps, delay, queued, signal_dbm,
        };
        Some(receipt)
    }
}

impl Wants {
    /// Whether there is a field called `name`, and it is set.
    pub fn has(self, name: &str) -> bool {
        self.names().any(|wanted| wanted == name)
    }
}

/// Why a name and numbers make no [`Extension`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ExtensionError {
    /// No input has this name, unless a later release has added it.
    #[error("this release knows no input {0:?}")]
    Unknown(String),
    /// There are too many numbers or too few, or one does not fit its field.
    #[error("the input {name} takes one valid number for each of: {fields}")]
    Numbers {
        /// The input's name.
        name: &'static str,
        /// The names of its fields.
        fields: &'static str,
    },
}

/// The type of a field of an [`Extension`].
trait Number: Sized {
    fn to_f64(self) -> f64;
    fn from_f64(number: f64) -> Option<Self>;
}

impl Number for IfaceId {
    fn to_f64(self) -> f64 {
        self.0.into()
    }

    fn from_f64(number: f64) -> Option<Self> {
        Some(Self(number as u32)).filter(|id| id.to_f64() == number)
    }
}

impl Number for Addr {
    fn to_f64(self) -> f64 {
        self.0.into()
    }

    fn from_f64(number: f64) -> Option<Self> {
        Some(Self(number as u32)).filter(|address| address.to_f64() == number)
    }
}

impl Number for u16 {
    fn to_f64(self) -> f64 {
        self.into()
    }

    fn from_f64(number: f64) -> Option<Self> {
        Some(number as Self).filter(|whole| whole.to_f64() == number)
    }
}

impl Number for bool {
    fn to_f64(self) -> f64 {
        self.into()
    }

    fn from_f64(number: f64) -> Option<Self> {
        Some(number == 1.0).filter(|truth| truth.to_f64() == number)
    }
}

impl Number for f32 {
    fn to_f64(self) -> f64 {
        self.into()
    }

    fn from_f64(number: f64) -> Option<Self> {
        Some(number as Self).filter(|number| number.is_finite())
    }
}

/// In nanoseconds.
impl Number for Duration {
    fn to_f64(self) -> f64 {
        self.as_nanos() as f64
    }

    fn from_f64(number: f64) -> Option<Self> {
        Some(Self::from_nanos(number as u64)).filter(|span| span.to_f64() == number)
    }
}

/// None is NaN.
impl<T: Number> Number for Option<T> {
    fn to_f64(self) -> f64 {
        self.map_or(f64::NAN, T::to_f64)
    }

    fn from_f64(number: f64) -> Option<Self> {
        if number.is_nan() { Some(None) } else { T::from_f64(number).map(Some) }
    }
}
