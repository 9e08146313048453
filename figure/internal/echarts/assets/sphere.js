// Reads the tiles that globe_mesh.go packs, and returns the level at a unit vector.
function readMesh(next) {
  const cornersOf = (q, k = q % 2 + 3 * (q >> 1)) => [k, k + 1, k + 3, k + 4];
  function tile(corners) {
    const nodes = [];
    [0, 2, 6, 8].forEach((k, i) => nodes[k] = corners[i]);
    for (const [k, a, b] of [[1, 0, 2], [3, 0, 6], [5, 2, 8], [7, 6, 8], [4, 3, 5]]) nodes[k] = next(nodes[a][0] + nodes[b][0] >> 1);
    const parts = isNaN(next(0)[1]) ? [0, 1, 2, 3].map((q) => tile(cornersOf(q).map((k) => nodes[k]))) : null;
    return {levels: Float32Array.from(nodes, (node) => node[1]), parts};
  }
  const faces = Array.from({length: 6}, () => tile([0, 1, 2, 3].map(() => next(0))));
  return (p) => {
    const a = Math.abs(p[0]), b = Math.abs(p[1]), c = Math.abs(p[2]);
    const axis = a >= b && a >= c ? 0 : b >= c ? 1 : 2, size = Math.abs(p[axis]);
    let x = p[(axis + 1) % 3] / size + 1, y = p[(axis + 2) % 3] / size + 1;
    for (let t = faces[2 * axis + (p[axis] < 0)]; ; x *= 2, y *= 2) {
      const i = +(x >= 1), j = +(y >= 1), k = i + 3 * j, v = t.levels;
      x -= i;
      y -= j;
      if (!t.parts) return (1 - y) * (v[k] + x * (v[k + 1] - v[k])) + y * (v[k + 3] + x * (v[k + 4] - v[k + 3]));
      t = t.parts[2 * j + i];
    }
  };
}

// A round number of degrees, at most 30 and at most the angle: its radians, and its decimals.
function roundAngle(angle) {
  const most = angle * 180 / Math.PI, power = Math.floor(Math.log10(most));
  const round = most >= 30 ? 30 : ([5, 2].find((m) => m * 10 ** power <= most) ?? 1) * 10 ** power;
  return [round * Math.PI / 180, Math.max(0, -power)];
}

function degrees(angle, decimals, [positive, negative]) {
  const d = Math.atan2(Math.sin(angle), Math.cos(angle)) * 180 / Math.PI, number = Math.abs(d).toFixed(decimals);
  return `${number}°${number % 180 === 0 ? '' : d < 0 ? negative : positive}`;
}
