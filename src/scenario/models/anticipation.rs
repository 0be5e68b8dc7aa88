//! The parameters of the `anticipation` model.
//!
//! The defaults were fitted to the experiments of `docs/validation.md`, except `robot_space`, which was chosen by trial.

use super::declare::parameters;

parameters! {
    /// The default model. Its defaults are calibrated against measured crowds.
    AnticipationParameters {
        /// Seconds kept to the person ahead; more in a dense crowd, less at the mouth of a door.
        time_gap = 0.7, 0.1..=5.0;
        /// Seconds ahead that a collision is foreseen.
        horizon = 3.0, 0.1..=10.0;
        /// Metres within which other people are taken into account.
        view_distance = 3.5, 1.5..=10.0;
        /// Seconds from one decision to the next.
        reaction_time = 0.2, 0.0..=1.0;
        /// Seconds in which the velocity follows a decision.
        relaxation_time = 0.22, 0.01..=2.0;
        /// Metres that people like between their bodies in passing.
        personal_space = 0.2, 0.0..=2.0;
        /// The same beside a robot.
        robot_space = 0.35, 0.0..=2.0;
        /// What an imminent collision weighs against walking freely.
        caution = 0.76, 0.0..=10.0;
        /// Metres by which people prefer to pass oncoming ones on the right; negative for the left.
        keep_right = 0.1, -1.0..=1.0;
    }
}
