// Loads ECharts and turns each static picture into a live chart. The Go side
// wraps this file, with plot.js or globe.js, in a function that defines `kinds`.

const FONT = 'system-ui, sans-serif';
const escapeHTML = (text) => String(text).replace(/[&<>"']/g, (c) => `&#${c.charCodeAt(0)};`);
const showNumber = (v) => {
  const size = Math.abs(v);
  const plain = !size || size >= 1e-4 && size < 1e9;
  const rounded = +v.toPrecision(12);
  return (plain ? String(rounded) : rounded.toExponential()).replace(/-/g, '−');
};
const swatch = (colour) => `<span style="color:${escapeHTML(colour)}">●</span> `;
const textWidth = (text, size) => window.spheremcECharts.library.format.getTextRect(text, `${size}px ${FONT}`).width;

// Running the source with these names hidden keeps RequireJS from capturing it,
// and leaves any other ECharts on the page alone.
function evaluate(source) {
  const library = {};
  new Function('exports', 'module', 'define', source)(library, {});
  return library;
}

// The browser keeps the last copy that it was given, for when the output that
// carried it has been cleared. It may refuse to, which costs only that.
function remembered(gzipped) {
  try {
    if (gzipped) localStorage.setItem('spheremc-echarts', gzipped);
    return localStorage.getItem('spheremc-echarts');
  } catch {
    return null;
  }
}

async function download({gzipped, urls, integrity}) {
  const unzip = async (text) => new Response(new Blob([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))])
    .stream().pipeThrough(new DecompressionStream('gzip'))).blob();
  const kept = remembered(gzipped);
  if (gzipped) return (await unzip(gzipped)).text();
  // Other pages can write there too, so its hash is checked like any other's.
  const copy = kept && await unzip(kept).catch(() => null);
  if (copy) urls = [URL.createObjectURL(copy), ...urls];
  for (const url of urls) {
    const response = await fetch(url, {integrity}).catch(() => null);
    if (response?.ok) return response.text();
  }
  throw new Error('ECharts is unreachable');
}

// All the figures of a page share one library. Those that could not get it wait
// for a later one that can.
function start(version, scripts, where) {
  const shared = window.spheremcECharts ??= {waiting: []};
  const scan = () => {
    for (const figure of document.querySelectorAll(`.spheremc-figure[data-version="${version}"]`)) {
      const equipped = figure.dataset.needs.split(' ').every((name) => !name || scripts.split(' ').includes(name));
      if (kinds[figure.dataset.kind] && equipped && !figure.spheremcWatched) mount(figure, shared.library);
    }
  };
  // A notebook may attach its output only after running the script.
  shared.waiting.push(() => [0, 300, 2000].forEach((delay) => setTimeout(scan, delay)));
  const wake = () => shared.waiting.splice(0).forEach((resume) => resume());
  if (shared.library) return wake();
  if (shared.loading && !where.gzipped) return;
  shared.loading = true;
  download(where).then((source) => {
    shared.library ??= evaluate(source);
    wake();
  }).catch((error) => {
    shared.loading = false;
    if (shared.library) return;
    console.warn('spheremc: keeping the static figures:', error.message);
  });
}

// Light text means a dark theme, whoever set it.
function themeOf(element) {
  const channels = (colour) => colour.match(/[\d.]+/g).map(Number);
  const [r, g, b] = channels(getComputedStyle(element).color);
  const dark = +(r + g + b > 384);
  let paper = ['#fff', '#17191c'][dark];
  for (let e = element; e; e = e.parentElement) {
    const colour = getComputedStyle(e).backgroundColor;
    if ((channels(colour)[3] ?? 1) === 1) {
      paper = colour;
      break;
    }
  }
  return {dark, paper, ink: ['#222', '#e4e4e4'][dark], axis: ['#555', '#aaa'][dark], grid: ['#0000001a', '#ffffff22'][dark]};
}

// A narrow figure has no room for buttons, and shows them only under the pointer,
// over its title or legend. A double click resets it.
const narrow = (width) => width < 420;

// Adds the title, legend, tooltip and toolbox that all figures share.
function dress(option, spec, theme, width, selected, reset) {
  const text = {color: theme.ink, fontFamily: FONT};
  option.backgroundColor = 'transparent';
  option.textStyle = text;
  Object.assign(option.title, {
    left: 8, top: 6, padding: 0,
    textStyle: {...text, fontSize: 14, fontWeight: 600, lineHeight: 19, width: width - (narrow(width) ? 16 : 124), overflow: 'break'},
    itemGap: 3, subtextStyle: {...text, fontSize: 12, lineHeight: 15, width: width - (option.title.text || narrow(width) ? 16 : 124), overflow: 'break'},
  });
  option.legend = {
    left: 8, padding: 0, width: width - 16, itemWidth: 24, itemHeight: 12, itemGap: 7, selected,
    inactiveColor: '#8887', inactiveBorderWidth: 0, formatter: (name) => name + '  ',
    textStyle: {...text, fontSize: 12},
    data: (spec.legend ?? []).map(({name, colour, icon, opacity, hollow}) => ({
      // The two moves give every icon the same bounding box, and so the same scale.
      name, icon: `path://M-300 -150M300 150${icon}`,
      itemStyle: hollow ?
        {color: theme.paper, borderColor: theme.ink, borderWidth: 1.4, opacity: 1} :
        // What is black on a pale surface would vanish from a dark legend.
        spec.pale && theme.dark ? {color: colour[0], borderColor: '#ccc', borderWidth: 1, opacity} :
        {color: colour[theme.dark], borderWidth: 0, opacity},
    })),
  };
  option.tooltip = {
    confine: true, className: 'spheremc-tooltip tex2jax_ignore mathjax_ignore', transitionDuration: 0, padding: [5, 9],
    backgroundColor: theme.paper, borderColor: '#8888', textStyle: {...text, fontSize: 12},
    extraCssText: `white-space:normal;width:max-content;max-width:${Math.min(400, width - 30)}px;z-index:5`,
  };
  const {saveAsImage} = option.toolbox.feature;
  Object.assign(saveAsImage, {name: option.title.text || 'figure', pixelRatio: 3, backgroundColor: theme.paper});
  Object.assign(option.toolbox, {
    show: !narrow(width), backgroundColor: narrow(width) ? theme.paper : 'transparent', right: 4, top: 2, itemSize: 13, iconStyle: {borderColor: '#888'},
    emphasis: {iconStyle: {borderColor: theme.ink, textFill: theme.ink, textBackgroundColor: theme.paper, textPadding: 3}},
    feature: {myReset: {title: 'Reset (Ctrl + wheel zooms)', icon: 'M3 12a9 9 0 1 0 3-6.7L3 8M3 3v5h5', onclick: reset}, saveAsImage},
  });
}

