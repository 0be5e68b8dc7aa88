use serde_json::Value;

use crate::shell::{Ran, Shell};

/// 64-bit FNV-1a of what the suite's files say, comments and layout aside.
fn fingerprint(suite: &str, bases: &[&str]) -> String {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/scenarios");
    let mut files: Vec<_> =
        std::fs::read_dir(format!("{folder}/{suite}")).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files.extend(bases.iter().map(|name| format!("{folder}/{name}.yaml").into()));
    let tree = |path| serde_saphyr::from_str::<Value>(&std::fs::read_to_string(path).unwrap()).unwrap().to_string();
    let text: String = files.iter().map(tree).collect();
    format!(
        "{:016x}",
        text.bytes()
            .fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
    )
}

fn glance(suite: &str) -> Ran {
    Shell::with(&[]).run(1, &format!("crowdloop test {suite} --seeds 1 --no-delay --set duration=0.1 --json"))
}

#[test]
fn a_suite_changes_only_with_its_version() {
    let found = [fingerprint("standard", &["cafeteria"]), fingerprint("standard@2", &["conduct", "lunch_rush"])];
    assert_eq!(
        found,
        ["01864d9d94e6131e", "9d518aa3ba5bb3f1"],
        "a scenario of a suite has changed: if that version was released, make the change in a new one"
    );
}

#[test]
fn standard_is_version_1_and_points_to_the_stricter_one() {
    for (name, version) in [("standard", 1), ("standard@1", 1), ("standard@1/station", 1), ("standard@2/station", 2)] {
        let ran = glance(name);
        assert_eq!(ran.json()["standard_suite_version"], version, "{name}");
        assert_eq!(ran.err.contains("standard@2 is stricter"), version == 1, "{name}");
    }
}

#[test]
fn version_2_has_every_situation_of_version_1_and_one_robot_with_real_sensing() {
    let [old, new] = ["standard", "standard@2"].map(|suite| glance(suite).json()["cases"].as_array().unwrap().clone());
    assert!(old.iter().all(|case| new.iter().any(|other| other["scenario"] == case["scenario"])));
    assert_eq!(new.len(), old.len() + 3);
    let sensors = |case: &Value| case["resolved_scenario"]["robots"][0]["sensors"].clone();
    assert!(new.iter().all(|case| sensors(case) == sensors(&new[0])));
    assert_eq!(sensors(&new[0])["tracker"]["occlusion"], "all");
}

#[test]
fn every_scenario_is_an_encounter_that_a_standing_robot_fails() {
    let shell = Shell::with(&[]);
    let driven = shell.run(0, "crowdloop test standard --seeds 1 --no-delay --set 'expect={}' --json").json();
    for episode in driven["episodes"].as_array().unwrap() {
        let name = &episode["scenario"];
        let robot = &episode["robots"][0];
        assert!(robot["min_person_distance"].as_f64().unwrap() < 3.0, "{name}: nobody came near");
    }
    let standing =
        shell.run(1, "crowdloop test standard --seeds 1 --no-delay --set robots.0.planner=none --json").json();
    assert!(standing["cases"].as_array().unwrap().iter().all(|case| case["verdict"]["passed"] == false));
}
