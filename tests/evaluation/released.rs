//! Files that the first release wrote still open whole.

use serde_json::Value;

use crate::shell::Shell;

fn with_stored_files() -> Shell {
    let shell = Shell::with(&[]);
    shell.run(0, &format!("cp '{}'/tests/released/* .", env!("CARGO_MANIFEST_DIR")));
    shell
}

/// Every key of `old` is in `new`, with the same value. A measure may differ a little, since the crowd has changed.
fn assert_holds(new: &Value, old: &Value, path: &str) {
    match old {
        Value::Object(entries) => {
            let kept = entries.iter().filter(|(key, _)| !["step_seconds", "crowdloop_version"].contains(&key.as_str()));
            kept.for_each(|(key, value)| assert_holds(new.get(key).expect(key), value, &format!("{path}.{key}")));
        }
        Value::Array(items) => {
            assert_eq!(new.as_array().unwrap().len(), items.len(), "{path}");
            items.iter().zip(0..).for_each(|(item, index)| assert_holds(&new[index], item, &format!("{path}.{index}")));
        }
        Value::Number(number) if number.is_f64() => {
            let stored = number.as_f64().unwrap();
            assert!((new.as_f64().unwrap() - stored).abs() <= 0.02 * stored.abs(), "{path}: {new}, not {old}");
        }
        _ => assert_eq!(new, old, "{path}"),
    }
}

#[test]
fn a_stored_scenario_gives_every_value_of_its_stored_result() {
    let shell = with_stored_files();
    let stored: Value = serde_json::from_str(&shell.read("run.json")).unwrap();
    assert_holds(&shell.run(1, "crowdloop run room.yaml --json").json(), &stored, "");
}

#[test]
fn a_stored_recording_replays_to_the_bit_among_its_recorded_people() {
    let ran = with_stored_files().run(0, "crowdloop replay run.mcap --json");
    assert!(ran.err.contains("the crowd model has changed since"), "{}", ran.err);
    let replayed = ran.json();
    assert!(replayed["steps"] == 30 && replayed["people_simulated"] == false, "{replayed}");
}

#[test]
fn stored_shards_merge_and_compare_with_a_new_test() {
    let shell = with_stored_files();
    let merged = shell.run(1, "crowdloop merge shard1.json shard2.json -o old.json --report old.html");
    assert!(merged.out.contains("robot: success is false, expected true"));
    assert!(merged.err.contains("another version of the crowd"), "{}", merged.err);
    shell.run(1, "crowdloop test room.yaml --seeds 2 --shard 2/2 -o new2.json");
    assert!(shell.run(2, "crowdloop merge shard1.json new2.json").err.contains("version 3 of the crowd"));
    shell.run(1, "crowdloop test room.yaml --seeds 2 -o new.json");
    let compared = shell.run(0, "crowdloop compare old.json new.json --json");
    assert!(compared.json()["pairs"] == 2 && compared.err.contains("different versions of the crowd"));
}
