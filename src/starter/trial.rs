//! A trial run of a first scenario, without its robot.

use std::collections::BTreeMap;

use crate::{Error, Kind, Scenario, Setting, Simulation};

/// Each leg of a round may take this long, and this much more for each metre of the longest way.
const LEG_S: f64 = 60.0;
const LEG_S_PER_M: f64 = 3.0;

/// Whether everybody who is there at the start makes so many `stops`, and nobody gets stuck meanwhile.
pub fn finishes_rounds(mut scenario: Scenario, stops: usize, longest_way: f64) -> Result<bool, Error> {
    let limit = stops as f64 * (LEG_S + LEG_S_PER_M * longest_way);
    scenario.spec.robots.clear();
    scenario.spec.expect = Default::default();
    let seed = scenario.seed();
    let mut simulation = Simulation::new(&Setting::new(scenario)?, seed)?;
    let people = simulation.bodies().filter(|body| body.kind == Kind::Person);
    // By id, the places that each has set out for. The round is over when they set out once more than it has stops.
    let mut rounds: BTreeMap<u32, Vec<usize>> = people.map(|body| (body.id, Vec::new())).collect();
    while !rounds.is_empty() && simulation.time() < limit && simulation.people().stuck == 0 {
        simulation.step();
        rounds.retain(|&id, places| {
            places.extend(simulation.crowd.destination(id).filter(|place| places.last() != Some(place)));
            places.len() <= stops
        });
    }
    Ok(rounds.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn people_who_start_but_cannot_go_on_fail_the_trial() {
        let finishes = |closed_from: u32| {
            let yaml = format!(
                "walls: [[[0, 0], [12, 0], [12, 2], [0, 2], [0, 0]]]
doors: [{{between: [[6, 0], [6, 2]], closed: [{{start: {closed_from}}}]}}]
places: {{a: {{point: {{at: [1, 1]}}}}, b: {{point: {{at: [11, 1]}}}}}}
people: [{{at: [[1, 1]], do: [repeat: {{do: [go: b, wait: 1, go: a, wait: 1]}}]}}]"
            );
            finishes_rounds(Scenario::parse("trial", &yaml, &[]).unwrap(), 2, 10.0).unwrap()
        };
        assert!(finishes(500) && !finishes(9));
    }
}
