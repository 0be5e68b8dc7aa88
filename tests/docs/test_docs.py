"""The manual, followed literally: its examples run, its links lead somewhere, and it names every key."""

import json
import re
import shutil
import subprocess
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
BLOCK = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
LINK = re.compile(r'(?:\]\(|(?:src|href)=")([^)"\s]+)')

# What the manual takes the reader to have brought along.
OWN_FILES = {
    "map.pgm": "P2 24 16 255\n" + "254 " * 24 * 16,
    "MAP.yaml": "{image: map.pgm, resolution: 0.5, origin: [0, 0, 0], negate: 0, "
    "occupied_thresh: 0.65, free_thresh: 0.196}",
    "zara01/obsmat.txt": "0 1 0 0 0 0.1 0 0\n9000 1 36 0 0 0.1 0 0\n",
    "tracks.csv": "stamp_ms,who,east,north\n0,ann,0,0\n5000,ann,6,0\n",
    "delivery.csv": "time,x,y\n0,0,0\n100,50,0\n",
    "scene.xml": '<scenario><waypoint id="a" x="9" y="2" r="1"/>'
    '<agent x="2" y="2" n="3" dx="2" dy="2"><addwaypoint id="a"/></agent></scenario>',
    "agents.yaml": "hunav_loader: {ros__parameters: {agents: [a], "
    "a: {init_pose: {x: 2, y: 2}, goals: [g], g: {x: 9, y: 2}}}}",
}


def name_of(page):
    return str(page.relative_to(ROOT))


def blocks(page, language):
    return [textwrap.dedent(body) for kind, body in BLOCK.findall(page.read_text()) if kind == language]


def prose(page):
    return BLOCK.sub("", page.read_text())


def commands(page):
    """The page's `crowdloop` commands and Python programs. Those of the nodes are run by the ROS tests."""
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    return [
        line
        for line in (line.removeprefix("./run exec ") for line in lines)
        if re.match(r"crowdloop |python3 \w+\.py", line)
    ]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.fixture
def run(tmp_path):
    """Runs a command in a folder with the reader's files; a comment may give an exit status other than 0."""
    for name, text in OWN_FILES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    for folder in ["examples", "maps", "msg_configs", "scenarios"]:
        shutil.copytree(ROOT / folder, tmp_path / folder)

    def run(command):
        status = re.search(r"#.*exit status (\d)", command)
        done = subprocess.run(command, shell=True, cwd=tmp_path, capture_output=True, text=True, timeout=300)
        assert done.returncode == (int(status[1]) if status else 0), f"{command}\n{done.stdout}{done.stderr}"

    return run


@pytest.mark.parametrize(
    "example",
    [pytest.param(text, id=f"{name_of(page)}-{n}") for page in PAGES for n, text in enumerate(blocks(page, "yaml"), 1)],
)
def test_a_yaml_example_is_a_scenario_that_passes(example, run, tmp_path):
    (tmp_path / "example.yaml").write_text(example)
    run("crowdloop check example.yaml")
    run("crowdloop run example.yaml")


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=name_of)
def test_the_commands_of_a_page_work_in_their_order(page, run, tmp_path):
    # A block whose first line names a file is one that the reader is to save.
    for text in blocks(page, "python") + blocks(page, "yaml"):
        if name := re.match(r"# ([\w/]+\.(?:py|yaml))\n", text):
            (tmp_path / name[1]).parent.mkdir(exist_ok=True)
            (tmp_path / name[1]).write_text(text)
    for command in commands(page):
        run(command)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_and_images_lead_somewhere(page):
    def exists(link):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        return target.exists() and (not anchor or anchor in anchors(target))

    assert [link for link in LINK.findall(prose(page)) if "://" not in link and not exists(link)] == []


def test_every_key_and_word_of_the_schema_is_in_the_reference():
    schema = json.loads(subprocess.check_output(["crowdloop", "schema"]))
    reference = ROOT / "docs" / "scenario.md"

    def code_words(page):
        code = re.findall(r"`([^`\n]+)`", prose(page)) + blocks(page, "yaml")
        return set(re.findall(r"\w+", " ".join(re.sub("#.*", "", text) for text in code)))

    def linked_words(key):
        """The words of the pages to which the reference sends the reader for this key."""
        rows = re.findall(rf"^\| `{key}` \|.*", prose(reference), re.MULTILINE)
        paths = {link.partition("#")[0] for row in rows for link in LINK.findall(row)} - {""}
        return {word for path in paths for page in reference.parent.glob(path) for word in code_words(page)}

    def missing(node, known, path, seen):
        if not isinstance(node, dict):
            return
        if "$ref" in node and node["$ref"] not in seen:
            yield from missing(schema["definitions"][node["$ref"].split("/")[-1]], known, path, {*seen, node["$ref"]})
        words = [*node.get("properties", {}), *node.get("enum", []), node.get("const")]
        yield from (f"{path}{word}" for word in words if word and word not in known)
        for key, value in node.get("properties", {}).items():
            yield from missing(value, known | linked_words(key), f"{path}{key}.", seen)
        parts = [node.get("items"), node.get("additionalProperties")]
        for part in parts + node.get("allOf", []) + node.get("anyOf", []) + node.get("oneOf", []):
            yield from missing(part, known, path, seen)

    assert sorted(set(missing(schema, code_words(reference), "", set()))) == []
