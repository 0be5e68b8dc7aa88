use serde_json::{Value, json};

use crate::shell::{ROOM, Shell};

/// Makes `NAME.json` from the room with these options.
fn results(runs: &[(&str, &str)]) -> Shell {
    let shell = Shell::with(&[("room.yaml", ROOM)]);
    for (name, options) in runs {
        shell.run(0, &format!("crowdloop test room.yaml {options} -o {name}.json; test -f {name}.json"));
    }
    shell
}

fn regressions(comparison: &Value) -> Vec<String> {
    let worse = comparison["changes"].as_array().unwrap().iter().filter(|change| change["regressed"] == true);
    worse
        .map(|change| format!("{} {}", change["case"].as_str().unwrap_or("all"), change["metric"].as_str().unwrap()))
        .collect()
}

#[test]
fn a_slower_robot_is_a_regression_and_a_faster_or_barely_slower_one_is_not() {
    let shell =
        results(&[("base", ""), ("slow", "--set robots.0.max_speed=0.7"), ("barely", "--set robots.0.max_speed=0.98")]);
    let comparison = shell.run(1, "crowdloop compare base.json slow.json --json").json();
    assert!(regressions(&comparison).contains(&"room (anticipation) time_to_goal".into()));
    assert!(shell.run(0, "crowdloop compare slow.json base.json --metrics time_to_goal").out.contains("better"));
    shell.run(0, "crowdloop compare base.json base.json");
    shell.run(0, "crowdloop compare base.json barely.json");
    shell.run(1, "crowdloop compare base.json barely.json --tolerance 0");
}

/// Writes `after.json`: `base.json` with the robot failing in the episodes that `fails` picks by case and seed.
fn spoil(shell: &Shell, fails: impl Fn(u64, u64) -> bool) {
    let mut results: Value = serde_json::from_str(&shell.read("base.json")).unwrap();
    for episode in results["episodes"].as_array_mut().unwrap() {
        episode["robots"][0]["success"] =
            json!(!fails(episode["case"].as_u64().unwrap(), episode["seed"].as_u64().unwrap()));
    }
    std::fs::write(shell.path("after.json"), results.to_string()).unwrap();
}

#[test]
fn lost_successes_count_when_they_are_many_in_one_case_or_spread_over_all() {
    let shell = results(&[("base", "--sweep people.0.count=1,2,3,4")]);
    let compare = "crowdloop compare base.json after.json --json";
    spoil(&shell, |case, seed| case == 0 && seed <= 2);
    let comparison = shell.run(0, compare).json();
    assert_eq!(comparison["changes"][1]["p_worse"].as_f64().map(|p| (p * 1e9).round()), Some(0.25e9));
    spoil(&shell, |_, seed| seed <= 2);
    assert_eq!(regressions(&shell.run(1, compare).json()), ["all success"]);
    spoil(&shell, |case, seed| case == 1 && seed <= 8);
    assert_eq!(
        regressions(&shell.run(1, compare).json()),
        ["room people.0.count=2 (anticipation) success", "all success"]
    );
}

#[test]
fn only_episodes_of_the_same_seed_are_paired() {
    let shell =
        results(&[("base", "--seeds 4"), ("later", "--seeds 4 --first-seed 3"), ("apart", "--seeds 1 --first-seed 9")]);
    let ran = shell.run(0, "crowdloop compare base.json later.json --json");
    assert_eq!((&ran.json()["pairs"], &ran.json()["unpaired"]), (&json!(2), &json!([2, 2])));
    assert!(ran.err.contains("left out") && ran.err.contains("too few"), "{}", ran.err);
    shell.refuses("crowdloop compare base.json apart.json", "no episode of the same scenario, model and seed");
    shell.refuses("crowdloop compare base.json later.json --metrics sucess", "did you mean `success`?");
}
