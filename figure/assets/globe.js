// Draws a Globe: an orthographic view, painted on a canvas that ECharts shows
// as the image of a custom series.
kinds.globe = (chart, spec, selected) => {
  const {PI, sin, cos, min, max, sqrt, floor} = Math;
  const {density, bare, clouds = []} = spec.globe;
  const bytes = (base64) => Uint8Array.from(atob(base64), (c) => c.charCodeAt(0));
  const rgb = (n) => [n >> 16, n >> 8 & 255, n & 255];
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const fromAngles = (lon, lat) => [cos(lat) * cos(lon), cos(lat) * sin(lon), sin(lat)];
  const levels = density && Float32Array.from(bytes(density.roots), (b) => b === 255 ? NaN : (b / 254) ** 2);
  const shades = density && Array.from({length: 256}, (_, k) => {
    const t = k / 255 * (density.ramp.length - 1);
    const i = min(floor(t), density.ramp.length - 2);
    const next = rgb(density.ramp[i + 1]);
    return rgb(density.ramp[i]).map((c, j) => c + (t - i) * (next[j] - c));
  });
  for (const cloud of clouds) {
    const angles = new DataView(bytes(cloud.angles).buffer);
    cloud.points = Array.from({length: angles.byteLength / 4},
      (_, i) => fromAngles(angles.getInt16(4 * i) / 1e4, angles.getInt16(4 * i + 2) / 1e4));
  }

  const host = chart.getDom();
  const [canvas, texture] = [0, 1].map(() => document.createElement('canvas'));
  const home = {lon: spec.globe.longitude, lat: spec.globe.latitude, zoom: 1};
  const view = {...home};
  let theme, top, width, height, room, radius, right, up, front, pointer, dragging, queued;

  // Positions are in pixels from the top left of the canvas.
  const project = (v, scale = 1) => [room / 2 + scale * radius * dot(v, right), height / 2 - scale * radius * dot(v, up)];
  const inFront = (v) => dot(v, front) >= -1e-9;
  function unproject(px, py) {
    const x = (px - room / 2) / radius, y = (height / 2 - py) / radius;
    const z = sqrt(max(0, 1 - x * x - y * y));
    return [x * right[0] + y * up[0] + z * front[0], x * right[1] + y * up[1] + z * front[1], y * up[2] + z * front[2]];
  }
  const onGlobe = ([x, y], slack = 1) => y >= 0 && x <= room && Math.hypot(x - room / 2, y - height / 2) <= slack * radius;

  function level(v) {
    const n = density.rows;
    const x = (Math.atan2(v[1], v[0]) / PI + 1) * n, y = (Math.asin(max(-1, min(1, v[2]))) / PI + 0.5) * n;
    const j = min(floor(x), 2 * n - 1), i = min(floor(y), n - 1);
    const k = i * (2 * n + 1) + j, above = k + 2 * n + 1;
    const south = levels[k] + (x - j) * (levels[k + 1] - levels[k]);
    return south + (y - i) * (levels[above] + (x - j) * (levels[above + 1] - levels[above]) - south);
  }

  function paintSurface(g) {
    g.beginPath();
    g.arc(room / 2, height / 2, radius, 0, 2 * PI);
    g.fillStyle = theme.dark ? '#8882' : `rgb(${rgb(bare)})`;
    g.fill();
    if (!density) return;
    // Coarser while it turns, to keep up with the hand.
    const step = dragging ? 2 : 1;
    const image = new ImageData(texture.width = Math.ceil(room / step), texture.height = Math.ceil(height / step));
    const grey = rgb(density.undefined);
    for (let row = 0, k = 0; row < image.height; row++) {
      for (let column = 0; column < image.width; column++, k += 4) {
        const x = (column + 0.5) * step, y = (row + 0.5) * step;
        if ((x - room / 2) ** 2 + (y - height / 2) ** 2 > (radius + 4) ** 2) continue;
        const shade = shades[Math.round(255 * level(unproject(x, y)))] ?? grey;
        for (let c = 0; c < 3; c++) image.data[k + c] = shade[c];
        image.data[k + 3] = 255;
      }
    }
    texture.getContext('2d').putImageData(image, 0, 0);
    g.save();
    g.clip();
    g.drawImage(texture, 0, 0, image.width * step, image.height * step);
    g.restore();
  }

  function stroke(g, colour, lineWidth) {
    Object.assign(g, {strokeStyle: colour, lineWidth}).stroke();
    g.beginPath();
  }

  function paintLines(g) {
    stroke(g, '#778088', 1.2);
    const circle = (at) => {
      for (let i = 0, seen = false; i <= 180; i++) {
        const v = at(i * PI / 90);
        g[seen && inFront(v) ? 'lineTo' : 'moveTo'](...project(v));
        seen = inFront(v);
      }
    };
    for (let k = 0; k < 6; k++) {
      circle((t) => fromAngles(k * PI / 6, t));
      if (k) circle((t) => fromAngles(t, (k - 3) * PI / 6));
    }
    stroke(g, theme.dark && !density ? '#fff3' : '#44556647', 0.7);
  }

  function paintClouds(g) {
    for (const cloud of clouds.filter(({name}) => selected[name] !== false)) {
      // A density is pale on either theme.
      Object.assign(g, {fillStyle: cloud.colour[density ? 0 : theme.dark], globalAlpha: cloud.opacity});
      for (const v of cloud.points.filter(inFront)) {
        const [x, y] = project(v);
        for (const [dx, dy] of cloud.marker) g.lineTo(x + cloud.radius * dx, y - cloud.radius * dy);
        g.fill();
        g.beginPath();
      }
    }
    g.globalAlpha = 1;
  }

  function paintAxes(g) {
    ['x₁', 'x₂', 'x₃'].forEach((axis, i) => {
      const sign = front[i] >= -1e-9 ? 1 : -1;
      const v = [0, 1, 2].map((j) => j === i ? sign : 0);
      const name = sign < 0 ? '−' + axis : axis;
      const [x, tip] = project(v, 1.08);
      g.moveTo(...project(v));
      g.lineTo(x, tip);
      stroke(g, theme.dark ? '#888' : theme.ink, 1.4);
      const y = tip + (tip > height / 2 + 1 ? 10 : -10), half = g.measureText(name).width / 2 + 2;
      Object.assign(g, {fillStyle: theme.paper, globalAlpha: 0.75}).fillRect(x - half, y - 8, 2 * half, 16);
      Object.assign(g, {fillStyle: theme.ink, globalAlpha: 1}).fillText(name, x, y);
    });
  }

  function paintColourBar(g) {
    const x = room + 22, bottom = 0.85 * height, length = 0.7 * height;
    g.clearRect(room, 0, width, height);
    g.fillStyle = g.createLinearGradient(0, bottom, 0, bottom - length);
    density.ramp.forEach((c, i, all) => g.fillStyle.addColorStop(i / (all.length - 1), `rgb(${rgb(c)})`));
    g.rect(x, bottom - length, 12, length);
    g.fill();
    g.fillStyle = theme.ink;
    g.save();
    g.translate(x - 13, height / 2);
    g.rotate(-PI / 2);
    g.fillText(density.label, 0, 0, height);
    g.restore();
    Object.assign(g, {textAlign: 'left', font: `12px ${FONT}`});
    for (const {at, label} of density.ticks) {
      const y = bottom - length * (at - density.min) / (density.max - density.min);
      g.moveTo(x + 12, y);
      g.lineTo(x + 15, y);
      g.fillText(label, x + 18, y);
    }
    stroke(g, '#778088', 0.8);
  }

  function paint() {
    queued = false;
    if (chart.isDisposed()) return;
    const bar = density ? 48 + max(...density.ticks.map((t) => textWidth(t.label, 12))) : 0;
    [width, height] = [chart.getWidth(), chart.getHeight() - top];
    room = width - bar;
    radius = view.zoom * min(room, height) / 2.36;
    [right, up, front] = [fromAngles(view.lon + PI / 2, 0), fromAngles(view.lon, view.lat + PI / 2), fromAngles(view.lon, view.lat)];
    const sharpness = chart.getDevicePixelRatio();
    Object.assign(canvas, {width: width * sharpness, height: height * sharpness});
    const g = Object.assign(canvas.getContext('2d'), {font: `13px ${FONT}`, textAlign: 'center', textBaseline: 'middle'});
    g.scale(sharpness, sharpness);
    for (const layer of [paintSurface, paintLines, paintClouds, paintAxes]) layer(g);
    if (density) paintColourBar(g);
    chart.setOption({series: [{id: 'surface', data: [0]}]});
  }

  function repaint() {
    if (!queued) requestAnimationFrame(paint);
    queued = true;
  }

  function tooltip() {
    if (dragging || !pointer || !onGlobe(pointer)) return '';
    const v = unproject(...pointer);
    const where = `x = (${v.map((c) => showNumber(+c.toFixed(2))).join(', ')})`;
    if (!density) return where;
    const value = density.min + level(v) * (density.max - density.min);
    return `${where}<br>${escapeHTML(density.label)} ${isNaN(value) ? 'is not finite' : `≈ <b>${showNumber(+value.toPrecision(2))}</b>`}`;
  }

  const locate = ({clientX, clientY}) => {
    const corner = host.getBoundingClientRect();
    return [clientX - corner.left, clientY - corner.top - top];
  };
  const on = (type, handle) => host.addEventListener(type, handle, {capture: true, passive: false});
  // Only a touch on the globe itself is kept from scrolling the page.
  on('touchstart', (e) => onGlobe(locate(e.touches[0])) && e.preventDefault());
  on('pointerdown', (e) => {
    pointer = locate(e);
    if (e.button || !e.isPrimary || !onGlobe(pointer, 1.1)) return;
    dragging = true;
    host.setPointerCapture(e.pointerId);
  });
  on('pointermove', (e) => {
    if (!e.isPrimary) return;
    const from = pointer;
    pointer = locate(e);
    if (!dragging) return;
    view.lon -= (pointer[0] - from[0]) / radius;
    view.lat = max(-PI / 2, min(PI / 2, view.lat + (pointer[1] - from[1]) / radius));
    repaint();
  });
  on('lostpointercapture', () => {
    dragging = false;
    repaint();
  });
  on('wheel', (e) => {
    if (!e.ctrlKey) return;
    e.preventDefault();
    view.zoom = max(1, min(8, view.zoom * Math.exp(-e.deltaY / 400)));
    repaint();
  });
  chart.on('legendselectchanged', repaint);

  return {
    view,
    layOut(below) {
      top = below;
      paint();
    },
    reset() {
      Object.assign(view, home);
      repaint();
    },
    describe(option, newTheme) {
      theme = newTheme;
      delete option.xAxis;
      delete option.yAxis;
      option.tooltip.formatter = tooltip;
      option.legend.data.forEach((item, i) => {
        // Black samples stay black on a density, and would vanish from a dark legend.
        if (density && theme.dark) Object.assign(item.itemStyle, {color: spec.legend[i].colour[0], borderColor: '#ccc', borderWidth: 1});
      });
      // The samples' own series are empty, and only give the legend its entries.
      option.series = [...(option.series ?? []).map((s) => ({...s, renderItem() {}})), {
        id: 'surface', type: 'custom', coordinateSystem: 'none', data: [],
        renderItem: () => ({type: 'image', cursor: 'grab', emphasisDisabled: true, style: {image: canvas, x: 0, y: top, width, height}}),
      }];
    },
  };
};
