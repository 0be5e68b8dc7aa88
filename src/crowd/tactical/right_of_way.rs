//! The state machine of giving way: what a person is doing about a jam, and with what claim to go first.
//!
//! ```text
//!              NeedsRoom                     AskedAside, LeansBack
//! Walking ---------------> Shuffling --------------------------------> SteppingAside
//!    ^  <--------------------'                                           ^   |
//!    |     WaitsTurn, or its time is up                                  |   |
//!    |------------------------ AskedAside, LeansBack --------------------'   |
//!    '-------------------------------- Resumes ------------------------------'
//! ```

/// How long a claim lasts.
const CLAIM_S: f64 = 5.0;
/// How long a step aside takes. A borrowed claim, and leaning back, last twice as long.
const ASIDE_S: f64 = 0.6;
/// Shuffling goes on for this long after the last need for it.
const SHUFFLING_S: f64 = 0.8;
/// A borrowed claim ranks just below the asker's, so that it beats everybody whom the asker beats, but not the asker.
const BORROWED_RANK_SHARE: f32 = 0.999;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Manoeuvre {
    /// Moves as the crowd model steers.
    #[default]
    Walking,
    /// Goes slowly and straight at the target, whatever the model.
    Shuffling { until: f64 },
    /// Has left their own way to make room for somebody.
    SteppingAside { until: f64 },
}

/// Of two who block each other, the one whose claim has the higher rank goes first.
#[derive(Clone, Copy, Debug, Default)]
struct Claim {
    rank: f32,
    until: f64,
    origin: Origin,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Origin {
    #[default]
    Own,
    /// From the person who asked for room. It keeps others from pushing back, but is no use for asking.
    Borrowed,
    /// From the first of a file that gets through together, to which they belong until the given time.
    File { until: f64 },
}

/// What can happen to a person in a jam.
#[derive(Clone, Copy, Debug)]
pub enum Event {
    /// Stakes a claim of their own.
    Claims { rank: f32 },
    /// Has to squeeze past somebody.
    NeedsRoom,
    /// Has been given way to. They then outrank newcomers, so that the matter is settled only once.
    Wins,
    /// Is moving again but not yet through, and keeps the claim.
    GetsThrough,
    /// Follows somebody who has been given way to.
    JoinsFile { rank: f32 },
    /// Is behind others who go first.
    WaitsTurn,
    /// Is asked for room by somebody whose claim has this rank.
    AskedAside { rank: f32 },
    /// Backs off, with all of their crowd, from somebody who is wedged.
    LeansBack,
    /// Has finished stepping aside.
    Resumes,
}

#[derive(Clone, Debug, Default)]
pub struct RightOfWay {
    manoeuvre: Manoeuvre,
    claim: Claim,
    /// A detour, leaning back and backing out are each tried at most once in an interval; these are the earliest next times.
    pub next_detour: f64,
    pub next_leaning: f64,
    pub next_backing_out: f64,
}

impl RightOfWay {
    /// Every transition.
    pub fn apply(&mut self, event: Event, now: f64) {
        let claim_until = now + CLAIM_S;
        match event {
            Event::Claims { rank } => self.claim = Claim { rank, until: claim_until, origin: Origin::Own },
            Event::NeedsRoom => self.manoeuvre = Manoeuvre::Shuffling { until: now + SHUFFLING_S },
            Event::Wins => self.claim.rank += 1.0,
            Event::GetsThrough => self.claim.until = self.claim.until.max(now + CLAIM_S / 2.0),
            Event::JoinsFile { rank } => {
                self.claim = Claim { rank, until: claim_until, origin: Origin::File { until: claim_until } }
            }
            Event::AskedAside { rank } => {
                self.manoeuvre = Manoeuvre::SteppingAside { until: now + ASIDE_S };
                self.claim =
                    Claim { rank: rank * BORROWED_RANK_SHARE, until: now + 2.0 * ASIDE_S, origin: Origin::Borrowed };
            }
            Event::LeansBack => self.manoeuvre = Manoeuvre::SteppingAside { until: now + 2.0 * ASIDE_S },
            Event::WaitsTurn | Event::Resumes => self.manoeuvre = Manoeuvre::Walking,
        }
    }

    pub fn is_shuffling(&self, now: f64) -> bool {
        matches!(self.manoeuvre, Manoeuvre::Shuffling { until } if now < until)
    }

    /// Whether they are shuffling through a jam, or belong to a file that is.
    pub fn is_getting_through(&self, now: f64) -> bool {
        self.is_shuffling(now) || matches!(self.claim.origin, Origin::File { until } if now < until)
    }

    /// When the step aside that they are taking ends.
    pub fn aside_until(&self) -> Option<f64> {
        if let Manoeuvre::SteppingAside { until } = self.manoeuvre { Some(until) } else { None }
    }

    /// Whether somebody has asked them aside in this very step.
    pub fn was_just_asked(&self, now: f64) -> bool {
        self.aside_until() == Some(now + ASIDE_S)
    }

    /// The rank with which they can ask others for room; `None` if they must stake a claim first.
    pub fn asking_rank(&self, now: f64) -> Option<f32> {
        (now < self.claim.until && self.claim.origin != Origin::Borrowed).then_some(self.claim.rank)
    }

    pub fn yields_to(&self, rank: f32, now: f64) -> bool {
        now >= self.claim.until || self.claim.rank < rank
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(events: &[Event]) -> RightOfWay {
        let mut state = RightOfWay::default();
        events.iter().for_each(|&event| state.apply(event, 10.0));
        state
    }

    #[test]
    fn the_higher_claim_goes_first_until_it_lapses() {
        let state = after(&[Event::Claims { rank: 2.5 }]);
        assert!(state.yields_to(3.0, 11.0) && !state.yields_to(2.0, 11.0));
        assert!(state.yields_to(0.0, 15.0));
        assert!(!after(&[Event::Claims { rank: 2.5 }, Event::Wins]).yields_to(3.0, 11.0));
    }

    #[test]
    fn whoever_steps_aside_is_not_pushed_back_by_a_weaker_claim_and_cannot_ask_with_the_borrowed_one() {
        let state = after(&[Event::JoinsFile { rank: 1.0 }, Event::NeedsRoom, Event::AskedAside { rank: 4.0 }]);
        assert!(state.yields_to(4.0, 10.1) && !state.yields_to(3.9, 10.1));
        assert_eq!(state.asking_rank(10.1), None);
        assert!(!state.is_getting_through(10.1));
    }

    #[test]
    fn shuffling_ends_by_itself_or_when_it_is_somebody_elses_turn() {
        assert!(after(&[Event::NeedsRoom]).is_shuffling(10.5) && !after(&[Event::NeedsRoom]).is_shuffling(11.0));
        assert!(!after(&[Event::NeedsRoom, Event::WaitsTurn]).is_shuffling(10.5));
    }
}
