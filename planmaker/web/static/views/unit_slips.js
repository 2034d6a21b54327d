// Tells metres from millimetres, and kilonewtons from newtons, by the size of a typed number.
// A unit is `{ value, label, usual }`, where `usual` is the example's number in that unit.

// A unit gives way to another if a number is over UNLIKELY times off the usual in it, and within LIKELY times
// in the other. The two multiply to less than 1000, so a number that might be in either is left alone.
const UNLIKELY = 20;
const LIKELY = 10;
// No one is taken to mean these unless they say so, since they are only ten times from their neighbours.
const RARE = ["см", "cm", "рад/с", "rad/s"];

/** How many times a number is above or below the usual; NaN for no number, a zero, or an unknown unit. */
function timesOff(number, unit) {
  const ratio = Math.abs(number) / unit?.usual;
  return ratio > 0 && Number.isFinite(ratio) ? Math.max(ratio, 1 / ratio) : NaN;
}

const nearest = (number, units) => [...units].sort((a, b) => timesOff(number, a) - timesOff(number, b))[0];
const named = (units, value) => units.find((unit) => unit.value === value);

/** The unit in which a number is surely meant; `value`, the present one, if there is no such certainty. */
export function likelyUnit(number, units, value) {
  const other = nearest(number, units.filter((unit) => !RARE.includes(unit.value)));
  const isSure = timesOff(number, named(units, value)) > UNLIKELY && timesOff(number, other) <= LIKELY;
  return isSure ? other.value : value;
}

/** For a number far off the usual: whether it is too `large`, and the unit that would `fix` it, if any. */
export function doubtAbout({ number, units, unit: value, leeway }) {
  const [unit, other] = [named(units, value), nearest(number, units)];
  if (!(timesOff(number, unit) > leeway)) return null;
  const fits = timesOff(number, other) < timesOff(number, unit);
  return { large: Math.abs(number) > unit.usual, fix: fits ? other : null };
}
