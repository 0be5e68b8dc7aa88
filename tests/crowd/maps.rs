use std::collections::HashMap;

use crowdloop::OccupancyGrid;

use crate::common::{data, people, start};

#[test]
#[ignore = "needs CROWDLOOP_DATA"]
fn real_maps_have_their_cell_counts_and_a_person_crosses_each() {
    let data = data();
    let mut table = csv::Reader::from_path(data.join("maps/expected.csv")).unwrap();
    for row in table.deserialize::<HashMap<String, String>>().map(Result::unwrap) {
        let name = &row["map"];
        let number = |key: &str| row[key].parse::<f64>().unwrap();
        let header = format!("map: {}\n", data.join("maps").join(name).join(&row["yaml"]).display());
        let map = start(&header, &[], 1).map().clone();
        let count = |value: i8| map.cells.iter().filter(|&&cell| cell == value).count() as f64;
        let found = [
            map.width as f64,
            map.height as f64,
            count(OccupancyGrid::FREE),
            count(OccupancyGrid::OCCUPIED),
            count(OccupancyGrid::UNKNOWN),
        ];
        assert_eq!(found, ["width", "height", "free", "occupied", "unknown"].map(number), "{name}");
        if row["ax"].is_empty() {
            continue;
        }
        let [ax, ay, bx, by] = ["ax", "ay", "bx", "by"].map(number);
        let errand = format!(
            "places: {{b: {{point: {{at: [{bx}, {by}], radius: 0.2}}}}}}\npeople: [{{at: [[{ax}, {ay}]], speed: 1.3, do: [go: b]}}]"
        );
        for model in ["model=anticipation", "model=potential"] {
            let mut simulation = start(&(header.clone() + &errand), &[model], 1);
            let mut walked = 0.0;
            while (people(&simulation)[0].position - crowdloop::Vec2::new(bx, by)).norm() > 0.2 {
                simulation.step();
                let person = people(&simulation)[0];
                walked += person.velocity.norm() * simulation.time_step();
                let (column, row) = map.cell_at(person.position);
                assert!(map.is_open(column, row), "{name} {model}: off the floor at {:?}", person.position);
                assert!(
                    simulation.time() < 3.0 + number("grid_path_m") / 1.1,
                    "{name} {model}: too slow, at {:?}",
                    person.position
                );
            }
            println!(
                "{name} {model}: {walked:.1} m in {} s, against {} m on the grid",
                simulation.time(),
                row["grid_path_m"]
            );
            assert!(walked < 1.03 * number("grid_path_m"), "{name} {model}: walked {walked} m");
        }
    }
}
