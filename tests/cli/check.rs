use crate::shell::{ROOM, Shell};

const MAP: [(&str, &str); 2] = [
    (
        "map.yaml",
        "{image: map.pgm, resolution: 2, origin: [10, 20, 0], negate: 0, free_thresh: 0.1, occupied_thresh: 0.6}",
    ),
    ("map.pgm", "P2 4 3 255\n0 0 255 255\n255 255 255 255\n255 255 255 180\n"),
];

/// The pixels of the red that marks robots and faults.
fn red_pixels(shell: &Shell, name: &str) -> usize {
    image::open(shell.path(name)).unwrap().into_rgb8().pixels().filter(|pixel| pixel.0 == [214, 40, 40]).count()
}

#[test]
fn a_map_is_counted_in_cells_and_drawn_the_right_way_up() {
    let shell = Shell::with(&MAP);
    let found = shell.run(0, "crowdloop check map.yaml --json --picture map.png").json();
    let counts =
        ["width", "height", "resolution", "free", "occupied", "unknown"].map(|key| found["map"][key].as_f64().unwrap());
    assert_eq!(counts, [4.0, 3.0, 2.0, 9.0, 2.0, 1.0]);
    let picture = image::open(shell.path("map.png")).unwrap().into_luma8();
    let grey = |x: u32, y: u32| picture.get_pixel(picture.width() * x / 100, picture.height() * y / 100).0[0];
    assert!(grey(25, 25) < 60 && grey(75, 25) > 230 && grey(25, 75) > 230);
}

#[test]
fn a_refused_scenario_is_named_and_drawn_with_its_fault() {
    let shell = Shell::with(&[("room.yaml", &ROOM.replace("robots:", "obstacles: []\nrobots:"))]);
    let bare = "--set 'robots=[]' --set 'expect={}'";
    shell.run(0, &format!("crowdloop check room.yaml {bare} --picture sound.png"));
    assert_eq!(red_pixels(&shell, "sound.png"), 0);
    for (fault, words, is_ringed) in [
        ("places.door.exit=[[12, 1], [12, 2]]", "`door`", true),
        ("people.0.do=[go: dor]", "`dor`", false),
        ("robots=[{name: rover, start: [5, 0.1, 0]}]", "`rover`", true),
    ] {
        shell.refuses(
            &format!("rm -f fault.png; crowdloop check room.yaml {bare} --set '{fault}' --picture fault.png"),
            words,
        );
        let red = red_pixels(&shell, "fault.png");
        assert!(red > if is_ringed { 250 } else { 0 }, "{fault}: {red}");
    }
}

#[test]
fn a_scenario_can_come_through_a_pipe() {
    let shell = Shell::with(&[("room.yaml", ROOM)]);
    let found = shell.run(0, "cat room.yaml | crowdloop check /dev/stdin --json").json();
    assert_eq!(found["scenario"]["people_at_start"], 3);
}
