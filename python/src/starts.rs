//! Which episode comes next. A warm-up can take longer than its episode, so warmed-up episodes are used again.

use crowdloop::embedding::{Cases, Stream};
use crowdloop::{Error, Simulation};

/// Drawn seeds lie in this range, so the small seeds of a test are never trained on.
const DRAWN_SEEDS: (f64, f64) = (4_294_967_296.0, 281_474_976_710_656.0);
/// So many warm-ups are made before any is used again.
const FREE_WARM_UPS: usize = 8;
/// After those, a new one is made once the episodes have had this many steps for each of its steps.
const STEPS_FOR_A_WARM_UP_STEP: u64 = 5;
const KEPT_WARM_UPS: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub struct Start {
    pub case: usize,
    pub seed: u64,
}

pub struct Starts {
    reuses: bool,
    stream: Stream,
    /// Those with a warm-up that were used since the last seed was given, the most recent at the end.
    used: Vec<Start>,
    steps_since_warm_up: u64,
    /// Copies at time 0. They save time, and change no choice.
    kept: Vec<(Start, Simulation)>,
}

impl Starts {
    pub fn new(seed: u64, reuses: bool) -> Self {
        Self {
            reuses,
            stream: Stream::new(seed, "starts", &[]),
            used: Vec::new(),
            steps_since_warm_up: 0,
            kept: Vec::new(),
        }
    }

    pub fn count_steps(&mut self, steps: u64) {
        self.steps_since_warm_up += steps;
    }

    /// The episode with this seed, or else a drawn one, of one of the `allowed` cases.
    pub fn choose(&mut self, cases: &Cases, allowed: &[usize], seed: Option<u64>) -> Start {
        if let Some(seed) = seed {
            *self = Self { kept: std::mem::take(&mut self.kept), ..Self::new(seed, self.reuses) };
        }
        let case = allowed[self.index_below(allowed.len())];
        let drawn = self.stream.uniform(DRAWN_SEEDS.0, DRAWN_SEEDS.1) as u64;
        let new = Start { case, seed: seed.unwrap_or(drawn) };
        let cost = cases.warm_up_steps(case) * STEPS_FOR_A_WARM_UP_STEP;
        if cost == 0 || !self.reuses {
            return new;
        }
        let mut earlier: Vec<Start> = self.used.iter().copied().filter(|start| start.case == case).collect();
        // The last one is not repeated at once.
        earlier.pop();
        let is_due = self.used.len() < FREE_WARM_UPS || self.steps_since_warm_up >= cost || earlier.is_empty();
        let start = if is_due { new } else { earlier[self.index_below(earlier.len())] };
        if is_due {
            self.steps_since_warm_up = 0;
        }
        self.used.retain(|&other| other != start);
        self.used.drain(..self.used.len().saturating_sub(KEPT_WARM_UPS - 1));
        self.used.push(start);
        start
    }

    fn index_below(&mut self, count: usize) -> usize {
        (self.stream.unit() * count as f64) as usize
    }

    /// The episode at time 0.
    pub fn simulation(&mut self, cases: &Cases, start: Start) -> Result<Simulation, Error> {
        let begin = || Simulation::new(cases.setting(start.case), start.seed);
        if cases.warm_up_steps(start.case) == 0 || !self.reuses {
            return begin();
        }
        let found = self.kept.iter().position(|(kept, _)| *kept == start);
        let simulation = found.map_or_else(begin, |index| Ok(self.kept.remove(index).1))?;
        self.kept.drain(..self.kept.len().saturating_sub(KEPT_WARM_UPS - 1));
        self.kept.push((start, simulation.clone()));
        Ok(simulation)
    }
}
