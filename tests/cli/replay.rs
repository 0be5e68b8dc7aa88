use crate::shell::{ROOM, Shell};

#[test]
fn a_recording_replays_without_its_scenario_map_and_recorded_people() {
    let image = format!("P2 120 80 255\n0 180 {}", "255 ".repeat(9598));
    let walk: String = (0..=8).map(|second| format!("1 {second} {} 2.5 0\n", 9 - second)).collect();
    let shell = Shell::with(&[
        (
            "in/map.yaml",
            "{image: map.pgm, resolution: 0.1, origin: [-1, -1, 0], negate: 0, free_thresh: 0.1, occupied_thresh: 0.6}",
        ),
        ("in/map.pgm", &image),
        ("in/walk.txt", &format!("# framerate: 1 fps\n# id frame x/m y/m z/m\n{walk}")),
        ("in/room.yaml", &ROOM.replace("people:", "map: map.yaml\npeople:\n  - recording: {file: walk.txt}")),
    ]);
    let run = shell
        .run(0, "crowdloop run in/room.yaml --seed 3 --set robots.0.drive=ackermann --record r.mcap --json")
        .json();
    let replay = shell.run(0, "rm -r in && crowdloop replay r.mcap --json").json();
    assert_eq!(
        [&replay["scenario"], &replay["seed"], &replay["sim_time"]],
        [&run["scenario"], &run["seed"], &run["sim_time"]]
    );
}

#[test]
fn a_changed_command_is_found_at_its_step() {
    let shell = Shell::with(&[("room.yaml", ROOM)]);
    shell.run(0, "crowdloop run room.yaml --record r.mcap");
    let original = std::fs::read(shell.path("r.mcap")).unwrap();
    let summary = mcap::Summary::read(&original).unwrap().unwrap();
    let mut changed = mcap::Writer::new(std::fs::File::create(shell.path("changed.mcap")).unwrap()).unwrap();
    for index in &summary.metadata_indexes {
        changed.write_metadata(&mcap::read::metadata(&original, index).unwrap()).unwrap();
    }
    for index in &summary.attachment_indexes {
        changed.attach(&mcap::read::attachment(&original, index).unwrap()).unwrap();
    }
    for mut message in mcap::MessageStream::new(&original).unwrap().map(Result::unwrap) {
        if message.channel.topic == "/cmd_vel" && message.log_time == 2_000_000_000 {
            message.data.to_mut()[4..].fill(0);
        }
        changed.write(&message).unwrap();
    }
    changed.finish().unwrap();
    assert!(shell.run(1, "crowdloop replay changed.mcap").out.contains("part at 2.05 s"));
}

#[test]
fn a_damaged_recording_is_refused_or_still_right() {
    let shell = Shell::with(&[("room.yaml", ROOM)]);
    shell.run(1, "crowdloop run room.yaml --set duration=0.5 --record r.mcap");
    shell.refuses("crowdloop replay room.yaml", "is not a whole MCAP file");
    let whole = std::fs::read(shell.path("r.mcap")).unwrap();
    for at in (0..whole.len()).step_by(whole.len() / 40) {
        std::fs::write(shell.path("cut.mcap"), &whole[..at]).unwrap();
        shell.refuses("crowdloop replay cut.mcap", "cut.mcap");
        let mut flipped = whole.clone();
        flipped[at] ^= 0x81;
        std::fs::write(shell.path("flipped.mcap"), flipped).unwrap();
        let status = shell.command("crowdloop replay flipped.mcap").output().unwrap().status.code();
        assert!(matches!(status, Some(0 | 2)), "byte {at}: {status:?}");
    }
}
