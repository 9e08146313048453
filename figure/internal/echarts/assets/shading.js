// Colours, contours and the colour bar of a map or a globe, as in shading.go
// and contours.go. A level is a value's place along the bar, from 0 to 1.
const fromBase64 = (text) => Uint8Array.from(atob(text), (c) => c.charCodeAt(0));
const rgb = (n) => [n >> 16, n >> 8 & 255, n & 255];

function shading(spec) {
  const {ramp, steps, contours = [], ticks = []} = spec;
  const shades = Array.from({length: 256}, (_, k) => {
    const t = k / 255 * (ramp.length - 1);
    const i = Math.min(Math.floor(t), ramp.length - 2);
    return rgb(ramp[i]).map((c, j) => c + (t - i) * (rgb(ramp[i + 1])[j] - c));
  });
  const grey = rgb(spec.undefined);
  const colour = (level) => shades[Math.round(255 * Math.max(0, Math.min(1, level)))] ?? grey;
  const ink = (line) => line.pale ? '#fff' : '#2a3138';

  // Calls visit with each piece of a contour, in units of nodes.
  function march(levels, columns, level, visit) {
    const [dx, dy] = [[0, 1, 1, 0, 0], [0, 0, 1, 1, 0]];
    for (let k = 0; k + columns + 1 < levels.length; k++) {
      const a = levels[k], b = levels[k + 1], c = levels[k + columns + 1], d = levels[k + columns];
      const above = (a > level) + (b > level) + (c > level) + (d > level), mean = (a + b + c + d) / 4;
      if (above % 4 === 0 || isNaN(mean) || (k + 1) % columns === 0) continue;
      const v = [a, b, c, d, a], cuts = [];
      for (let e = 0; e < 4; e++) {
        const t = (level - v[e]) / (v[e + 1] - v[e]);
        if (v[e] > level === v[e + 1] > level) continue;
        cuts.push([k % columns + dx[e] + t * (dx[e + 1] - dx[e]), Math.floor(k / columns) + dy[e] + t * (dy[e + 1] - dy[e])]);
      }
      if (cuts.length === 4 && mean > level !== a > level) cuts.push(cuts.shift());
      for (let e = 0; e < cuts.length; e += 2) visit(cuts[e], cuts[e + 1]);
    }
  }

  return {
    colour,
    // Resolves to a function that takes a guess, and returns the next whole number and its level.
    async unpack() {
      const stream = new Blob([fromBase64(spec.packed)]).stream().pipeThrough(new DecompressionStream('deflate'));
      const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
      let at = 0;
      return (guess) => {
        let n = 0;
        for (let unit = 1, more = true; more; unit *= 128) [n, more] = [n + (bytes[at] & 127) * unit, bytes[at++] > 127];
        const code = guess + (n % 2 ? (n - 1) / 2 : -n / 2);
        return [code, n ? code * Math.abs(code) / steps ** 2 : NaN];
      };
    },
    // The tooltip's line, with no more digits than were kept.
    describe(level) {
      const label = escapeHTML(spec.label || 'value'), span = spec.max - spec.min;
      if (isNaN(level)) return `${label} is not finite`;
      const at = spec.min + level * span, grain = span * (2 * Math.sqrt(Math.abs(level)) + 1 / steps) / steps;
      const tick = spec.named && ticks.find((t) => Math.abs(t.at - at) <= grain);
      const unit = 10 ** Math.ceil(Math.log10(grain));
      const value = spec.log ? +(10 ** at).toPrecision(grain < 0.003 ? 3 : 2) : Math.round(at / unit) * unit + 0;
      return `${label} ${spec.log && !level ? '≤' : '≈'} <b>${tick ? escapeHTML(tick.label) : showNumber(value)}</b>`;
    },
    paintContours(g, levels, columns, place, width, height) {
      const labels = [];
      g.save();
      Object.assign(g, {font: `11px ${FONT}`, textAlign: 'center', textBaseline: 'middle', lineWidth: 1.1, lineCap: 'round'});
      contours.forEach((line, k) => {
        const half = g.measureText(line.label ?? '').width / 2 + 2, angle = 1.2 - 0.9 * k;
        let best, length = 0;
        g.beginPath();
        march(levels, columns, line.level, (from, to) => {
          const [[x, y], end] = [place(from), place(to)];
          g.moveTo(x, y);
          g.lineTo(...end);
          length += Math.hypot(end[0] - x, end[1] - y);
          const far = x * Math.cos(angle) - y * Math.sin(angle);
          if (far <= best?.far || Math.min(x, width - x) < half + 2 || Math.min(y, height - y) < 9) return;
          if (labels.every((l) => Math.abs(l.x - x) > l.half + half || Math.abs(l.y - y) > 13)) best = {x, y, far, half, line};
        });
        Object.assign(g, {strokeStyle: ink(line)}).stroke();
        if (line.label && best && length > 7 * half) labels.push(best);
      });
      for (const {x, y, half, line} of labels) {
        Object.assign(g, {fillStyle: `rgb(${colour(line.level)})`}).fillRect(x - half, y - 6.5, 2 * half, 13);
        Object.assign(g, {fillStyle: ink(line)}).fillText(line.label, x, y);
      }
      g.restore();
      g.beginPath();
    },
    // Paints the bar to the right of x.
    paintBar(g, x, foot, head, theme) {
      if (!spec.room) return;
      const height = (level) => foot + (head - foot) * level;
      g.save();
      g.fillStyle = g.createLinearGradient(0, foot, 0, head);
      ramp.forEach((c, i) => g.fillStyle.addColorStop(i / (ramp.length - 1), `rgb(${rgb(c)})`));
      g.fillRect(x + 10, head, 12, foot - head);
      Object.assign(g, {strokeStyle: '#778088', lineWidth: 0.8}).strokeRect(x + 10, head, 12, foot - head);
      for (const line of contours) Object.assign(g, {fillStyle: ink(line)}).fillRect(x + 10, height(line.level) - 0.5, 12, 1);
      Object.assign(g, {fillStyle: theme.ink, font: `11.5px ${FONT}`, textAlign: 'left', textBaseline: 'middle'});
      let last = Infinity;
      for (const {at, label} of ticks) {
        const y = height((at - spec.min) / (spec.max - spec.min));
        if (Math.abs(y - last) < 11) continue;
        g.fillRect(x + 22, y - 0.4, 3, 0.8);
        g.fillText(label, x + 28, last = y);
      }
      g.translate(x + spec.room - 11, height(0.5));
      g.rotate(-Math.PI / 2);
      Object.assign(g, {font: `12px ${FONT}`, textAlign: 'center'}).fillText(spec.label, 0, 0, foot - head + 50);
      g.restore();
    },
  };
}

// Clears a canvas to that size in CSS pixels, and returns its context.
function sharpContext(chart, canvas, width, height) {
  const sharpness = chart.getDevicePixelRatio();
  Object.assign(canvas, {width: Math.max(1, width * sharpness), height: Math.max(1, height * sharpness)});
  const g = canvas.getContext('2d');
  g.scale(sharpness, sharpness);
  return g;
}
