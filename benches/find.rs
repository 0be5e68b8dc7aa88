//! The episodes that `crowdloop find` needs for a rare fault, against plain seeds: `cargo bench --bench find`.

mod planted;

use crowdloop::{Find, Suite};
use planted::{FAULTS, Fault, GivesWay, HALL, SOUND};

const PLAIN_SEEDS: u64 = 10_000;
const SEARCHES: u64 = 20;
/// The searches were tuned on seeds below this.
const FIRST_SEARCH_SEED: u64 = 1001;
const BUDGET: usize = 1000;

/// The share of plain seeds that fail.
fn failure_rate(fault: Fault) -> f64 {
    let suite = Suite::new([HALL]).seeds(PLAIN_SEEDS).extra_runs(false);
    let result = suite.planner("planted", move |_, _| Box::new(GivesWay(fault))).run().expect("a sound scenario");
    result.episodes().filter(|episode| !episode.passed()).count() as f64 / PLAIN_SEEDS as f64
}

fn median(mut values: Vec<usize>) -> f64 {
    values.sort_unstable();
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) as f64 / 2.0
}

fn main() {
    println!(
        "| Fault | Seeds that fail | Episodes with seeds | With `find` | Ratio | Most people left | Episodes to shrink |"
    );
    println!("|---|---|---|---|---|---|---|");
    let first_seed = std::env::args().find_map(|word| word.parse().ok()).unwrap_or(FIRST_SEARCH_SEED);
    for (name, fault) in FAULTS.into_iter().chain([("None", SOUND)]) {
        let rate = failure_rate(fault);
        let search = |seed: u64| {
            let find = Find::new(HALL).seed(seed).budget(BUDGET).failures(1);
            find.planner("planted", move |_, _| Box::new(GivesWay(fault))).run().expect("a sound scenario")
        };
        let results: Vec<_> = (first_seed..first_seed + SEARCHES).map(search).collect();
        let findings: Vec<_> = results.iter().flat_map(|result| &result.failures).collect();
        let Some(people) = findings.iter().map(|finding| finding.people).max() else {
            println!("| {name} | {:.2} % | | No failure in {SEARCHES} searches of {BUDGET} | | | |", 100.0 * rate);
            continue;
        };
        // The median of the geometric distribution.
        let plain = (0.5_f64.ln() / (1.0 - rate).ln()).ceil();
        let searched = median(results.iter().map(|result| result.episodes).collect());
        let shrinking = median(findings.iter().map(|finding| finding.shrink_episodes).collect());
        println!(
            "| {name} | {:.2} % | {plain} | {searched} | {:.0} | {people} | {shrinking} |",
            100.0 * rate,
            plain / searched
        );
    }
}
