use std::collections::HashMap;

use crowdloop::{Scenario, Vec2};

use crate::common::{data, people, start, try_start};

/// A file in which person 7 walks along the x axis at 1 m/s for 10 s, as `row` writes (second, x).
fn recording(header: &str, row: impl Fn(f64, f64) -> String) -> tempfile::NamedTempFile {
    let file = tempfile::NamedTempFile::new().unwrap();
    let rows: Vec<String> = (0..=25).map(|sample| f64::from(sample) * 0.4).map(|time| row(time, time - 5.0)).collect();
    std::fs::write(&file, format!("{header}{}\n", rows.join("\n"))).unwrap();
    file
}

fn scenario(file: &tempfile::NamedTempFile, options: &str) -> String {
    format!("people: [{{recording: {{file: '{}', {options}}}}}]\n", file.path().display())
}

#[test]
fn every_layout_gives_the_same_walk_at_its_place_on_the_map() {
    let files = [
        (recording("", |t, x| format!("{:e} 7.0 {x:e} 0 2 1 0 0", (t * 15.0).round())), ""),
        (recording("", |t, x| format!("{:.0}\t7.0\t{x}\t2", t * 25.0)), ""),
        (
            recording("# framerate: 25 fps\n# id frame x/cm y/cm z/cm\n", |t, x| {
                format!("7 {:.0} {} 200 170", t * 25.0, x * 100.0)
            }),
            "",
        ),
        (recording("", |t, x| format!("7 {:.0} {x} 2 1.7", t * 5.0)), "unit: m, frame_rate: 5,"),
        (recording("time,id,kind,x,y\n", |t, x| format!("{t},0,robot,9,9\n{t},7,person,{x},2")), ""),
    ];
    for (file, options) in files {
        let mut simulation =
            start(&scenario(&file, &format!("{options} from: 1, origin: [10, 20, 1.5707963267948966]")), &[], 1);
        (0..50).for_each(|_| simulation.step());
        let person = people(&simulation)[0];
        assert!(
            (person.position - Vec2::new(8.0, 18.5)).norm() < 1e-6 && (person.velocity - Vec2::y()).norm() < 1e-6,
            "{person:?}"
        );
        while !simulation.is_over() {
            simulation.step();
        }
        assert!((simulation.time() - 9.05).abs() < 1e-6);
    }
}

#[test]
fn doubtful_units_and_frame_rates_are_named() {
    let bare = recording("", |t, x| format!("7 {:.0} {} 200 170", t * 5.0, x * 100.0));
    let error = |options: &str| try_start(&scenario(&bare, options), &[], 1).err().unwrap().to_string();
    assert!(error("").contains("neither its unit nor its frame rate"));
    assert!(error("unit: m, frame_rate: 5").contains("impossible 100.0 m/s"));
    let benchmark = recording("", |t, x| format!("{:.0} 7 {x} 2", t * 25.0));
    assert!(
        Scenario::parse("test", &scenario(&benchmark, ""), &[]).unwrap().warnings()[0].contains("taking 25 a second")
    );
}

#[test]
fn recorded_people_keep_their_path_or_give_way_and_rejoin_it() {
    let file = recording("time,id,x,y\n", |t, x| format!("{t},7,{},0", x * 1.3));
    for (give_way, contacts) in [(false, 1), (true, 0)] {
        let yaml = scenario(&file, &format!("give_way: {give_way}")) + "robots: [{start: [-2.5, 0, 0]}]";
        let mut simulation = start(&yaml, &[], 1);
        let mut widest = 0.0_f64;
        for _ in 0..200 {
            simulation.step();
            widest = widest.max(people(&simulation)[0].position.y.abs());
        }
        assert_eq!(simulation.robots()[0].contacts().len(), contacts);
        assert_eq!(widest > 0.6, give_way, "{widest}");
        assert!((people(&simulation)[0].position - Vec2::new(6.5, 0.0)).norm() < 0.02);
    }
}

#[test]
fn a_recorded_person_never_appears_where_a_robot_could_not_avoid_them() {
    // The robot passes x = 3 at about 3.3 s. Person 1 enters the recording there just then, and person 2 far away.
    let rows = "time,id,x,y\n0,0,9,9\n0.5,0,9,9.5\n3.2,1,3.2,0\n9,1,3.2,4\n3.3,2,0,6\n9,2,5,6\n";
    let file = tempfile::Builder::new().suffix(".csv").tempfile().unwrap();
    std::fs::write(file.path(), rows).unwrap();
    let mut simulation = start(&(scenario(&file, "") + "robots: [{start: [0, 0, 0]}]"), &[], 1);
    simulation.command(0, crowdloop::Command::Twist { speed: 1.0, yaw_rate: 0.0 });
    let mut present_at = |time: f64| {
        while simulation.time() < time {
            simulation.step();
        }
        people(&simulation).iter().map(|person| person.position).collect::<Vec<_>>()
    };
    assert!(matches!(present_at(3.5)[..], [other] if other.y == 6.0), "only the one in the way is held back");
    let on_their_path = Vec2::new(3.2, 4.0 * (6.0 - 3.2) / 5.8);
    assert!(present_at(6.0).iter().any(|position| (position - on_their_path).norm() < 1e-6));
    assert_eq!(simulation.robots()[0].contacts().len(), 0);
}

