"""The HTML report in headless Chromium, with the network off."""

import csv
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

# One obstacle passes the standing robot at 0.1 m after 3 s, and another reaches it after 5.4 s.
SHOOTING_RANGE = """
duration: 8
walls: [[[-8, -3], [8, -3], [8, 3], [-8, 3], [-8, -3]]]
places: {"<img src=x onerror=alert(1)>": {point: {at: [5, -2]}}}
people: [{at: [[-5, -2]], do: [go: "<img src=x onerror=alert(1)>"]}]
obstacles: [{at: [-3, 0.7], velocity: [1, 0], radius: 0.3}, {at: [6.01, 0], velocity: [-1, 0], radius: 0.3}]
robots: [{name: "</script><script>alert(1)</script>", start: [0, 0, 0], planner: none}]
expect: {contacts: 0}
"""


@pytest.fixture(scope="module")
def browser():
    chromium = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    assert chromium, "`./run test` installs Chromium in target/chromium/bin, and puts that on the path"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def visit(browser):
    """Opens a report, and fails the test on any script error, dialog or request."""
    page, trouble = browser.new_page(offline=True, viewport={"width": 1400, "height": 1000}), []
    page.on("pageerror", trouble.append)
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("request", lambda request: request.is_navigation_request() or trouble.append(request.url))

    def visit(name):
        page.goto(Path(name).resolve().as_uri())
        page.wait_for_selector("body[data-ready]")
        return page

    yield visit
    page.close()
    assert trouble == []


def colour_at(page, x, y):
    """Of the stage, at a point of the map."""
    return page.evaluate(
        """([x, y]) => {
          const { camera } = player, { scale } = camera, stage = $("stage");
          const at = [stage.width / 2 + (x - camera.x) * scale, stage.height / 2 - (y - camera.y) * scale];
          return [...stage.getContext("2d").getImageData(...at, 1, 1).data];
        }""",
        [x, y],
    )


def test_an_episode_plays_scrubs_zooms_and_jumps_to_its_events(crowdloop, visit):
    Path("<script>.yaml").write_text(SHOOTING_RANGE)
    crowdloop("run", "<script>.yaml", "--report", "report.html", "--trajectories", "run.csv", status=1)
    page = visit("report.html")
    expect(page.locator("#title")).to_have_text("<script>")
    expect(page.locator("#verdict")).to_have_text("failed")
    expect(page.locator("#failures")).to_contain_text("</script><script>alert(1)</script>: contacts is 1")
    expect(page.locator("#metrics tr", has_text="near_misses")).to_have_text("near_misses1")

    page.locator("#scrub").fill("2")
    rows = [row for row in csv.DictReader(Path("run.csv").read_text().splitlines()) if row["time"] == "2"]
    drawn = page.evaluate("[...figuresAt(player.replay, player.frames, player.time)]")
    assert drawn[1::6] + drawn[2::6] == pytest.approx([float(row[key]) for key in "xy" for row in rows], abs=0.006)
    assert colour_at(page, 4.2, 0.1) == [140, 100, 60, 255]

    expect(page.locator("#events button")).to_contain_text(
        ["3.0 s · Near miss, by 0.10 m", "5.5 s · Was run into by obstacle 2 at a closing speed of 1.00 m/s"]
    )
    page.locator("#events .contact").click()
    assert page.evaluate("player.time") == pytest.approx(5.45)
    assert colour_at(page, 0.75, 0.1) == [140, 100, 60, 255]

    scale = page.evaluate("player.camera.scale")
    page.locator("#stage").hover()
    page.mouse.wheel(0, -100)
    page.wait_for_function(f"() => player.camera.scale > {scale}")
    page.locator("#rate").select_option("20")
    page.locator("#play").click()
    expect(page.locator("#clock")).to_have_text("8.0 of 8.0 s")


def test_a_report_leads_with_the_scorecard_and_jumps_to_each_failure(crowdloop, visit):
    run = ["standard@2/intersection", "--set", "robots.0.planner=blind"]
    crowdloop("run", *run, "--report", "report.html", status=1)
    page = visit("report.html")
    expect(page.locator("#scorecard tr").first).to_have_text("this rundpcfollow_path")
    assert page.locator("#scorecard").bounding_box()["y"] < page.locator("#metrics").bounding_box()["y"]
    buttons = page.locator("#failures button").all()
    assert len(buttons) > 1
    for button in buttons:
        button.click()
        assert page.evaluate("player.time") == pytest.approx(
            float(button.text_content().split(": at ")[1].split()[0]), abs=0.051
        )


def test_what_the_robot_saw_and_planned_can_be_hidden(crowdloop, visit):
    crowdloop("run", "standard/frontal_approach", "--set", "expect={}", "--report", "report.html")
    page = visit("report.html")
    page.locator("#scrub").fill("4")
    pictures = set()
    for box in ["#seen", "#planned", None]:
        pictures.add(page.evaluate("$('stage').toDataURL()"))
        if box:
            page.locator(box).uncheck()
    assert len(pictures) == 3


def test_a_map_is_drawn_where_it_lies(crowdloop, visit):
    Path("map.pgm").write_text("P2 4 3 255\n0 255 255 255\n255 255 255 255\n255 255 255 255\n")
    Path("map.yaml").write_text(
        "{image: map.pgm, resolution: 2, origin: [10, 20, 0], negate: 0, free_thresh: 0.2, occupied_thresh: 0.6}"
    )
    Path("empty.yaml").write_text("{map: map.yaml, duration: 1}")
    crowdloop("run", "empty.yaml", "--report", "report.html")
    page = visit("report.html")
    assert colour_at(page, 11.3, 25.3) == [32, 38, 48, 255]
    assert colour_at(page, 11.3, 21.3) == [255, 255, 255, 255]


def test_a_suite_has_its_grid_and_replays_the_worst_episodes_first(crowdloop, visit):
    Path("=1+1.yaml").write_text(SHOOTING_RANGE)
    test = ["=1+1.yaml", "standard/down_path", "--seeds", "2", "--models", "anticipation,potential"]
    crowdloop("test", *test, "--set", "expect={contacts: 0}", "--report", "suite.html", status=1)
    page = visit("suite.html")
    expect(page.locator("#grid tr")).to_have_text(
        [
            "anticipationpotential",
            "=1+1✗ 0 % 0\u201366✗ 0 % 0\u201366",
            "down_path✓ 100 % 34\u2013100✓ 100 % 34\u2013100",
        ]
    )
    expect(page.locator("#case code").first).to_contain_text("crowdloop run '=1+1.yaml' --seed 1")
    expect(page.locator("#replays button")).to_have_class(["failed"] * 4 + ["passed"] * 2)
    page.locator("#replays button").last.click()
    expect(page.locator("#metrics tr").first).to_have_text("successtrue")
    page.wait_for_function("() => player.replay.robots[0].name === 'robot'")


def test_a_thousand_people_make_a_small_file_that_draws_them_all(crowdloop, visit):
    Path("many.yaml").write_text(
        "duration: 30\n"
        "people: [{count: 1000, area: [[0, 0], [60, 0], [60, 40], [0, 40]], do: [walk: {direction: [1, 0]}]}]"
    )
    crowdloop("run", "many.yaml", "--report", "many.html")
    assert Path("many.html").stat().st_size < 2_000_000
    page = visit("many.html")
    page.locator("#scrub").fill("20")
    assert page.evaluate("figuresAt(player.replay, player.frames, player.time).length / FIGURE") == 1000
