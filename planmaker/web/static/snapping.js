// Moves a click to the place nearby where pencil lines meet, or else onto the nearest line.
// From each candidate place rays are cast all round. A ray counts if it is dark along nearly its whole
// length, which lettering, specks and a filled arrowhead alone are not. The place with the most such
// rays in distinct directions wins; among equals, the one nearest to the click.

const REACH_MM = 1.5;
const GRID_MM = 0.1;
const RAY_MM = [0.6, 6];
const RAY_SAMPLES = 18;
const DIRECTIONS = 120;
const DISTINCT = 4;
const ON_LINE = 0.55;
const COST_A_MM = 0.12;
const FAINTEST = 18;

/** Darkness round a place, from 0 for its own paper to 1 for its pencil; null where there is only paper. */
function darkness(canvas, [x, y], density) {
  const half = Math.ceil((REACH_MM + RAY_MM[1]) * density) + 2;
  const [left, top, size] = [Math.round(x) - half, Math.round(y) - half, 2 * half];
  const { data } = canvas.getContext("2d").getImageData(left, top, size, size);
  const grey = Float32Array.from({ length: size * size }, (_, i) => (data[4 * i + 3] ? (data[4 * i] + data[4 * i + 1] + data[4 * i + 2]) / 3 : 255));
  const sorted = grey.toSorted();
  const [pencil, paper] = [0.01, 0.6].map((share) => sorted[Math.floor(share * sorted.length)]);
  const grain = sorted[Math.floor(0.9 * sorted.length)] - paper;
  if (paper - pencil < FAINTEST) return null;
  // A thin line is much paler than the darkest ink, and must count all the same.
  const full = Math.max(0.5 * (paper - pencil), Math.min(3 * grain, paper - pencil));
  return (px, py) => {
    const [u, v] = [px - left - 0.5, py - top - 0.5];
    const [at, s, t] = [Math.floor(v) * size + Math.floor(u), u % 1, v % 1];
    const upper = grey[at] + s * (grey[at + 1] - grey[at]);
    const lower = grey[at + size] + s * (grey[at + size + 1] - grey[at + size]);
    const dark = Math.max(0, (paper - upper - t * (lower - upper)) / full);
    return dark < 1 ? dark : 1 + (dark - 1) / 10;
  };
}

function meeting(dark, x, y, rays) {
  const along = rays.map((ray) => ray.reduce((sum, [dx, dy]) => sum + dark(x + dx, y + dy), 0) / RAY_SAMPLES);
  let score = 0;
  along.forEach((value, index) => {
    if (value < ON_LINE) return;
    for (let step = 1; step <= DISTINCT; step++) {
      if (along.at(index - step) >= value || along[(index + step) % DIRECTIONS] > value) return;
    }
    score += value - ON_LINE;
  });
  return score;
}

/** `place` and the result are in the canvas's pixels, of which `density` make a mm. */
export function snapped(canvas, place, density) {
  const dark = darkness(canvas, place, density);
  if (!dark) return place;
  const rays = Array.from({ length: DIRECTIONS }, (_, turn) =>
    Array.from({ length: RAY_SAMPLES }, (_, step) => {
      const radius = density * (RAY_MM[0] + ((RAY_MM[1] - RAY_MM[0]) * step) / (RAY_SAMPLES - 1));
      const angle = (2 * Math.PI * turn) / DIRECTIONS;
      return [radius * Math.cos(angle), radius * Math.sin(angle)];
    }),
  );
  let [best, highest] = [place, 0];
  for (let dx = -REACH_MM; dx <= REACH_MM; dx += GRID_MM) {
    for (let dy = -REACH_MM; dy <= REACH_MM; dy += GRID_MM) {
      const [x, y, away] = [place[0] + dx * density, place[1] + dy * density, Math.hypot(dx, dy)];
      if (away > REACH_MM || dark(x, y) < ON_LINE) continue;
      const score = meeting(dark, x, y, rays) - COST_A_MM * away;
      if (score > highest) [best, highest] = [[x, y], score];
    }
  }
  return best;
}