#[test]
#[ignore = "needs CROWDLOOP_DATA"]
fn the_published_recordings_replay_at_their_measured_speeds() {
    let data = data();
    // Mean walking speeds as the data's README gives them.
    for (file, speed) in [("eth/obsmat.txt", 1.48), ("zara01/obsmat.txt", 1.16)] {
        let yaml = format!(
            "duration: 2000\ntime_step: 0.4\npeople: [{{recording: {{file: '{}'}}}}]",
            data.join("trajectories/eth_ucy").join(file).display()
        );
        let mut simulation = start(&yaml, &[], 1);
        let mut last = HashMap::new();
        let mut speeds = Vec::new();
        while !simulation.is_over() {
            for person in people(&simulation) {
                speeds.extend(
                    last.insert(person.id, person.position)
                        .map(|from| (person.position - from).norm() / 0.4)
                        .filter(|&v| v >= 0.3),
                );
            }
            simulation.step();
        }
        let mean = speeds.iter().sum::<f64>() / speeds.len() as f64;
        assert!((mean - speed).abs() < 0.03, "{file}: {mean}");
    }
}

/// A robot's log of half a circle of radius 2 m at 1 m/s, as `row` writes (second, x, y, yaw).
fn robot_log(header: &str, row: impl Fn(f64, f64, f64, f64) -> String) -> tempfile::NamedTempFile {
    recording(header, |t, _| row(t, 2.0 * (t / 2.0).sin(), 2.0 - 2.0 * (t / 2.0).cos(), t / 2.0))
}

fn replayed_robot(file: &tempfile::NamedTempFile, options: &str) -> String {
    format!("duration: 12\nrobots: [{{goal: [9, 9], recording: {{file: '{}', {options}}}}}]", file.path().display())
}

#[test]
fn a_robot_follows_its_log_whatever_it_is_commanded() {
    let logs = [
        (robot_log("time,x,y,yaw\n", |t, x, y, yaw| format!("{},{x},{y},{yaw}", t + 1.7e9)), ""),
        (robot_log("t;x;y\n", |t, x, y, _| format!("{t};{x};{y}")), ""),
        (
            robot_log("# timestamp tx ty tz qx qy qz qw\n", |t, x, y, yaw| {
                format!("{t} {x} {y} 0 0 0 {} {}", (yaw / 2.0).sin(), (yaw / 2.0).cos())
            }),
            "",
        ),
        (
            robot_log("id,frame,label,x_est,y_est,psi_est\n", |t, x, y, yaw| {
                format!("1,{:.0},veh,{x},{y},{yaw}", t * 5.0)
            }),
            "unit: m, frame_rate: 5,",
        ),
        (
            robot_log("time,id,kind,x,y,yaw\n", |t, x, y, yaw| {
                format!("{t},0,robot,{x},{y},{yaw}\n{t},1,person,9,9,0")
            }),
            "",
        ),
    ];
    for (file, options) in logs {
        let mut simulation = start(&replayed_robot(&file, &format!("{options} from: 2, origin: [10, 0, 0]")), &[], 1);
        assert!((simulation.robots()[0].body().position - Vec2::new(11.683, 0.919)).norm() < 1e-3, "{options}");
        let mut planners = simulation.scenario_planners();
        for _ in 0..40 {
            simulation.consult(&mut planners);
            simulation.step();
        }
        let motion = *simulation.robots()[0].motion();
        assert!((motion.pose.position - Vec2::new(11.819, 2.832)).norm() < 1e-3, "{motion:?}");
        assert!((motion.pose.yaw - 2.0).abs() < 0.01 && (motion.speed - 1.0).abs() < 0.01, "{motion:?}");
    }
}

#[test]
fn a_robots_log_that_would_be_misread_is_refused() {
    let error = |file| try_start(&replayed_robot(&file, ""), &[], 1).err().unwrap().to_string();
    let degrees = robot_log("time,x,y,yaw\n", |t, x, y, yaw| format!("{t},{x},{y},{}", yaw.to_degrees()));
    assert!(error(degrees).contains("radians"));
    assert!(error(robot_log("", |t, x, y, yaw| format!("{t} {x} {y} {yaw}"))).contains("needs a header"));
    assert!(
        error(robot_log("time,id,x,y\n", |t, x, y, _| format!("{t},1,{x},{y}\n{t},2,{y},{x}"))).contains("2 robots")
    );
}
