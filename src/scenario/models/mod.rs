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
mod boids;
mod continuum;
mod flocking;
mod floor_field;
mod potential;
mod social_force;

pub use anticipation::*;
pub use boids::*;
pub use continuum::*;
pub use flocking::*;
pub use floor_field::*;
pub use potential::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
pub use social_force::*;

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
    /// Groups, flow fields and predictive avoidance, after Ávila Moré et al.
    Flocking,
    /// Each person's own potential fields, after Grebennikov.
    Continuum,
    /// The flocking rules of Chen et al.
    Boids,
    /// The cellular automaton of Chen et al.
    FloorField,
    /// The forces of Helbing and Molnár, with those of Moussaïd et al. in groups.
    SocialForce,
}

impl Model {
    pub const ALL: [Self; 7] = [
        Self::Anticipation,
        Self::Potential,
        Self::Flocking,
        Self::Continuum,
        Self::Boids,
        Self::FloorField,
        Self::SocialForce,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Anticipation => "anticipation",
            Self::Potential => "potential",
            Self::Flocking => "flocking",
            Self::Continuum => "continuum",
            Self::Boids => "boids",
            Self::FloorField => "floor_field",
            Self::SocialForce => "social_force",
        }
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ModelParameters {
    pub anticipation: AnticipationParameters,
    pub potential: PotentialParameters,
    pub flocking: FlockingParameters,
    pub continuum: ContinuumParameters,
    pub boids: BoidsParameters,
    pub floor_field: FloorFieldParameters,
    pub social_force: SocialForceParameters,
}

impl ModelParameters {
    pub(super) fn validate(&self, key: &Key) -> Checked {
        self.anticipation.validate(&key.at("anticipation"))?;
        self.potential.validate(&key.at("potential"))?;
        self.flocking.validate(&key.at("flocking"))?;
        self.continuum.validate(&key.at("continuum"))?;
        self.continuum.validate_order(&key.at("continuum"))?;
        self.boids.validate(&key.at("boids"))?;
        self.floor_field.validate(&key.at("floor_field"))?;
        self.social_force.validate(&key.at("social_force"))
    }
}
