// Finds things in the live figure numbered n, for the checks in checks.go.
// Points are in the window's coordinates.
(n) => {
  const figure = document.querySelectorAll('.spheremc-figure')[n];
  const {chart, kind} = figure.spheremc;
  const model = chart.getModel();
  const inWindow = ([x, y]) => {
    const corner = chart.getDom().getBoundingClientRect();
    return {x: corner.left + x, y: corner.top + y};
  };
  const centre = (element) => {
    const box = element.getBoundingRect().clone();
    box.applyTransform(element.getComputedTransform());
    return inWindow([box.x + box.width / 2, box.y + box.height / 2]);
  };
  const drawnText = (text) => chart.getZr().storage.getDisplayList(true).filter((e) => e.style.text?.trim() === text);
  const entries = () => model.getComponent('legend').getData().map((item) => item.get('name'));
  const visible = () => model.getSeries().filter((s) => !model.isSeriesFiltered(s));

  return {
    chart, kind, entries, drawnText,
    show() {
      figure.scrollIntoView({block: 'center', behavior: 'instant'});
      return true;
    },
    // A point that should have a tooltip, or null.
    datum() {
      if (figure.dataset.kind === 'globe') return inWindow([0.42 * chart.getWidth(), 0.55 * chart.getHeight()]);
      if (model.getSeries().some((s) => s.id === 'surface')) {
        const {x, y, width, height} = model.getComponent('grid').coordinateSystem.getRect();
        return inWindow([x + 0.47 * width, y + 0.47 * height]);
      }
      const byItem = model.getComponent('tooltip').get('trigger') === 'item';
      for (const s of visible().filter((s) => !s.option.silent && !(byItem && s.subType === 'line'))) {
        const inside = s.option.data.filter((p) => p.every(Number.isFinite))
          .map((p) => chart.convertToPixel('grid', p)).filter((p) => chart.containPixel('grid', p));
        if (inside.length) return inWindow(inside[inside.length >> 1]);
      }
      return null;
    },
    at: (x, y) => inWindow(chart.convertToPixel('grid', [x, y])),
    // A point of a globe's canvas, which lies under its legend.
    onCanvas(find) {
      const [x, y] = find(kind);
      return inWindow([x, y + chart.getZr().storage.getDisplayList(true).find((e) => e.style.image).style.y]);
    },
    tooltip() {
      const tip = figure.querySelector('.spheremc-tooltip');
      return tip?.checkVisibility({visibilityProperty: true, opacityProperty: true}) ? tip.innerText : '';
    },
    legendItem(name) {
      const items = chart.getViewOfComponentModel(model.getComponent('legend')).getContentGroup().children();
      return centre(items[entries().indexOf(name)]);
    },
    tool: (feature, icon = feature) =>
      centre(chart.getViewOfComponentModel(model.getComponent('toolbox'))._features[feature].model.iconPaths[icon]),
    shown: (name) => visible().some((s) => s.name === name),
    // A hash of the pixels under the legend.
    pixels() {
      const canvas = chart.renderToCanvas({pixelRatio: 1});
      const legend = chart.getViewOfComponentModel(model.getComponent('legend')).group;
      const top = Math.ceil(legend.y + legend.getBoundingRect().height) + 4;
      const {data} = canvas.getContext('2d').getImageData(0, top, canvas.width, canvas.height - top);
      return data.reduce((hash, byte) => (Math.imul(hash, 31) + byte) | 0, 0);
    },
  };
}
