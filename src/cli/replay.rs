//! `crowdloop replay`: a recording's commands again, to confirm its trajectories.

use std::path::PathBuf;

use serde_json::json;

use super::outcome::Outcome;
use crate::Error;
use crate::output::{Playback, print, print_json, text, warn};

#[derive(clap::Args)]
pub struct Args {
    /// What `--record` wrote; it holds its scenario and map
    #[arg(value_name = "F.mcap")]
    recording: PathBuf,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> Result<Outcome, Error> {
        let (mut playback, mut simulation) = Playback::open(&self.recording)?;
        let simulates_people = playback.simulates_people();
        if !simulates_people {
            let version = playback.version.crowd_version;
            warn(format_args!(
                "note: the crowd model has changed since this was recorded with version {version} of the crowd, so people \
                 move as recorded and are not simulated again"
            ));
        }
        let mut states = 0_u64;
        let mut is_same = true;
        while is_same && let Some(agrees) = playback.advance(&mut simulation)? {
            states += 1;
            is_same = agrees;
        }
        if states == 0 {
            return Err(Error::new(self.recording.display(), "holds no /ground_truth to compare with"));
        }
        let scenario = &playback.scenario;
        let seed = simulation.seed();
        let time = simulation.time();
        if self.json {
            print_json(
                &json!({"passed": is_same, "scenario": scenario, "seed": seed, "sim_time": time, "steps": states - 1, "people_simulated": simulates_people}),
            )?;
        } else if is_same {
            let whose = if simulates_people { "" } else { " of robots and obstacles" };
            print(&text::printable(&format!(
                "{scenario}, seed {seed}: the same trajectories{whose}, to the bit, for all {time} s"
            )))?;
        } else {
            print(&text::printable(&format!("{scenario}, seed {seed}: FAILED, the trajectories part at {time} s")))?;
        }
        Ok(Outcome::of(is_same))
    }
}
