// The values of a Map, as a series under those of its plot.
function mapLayer(chart, {shading: spec, columns, rows, bounds: [x0, x1, y0, y1], nodes}) {
  const shade = shading(spec);
  const [texture, canvas, lines, bar] = [0, 1, 2, 3].map(() => document.createElement('canvas'));
  const levels = new Float32Array(columns * rows);
  // The first node, and the step to the next, in the units of the axes.
  const [dx, dy] = [(x1 - x0) / (columns - nodes), (y1 - y0) / (rows - nodes)];
  const [left, bottom] = nodes ? [x0, y0] : [x0 + dx / 2, y0 + dy / 2];
  let pointer, ready;

  shade.unpack().then((next) => {
    const image = new ImageData(texture.width = columns, texture.height = rows);
    let [below, row] = [0, 1].map(() => new Array(columns + 1).fill(0));
    for (let j = 0; j < rows; j++, [below, row] = [row, below]) {
      for (let i = 0; i < columns; i++) {
        [row[i + 1], levels[j * columns + i]] = next(row[i] + below[i + 1] - below[i]);
        image.data.set([...shade.colour(levels[j * columns + i]), 255], 4 * ((rows - 1 - j) * columns + i));
      }
    }
    texture.getContext('2d').putImageData(image, 0, 0);
    ready = true;
    if (!chart.isDisposed() && chart.getOption()?.series?.length) chart.setOption({series: ['surface', 'lines'].map((id) => ({id, data: [[x0, y0]]}))});
  });
  chart.getDom().addEventListener('pointermove', (e) => {
    const corner = chart.getDom().getBoundingClientRect();
    pointer = [e.clientX - corner.left, e.clientY - corner.top];
  }, {capture: true});

  const picture = (image, {x, y, width, height}) => ({type: 'image', cursor: 'crosshair', emphasisDisabled: true, style: {image, x, y, width, height}});
  const inset = nodes ? 0.5 : 0;

  function paintValues(area, [l, b], [r, t], theme) {
    const g = sharpContext(chart, canvas, area.width, area.height);
    g.imageSmoothingEnabled = nodes || r - l < columns / 2;
    if (ready) g.drawImage(texture, inset, inset, columns - nodes, rows - nodes, l, t, r - l, b - t);
    const spare = Math.max(0, 60 - area.height) / 2;
    const side = {x: area.x + area.width, y: area.y - 40, width: spec.room, height: area.height + 80};
    shade.paintBar(sharpContext(chart, bar, side.width, side.height), 0, 40 + area.height + spare, 40 - spare, theme);
    return {type: 'group', children: [picture(canvas, area), {...picture(bar, side), silent: true}]};
  }

  function paintLines(area, [l, b], [r, t]) {
    const g = sharpContext(chart, lines, area.width, area.height);
    const place = ([i, j]) => [l + (i + 0.5 - inset) * (r - l) / (columns - nodes), b + (j + 0.5 - inset) * (t - b) / (rows - nodes)];
    if (ready) shade.paintContours(g, levels, columns, place, area.width, area.height);
    return {...picture(lines, area), silent: true};
  }

  return {
    // The contours lie over a crowd of points, and under a few.
    series: (theme) => [['surface', -1, paintValues], ['lines', 5, paintLines]].map(([id, z, paint]) => ({
      id, z, type: 'custom', progressive: 0, data: [[x0, y0]],
      renderItem: ({coordSys: area}, api) =>
        paint(area, ...[[x0, y0], [x1, y1]].map((p) => api.coord(p)).map(([u, v]) => [u - area.x, v - area.y]), theme),
    })),
    // The node nearest to a point, or to the pointer, and the tooltip's line for it.
    at([x, y] = pointer ? chart.convertFromPixel('grid', pointer) : []) {
      const [i, j] = [Math.round((x - left) / dx), Math.round((y - bottom) / dy)];
      if (!ready || !(i >= 0 && i < columns && j >= 0 && j < rows)) return;
      const near = (v, step, unit = 10 ** Math.floor(Math.log10(step / 3))) => Math.round(v / unit) * unit;
      return {x: near(left + i * dx, dx), y: near(bottom + j * dy, dy), line: shade.describe(levels[j * columns + i])};
    },
  };
}
