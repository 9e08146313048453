// Draws a Plot. A logarithmic axis is a linear one over decimal logarithms,
// because ECharts' own zooms unevenly.
kinds.plot = (chart, spec) => {
  const {x: xAxis, y: yAxis, equal, layers} = spec.plot;
  const axes = [xAxis, yAxis];
  const given = [spec.option.xAxis[0], spec.option.yAxis[0]];
  const sources = spec.option.series;
  const coord = (axis, v) => v == null || axis.log && v <= 0 ? NaN : axis.log ? Math.log10(v) : v;
  const cx = (v) => coord(xAxis, v);
  const cy = (v) => coord(yAxis, v);
  const foot = (v) => yAxis.log && v != null && v <= 0 ? 2 * given[1].min - given[1].max : cy(v);
  const position = ([x, y, , , left, right]) => [left == null ? cx(x) : (cx(left) + cx(right)) / 2, cy(y)];
  const scattered = layers.some((l, i) => l.style === 'points' && (equal || sources[i].data.length > 100));
  let windows = [[0, 100], [0, 100]];
  let top;

  // The outlines of what ECharts has no series for: [filled, stroked] SVG paths.
  function outlines(layer, rows, area, toPixel) {
    const X = (c) => toPixel([c, given[1].min])[0];
    const Y = (c) => toPixel([given[0].min, c])[1];
    const path = (...points) => points.flat().every(Number.isFinite) ? 'M' + points.join('L') : '';
    const bottom = area.y + area.height;
    let fill = '', stroke = '', band = [], last;
    const closeBand = () => {
      if (band.length) fill += `M${band.map((b) => b[0]).join('L')}L${band.reverse().map((b) => b[1]).join('L')}Z`;
      band = [];
    };
    for (const row of rows) {
      const [u, v] = position(row);
      const [x, y, low, high] = [X(u), Y(v), Y(foot(row[2])), Y(cy(row[3]))];
      const bounded = Number.isFinite(x + low + high);
      if (layer.style === 'horizontal') stroke += path([area.x, y], [area.x + area.width, y]);
      if (layer.style === 'vertical') stroke += path([x, bottom], [x, area.y]);
      if (layer.style === 'rug') stroke += path([x, bottom], [x, bottom - 10]);
      if (layer.style === 'bars') {
        const [left, right, base] = [X(cx(row[4])), X(cx(row[5])), Y(foot(0))];
        const gap = Math.min(0.5, (right - left) / 8);
        fill += path([left + gap, base], [left + gap, y], [right - gap, y], [right - gap, base]);
      }
      if (layer.style === 'arrows' && last) {
        const length = Math.hypot(x - last[0], y - last[1]);
        const [dx, dy] = [x - last[0], y - last[1]].map((d) => d * Math.min(11, length) / length);
        stroke += path(last, [x - dx, y - dy]);
        fill += path([x, y], [x - dx - 0.36 * dy, y - dy + 0.36 * dx], [x - dx + 0.36 * dy, y - dy - 0.36 * dx]);
      }
      if (layer.style === 'line' || layer.style === 'steps') {
        if (bounded) band.push([[x, low], [x, high]]);
        else closeBand();
      } else if (bounded) {
        stroke += path([x, low], [x, high]) + path([x - 3.5, low], [x + 3.5, low]) + path([x - 3.5, high], [x + 3.5, high]);
      }
      last = [x, y];
    }
    closeBand();
    return [fill, stroke];
  }

  // One layer is up to three series with one name, so that they hide together.
  function seriesOf(layer, i, theme) {
    const {name, data: rows} = sources[i];
    const {style, width, radius, opacity, text} = layer;
    const colour = layer.colour[theme.dark];
    const points = rows.map(position);
    const quiet = {name, silent: true, tooltip: {show: false}, progressive: 0};
    const intervals = rows[0]?.length > 2;
    const annotation = ['rug', 'arrows', 'labels', 'horizontal', 'vertical'].includes(style);
    const hasY = !layer.fill || rows.some((row) => row[1] != null);
    const dash = layer.dashed && [6, 4];
    const main = {
      ...sources[i], ...(annotation && quiet), id: `layer${i}`, z: 3, symbolSize: 2 * radius + 4, progressive: 0,
      // A band without a line still needs somewhere to hang its tooltip.
      data: points.map(([x, y], k) => [x, hasY ? y : cy(rows[k][3])]),
      itemStyle: {color: colour, opacity: 0}, emphasis: {disabled: true},
      lineStyle: {color: colour, width, type: dash || 'solid', join: 'round', opacity: hasY ? opacity : 0},
    };
    const all = [main];
    if (intervals || annotation) {
      all.push({
        ...quiet, type: 'custom', clip: true, z: layer.fill ? 1 : 3, data: [[given[0].min, given[1].min]],
        renderItem(params, api) {
          const [fill, stroke] = outlines(layer, rows, params.coordSys, api.coord);
          const shape = (pathData, look) => ({type: 'path', shape: {pathData: pathData || 'M0 0'}, style: look});
          return {type: 'group', children: [
            shape(fill, {fill: colour, opacity: layer.fill ?? 1}),
            shape(stroke, {fill: 'none', stroke: colour, opacity, lineWidth: annotation ? width : 1.3, lineDash: annotation && dash}),
          ]};
        },
      });
    }
    if (layer.marker || text) {
      const everywhere = style === 'points' || style === 'linePoints';
      const [marked, unreliable] = [new Set(layer.marked), new Set(layer.unreliable)];
      const hollow = {color: theme.paper, borderColor: colour, borderWidth: 1.4, opacity: 1};
      all.push({
        ...quiet, type: 'scatter', z: 4, symbol: `path://M-150 -150M150 150${layer.marker ?? ''}`, symbolSize: 3 * radius,
        itemStyle: {color: colour, opacity},
        label: {show: !!text, position: style === 'labels' ? 'inside' : 'top', distance: 3, color: colour, opacity: 1, fontSize: 13,
          formatter: (p) => p.name},
        data: points.map((value, k) => ({
          value, name: text?.[k] ?? '', itemStyle: unreliable.has(k) ? hollow : undefined,
          symbolSize: everywhere || marked.has(k) ? undefined : 0.01,
        })).filter((_, k) => everywhere || marked.has(k) || text?.[k]),
      });
    }
    return all;
  }

  const tickLabel = (axis, c) => axis.ticks?.find((t) => Math.abs(t.at - c) <= 1e-12 * Math.abs(c))?.label;
  const showValue = (axis, v) => escapeHTML(axis.named && tickLabel(axis, coord(axis, v)) || showNumber(v));

  function tooltip(params) {
    // Of the two corners of a step at one x, the later begins the step.
    const lines = new Map();
    let heading = '';
    for (const {seriesId, dataIndex: k} of [params].flat()) {
      const i = +seriesId.slice('layer'.length);
      const [x, y, low, high] = sources[i]?.data[k] ?? [];
      if (x == null || y == null && high == null) continue;
      const {name} = sources[i];
      const label = layers[i].text?.[k] || name || given[1].name;
      heading = `${escapeHTML(given[0].name || 'x')}: <b>${showValue(xAxis, x)}</b>`;
      lines.set(i, '<br>' + swatch(layers[i].colour[0]) + (label ? escapeHTML(label) + ': ' : '') +
        (y == null ? '' : `<b>${showValue(yAxis, y)}</b>`) +
        (low == null || high == null ? '' : ` [${showNumber(low)},&nbsp;${showNumber(high)}]`) +
        (layers[i].unreliable?.includes(k) ? ' <i>unreliable: do not trust this value</i>' : ''));
    }
    return heading + [...lines.values()].join('');
  }

  const zoomed = (d) => windows[d][1] - windows[d][0] < 99.9;
  const range = (d) => windows[d].map((percent) => given[d].min + percent / 100 * (given[d].max - given[d].min));

  // The static figure's ticks, until a zoom leaves too few of them.
  function ticks(d) {
    const axis = axes[d];
    const [lo, hi] = range(d);
    const inView = (list) => list.filter((c) => !zoomed(d) || c >= lo && c <= hi);
    let values = inView((axis.ticks ?? []).map((t) => t.at));
    let label = (c) => tickLabel(axis, c) ?? '';
    if (zoomed(d) && !axis.named && values.length < 3) {
      const value = (c) => axis.log ? 10 ** c : c;
      const rough = (value(hi) - value(lo)) / 6;
      const step = [1, 2, 5, 10].map((m) => m * 10 ** Math.floor(Math.log10(rough))).find((s) => s >= rough);
      values = inView(Array.from({length: 7}, (_, k) => coord(axis, (Math.ceil(value(lo) / step) + k) * step)));
      label = (c) => showNumber(value(c));
      for (const multiples of axis.log ? [[1, 2, 3, 4, 5, 6, 7, 8, 9], [1, 2, 5], [1]] : []) {
        const decades = Array.from({length: Math.ceil(hi - lo) + 1}, (_, k) => Math.floor(lo) + k);
        const round = inView(decades.flatMap((power) => multiples.map((m) => power + Math.log10(m))));
        if (round.length >= 3) values = round;
      }
    }
    return {axisTick: {customValues: values}, axisLabel: {customValues: values, formatter: label}};
  }

  function layOut(below = top) {
    top = below;
    const [x, y] = given;
    const widest = (axis) => Math.max(0, ...(axis.ticks ?? []).map((t) => textWidth(t.label, 12)));
    const labels = Math.max(widest(yAxis), zoomed(1) ? 46 : 0) + 12;
    const left = y.show ? labels + (y.name ? 26 : 4) : 8;
    const grid = {left, top: top + 6, width: chart.getWidth() - left - (x.show ? Math.max(14, widest(xAxis) / 2 + 2) : 8)};
    grid.height = chart.getHeight() - grid.top - (x.show ? x.name ? 48 : 28 : 8);
    if (equal) {
      const ratio = (x.max - x.min) / (y.max - y.min);
      const width = Math.min(grid.width, grid.height * ratio);
      grid.left += (grid.width - width) / 2;
      grid.top += (grid.height - width / ratio) / 2;
      Object.assign(grid, {width, height: width / ratio});
    }
    chart.setOption({grid, xAxis: ticks(0), yAxis: {...ticks(1), nameGap: labels + 4}});
  }

  chart.on('datazoom', () => {
    windows = chart.getOption().dataZoom.slice(0, 2).map((z) => [z.start, z.end]);
    layOut();
  });

  return {
    layOut,
    reset: () => chart.dispatchAction({type: 'dataZoom', start: 0, end: 100}),
    describe(option, theme) {
      option.series = layers.flatMap((layer, i) => seriesOf(layer, i, theme));
      for (const {name, hollow} of spec.legend ?? []) {
        if (hollow) option.series.push({name, type: 'scatter', data: []});
      }
      for (const axis of [option.xAxis[0], option.yAxis[0]]) {
        Object.assign(axis, {
          nameLocation: 'middle', nameGap: 28, nameTextStyle: {color: theme.ink, fontSize: 13},
          axisLine: {show: true, onZero: false, lineStyle: {color: theme.axis}}, axisTick: {show: true},
          axisLabel: {color: theme.ink, fontSize: 12, hideOverlap: true}, splitLine: {lineStyle: {color: theme.grid}},
        });
      }
      Object.assign(option.tooltip, {trigger: scattered ? 'item' : 'axis', formatter: tooltip, axisPointer: {axis: 'x'}});
      option.dataZoom = ['xAxisIndex', 'yAxisIndex'].map((index, d) => ({
        type: 'inside', [index]: 0, filterMode: 'none', start: windows[d][0], end: windows[d][1],
        zoomOnMouseWheel: 'ctrl', preventDefaultMouseMove: false,
      }));
      option.toolbox.feature = {
        dataZoom: {filterMode: 'none', title: {zoom: 'Zoom to a box', back: 'Undo zoom'}, brushStyle: {color: '#8884'}},
        ...option.toolbox.feature,
      };
    },
  };
};