// Puts the legend under the title, and returns the height of the two.
function placeLegend(chart, spec) {
  const height = (name) => chart.getViewOfComponentModel(chart.getModel().getComponent(name)).group.getBoundingRect().height;
  const top = Math.max(spec.option.title.text || spec.option.title.subtext ? height('title') + 11 : 0, narrow(chart.getWidth()) ? 4 : 26);
  chart.setOption({legend: {top}});
  return top + (spec.legend ? height('legend') + 8 : 0);
}

// Makes the chart, and returns the functions that update it and put it away.
function open(figure, echarts) {
  const spec = JSON.parse(figure.dataset.spec);
  const picture = figure.querySelector('img');
  const host = figure.appendChild(document.createElement('div'));
  host.style.cssText = 'height:0;overflow:hidden';
  host.setAttribute('role', 'img');
  host.setAttribute('aria-label', picture.alt);
  // ECharts would swallow every wheel event, and the page could not scroll.
  for (const type of ['wheel', 'mousewheel']) {
    host.addEventListener(type, (e) => e.ctrlKey || e.stopPropagation(), {capture: true, passive: true});
  }

  const chart = echarts.init(host, null, {width: spec.width, height: spec.height, devicePixelRatio: Math.max(2, devicePixelRatio)});
  const selected = {};
  chart.on('legendselectchanged', (e) => {
    // The entry that explains hollow markers is a key, not a switch.
    if (spec.legend.some((entry) => entry.hollow && entry.name === e.name)) {
      chart.dispatchAction({type: 'legendSelect', name: e.name});
    } else {
      selected[e.name] = e.selected[e.name];
    }
  });
  const kind = kinds[figure.dataset.kind](chart, spec, selected);

  for (const [type, show] of [['pointerenter', true], ['pointerleave', false]]) {
    host.addEventListener(type, () => narrow(chart.getWidth()) && top > 22 && chart.setOption({toolbox: {show}}));
  }
  host.addEventListener('dblclick', () => narrow(chart.getWidth()) && kind.reset());
  // The legend of a Grid serves all its panels.
  const grid = figure.closest('.spheremc-grid');
  function toggle({target}) {
    const entry = target.closest('[data-series]'), name = entry?.dataset.series;
    if (!name || name.startsWith('hollow:')) return;
    selected[name] = selected[name] === false;
    entry.style.opacity = selected[name] ? '' : 0.4;
    drawnFor = '';
    refresh();
  }
  grid?.addEventListener('click', toggle);

  let drawnFor, top;
  function refresh() {
    const width = figure.clientWidth;
    if (!width) return;
    const theme = themeOf(figure);
    const state = JSON.stringify([width, theme]);
    if (state === drawnFor) return;
    drawnFor = state;
    const option = structuredClone(spec.option);
    dress(option, spec, theme, width, {...selected}, () => kind.reset());
    kind.describe(option, theme);
    // Named rows keep their height, or they would lose their names.
    const height = Math.round(spec.height * Math.max(spec.plot?.y.named ? 1 : 0.8, width / spec.width));
    chart.resize({width, height});
    chart.setOption(option, true);
    top = placeLegend(chart, spec);
    // A long title or legend makes the figure taller, not the data smaller.
    chart.resize({width, height: height + Math.max(0, top - 56)});
    kind.layOut(top);
    host.style.height = '';
    picture.style.display = 'none';
    figure.dataset.state = 'live';
  }

  const scheme = matchMedia('(prefers-color-scheme: dark)');
  scheme.addEventListener('change', refresh);
  function close() {
    scheme.removeEventListener('change', refresh);
    grid?.removeEventListener('click', toggle);
    chart.dispose();
    showPicture(figure);
  }
  return {chart, kind, refresh, close};
}

function showPicture(figure) {
  figure.querySelector('div')?.remove();
  figure.querySelector('img').style.display = '';
  delete figure.dataset.state;
}

// Keeps a chart for as long as the figure is on the page. Running a cell again
// removes its figures, and JupyterLab may remove one and later put it back.
function mount(figure, echarts) {
  figure.spheremcWatched = true;
  // A saved page holds the dead chart of its last visit.
  showPicture(figure);
  function update() {
    if (figure.isConnected) {
      (figure.spheremc ??= open(figure, echarts)).refresh();
    } else {
      figure.spheremc?.close();
      delete figure.spheremc;
    }
  }
  new ResizeObserver(() => requestAnimationFrame(update)).observe(figure);
  // Themes change in too many ways to observe, so a figure in view looks twice a second.
  let timer;
  new IntersectionObserver((entries) => {
    clearInterval(timer);
    if (entries.at(-1).isIntersecting) timer = setInterval(update, 500);
    update();
  }).observe(figure);
}
