//! The cost of each crowd model, and how that of `continuum` grows with the crowd, on one thread.
//!
//! `cargo bench --bench models`

use crowdloop::{Error, Scenario, Setting, Simulation};

const MODELS: [&str; 7] =
    ["anticipation", "potential", "flocking", "continuum", "boids", "floor_field", "social_force"];
const PEOPLE_PER_M2: f64 = 0.5;
const WARM_UP_S: f64 = 2.0;
/// Of several runs the quickest is kept, since other work on the machine only ever adds time.
const RUNS: usize = 5;

/// Two crowds that walk through each other in a wrap-around square, so that the density stays the same.
fn counterflow(model: &str, count: u32) -> Result<Scenario, Error> {
    let side = (f64::from(count) / PEOPLE_PER_M2).sqrt();
    let area = format!("[[0, 0], [{side}, 0], [{side}, {side}], [0, {side}]]");
    let half = |x: i32| format!("{{count: {}, area: {area}, do: [walk: {{direction: [{x}, 0]}}]}}", count / 2);
    let yaml = format!("model: {model}\nwrap: [[0, 0], [{side}, {side}]]\npeople: [{}, {}]", half(1), half(-1));
    Scenario::parse("counterflow", &yaml, &[])
}

/// Microseconds a step, and the mean number of people, over so many simulated seconds.
fn measure(scenario: Scenario, seconds: f64) -> Result<(f64, f64), Error> {
    let setting = Setting::new(scenario)?;
    // Each step's least time is kept: the runs are identical, so that leaves the interruptions out.
    let (mut least, mut people) = (Vec::<f64>::new(), 0.0);
    for _ in 0..RUNS {
        let mut simulation = Simulation::new(&setting, 1)?;
        while simulation.time() < WARM_UP_S {
            simulation.step();
        }
        least.resize((seconds / simulation.time_step()) as usize, f64::INFINITY);
        let walked = simulation.person_steps();
        for least in &mut least {
            let before = simulation.stepping_time();
            simulation.step();
            *least = least.min((simulation.stepping_time() - before).as_secs_f64());
        }
        people = (simulation.person_steps() - walked) as f64 / least.len() as f64;
    }
    Ok((1e6 * least.iter().sum::<f64>() / least.len() as f64, people))
}

/// The cafeteria with its lunch crowd thinned to about 30, and no robot.
fn cafeteria(model: &str) -> Result<Scenario, Error> {
    let thinned = ["robots=[]", "people.0.rate=0.09", "people.1.rate=0.04", "people.4.count=14"];
    Scenario::load("cafeteria", &[&thinned.map(String::from)[..], &[format!("model={model}")]].concat())
}

fn run() -> Result<(), Error> {
    println!("continuum in a counterflow of {PEOPLE_PER_M2} people a square metre");
    println!("{:>8} {:>12} {:>18} {:>16}", "people", "us a step", "us a person-step", "x real time");
    for count in [100, 200, 500, 1000] {
        let scenario = counterflow("continuum", count)?;
        let (step, people) = measure(scenario, 5.0)?;
        println!("{count:>8} {step:>12.0} {:>18.2} {:>16.1}", step / people, 0.05e6 / step);
    }
    println!("\n{:<14} {:>30} {:>24}", "model", "us a person-step, 200 people", "us a step, cafeteria");
    for model in MODELS {
        let (step, people) = measure(counterflow(model, 200)?, 5.0)?;
        let (lunch, diners) = measure(cafeteria(model)?, 240.0)?;
        println!("{model:<14} {:>30.2} {lunch:>12.1} ({diners:.0} people)", step / people);
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    Ok(rayon::ThreadPoolBuilder::new().num_threads(1).build()?.install(run)?)
}
