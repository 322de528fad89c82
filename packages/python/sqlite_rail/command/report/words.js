// Times, durations and conflicts in words.

const DAY = 86400;
const CLOCK_STEPS = [
  1,
  5,
  10,
  30,
  60,
  120,
  300,
  600,
  900,
  1800,
  3600,
  7200,
  10800,
  21600,
  43200,
  DAY,
];
const KINDS = {
  headway: "Headway",
  overtaking: "Overtaking",
  head_on: "Head-on",
  platform: "Platform",
  link: "Link",
  closure: "Closure",
  overlap: "Overlap",
};

const isClock = data.form !== "number";
const numberFormat = new Intl.NumberFormat("en", { maximumFractionDigits: 6 });
const numberText = (number) => numberFormat.format(number);
const plural = (count, noun) => (count === 1 ? noun : `${noun}s`);
const counted = (count, noun) => `${numberText(count)} ${plural(count, noun)}`;
const percentText = (share) => `${Math.round(share * 100)}%`;
const twoDigits = (number) => String(Math.floor(number)).padStart(2, "0");
const dateText = (time) => new Date(time * 1000).toISOString().slice(0, 10);

/** Without the date, and with seconds only if there are any. */
function clockText(time) {
  if (!isClock) return numberText(time);
  const whole = Math.round(data.form === "date" ? time - Math.floor(time / DAY) * DAY : time);
  const size = Math.abs(whole);
  const seconds = size % 60 ? `:${twoDigits(size % 60)}` : "";
  return `${whole < 0 ? "−" : ""}${twoDigits(size / 3600)}:${twoDigits((size / 60) % 60)}${seconds}`;
}

const timeText = (time) => (data.form === "date" ? `${dateText(time)} ` : "") + clockText(time);

function spanText(from, to) {
  const isOneDay = data.form !== "date" || dateText(from) === dateText(to);
  return `${timeText(from)} – ${isOneDay ? clockText(to) : timeText(to)}`;
}

function durationText(duration) {
  if (!isClock) return `${numberText(+duration.toPrecision(6))} ${data.unit ?? ""}`.trim();
  if (duration < 60) return `${numberText(+duration.toFixed(3))} s`;
  const whole = Math.round(duration);
  return `${numberText(Math.floor(whole / 60))} min${whole % 60 ? ` ${whole % 60} s` : ""}`;
}

/** As a planner writes a delay: in minutes. */
function delayText(delay) {
  const amount = isClock ? delay / 60 : delay;
  return `+${numberText(+amount.toFixed(1) || +amount.toPrecision(1))}`;
}

/** The smallest round step of the time axis that is at least so long. */
function roundStep(least) {
  if (isClock && least <= DAY) return CLOCK_STEPS.find((step) => step >= least);
  const unit = isClock ? DAY : 1;
  const power = unit * 10 ** Math.floor(Math.log10(least / unit));
  return power * [1, 2, 5, 10].find((factor) => power * factor >= least);
}

function placeText({ place, to, track }) {
  const where = to ? `${place.name} – ${to.name}` : place.name;
  return track === null ? where : `${where}, ${to ? "track" : "platform"} ${track}`;
}

const pairText = ({ names }) => names.join(" and ");

function shortfallText({ kind, shortfall }) {
  const word = { overlap: "", closure: "too early" }[kind] ?? "short";
  return shortfall === null ? "" : `${durationText(shortfall)} ${word}`.trim();
}

function conflictLines(conflict) {
  const heading = `${KINDS[conflict.kind]} at ${timeText(conflict.time)}`;
  return [heading, pairText(conflict), placeText(conflict), shortfallText(conflict)];
}

function closureText({ to, track }) {
  return track === null ? "Closed" : `${to ? "Track" : "Platform"} ${track} closed`;
}

const closureLines = (closure) => [
  closureText(closure),
  placeText({ ...closure, track: null }),
  spanText(closure.start, closure.end),
];

const trainTitle = (train) => (train.type === null ? train.name : `${train.name} (${train.type})`);

function journeyText({ calls, start, end }) {
  if (hasHolds) return spanText(start, end);
  const [first, last] = [calls[0], calls.at(-1)];
  return `${first.place.name} ${clockText(first.departure)} → ${last.place.name} ${clockText(last.arrival)}`;
}

function changeText({ change }) {
  if (change.cancelled) return "cancelled";
  if (change.delay) return `${durationText(change.delay)} late`;
  return change.losses.length ? "on time at the end" : "on time";
}

function callText(call, shift = 0) {
  const [arrival, departure] = [call.arrival, call.departure].map((time) =>
    clockText(time + shift),
  );
  const place = placeText({ place: call.place, to: null, track: call.platform ?? null });
  return `${call.stops ? "" : "passes "}${place}: ${arrival}${arrival === departure ? "" : ` – ${departure}`}`;
}

function trainLines(train, detail) {
  return [
    trainTitle(train),
    journeyText(train),
    detail,
    train.change && `Rescheduled: ${changeText(train)}`,
  ];
}
