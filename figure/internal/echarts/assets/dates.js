// Decimal years as dates in UTC. The ticks follow dates.go, for a zoomed axis.
const dates = (() => {
  const [minute, hour, day, year] = [60, 3600, 86400, 365.2425 * 86400];
  const month = year / 12;
  const steps = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30,
    ...[1, 2, 5, 10, 15, 30].map((k) => k * minute), ...[1, 2, 3, 6, 12].map((k) => k * hour),
    ...[1, 2, 7, 14].map((k) => k * day), ...[1, 2, 3, 6].map((k) => k * month)];
  const first = (y, m = 0) => new Date(0).setUTCFullYear(y, m, 1);
  const timeOf = (v, y = Math.floor(v)) => Math.round(first(y) + (v - y) * (first(y + 1) - first(y)));
  const decimalYear = (t, y = new Date(t).getUTCFullYear()) => y + (t - first(y)) / (first(y + 1) - first(y));
  const parts = (t) => {
    const d = new Date(t);
    return [d.getUTCDate(), d.toUTCString().split(' ')[2], d.getUTCFullYear(), d.toISOString().slice(-13, -1)];
  };
  return {
    // As finely as an axis of that many years calls for.
    show(v, span) {
      const unit = span * year < 30 ? 1 : 1000;
      const [d, m, y, clock] = parts(Math.round(timeOf(v) / unit) * unit);
      const digits = span * year < 30 ? 12 : span * year < day ? 8 : span * year < 100 * day ? 5 : 0;
      return `${d} ${m} ${y} ${digits === 5 && clock.startsWith('00:00') ? '' : clock.slice(0, digits)}`.trim();
    },
    // Nothing if whole years will do.
    ticks(lo, hi, n) {
      const step = steps.find((s) => (hi - lo) * year / n <= 1.3 * s);
      if (!step) return;
      const [gap, monday] = [Math.round(1000 * step), 4000 * day];
      const at = (k) => step >= month ? first(Math.floor(lo), k * Math.round(step / month)) :
        monday + (Math.floor((timeOf(lo) - monday) / gap) + k) * gap;
      const times = Array.from({length: 2 * n + 13}, (_, k) => at(k)).filter((t) => t >= timeOf(lo) && t <= timeOf(hi));
      let before;
      return times.map((t) => {
        const [d, m, y, clock] = parts(t);
        const fine = step >= month ? m : step >= day ? `${d} ${m}` : clock.slice(0, step >= minute ? 5 : step >= 1 ? 8 : 12);
        const coarse = step >= day ? y : `${d} ${m} ${y}`;
        const label = coarse === before ? fine : `${fine}\n${coarse}`;
        before = coarse;
        return {at: decimalYear(t), label};
      });
    },
  };
})();
