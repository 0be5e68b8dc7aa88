// The controls of the replay.

const $ = (id) => document.getElementById(id);
// Pixels a metre.
const LEAST_SCALE = 0.02, CLOSE_SCALE = 60, MOST_SCALE = 1000;
const CLEARANCE_SHOWN_M = 3;

class Player {
  camera = { x: 0, y: 0, scale: 1 };
  time = 0;

  constructor() {
    $("play").onclick = () => this.play(!this.isPlaying);
    $("scrub").oninput = () => this.seek(+$("scrub").value);
    $("zoom-in").onclick = () => this.zoom(1.5);
    $("zoom-out").onclick = () => this.zoom(1 / 1.5);
    $("fit").onclick = () => this.fit();
    for (const id of ["follow", "seen", "planned"]) $(id).onchange = () => this.draw();
    $("robot").onchange = () => this.listEvents();
    $("stage").onwheel = (event) => {
      event.preventDefault();
      const { clientWidth, clientHeight } = $("stage");
      this.zoom(event.deltaY < 0 ? 1.2 : 1 / 1.2, event.offsetX - clientWidth / 2, event.offsetY - clientHeight / 2);
    };
    $("stage").onpointermove = (event) => event.buttons && this.pan(event.movementX, event.movementY);
    for (const plot of [$("speed"), $("clearance")]) {
      const timeAt = (event) => ((event.offsetX - PLOT_LEFT) / (plot.clientWidth - PLOT_LEFT - 10)) * this.duration;
      plot.onpointerdown = plot.onpointermove = (event) => event.buttons && this.seek(timeAt(event));
    }
    addEventListener("keydown", (event) => {
      const step = { ArrowLeft: -0.5, ArrowRight: 0.5 }[event.key];
      if (!this.replay || event.target.matches("select") || !(step || (event.key === " " && event.target === document.body))) return;
      event.preventDefault();
      if (step) this.seek(this.time + step); else this.play(!this.isPlaying);
    });
    addEventListener("resize", () => this.draw());
  }

  async load(replay) {
    this.wanted = replay;
    const [frames, image] = await Promise.all([decodeFrames(replay), decodeMap(replay.map)]);
    if (this.wanted !== replay) return;
    Object.assign(this, { replay, frames, image, time: 0, duration: replay.times.at(-1) });
    $("scrub").max = this.duration;
    $("episode").classList.toggle("no-robot", !replay.robots.length);
    $("robot").replaceChildren(...replay.robots.map((robot) => new Option(robot.name)));
    $("robot").hidden = replay.robots.length < 2;
    const key = (name, colour) => element("span", {}, element("i", { style: `background: ${colour}` }), name);
    const seen = replay.robots.length ? [key("lidar returns and tracks", SEEN)] : [];
    $("legend").replaceChildren(...replay.looks.map((name) => key(name, LOOKS[name])), ...seen);
    this.play(false);
    this.listEvents();
    this.fit();
  }

  // Shows the robot close up at this time.
  jump(time) {
    this.play(false);
    $("follow").checked = true;
    this.camera.scale = Math.max(this.camera.scale, CLOSE_SCALE);
    this.seek(time);
  }

  listEvents() {
    const button = (event) => element("button", { className: event.kind, onclick: () => this.jump(event.time) }, `${event.time.toFixed(1)} s · ${event.text}`);
    const events = this.replay.robots[$("robot").selectedIndex]?.events ?? [];
    $("events").replaceChildren(...(events.length ? events.map(button) : ["None"]));
    this.draw();
  }

  play(isPlaying) {
    cancelAnimationFrame(this.request);
    this.isPlaying = isPlaying;
    $("play").textContent = isPlaying ? "Pause" : "Play";
    if (!isPlaying) return;
    if (this.time >= this.duration) this.time = 0;
    let last;
    const tick = (now) => {
      this.seek(this.time + Math.min((now - (last ?? now)) / 1000, 0.5) * $("rate").value);
      last = now;
      if (this.time < this.duration) this.request = requestAnimationFrame(tick); else this.play(false);
    };
    this.request = requestAnimationFrame(tick);
  }

  seek(time) {
    this.time = Math.min(Math.max(time, 0), this.duration);
    this.draw();
  }

  fit() {
    const [left, bottom, right, top] = this.replay.view, { clientWidth, clientHeight } = $("stage");
    const scale = 0.96 * Math.min(clientWidth / (right - left), clientHeight / (top - bottom));
    this.camera = { x: (left + right) / 2, y: (bottom + top) / 2, scale: Math.max(scale, LEAST_SCALE) };
    $("follow").checked = false;
    this.draw();
  }

  // The point so many pixels from the middle stays where it is.
  zoom(factor, right = 0, down = 0) {
    const { camera } = this, scale = Math.min(Math.max(camera.scale * factor, LEAST_SCALE), MOST_SCALE);
    const shift = 1 / camera.scale - 1 / scale;
    this.camera = { x: camera.x + right * shift, y: camera.y - down * shift, scale };
    this.draw();
  }

  pan(right, down) {
    this.camera.x -= right / this.camera.scale;
    this.camera.y += down / this.camera.scale;
    $("follow").checked = false;
    this.draw();
  }

  draw() {
    const { replay, frames, time } = this;
    if (!replay) return;
    // Robots have the first ids, and so the first places in every frame.
    const placeOf = (figures, robot) => [figures[robot * FIGURE + 1], figures[robot * FIGURE + 2]];
    const index = frameAt(replay.times, time), figures = figuresAt(replay, frames, time), chosen = $("robot").selectedIndex;
    if ($("follow").checked && chosen >= 0) [this.camera.x, this.camera.y] = placeOf(figures, chosen);
    const stage = new Stage($("stage"), this.camera);
    if (this.image) stage.map(replay.map, this.image);
    stage.axes();
    stage.scenery(replay, time);
    replay.robots.forEach(({ tolerance }, robot) => {
      const { goal } = frames[index].robots[robot];
      const trail = [...frames.slice(0, index + 1).map((frame) => placeOf(frame.figures, robot)), placeOf(figures, robot)];
      stage.paint(RED, 0.45, 1.5, () => stage.line(trail));
      if (goal) stage.paint(RED, 1, 1.5, () => { stage.circle(...goal, tolerance); stage.circle(...goal, 0); });
    });
    const view = frames[index].robots[chosen], robot = replay.robots[chosen];
    if (view && $("planned").checked) stage.planned(view);
    stage.figures(figures, replay.looks, replay.robots);
    if (view && $("seen").checked) stage.seen(view);
    $("scrub").value = time;
    $("clock").value = `${time.toFixed(1)} of ${this.duration.toFixed(1)} s`;
    if (!robot) return;
    const gaps = [["to the nearest body", LOOKS.walking, robot.body_gap], ["to a wall", GREY, robot.wall_gap]];
    drawPlot($("speed"), "Speed, m/s", replay.times, [["now", RED, robot.speed]], robot.events, time);
    drawPlot($("clearance"), "Clearance, m", replay.times, gaps, robot.events, time, CLEARANCE_SHOWN_M);
  }
}
