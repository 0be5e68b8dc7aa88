//! Whether a person is getting nearer to the end of their route, and for how long they have not.

use crate::geometry::Vec2;

/// Getting this much nearer counts as progress, for someone who walks at least at the speed below.
const PROGRESS_M: f64 = 0.2;
const FULL_PROGRESS_M_S: f64 = 1.0;
/// A new route that is at most this much longer than the rest of the old one is the same route.
const SAME_ROUTE_M: f64 = 1.0;
/// Someone who has been pushed back this far has to win back only so much of it.
const SETBACK_M: f64 = 1.0;
const SETBACK_TO_WIN_M: f64 = 0.5;
/// Someone who has given up on a route makes no progress on a longer one until they are this far from where they stalled.
const GETTING_AWAY_M: f64 = 0.7;

/// Whoever makes no progress for this long is stuck.
pub const STUCK_S: f64 = 60.0;

/// The stages of a stall. Each allows what the earlier ones do, and one remedy more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stall {
    None,
    /// Shuffles forward, and asks whoever is in the way to step aside.
    Pressing,
    /// Looks for a way round people and vehicles that stand.
    Detouring,
    /// Presses also in a crowd that is all bound for one place, and makes that crowd lean back if they are wedged in it.
    Jostling,
    /// Gives up on the spot if there is no way round, and chooses place and route again.
    Rerouting,
    /// Asks also those who are seated or being served.
    Disturbing,
    /// Now and then does not wait their turn, since turns can go in a circle, and backs off from a parked vehicle.
    Impatient,
    /// Is counted in the result as stuck.
    Stuck,
}

/// The seconds without progress at which each stage begins.
const STAGES_S: [(Stall, f64); 7] = [
    (Stall::Pressing, 1.5),
    (Stall::Detouring, 2.5),
    (Stall::Jostling, 4.0),
    (Stall::Rerouting, 5.0),
    (Stall::Disturbing, 8.0),
    (Stall::Impatient, 15.0),
    (Stall::Stuck, STUCK_S),
];

#[derive(Clone, Debug, Default)]
pub struct Progress {
    /// The fewest metres that have been left of the route.
    least_remaining: f64,
    /// When and where they last made progress.
    since: f64,
    at: Vec2,
    /// Whether they have given up on a route since then.
    has_given_up: bool,
}

impl Progress {
    /// Measures a route of this `length` for somebody who was not on one before.
    pub fn set_out(&mut self, length: f64, at: Vec2, now: f64) {
        *self = Self { least_remaining: length, since: now, at, has_given_up: false };
    }

    /// Measures a route of this `length` that takes the place of another.
    pub fn reroute(&mut self, length: f64, now: f64) {
        // Otherwise someone who swings to and fro, and finds the same route again each time, would never stall.
        if length - self.least_remaining < SAME_ROUTE_M {
            self.least_remaining = self.least_remaining.min(length);
            return;
        }
        self.least_remaining = length;
        // Nor would someone who is shut in, and tries two ways out in turn.
        self.has_given_up |= self.stall(now) >= Stall::Rerouting;
    }

    /// The route has been changed by so many metres, which is neither progress nor a setback.
    pub fn shift(&mut self, extra_length: f64) {
        self.least_remaining += extra_length;
    }

    /// Notes that so many metres are `remaining` for someone who is `at` a point, and whose own speed is `speed`.
    pub fn update(&mut self, remaining: f64, at: Vec2, speed: f64, now: f64) {
        let least_gain = PROGRESS_M * (speed / FULL_PROGRESS_M_S).min(1.0);
        // A route also gets shorter when a corner is cut, which somebody can do again and again without moving.
        let least_way = if self.has_given_up { GETTING_AWAY_M } else { least_gain / 2.0 };
        if remaining < self.least_remaining - least_gain && (at - self.at).norm_squared() >= least_way * least_way {
            self.set_out(remaining, at, now);
        }
        if remaining > self.least_remaining + SETBACK_M {
            self.least_remaining = remaining - SETBACK_TO_WIN_M;
        }
    }

    /// Standing still by choice is no stall.
    pub fn rest(&mut self, now: f64) {
        self.since = now;
        self.has_given_up = false;
    }

    pub fn stalled_for(&self, now: f64) -> f64 {
        now - self.since
    }

    pub fn stall(&self, now: f64) -> Stall {
        let reached = STAGES_S.iter().take_while(|&&(_, from)| self.stalled_for(now) >= from);
        reached.last().map_or(Stall::None, |&(stage, _)| stage)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn setting_out() -> Progress {
        let mut progress = Progress::default();
        progress.set_out(10.0, Vec2::zeros(), 0.0);
        progress
    }

    fn along(metres: f64) -> Vec2 {
        Vec2::new(metres, 0.0)
    }

    #[test]
    fn a_route_that_gets_shorter_while_they_stand_is_no_progress() {
        let mut progress = setting_out();
        progress.update(9.0, along(0.01), 1.3, 3.0);
        assert_eq!(progress.stall(3.0), Stall::Detouring);
    }

    #[test]
    fn creeping_is_a_stall_and_a_step_forward_ends_it() {
        let mut progress = setting_out();
        progress.update(9.9, along(0.1), 1.3, 3.0);
        assert_eq!(progress.stall(3.0), Stall::Detouring);
        progress.update(9.7, along(0.3), 1.3, 3.5);
        assert_eq!(progress.stall(3.5), Stall::None);
    }

    #[test]
    fn finding_the_same_route_again_is_no_progress() {
        let mut progress = setting_out();
        progress.reroute(10.6, 1.0);
        progress.update(10.0, along(0.6), 1.3, 2.0);
        assert_eq!(progress.stalled_for(2.0), 2.0);
    }

    #[test]
    fn a_short_step_is_progress_for_somebody_who_has_chosen_the_same_route_again() {
        let mut progress = setting_out();
        progress.reroute(10.1, 6.0);
        progress.update(9.7, along(0.3), 1.3, 7.0);
        assert_eq!(progress.stall(7.0), Stall::None);
    }

    #[test]
    fn a_step_along_each_of_two_blocked_routes_in_turn_is_no_progress() {
        let mut progress = setting_out();
        for (turn, length) in (1..=12).zip([14.0, 10.3].into_iter().cycle()) {
            let now = 6.0 * f64::from(turn);
            progress.reroute(length, now);
            progress.update(length - 0.3, along(0.3 * f64::from(turn % 2)), 1.3, now + 1.0);
        }
        assert_eq!(progress.stall(73.0), Stall::Stuck);
        progress.update(9.0, along(1.0), 1.3, 74.0);
        assert_eq!(progress.stall(74.0), Stall::None);
    }
}
