// The walks on the plan's map, and the choice of one post or one walk. It follows map.js.
const walks = park.posts.flatMap((post) => post.walks.map((points, k) => ({ post, points, k })));
const sheets = [...document.querySelectorAll(".sheet")];  // In the order of `walks`.
const choices = [["All walks", walks]];
for (const post of park.posts) {
  const own = walks.filter((walk) => walk.post === post);
  choices.push([`${post.name}: all walks`, own]);
  choices.push(...own.map((walk) => [`${post.name}, walk ${walk.k + 1}`, [walk]]));
}
let picked = walks;

function drawClosed(cell) {
  const [left, top, width, height] = box(cell);
  pen.beginPath();
  pen.moveTo(left, top), pen.lineTo(left + width, top + height);
  pen.moveTo(left + width, top), pen.lineTo(left, top + height);
  pen.stroke();
}

function drawWalk({ post, points, k }) {
  // A post's walks are set a little apart, so that those on the same ground all show.
  const apart = picked.length > 1 ? 0.6 * ((k + 1) / (post.walks.length + 1) - 0.5) : 0;
  const shift = apart * park.cells[0][3], last = points.length - 1;
  const places = points.map(([x, y], n) =>
    n % last ? onScreen(x + shift, y + shift) : onScreen(x, y));
  const width = picked.length > 1 ? 2.2 : 3;
  pen.beginPath();
  places.forEach((place) => pen.lineTo(...place));
  for (const [strokeStyle, lineWidth] of [["#fff", width + 1.6], [post.colour, width]]) {
    Object.assign(pen, { strokeStyle, lineWidth });
    pen.stroke();
  }
  Object.assign(pen, { fillStyle: "#fff" });
  places.filter((_, n) => points[n][2] > 0).forEach((place) => {
    pen.beginPath();
    pen.arc(...place, width * 1.7, 0, 7);
    pen.fill(), pen.stroke();
  });
}

function drawPost(post, isNamed) {
  const [left, top] = onScreen(...post.walks[0][0]);
  Object.assign(pen, { fillStyle: post.colour, strokeStyle: "#fff", lineWidth: 3 });
  pen.beginPath();
  [[0, -10], [9, 6], [-9, 6]].forEach(([x, y]) => pen.lineTo(left + x, top + y));
  pen.closePath();
  pen.stroke(), pen.fill();
  if (!isNamed || left < 0 || left > canvas.clientWidth) return;
  Object.assign(pen, { fillStyle: "#000", font: "600 12px system-ui, sans-serif" });
  const width = Math.min(pen.measureText(post.name).width, 150);
  const start = Math.min(Math.max(left - width / 2, 2), canvas.clientWidth - width - 2);
  pen.strokeText(post.name, start, top + 20, 150);
  pen.fillText(post.name, start, top + 20, 150);
}

function pick() {
  picked = choices[byId("walks").selectedIndex][1];
  sheets.forEach((sheet, n) => sheet.classList.toggle("picked", picked.includes(walks[n])));
  document.body.classList.toggle("some-walks", picked !== walks);
  document.body.classList.toggle("one-walk", picked.length === 1);
  byId("print").textContent = `Print ${picked.length}`;
  const around = (picked === walks ? 1 : 4) * park.cells[0][3];
  const boxes = picked.flatMap((walk) => walk.points.map(([x, y]) => [x, y, around, around]));
  fit(picked === walks ? [...park.cells, ...boxes] : boxes, picked === walks);
}

overlays.push(() => {
  Object.assign(pen, { strokeStyle: "#a50f15", lineWidth: 1 });
  park.closed.forEach((i) => drawClosed(park.cells[i]));
  picked.forEach(drawWalk);
  const posts = new Set(picked.map((walk) => walk.post));
  posts.forEach((post) => drawPost(post, posts.size <= 8 || view.scale > 2 * view.whole));
});
byId("walks").append(...choices.map(([name]) => new Option(name)));
byId("walks").onchange = pick;
byId("print").onclick = () => {
  document.body.classList.add("sheets-only");
  window.print();
};
window.onafterprint = () => document.body.classList.remove("sheets-only");
pick();
