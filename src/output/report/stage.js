// Draws one moment on the map, and the plots under it.

const INK = "#202630", GREY = "#6e7682", RED = "#d62828", ORANGE = "#e69f00", SEEN = "#7b3fc4";
const LOOKS = {
  walking: "#0072b2", waiting: "#56b4e9", queuing: ORANGE, served: "#cc79a7", seated: "#009e73", obstacle: "#8c643c", robot: RED,
};
const ROLES = {
  wall: INK, wrap: GREY, avoid: LOOKS.served, ramp: LOOKS.obstacle, exit: LOOKS.seated, seat: LOOKS.seated, point: LOOKS.waiting,
  queue: ORANGE, unmapped: LOOKS.obstacle,
};
const MOST_LABELS = 200;
const PLOT_LEFT = 44;

// The canvas, wiped, with a pen that draws in CSS pixels.
function surface(canvas) {
  const width = canvas.clientWidth, height = canvas.clientHeight, pen = canvas.getContext("2d");
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  pen.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(pen, { lineJoin: "round", lineCap: "round", font: "12px system-ui, sans-serif" });
  return { pen, width, height };
}

function roundStep(least) {
  const decade = 10 ** Math.floor(Math.log10(least));
  return decade * [1, 2, 5, 10].find((factor) => factor * decade >= least);
}

class Stage {
  constructor(canvas, camera) {
    Object.assign(this, surface(canvas), { camera });
  }

  x(metres) { return this.width / 2 + (metres - this.camera.x) * this.camera.scale; }
  y(metres) { return this.height / 2 - (metres - this.camera.y) * this.camera.scale; }

  // Calls `trace` to add to one path, then fills that or, given a width, strokes it.
  paint(colour, opacity, width, trace) {
    const { pen } = this;
    Object.assign(pen, { fillStyle: colour, strokeStyle: colour, globalAlpha: opacity, lineWidth: width || 1 });
    pen.beginPath();
    trace();
    if (width) pen.stroke(); else pen.fill();
    pen.globalAlpha = 1;
  }

  line(points) {
    points.forEach(([x, y], index) => (index ? this.pen.lineTo(this.x(x), this.y(y)) : this.pen.moveTo(this.x(x), this.y(y))));
  }

  circle(atX, atY, radius) {
    const x = this.x(atX), y = this.y(atY), size = Math.max(radius * this.camera.scale, 1.3);
    if (x < -size || y < -size || x > this.width + size || y > this.height + size) return;
    if (size < 2) return this.pen.rect(x - size, y - size, 2 * size, 2 * size);
    this.pen.moveTo(x + size, y);
    this.pen.arc(x, y, size, 0, 2 * Math.PI);
  }

  map({ origin: [x, y, yaw], resolution }, image) {
    const { pen } = this, cell = resolution * this.camera.scale;
    this.paint("#d6dae0", 1, 0, () => pen.rect(0, 0, this.width, this.height));
    pen.save();
    pen.translate(this.x(x), this.y(y));
    pen.rotate(-yaw);
    pen.scale(cell, -cell);
    pen.imageSmoothingEnabled = cell < 1;
    pen.drawImage(image, 0, 0);
    pen.restore();
  }

  axes() {
    const { pen, width, height, camera } = this, step = roundStep(60 / camera.scale);
    const ticks = (middle, pixels) => {
      const first = Math.ceil((middle - pixels / 2 / camera.scale) / step);
      return Array.from({ length: Math.ceil(pixels / camera.scale / step) }, (_, n) => +((first + n) * step).toFixed(3));
    };
    const xs = ticks(camera.x, width), ys = ticks(camera.y, height);
    this.paint(GREY, 0.13, 1, () => {
      for (const x of xs) { pen.moveTo(this.x(x), 0); pen.lineTo(this.x(x), height); }
      for (const y of ys) { pen.moveTo(0, this.y(y)); pen.lineTo(width, this.y(y)); }
    });
    for (const x of xs) pen.fillText(`${x} m`, this.x(x) + 3, height - 5);
    for (const y of ys) if (this.y(y) < height - 18) pen.fillText(y, 4, this.y(y) - 3);
  }

  scenery({ shapes, doors }, time) {
    for (const [role, colour] of Object.entries(ROLES)) {
      const these = shapes.filter((shape) => shape.role === role), width = { wall: 2, unmapped: 2, exit: 4 }[role];
      const trace = ({ points, radius }) => (radius ? points.forEach(([x, y]) => this.circle(x, y, radius)) : this.line(points));
      this.paint(colour, width ? 1 : 0.17, width, () => these.forEach(trace));
    }
    for (const { between, closed } of doors) {
      const isClosed = closed.some(({ start, end }) => start <= time && time < (end ?? Infinity));
      this.paint(LOOKS.obstacle, isClosed ? 1 : 0.3, isClosed ? 3 : 1, () => this.line(between));
    }
    const taken = [];
    this.pen.fillStyle = GREY;
    for (const { label, points: [[atX, atY]], radius } of shapes.filter((shape) => shape.label).slice(0, MOST_LABELS)) {
      const width = this.pen.measureText(label).width, x = this.x(atX), y = this.y(atY + Math.min(radius, 0.5)) - 5;
      if (taken.some((other) => Math.abs(other.x - x) < (other.width + width) / 2 + 3 && Math.abs(other.y - y) < 13)) continue;
      taken.push({ x, y, width });
      this.pen.fillText(label, x - width / 2, y);
    }
  }

