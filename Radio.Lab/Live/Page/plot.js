// Line and scatter plots on a canvas. They know nothing of radios.

const GRID = "#29323f";
const LABEL = "#97a3b4";
const WELL = "#10151c";
const MARGIN = { left: 44, right: 8, top: 6, bottom: 32 };

function surface(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = "11px system-ui, sans-serif";
  return { pen, width, height };
}

// Multiples of 1, 2 or 5 times a power of ten: at most `most` steps across the axis.
function ticks({ min, max }, most) {
  const rough = (max - min) / Math.max(most, 1);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find(factor => factor * decade >= rough);
  const first = Math.ceil(min / step);
  const length = Math.floor(max / step) - first + 1;
  return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(9)));
}

// x and y are {min, max, title}; each series is {points: [[x, y]], colour, dash, width}. A missing y breaks the line.
export function lines(canvas, x, y, series) {
  const { pen, width, height } = surface(canvas);
  const box = [MARGIN.left, MARGIN.top, width - MARGIN.left - MARGIN.right, height - MARGIN.top - MARGIN.bottom];
  const [left, top, across, down] = box;
  const toX = value => left + across * (value - x.min) / (x.max - x.min);
  const toY = value => top + down * (y.max - value) / (y.max - y.min);

  pen.fillStyle = WELL;
  pen.fillRect(...box);
  pen.fillStyle = GRID;
  const xTicks = ticks(x, across / 55);
  const yTicks = ticks(y, down / 20);
  xTicks.forEach(value => pen.fillRect(Math.round(toX(value)), top, 1, down));
  yTicks.forEach(value => pen.fillRect(left, Math.round(toY(value)), across, 1));

  pen.fillStyle = LABEL;
  pen.textAlign = "right";
  yTicks.forEach(value => pen.fillText(value, left - 5, toY(value) + 4));
  pen.textAlign = "center";
  xTicks.forEach(value => pen.fillText(value, toX(value), top + down + 14));
  pen.fillText(x.title, left + across / 2, height - 3);
  pen.save();
  pen.rotate(-Math.PI / 2);
  pen.fillText(y.title, -(top + down / 2), 11);
  pen.restore();

  pen.rect(...box);
  pen.clip();
  pen.lineJoin = "round";
  for (const { points, colour, dash = [], width: lineWidth = 1.5 } of series) {
    pen.beginPath();
    let drawing = false;
    for (const [px, py] of points) {
      if (Number.isFinite(py)) {
        pen[drawing ? "lineTo" : "moveTo"](toX(px), toY(py));
      }
      drawing = Number.isFinite(py);
    }
    Object.assign(pen, { strokeStyle: colour, lineWidth });
    pen.setLineDash(dash);
    pen.stroke();
  }
}

// `iq` alternates real and imaginary parts. Each cloud is scaled to its own rms, so that its shape shows.
export function scatter(canvas, iq, colour) {
  const { pen, width } = surface(canvas);
  const rms = Math.sqrt(iq.reduce((sum, part) => sum + part * part, 0) / iq.length) || 1;
  const middle = width / 2;
  const scale = middle / (2.7 * rms);
  pen.fillStyle = GRID;
  pen.fillRect(middle, 0, 1, width);
  pen.fillRect(0, middle, width, 1);
  pen.fillStyle = colour;
  pen.globalAlpha = 0.7;
  for (let i = 0; i < iq.length; i += 2) {
    pen.fillRect(middle + scale * iq[i] - 0.7, middle - scale * iq[i + 1] - 0.7, 1.4, 1.4);
  }
}
