// Draws a Plot. A logarithmic axis is a linear one over decimal logarithms,
// because ECharts' own zooms unevenly.
kinds.plot = (chart, spec, selected) => {
  const {x: xAxis, y: yAxis, equal, margins} = spec.plot;
  const layers = spec.plot.layers ?? [];
  const map = spec.plot.map && mapLayer(chart, spec.plot.map);
  const axes = [xAxis, yAxis];
  const given = [spec.option.xAxis[0], spec.option.yAxis[0]];
  const sources = spec.option.series;
  const coord = (axis, v) => v == null || axis.log && v <= 0 ? NaN : axis.log ? Math.log10(v) : v;
  const cx = (v) => coord(xAxis, v);
  const cy = (v) => coord(yAxis, v);
  const foot = (v) => yAxis.log && v != null && v <= 0 ? 2 * given[1].min - given[1].max : cy(v);
  const position = ([x, y, , , left, right], {nudge = 0}) => [left == null ? cx(x) + nudge : (cx(left) + cx(right)) / 2, cy(y)];
  const scattered = map || layers.some((l, i) => l.style === 'points' && (equal || sources[i].data.length > 100));
  const sideways = layers.some((l) => l.style === 'intervals');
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
      const [u, v] = position(row, layer);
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
      if (layer.style === 'intervals') {
        stroke += path([xAxis.log && row[2] != null && row[2] <= 0 ? area.x : X(cx(row[2])), y], [X(cx(row[3])), y]);
      } else if (layer.style === 'line' || layer.style === 'steps') {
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
    const colour = layer.colour[map ? 0 : theme.dark];
    const points = rows.map((row) => position(row, layer));
    const quiet = {name, silent: true, tooltip: {show: false}, progressive: 0};
    const intervals = rows[0]?.length > 2;
    const annotation = ['rug', 'arrows', 'labels', 'horizontal', 'vertical'].includes(style);
    const hasY = !layer.fill || rows.some((row) => row[1] != null);
    const bold = annotation || style === 'intervals';
    const dash = layer.dashed && [6, 4];
    const main = {
      ...sources[i], ...(annotation && quiet), id: `layer${i}`, z: 3, symbolSize: 2 * radius + 4, progressive: 0,
      // A band without a line still needs somewhere to hang its tooltip.
      data: points.map(([x, y], k) => [style === 'intervals' && isNaN(x) ? cx(rows[k][3]) : x, hasY ? y : cy(rows[k][3])]),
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
            shape(stroke, {fill: 'none', stroke: colour, opacity, lineWidth: bold ? width : 1.3, lineDash: bold && dash}),
          ]};
        },
      });
    }
    if (layer.marker || text) {
      const everywhere = ['points', 'linePoints', 'intervals'].includes(style);
      const [marked, unreliable] = [new Set(layer.marked), new Set(layer.unreliable)];
      const hollow = {color: map ? '#fff' : theme.paper, borderColor: colour, borderWidth: 1.4, opacity: 1};
      all.push({
        ...quiet, type: 'scatter', z: opacity < 1 ? 4 : 6, symbol: `path://M-150 -150M150 150${layer.marker ?? ''}`, symbolSize: 3 * radius,
        itemStyle: {color: colour, opacity, ...(map && opacity === 1 && {borderColor: '#fff', borderWidth: 1})},
        label: {show: !!text, position: 'inside', textBorderWidth: 0, color: colour, opacity: 1, fontSize: 13,
          formatter: (p) => p.name},
        data: points.map((value, k) => ({
          value, name: text?.[k] ?? '', itemStyle: unreliable.has(k) ? hollow : undefined,
          label: text && {offset: layer.shifts[k]},
          symbolSize: everywhere || marked.has(k) ? undefined : 0.01,
        })).filter((_, k) => everywhere || marked.has(k) || text?.[k]),
      });
    }
    return all;
  }

  const span = (axis) => given[axes.indexOf(axis)].max - given[axes.indexOf(axis)].min;
  const tickLabel = (axis, c, list = axis.ticks) => list?.find((t) => Math.abs(t.at - c) <= 1e-7 * span(axis) + 3e-16 * Math.abs(c))?.label;
  function showValue(axis, v) {
    const [lo, hi] = range(axes.indexOf(axis));
    return escapeHTML(axis.named && tickLabel(axis, coord(axis, v)) || (axis.dates ? dates.show(v, hi - lo) : showNumber(v)));
  }

  function mapTooltip({seriesId, dataIndex: k}) {
    const i = +seriesId.slice('layer'.length), point = sources?.[i]?.data[k], node = map.at(point);
    if (!node && !point) return '';
    const where = (point ?? [node.x, node.y]).slice(0, 2).map((v, d) => `${escapeHTML(given[d].name || 'xy'[d])}: <b>${showValue(axes[d], v)}</b>`);
    const about = point ? [layers[i].text?.[k] || sources[i].name, layers[i].hover?.[k], layers[i].unreliable?.includes(k) && 'unreliable'] : [];
    return [...about.filter(Boolean).map(escapeHTML), where.join(', '), node?.line].filter(Boolean).join('<br>');
  }

  function tooltip(params) {
    // Of the two corners of a step at one x, the later begins the step.
    const lines = new Map();
    let heading = '';
    let found = [params].flat().map((p) => [+p.seriesId.slice('layer'.length), p.dataIndex]);
    if (Array.isArray(params) && layers.some((l) => l.nudge) && sources[found[0]?.[0]]) {
      // Series that were set apart are read together.
      const x = sources[found[0][0]].data[found[0][1]][0];
      const shown = (i) => sources[i].data[0]?.length > 2 && selected[sources[i].name] !== false;
      found = [...found, ...sources.flatMap(({data}, i) => shown(i) ? [[i, data.findIndex((row) => row[0] === x)]] : [])].sort((a, b) => a[0] - b[0]);
    }
    for (const [i, k] of found) {
      const row = sources[i]?.data[k] ?? [];
      // The place is along one axis, and the value and its interval along the other.
      const d = +(layers[i]?.style === 'intervals');
      const [place, value, low, high] = [row[d], row[1 - d], row[2], row[3]];
      if (place == null || value == null && high == null) continue;
      const show = (v) => showValue(axes[1 - d], v);
      const label = layers[i].text?.[k] || sources[i].name || given[1 - d].name;
      const axisName = given[d].name || (d && yAxis.named ? '' : 'xy'[d]);
      heading = `${axisName && escapeHTML(axisName) + ': '}<b>${showValue(axes[d], place)}</b>`;
      lines.set(i, '<br>' + swatch(layers[i].colour[0]) + (label ? escapeHTML(label) + ': ' : '') +
        (value == null ? '' : `<b>${show(value)}</b>`) +
        (low == null || high == null ? '' : ` [${show(low)},&nbsp;${show(high)}]`) +
        (layers[i].unreliable?.includes(k) ? ' <i>unreliable: do not trust this value</i>' : '') +
        (layers[i].hover?.[k] ? '<br>' + escapeHTML(layers[i].hover[k]) : ''));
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
    const times = zoomed(d) && axis.dates && !axis.named && dates.ticks(lo, hi, Math.max(3, chart.getWidth() / 110 | 0));
    if (times) {
      values = times.map((t) => t.at);
      label = (c) => tickLabel(axis, c, times) ?? '';
    } else if (zoomed(d) && !axis.named && values.length < 3) {
      const value = (c) => axis.log ? 10 ** c : c;
      const rough = Math.max(axis.dates ? 1 : 0, (value(hi) - value(lo)) / 6);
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
    // The margins are the static figure's, with room for the longer labels of a zoom.
    const name = y.name ? 22 : 0;
    const widest = Math.max(zoomed(1) ? yAxis.dates ? 76 : 46 : 0, ...(yAxis.ticks ?? []).map((t) => textWidth(t.label, 11.5)));
    const left = y.show ? Math.min(Math.max(margins.left, widest + name + 10), 0.6 * chart.getWidth()) : margins.left;
    const bottom = Math.max(margins.bottom, x.show && xAxis.dates && zoomed(0) ? x.name ? 60 : 40 : 0);
    const grid = {left, top: top + 6, width: chart.getWidth() - left - margins.right};
    grid.height = chart.getHeight() - grid.top - bottom;
    if (equal) {
      const ratio = (x.max - x.min) / (y.max - y.min);
      const width = Math.min(grid.width, grid.height * ratio);
      grid.left += (grid.width - width) / 2;
      grid.top += (grid.height - width / ratio) / 2;
      Object.assign(grid, {width, height: width / ratio});
    }
    const upright = ticks(1);
    if (yAxis.named) Object.assign(upright.axisLabel, {width: left - name - 8, overflow: 'truncate'});
    chart.setOption({grid, xAxis: {...ticks(0), nameGap: bottom - 19}, yAxis: {...upright, nameGap: left - 19}});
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
      if (map) option.series.push(...map.series(theme));
      for (const {name, hollow} of spec.legend ?? []) {
        if (hollow) option.series.push({name, type: 'scatter', data: []});
      }
      for (const axis of [option.xAxis[0], option.yAxis[0]]) {
        Object.assign(axis, {
          nameLocation: 'middle', nameGap: 28, nameTextStyle: {color: theme.ink, fontSize: 13},
          axisLine: {show: true, onZero: false, lineStyle: {color: theme.axis}}, axisTick: {show: true},
          axisLabel: {color: theme.ink, fontSize: 11.5, lineHeight: 14, hideOverlap: true}, splitLine: {show: !map, lineStyle: {color: theme.grid}},
        });
      }
      Object.assign(option.tooltip, {trigger: scattered ? 'item' : 'axis', formatter: map ? mapTooltip : tooltip, axisPointer: {axis: sideways ? 'y' : 'x'}});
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
