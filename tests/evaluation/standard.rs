use serde_json::Value;

use crate::shell::Shell;

/// 64-bit FNV-1a of what the suite's files say, comments and layout aside.
fn fingerprint() -> String {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/scenarios");
    let mut files: Vec<_> =
        std::fs::read_dir(format!("{folder}/standard")).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files.push(format!("{folder}/cafeteria.yaml").into());
    let tree = |path| serde_saphyr::from_str::<Value>(&std::fs::read_to_string(path).unwrap()).unwrap().to_string();
    let text: String = files.iter().map(tree).collect();
    format!(
        "{:016x}",
        text.bytes()
            .fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
    )
}

#[test]
fn the_suite_changes_only_with_its_version() {
    let results = Shell::with(&[]).run(1, "crowdloop test standard@1 --seeds 1 --set duration=0.1 --json").json();
    assert_eq!(
        (results["standard_suite_version"].as_u64(), fingerprint().as_str()),
        (Some(1), "01864d9d94e6131e"),
        "a scenario of the suite has changed: note the new fingerprint here, and raise STANDARD_VERSION if the old one was released"
    );
}

#[test]
fn every_scenario_is_an_encounter_that_a_standing_robot_fails() {
    let shell = Shell::with(&[]);
    let driven = shell.run(0, "crowdloop test standard --seeds 1 --no-delay --set 'expect={}' --json").json();
    for episode in driven["episodes"].as_array().unwrap() {
        let (name, robot) = (&episode["scenario"], &episode["robots"][0]);
        assert!(robot["min_person_distance"].as_f64().unwrap() < 3.0, "{name}: nobody came near");
    }
    let standing =
        shell.run(1, "crowdloop test standard --seeds 1 --no-delay --set robots.0.planner=none --json").json();
    assert!(standing["cases"].as_array().unwrap().iter().all(|case| case["verdict"]["passed"] == false));
}
