// The plan's map. Each of `park.cells` is [x, y, width, height], with y pointing north.
const byId = (id) => document.getElementById(id);
const park = JSON.parse(byId("park").textContent);
const canvas = byId("map"), pen = canvas.getContext("2d");
const HUES = [[8, 69, 148], [165, 15, 21], [84, 39, 143], [60, 60, 60], [165, 15, 21]];
const GREEN = [0, 109, 44], LINES = ["#000", "#E69F00", "#009E73", "#CC79A7", "#56B4E9"];
const view = { x: 0, y: 0, scale: 1, whole: 1 }, pointers = new Map();
const overlays = [];  // Functions that draw over the cells.
let colours = [], chosen = -1, dragged = 0;

const largest = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);
const onScreen = (x, y) => [
  canvas.clientWidth / 2 + (x - view.x) * view.scale,
  canvas.clientHeight / 2 - (y - view.y) * view.scale,
];
const inPark = (left, top) => [
  view.x + (left - canvas.clientWidth / 2) / view.scale,
  view.y - (top - canvas.clientHeight / 2) / view.scale,
];

function fit(cells, isWhole = true) {
  const ends = (k, sign) => sign * largest(cells.map((c) => sign * c[k] + c[k + 2] / 2));
  const [west, east, south, north] = [ends(0, -1), ends(0, 1), ends(1, -1), ends(1, 1)];
  view.x = (west + east) / 2;
  view.y = (south + north) / 2;
  view.scale = 0.92 * Math.min(
    canvas.clientWidth / (east - west), canvas.clientHeight / (north - south));
  if (isWhole) view.whole = view.scale;
  draw();
}

function colour() {
  const k = byId("shown").selectedIndex, values = park.values[k][1], top = largest(values);
  // A few cells hold most of anything, so colour follows the square root.
  const shade = (value) => value < 0 ? "#f3c98b" : `rgb(${(HUES[k] || GREEN).map(
    (end) => Math.round(242 + (end - 242) * Math.sqrt(top > 0 ? value / top : 0)))})`;
  colours = values.map(shade);
  const distinct = [...new Set(values)].sort((a, b) => a - b);
  const steps = distinct.length < 7 ? distinct : [0, top / 16, top / 4, top * 9 / 16, top];
  const entries = steps.map((value) => [shade(value), Number(value.toPrecision(2))]);
  if (steps[0] >= 0 && distinct[0] < 0) entries.unshift([shade(-1), "below 0"]);
  park.outlines.forEach(([name], n) => entries.push([LINES[n % LINES.length], name, "3px"]));
  byId("key").replaceChildren(...entries.map(([fill, text, height]) => {
    const entry = document.createElement("span"), swatch = document.createElement("i");
    Object.assign(swatch.style, { background: fill, height: height || "" });
    entry.append(swatch, text);
    return entry;
  }));
  draw();
}

function box(cell) {
  const [x, y, width, height] = cell;
  return [...onScreen(x - width / 2, y + height / 2), width * view.scale, height * view.scale];
}

function draw() {
  const ratio = window.devicePixelRatio || 1;
  canvas.width = canvas.clientWidth * ratio;
  canvas.height = canvas.clientHeight * ratio;
  pen.scale(ratio, ratio);
  Object.assign(pen, { strokeStyle: "#c8c8c8", lineWidth: 0.5, lineJoin: "round", lineCap: "round" });
  park.cells.forEach((cell, i) => {
    const [left, top, width, height] = box(cell);
    pen.fillStyle = colours[i];
    pen.fillRect(left, top, width + 0.4, height + 0.4);
    if (width > 9) pen.strokeRect(left, top, width, height);
  });
  park.outlines.forEach(([, lines], n) => lines.forEach((line) => {
    Object.assign(pen, { strokeStyle: LINES[n % LINES.length], lineWidth: line[1] ? 1.8 : 7 });
    pen.beginPath();
    [line[0], ...line].forEach(([x, y]) => pen.lineTo(...onScreen(x + 1e-3 * !line[1], y)));
    if (!line[1]) pen.arc(...onScreen(...line[0]), 0.3, 0, 7);
    pen.stroke();
  }));
  Object.assign(pen, { strokeStyle: "#d55e00", lineWidth: 3 });
  if (chosen >= 0) pen.strokeRect(...box(park.cells[chosen]));
  overlays.forEach((overlay) => overlay());
  if (park.metres) drawScale();
}

function drawScale() {
  const most = canvas.clientWidth / 4 / view.scale, power = 10 ** Math.floor(Math.log10(most));
  const metres = [5, 2, 1].find((digit) => digit * power <= most) * power;
  const width = metres * view.scale, bottom = canvas.clientHeight - 10;
  pen.fillStyle = "#ffffffcc";
  pen.fillRect(4, bottom - 22, Math.max(width, 80) + 12, 30);
  Object.assign(pen, { fillStyle: "#000", font: "13px system-ui, sans-serif" });
  pen.fillRect(10, bottom, width, 3);
  pen.fillText(`${metres >= 1000 ? metres / 1000 + " km" : metres + " m"}   ↑ N`, 10, bottom - 6);
}

function zoom(factor, left = canvas.clientWidth / 2, top = canvas.clientHeight / 2) {
  const before = inPark(left, top);
  view.scale = Math.min(Math.max(view.scale * factor, view.whole / 2), view.whole * 300);
  const after = inPark(left, top);
  view.x += before[0] - after[0];
  view.y += before[1] - after[1];
  draw();
}

function choose(left, top) {
  const [x, y] = inPark(left, top), finger = 12 / view.scale;
  const gaps = park.cells.map((c) =>
    Math.max(Math.abs(x - c[0]) - c[2] / 2, Math.abs(y - c[1]) - c[3] / 2));
  const least = -largest(gaps.map((gap) => -gap));
  chosen = least < finger ? gaps.indexOf(least) : -1;
  byId("cell").textContent = chosen < 0 ? "Tap a location for its numbers." : [
    park.names[chosen], ...park.values.map(([name, values]) => `${name}: ${values[chosen]}`),
  ].join("\n");
  draw();
}

canvas.onpointerdown = (event) => {
  canvas.setPointerCapture(event.pointerId);
  dragged = pointers.size ? Infinity : 0;
  pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
};
canvas.onpointermove = (event) => {
  const before = pointers.get(event.pointerId), now = [event.offsetX, event.offsetY];
  if (!before) return;
  const other = [...pointers.values()].find((point) => point !== before);
  const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  pointers.set(event.pointerId, now);
  dragged += apart(now, before);
  if (other) return zoom(apart(now, other) / (apart(before, other) || 1), ...other);
  view.x -= (now[0] - before[0]) / view.scale;
  view.y += (now[1] - before[1]) / view.scale;
  draw();
};
canvas.onpointerup = (event) => {
  if (pointers.delete(event.pointerId) && dragged < 8) choose(event.offsetX, event.offsetY);
};
canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoom(event.deltaY < 0 ? 1.25 : 0.8, event.offsetX, event.offsetY);
}, { passive: false });
byId("in").onclick = () => zoom(1.6);
byId("out").onclick = () => zoom(1 / 1.6);
byId("all").onclick = () => fit(park.cells);
byId("shown").onchange = colour;
window.onresize = draw;
byId("shown").append(...park.values.map(([name]) => new Option(name)));
colour();
fit(park.cells);
