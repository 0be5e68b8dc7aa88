//! The crowd models by name, and their parameters.

/// Declares a model's numeric parameters once: each with its default and its allowed range.
macro_rules! parameters {
    ($(#[$doc:meta])* $name:ident {
        $($(#[$field_doc:meta])* $field:ident = $default:expr, $min:literal ..= $max:expr;)*
    } $(and { $($(#[$other_doc:meta])* $other:ident: $type:ty = $other_default:expr;)* })?) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
        #[serde(default, deny_unknown_fields)]
        pub struct $name {
            $($(#[$field_doc])* pub $field: f64,)*
            $($($(#[$other_doc])* pub $other: $type,)*)?
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* $($($other: $other_default,)*)? }
            }
        }

        impl $name {
            pub(super) fn validate(&self, key: &crate::scenario::Key) -> crate::scenario::Checked {
                $(key.at(stringify!($field)).within(self.$field, $min, $max)?;)*
                Ok(())
            }
        }
    };
}

mod anticipation;
mod potential;

pub use anticipation::*;
pub use potential::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Checked, Key};

/// How people steer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Model {
    /// Looks ahead by time to collision, and keeps a time gap.
    #[default]
    Anticipation,
    /// The potential method of Shigemura et al.
    Potential,
}

impl Model {
    pub const ALL: [Self; 2] = [Self::Anticipation, Self::Potential];

    pub fn name(self) -> &'static str {
        match self {
            Self::Anticipation => "anticipation",
            Self::Potential => "potential",
        }
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ModelParameters {
    pub anticipation: AnticipationParameters,
    pub potential: PotentialParameters,
}

impl ModelParameters {
    pub(super) fn validate(&self, key: &Key) -> Checked {
        self.anticipation.validate(&key.at("anticipation"))?;
        self.potential.validate(&key.at("potential"))
    }
}
