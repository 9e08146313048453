// Draws a Globe: an orthographic view, painted on a canvas that ECharts shows
// as the image of a custom series.
kinds.globe = (chart, spec, selected) => {
  const {PI, sin, cos, min, max, sqrt, floor, abs} = Math;
  const {density, bare, geographic, clouds = [], spots = []} = spec.globe;
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const fromAngles = (lon, lat) => [cos(lat) * cos(lon), cos(lat) * sin(lon), sin(lat)];
  const shade = density && shading(density);
  let level;
  shade?.unpack().then((next) => {
    level = readMesh(next);
    repaint();
  });
  for (const cloud of clouds) {
    const bytes = fromBase64(cloud.angles), n = cloud.bytes;
    const angle = (i) => 2 * PI * bytes.subarray(n * i, n * i + n).reduceRight((sum, b) => (sum + b) / 256, 0);
    cloud.points = Array.from({length: bytes.length / (2 * n)}, (_, i) => fromAngles(angle(2 * i), angle(2 * i + 1)));
  }

  const host = chart.getDom();
  const [canvas, texture] = [0, 1].map(() => document.createElement('canvas'));
  const home = {lon: spec.globe.longitude, lat: spec.globe.latitude, zoom: spec.globe.zoom};
  const view = {...home};
  let theme, top, width, height, room, radius, right, up, front, pointer, pressed, dragging, queued, levels, step;

  // Positions are in pixels from the top left of the canvas.
  const project = (v, scale = radius, [x, y] = [room / 2, height / 2]) => [x + scale * dot(v, right), y - scale * dot(v, up)];
  const inFront = (v) => dot(v, front) >= -1e-9;
  function unproject(px, py) {
    const x = (px - room / 2) / radius, y = (height / 2 - py) / radius;
    const z = sqrt(max(0, 1 - x * x - y * y));
    return [x * right[0] + y * up[0] + z * front[0], x * right[1] + y * up[1] + z * front[1], y * up[2] + z * front[2]];
  }
  const onGlobe = ([x, y], slack = 1) => y >= 0 && x <= room && Math.hypot(x - room / 2, y - height / 2) <= slack * radius;

  function paintSurface(g) {
    g.beginPath();
    if (radius > room + height) g.rect(0, 0, room, height);
    else g.arc(room / 2, height / 2, radius, 0, 2 * PI);
    g.fillStyle = theme.dark ? '#8882' : `rgb(${rgb(bare)})`;
    g.fill();
    if (!level) return;
    // Coarser while it turns, to keep up with the hand.
    step = dragging ? 2 : 1;
    const image = new ImageData(texture.width = Math.ceil(room / step), texture.height = Math.ceil(height / step));
    levels = new Float32Array(image.width * image.height).fill(NaN);
    for (let row = 0, k = 0; row < image.height; row++) {
      for (let column = 0; column < image.width; column++, k++) {
        const x = (column + 0.5) * step, y = (row + 0.5) * step, out = sqrt((x - room / 2) ** 2 + (y - height / 2) ** 2) - radius;
        if (out > 4) continue;
        const here = level(unproject(x, y)), colour = shade.colour(here);
        if (out <= 0) levels[k] = here;
        for (let c = 0; c < 3; c++) image.data[4 * k + c] = colour[c];
        image.data[4 * k + 3] = 255;
      }
    }
    texture.getContext('2d').putImageData(image, 0, 0);
    g.save();
    g.clip();
    g.drawImage(texture, 0, 0, image.width * step, image.height * step);
    g.restore();
  }

  function paintContours(g) {
    if (level) shade.paintContours(g, levels, texture.width, (node) => node.map((c) => (c + 0.5) * step), room, height);
  }

  function stroke(g, colour, lineWidth) {
    Object.assign(g, {strokeStyle: colour, lineWidth}).stroke();
    g.beginPath();
  }

  // A density is pale on either theme.
  function tag(g, name, x, y, size, {paper, ink} = density ? {paper: '#fff', ink: '#222'} : theme) {
    const half = Object.assign(g, {font: `${size}px ${FONT}`}).measureText(name).width / 2 + 2;
    Object.assign(g, {fillStyle: paper, globalAlpha: 0.75}).fillRect(x - half, y - size / 2 - 1, 2 * half, size + 2);
    Object.assign(g, {fillStyle: ink, globalAlpha: 1}).fillText(name, x, y);
  }

  // The graticule of a globe of that radius, seen for the angle rise round its middle.
  function paintGraticule(g, rise, scale, centre, labelled) {
    const run = abs(view.lat) + rise < PI / 2 ? Math.asin(sin(rise) / cos(view.lat)) : PI;
    const [south, north] = [max(view.lat - rise, -PI / 2), min(view.lat + rise, PI / 2)];
    const labels = [], scaleBar = (x, y) => view.zoom > 1 && x < room / 4 + 30 && y > height - 36;
    const curve = (at, spot, name) => {
      for (let i = 0, seen = false; i <= 180; i++) {
        const v = at(i / 180);
        g[seen && inFront(v) ? 'lineTo' : 'moveTo'](...project(v, scale, centre));
        seen = inFront(v);
      }
      const [x, y] = project(spot), half = 3.5 * name.length + 3;
      const clear = labels.every((l) => abs(l.x - x) > l.half + half || abs(l.y - y) > 14);
      if (labelled && clear && !scaleBar(x, y) && dot(spot, front) > 0.3 && min(x, room - x) > half && min(y, height - y) > 7) labels.push({x, y, half, name});
    };
    let [gap, decimals] = roundAngle(rise / 2);
    for (let lat = gap * Math.ceil(south / gap); lat <= north; lat += gap) {
      if (abs(lat) > PI / 2 - 1e-9) continue;
      curve((t) => fromAngles(view.lon + (2 * t - 1) * run, lat), fromAngles(view.lon - min(run, 1.5) * 0.55, lat), degrees(lat, decimals, 'NS'));
    }
    [gap, decimals] = roundAngle(run / 2);
    for (let lon = gap * Math.ceil((view.lon - run) / gap); lon < view.lon + run; lon += gap) {
      curve((t) => fromAngles(lon, south + t * (north - south)), fromAngles(lon, view.lat - (view.lat < 0 ? -0.55 : 0.55) * rise), degrees(lon, decimals, 'EW'));
    }
    stroke(g, theme.dark && (!density || centre) ? '#fff3' : '#44556647', 0.7);
    for (const {name, x, y} of labels) tag(g, name, x, y, 10);
  }

  function paintLines(g) {
    stroke(g, '#778088', 1.2);
    paintGraticule(g, Math.asin(min(1, Math.hypot(room, height) / 2 / radius)), radius, undefined, geographic);
  }

  // The small globe in the corner of a zoomed view.
  const locator = (side = min(76, room / 3)) => ({centre: [room - side / 2, side / 2], scale: side / 2.36});

  // The peaks that are too small to see; one that is behind gets a broken ring.
  function rings({scale, centre} = {}) {
    return spots.map(([lon, lat, size]) => ({lon, lat, size, behind: !inFront(fromAngles(lon, lat))}))
      .filter(({size, behind}) => centre || size * radius < 7 && (!behind || view.zoom === 1))
      .map((ring) => ({...ring, at: project(fromAngles(ring.lon, ring.lat), scale, centre), r: (centre ? 3 : 9) + 3 * ring.behind}));
  }

  function paintRings(g, within) {
    for (const {at, r, behind} of rings(within)) {
      g.setLineDash(behind ? [2, 2] : []);
      g.arc(...at, r, 0, 2 * PI);
      stroke(g, '#d55e00', 1.4);
    }
    g.setLineDash([]);
  }

  function paintLocator(g) {
    if (view.zoom === 1) return;
    const {centre, scale} = locator();
    g.arc(...centre, scale, 0, 2 * PI);
    Object.assign(g, {fillStyle: theme.paper}).fill();
    stroke(g, '#778088', 1.2);
    paintGraticule(g, PI / 2, scale, centre);
    paintRings(g, locator());
    Object.assign(g, {fillStyle: theme.ink}).fillRect(centre[0] - 1, centre[1] - 1, 2, 2);
    const [angle, decimals] = roundAngle(room / 4 / radius);
    Object.assign(g, {fillStyle: density ? '#222' : theme.ink}).fillRect(10, height - 10, angle * radius, 2);
    tag(g, (angle * 180 / PI).toFixed(decimals) + '°', 10 + angle * radius / 2, height - 20, 11.5);
  }

  // A click on the small globe shows the whole, and one on a ring goes to its peak.
  function choose() {
    const away = ([x, y]) => Math.hypot(pointer[0] - x, pointer[1] - y);
    const [ring] = rings().filter(({at, r}) => away(at) < r + 3).sort((a, b) => abs(away(a.at) - a.r) - abs(away(b.at) - b.r));
    if (view.zoom > 1 && away(locator().centre) < locator().scale) view.zoom = 1;
    else if (ring) Object.assign(view, {lon: ring.lon, lat: ring.lat, zoom: 1 / (1.2 * ring.size)});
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
    (geographic ? [] : ['x₁', 'x₂', 'x₃']).forEach((axis, i) => {
      const sign = front[i] >= -1e-9 ? 1 : -1;
      const v = [0, 1, 2].map((j) => j === i ? sign : 0);
      const name = sign < 0 ? '−' + axis : axis;
      const [x, tip] = project(v, radius * (1 + 0.08 / view.zoom));
      g.moveTo(...project(v));
      g.lineTo(x, tip);
      stroke(g, theme.dark ? '#888' : theme.ink, 1.4);
      const y = tip + (tip > height / 2 + 1 ? 10 : -10);
      tag(g, name, x, view.zoom > 1 ? y : max(7, min(y, height - 7)), 13, theme);
    });
  }

  function paint() {
    queued = false;
    if (chart.isDisposed() || !theme) return;
    [width, height] = [chart.getWidth(), chart.getHeight() - top];
    room = width - (density?.room ?? 0);
    radius = view.zoom * min(room, height) / 2.36;
    [right, up, front] = [fromAngles(view.lon + PI / 2, 0), fromAngles(view.lon, view.lat + PI / 2), fromAngles(view.lon, view.lat)];
    const g = Object.assign(sharpContext(chart, canvas, width, height), {textAlign: 'center', textBaseline: 'middle'});
    for (const layer of [paintSurface, paintLines, paintClouds, paintContours, paintAxes, paintRings, paintLocator]) layer(g);
    g.clearRect(room, 0, width, height);
    shade?.paintBar(g, room, 0.85 * height, 0.15 * height, theme);
    chart.setOption({series: [{id: 'surface', data: [0]}]});
  }

  function repaint() {
    if (!queued) requestAnimationFrame(paint);
    queued = true;
  }

  function tooltip() {
    if (dragging || !pointer || !onGlobe(pointer)) return '';
    const v = unproject(...pointer);
    const digits = max(2, floor(Math.log10(view.zoom) + 2.3));
    const where = geographic ? `${degrees(Math.atan2(v[1], v[0]), digits - 1, 'EW')}, ${degrees(Math.asin(max(-1, min(1, v[2]))), digits - 1, 'NS')}` :
      `x = (${v.map((c) => showNumber(+c.toFixed(digits))).join(', ')})`;
    return level ? `${where}<br>${shade.describe(level(v))}` : where;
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
    pressed = pointer;
    host.setPointerCapture(e.pointerId);
  });
  on('pointermove', (e) => {
    if (!e.isPrimary) return;
    const from = pointer;
    pointer = locate(e);
    if (!dragging) return;
    // Zoomed in, the surface follows the hand even near a pole.
    view.lon -= (pointer[0] - from[0]) / radius / max(cos(view.lat), 1 / view.zoom);
    view.lat = max(-PI / 2, min(PI / 2, view.lat + (pointer[1] - from[1]) / radius));
    repaint();
  });
  on('lostpointercapture', () => {
    dragging = false;
    if (Math.hypot(pointer[0] - pressed[0], pointer[1] - pressed[1]) < 3) choose();
    repaint();
  });
  on('wheel', (e) => {
    if (!e.ctrlKey) return;
    e.preventDefault();
    view.zoom = max(1, min(8 * max(home.zoom, ...spots.map((s) => 1 / s[2])), view.zoom * Math.exp(-e.deltaY / 400)));
    repaint();
  });
  chart.on('legendselectchanged', repaint);

  return {
    view, locator, rings,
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
      // The samples' own series are empty, and only give the legend its entries.
      option.series = [...(option.series ?? []).map((s) => ({...s, renderItem() {}})), {
        id: 'surface', type: 'custom', coordinateSystem: 'none', data: [],
        renderItem: () => ({type: 'image', cursor: 'grab', emphasisDisabled: true, style: {image: canvas, x: 0, y: top, width, height}}),
      }];
    },
  };
};
