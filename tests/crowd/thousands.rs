//! Crowds large enough to be shared among threads, and to have their slots put in order as they walk.

use crowdloop::{Body, Simulation, State};

use crate::common::{Manners, people, start, watch};

/// Two streams that cross the rows of the neighbour grid, and leave.
const STREAMS: &str = "
walls: [[[0, 0], [60, 0], [60, 90], [0, 90], [0, 0]]]
places: {north: {exit: [[0, 89], [60, 89]]}, south: {exit: [[0, 1], [60, 1]]}}
people:
  - {count: 1300, area: [[0, 2], [60, 2], [60, 88], [0, 88]], do: [go: north]}
  - {count: 1300, area: [[0, 2], [60, 2], [60, 88], [0, 88]], do: [go: south]}";

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

fn after(mut simulation: Simulation, steps: usize) -> Simulation {
    (0..steps).for_each(|_| simulation.step());
    simulation
}

#[test]
fn any_number_of_threads_gives_the_same_bits() {
    for overrides in [&[][..], &["people.0.group_size=2", "people.1.model=floor_field"]] {
        let run = |threads| on_threads(threads, || people(&after(start(STREAMS, overrides, 1), 300)));
        let alone = run(1);
        assert!((1500..2500).contains(&alone.len()), "{} are left", alone.len());
        assert!([2, 3, 7].into_iter().all(|threads| run(threads) == alone), "{overrides:?}");
    }
}

#[test]
fn walking_allocates_nothing() {
    // Nobody arrives or meets a jam in these 4 s, so no route is made.
    let nearer = "area=[[0, 20], [60, 20], [60, 70], [0, 70]]";
    let overrides =
        [&format!("people.0.{nearer}")[..], &format!("people.1.{nearer}"), "people.0.count=300", "people.1.count=300"];
    on_threads(1, || {
        let mut simulation = after(start(STREAMS, &overrides, 1), 20);
        let allocations = allocation_counter::measure(|| (0..60).for_each(|_| simulation.step()));
        // The grid's list of cells may grow once, as the crowd spreads.
        assert!(allocations.count_total <= 1, "{allocations:?}");
    });
}

#[test]
fn queues_seats_groups_and_followers_keep_their_people_while_a_large_crowd_passes() {
    let yaml = "
duration: 200
walls: [[[0, 0], [40, 0], [40, 60], [0, 60], [0, 0]], [[28, 0], [28, 60]]]
places:
  north: {exit: [[0, 59], [40, 59]]}
  south: {exit: [[0, 1], [40, 1]]}
  till: {queue: {head: [31, 40], direction: [0, -1], service_time: 2}}
  bench: {seats: [{from: [37, 30], to: [37, 36], count: 7}]}
people:
  - {count: 350, area: [[0, 2], [28, 2], [28, 30], [0, 30]], do: [go: north]}
  - {count: 350, area: [[0, 30], [28, 30], [28, 58], [0, 58]], do: [go: south]}
  - {count: 12, area: [[29, 25], [35, 25], [35, 30], [29, 30]], do: [go: till, go: bench, wait: 8, go: north]}
  - {name: pair, at: [[33, 4], [34, 4]], group_size: 2, speed: 0.8, do: [go: north]}
  - {at: [[33, 2]], do: [follow: {who: pair, duration: 50}, go: north]}";
    let mut manners = Manners::new(yaml);
    let mut widest_gap = 0.0_f64;
    let simulation = watch(yaml, &[], 1, |time, people| {
        manners.check(time, people);
        if let [.., first, second, follower] = people
            && (5.0..25.0).contains(&time)
        {
            let gap = |other: &Body| (other.position - first.position).norm();
            assert!(first.group.is_some() && first.group == second.group && first.state == Some(State::Walking));
            widest_gap = widest_gap.max(gap(second)).max(gap(follower));
        }
    });
    let counts = simulation.people();
    assert_eq!((counts.exited, counts.stuck, manners.served, manners.seated), (715, 0, 12, 12));
    assert!((0.8..3.0).contains(&widest_gap), "{widest_gap} m");
}

/// Six by six bays of 14 m, each with a till and 24 seats, with the actions of 1,000 people.
fn food_court(actions: &str) -> String {
    let corners = || (0..36).map(|bay| (14 * (bay % 6), 14 * (bay / 6)));
    let till = |(x, y)| {
        format!(
            "t{x}_{y}: {{queue: {{head: [{}, {}], direction: [0, -1], service_time: 1}}, tags: [tills]}}",
            x + 2,
            y + 12
        )
    };
    let rows =
        |(x, y)| [3, 7, 11].map(|row| format!("{{from: [{}, {2}], to: [{}, {2}], count: 8}}", x + 5, x + 12, y + row));
    format!(
        "duration: 300
walls: [[[0, 0], [84, 0], [84, 84], [0, 84], [0, 0]]]
places: {{{}, seats: {{seats: [{}]}}, out: {{exit: [[83.5, 0], [83.5, 84]]}}}}
people: [{{count: 1000, area: [[0, 0], [83, 0], [83, 84], [0, 84]], reactions: {{distracted: 0.2}}, do: {actions}}}]",
        corners().map(till).collect::<Vec<_>>().join(", "),
        corners().flat_map(rows).collect::<Vec<_>>().join(", "),
    )
}

#[test]
fn queues_seats_and_an_alarm_give_the_same_bits_on_any_number_of_threads() {
    let yaml = food_court("[repeat: {do: [go: tills, go: seats, wait: 5]}]");
    let run = |threads| on_threads(threads, || people(&after(start(&yaml, &["alarm={time: 35}"], 1), 900)));
    let alone = run(1);
    assert!([2, 5].into_iter().all(|threads| run(threads) == alone) && alone.len() < 1000);
}

#[test]
fn in_a_large_venue_everybody_is_served_and_sits_and_a_far_seat_is_found() {
    let yaml = food_court("[go: tills, go: seats, wait: 3, go: out]");
    let mut simulation = start(&yaml, &[], 1);
    let mut seen = std::collections::HashSet::new();
    while !simulation.is_over() {
        simulation.step();
        let is_using = |person: &Body| matches!(person.state, Some(State::Served | State::Seated));
        seen.extend(
            simulation.bodies().filter(is_using).map(|person| (person.id, person.state == Some(State::Seated))),
        );
    }
    assert_eq!((seen.len(), simulation.people().exited, simulation.people().stuck), (2000, 1000, 0));

    // From one corner, 600 people need seats far beyond the nearest hundred.
    let corner = ["people.0.count=600", "people.0.area=[[0, 0], [28, 0], [28, 28], [0, 28]]"];
    let seated = people(&after(start(&food_court("[go: seats, wait: 999]"), &corner, 1), 3600));
    assert_eq!(seated.iter().filter(|person| person.state == Some(State::Seated)).count(), 600);
}