  // Robots have the first ids, in their order.
  figures(figures, looks, robots) {
    const footprintAt = (i) => robots[figures[i]]?.footprint;
    const outline = (i) => {
      const cos = Math.cos(figures[i + 3]), sin = Math.sin(figures[i + 3]);
      this.line(footprintAt(i).map(([x, y]) => [figures[i + 1] + x * cos - y * sin, figures[i + 2] + x * sin + y * cos]));
    };
    const each = (draw) => { for (let i = 0; i < figures.length; i += FIGURE) draw(i); };
    looks.forEach((name, look) => this.paint(LOOKS[name] ?? INK, 1, 0, () => each((i) => {
      if (figures[i + 5] !== look) return;
      if (footprintAt(i)) outline(i);
      else this.circle(figures[i + 1], figures[i + 2], figures[i + 4]);
    })));
    this.paint("#fff", 1, 1.5, () => each((i) => {
      const x = figures[i + 1], y = figures[i + 2], yaw = figures[i + 3];
      const nose = 0.85 * (footprintAt(i) ? Math.max(...footprintAt(i).map(([ahead]) => ahead)) : figures[i + 4]);
      if (nose * this.camera.scale > 3) this.line([[x, y], [x + nose * Math.cos(yaw), y + nose * Math.sin(yaw)]]);
    }));
  }

  // Lidar returns, and a ring and half a second's motion for each track; a track that is only predicted is dashed.
  seen({ hits, tracks }) {
    this.paint(SEEN, 0.75, 0, () => hits.forEach(([x, y]) => this.circle(x, y, 0)));
    for (const occluded of [0, 1]) {
      this.pen.setLineDash(occluded ? [3, 4] : []);
      this.paint(SEEN, 0.7, 1, () => tracks.filter((track) => track[5] === occluded).forEach(([x, y, vx, vy, radius]) => {
        this.circle(x, y, radius + 3 / this.camera.scale);
        this.line([[x, y], [x + vx / 2, y + vy / 2]]);
      }));
    }
    this.pen.setLineDash([]);
  }

  planned({ path, flock }) {
    this.paint(RED, 0.4, 0, () => flock.forEach(([x, y]) => this.circle(x, y, 0)));
    this.pen.setLineDash([6, 5]);
    this.paint(RED, 0.8, 2, () => this.line(path));
    this.pen.setLineDash([]);
  }
}

// `lines` are [name, colour, values]; what lies above `ceiling` is cut off.
function drawPlot(canvas, title, times, lines, events, time, ceiling = Infinity) {
  const { pen, width, height } = surface(canvas), all = lines.flatMap((line) => line[2]);
  const low = Math.min(0, ...all), high = Math.min(ceiling, Math.max(0.1, ...all));
  const x = (seconds) => PLOT_LEFT + (seconds / (times.at(-1) || 1)) * (width - PLOT_LEFT - 10);
  const y = (value) => height - 18 - ((Math.min(value, high) - low) / (high - low)) * (height - 40);
  const stroke = (colour, lineWidth, points) => {
    Object.assign(pen, { strokeStyle: colour, lineWidth }).beginPath();
    points.forEach((point) => pen.lineTo(...point));
    pen.stroke();
  };
  const text = (colour, words, left, base) => Object.assign(pen, { fillStyle: colour }).fillText(words, left, base);
  const valueStep = roundStep((high - low) / 3), timeStep = roundStep((70 * (times.at(-1) || 1)) / width);
  for (let value = Math.ceil(low / valueStep) * valueStep; value <= high + 1e-9; value += valueStep) {
    stroke("#e4e7eb", 1, [[PLOT_LEFT, y(value)], [width - 10, y(value)]]);
    text(GREY, +value.toFixed(2), 8, y(value) + 4);
  }
  for (let tick = 0; x(tick) < width - 30; tick += timeStep) text(GREY, `${+tick.toFixed(2)} s`, x(tick) - 4, height - 4);
  const mark = (colour, lineWidth, seconds) => stroke(colour, lineWidth, [[x(seconds), 20], [x(seconds), height - 18]]);
  events.forEach((event) => mark(event.kind === "contact" ? RED : ORANGE, 1, event.time));
  text(INK, title, 8, 14);
  lines.forEach(([name, colour, values], index) => {
    stroke(colour, 1.5, values.map((value, frame) => [x(times[frame]), y(value)]));
    text(colour, `${name} ${values[frameAt(times, time)].toFixed(2)}`, 130 + 190 * index, 14);
  });
  mark(INK, 1.5, time);
}
