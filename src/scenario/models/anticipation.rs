parameters! {
    /// The default model.
    AnticipationParameters {
        /// Seconds kept to the person ahead.
        time_gap = 0.75, 0.1..=5.0;
        /// Seconds ahead that a collision is foreseen.
        horizon = 2.5, 0.1..=10.0;
        /// Metres within which other people are minded.
        view_distance = 3.5, 1.0..=10.0;
        /// Seconds from one look round to the next.
        reaction_time = 0.2, 0.0..=1.0;
        /// Seconds in which the velocity follows a decision.
        relaxation_time = 0.25, 0.01..=2.0;
        /// Metres that people like between their bodies in passing.
        personal_space = 0.12, 0.0..=2.0;
        /// The same beside a robot.
        robot_space = 0.25, 0.0..=2.0;
        /// What an imminent collision weighs against a second of free walking.
        caution = 0.8, 0.0..=10.0;
        /// The preference for passing on the right; negative for the left.
        keep_right = 0.02, -1.0..=1.0;
    }
}
