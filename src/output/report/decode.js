// Unpacks what replay.rs packed.

const YAW_STEPS = 360;
// A figure's place in a frame's array: id, x, y, yaw, radius, look.
const FIGURE = 6;

async function inflate(base64) {
  const text = atob(base64), bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

async function decodeFrames(replay) {
  const bytes = await inflate(replay.frames), last = new Map();
  let at = 0;
  const number = () => {
    let value = 0, weight = 1;
    for (; bytes[at] >= 128; weight *= 128) value += (bytes[at++] - 128) * weight;
    value += bytes[at++] * weight;
    return value % 2 ? -(value + 1) / 2 : value / 2;
  };
  const rows = (width) => {
    const sums = new Array(width).fill(0);
    return Array.from({ length: number() }, () => sums.map((_, column) => (sums[column] += number()) / 100));
  };
  return replay.times.map(() => {
    const figures = new Float64Array(number() * FIGURE);
    for (let i = 0, id = 0; i < figures.length; i += FIGURE) {
      id += number();
      let sums = last.get(id);
      if (!sums) last.set(id, (sums = [0, 0, 0, 0, 0]));
      for (let column = 0; column < 5; column++) sums[column] += number();
      figures.set([id, sums[0] / 100, sums[1] / 100, (sums[2] / YAW_STEPS) * 2 * Math.PI, sums[3] / 100, sums[4]], i);
    }
    const view = () => ({ goal: rows(2)[0], path: rows(2), flock: rows(2), hits: rows(2), tracks: rows(6) });
    return { figures, robots: replay.robots.map(view) };
  });
}

async function decodeMap(map) {
  if (!map) return null;
  const cells = await inflate(map.cells), image = new ImageData(map.width, map.height);
  const pixels = new Uint32Array(image.data.buffer);
  for (let i = 0; i < cells.length; i++) {
    pixels[i] = cells[i] > 100 ? 0 : cells[i] === 100 ? 0xff302620 : 0xffffffff - cells[i] * 0x010101;
  }
  return createImageBitmap(image);
}

// The index of the last frame at or before `time`.
function frameAt(times, time) {
  let low = 0, high = times.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (times[middle] <= time) low = middle; else high = middle - 1;
  }
  return low;
}

// Everybody at `time`, moved part of the way to the next frame.
function figuresAt(replay, frames, time) {
  const index = frameAt(replay.times, time), figures = frames[index].figures.slice();
  const next = frames[index + 1]?.figures ?? [];
  const share = (time - replay.times[index]) / (replay.times[index + 1] - replay.times[index]);
  const [left, bottom, right, top] = replay.view, longest = replay.wraps ? Math.min(right - left, top - bottom) / 3 : Infinity;
  for (let i = 0, j = 0; i < figures.length; i += FIGURE) {
    while (next[j] < figures[i]) j += FIGURE;
    const dx = next[j + 1] - figures[i + 1], dy = next[j + 2] - figures[i + 2], turn = next[j + 3] - figures[i + 3];
    if (next[j] !== figures[i] || Math.hypot(dx, dy) > longest) continue;
    figures[i + 1] += dx * share;
    figures[i + 2] += dy * share;
    figures[i + 3] += Math.atan2(Math.sin(turn), Math.cos(turn)) * share;
  }
  return figures;
}
