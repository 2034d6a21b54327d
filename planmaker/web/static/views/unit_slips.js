// Tells metres from millimetres, and kilonewtons from newtons, by the size of a typed number.
// A unit is `{ value, label, usual }`, where `usual` is the example's number in that unit.

import { typedNumber } from "../common/words.js";

// A unit gives way to another if a number is over UNLIKELY times off the usual in it, and within LIKELY times
// in the other. The two multiply to less than 1000, so a number that might be in either is left alone.
const UNLIKELY = 20;
const LIKELY = 10;
// Past this, about the square root of 1000, a slip by a thousand is the likelier reading.
const DOUBTFUL = 30;
// No one is taken to mean these unless they say so, since they are only ten times from their neighbours.
const RARE = ["см", "cm", "рад/с", "rad/s"];

/** How many times a number is above or below the usual; NaN for a formula, a zero, or an unknown unit. */
function timesOff(typed, unit) {
  const ratio = Math.abs(typedNumber(typed)) / unit?.usual;
  return ratio > 0 && Number.isFinite(ratio) ? Math.max(ratio, 1 / ratio) : NaN;
}

function nearest(typed, units) {
  const common = units.filter(({ value }) => !RARE.includes(value));
  return common.sort((a, b) => timesOff(typed, a) - timesOff(typed, b))[0];
}

const named = (units, value) => units.find((unit) => unit.value === value);

/** The unit in which a number is surely meant; `value`, the present one, if there is no such certainty. */
export function likelyUnit(typed, units, value) {
  const other = nearest(typed, units);
  const isSure = timesOff(typed, named(units, value)) > UNLIKELY && timesOff(typed, other) <= LIKELY;
  return isSure ? other.value : value;
}

/** For a number far off the usual: whether it is too `large`, and the unit that would `fix` it, if any. */
export function doubtAbout({ value: typed, units, unit: value }) {
  const [unit, other] = [named(units, value), nearest(typed, units)];
  if (!(timesOff(typed, unit) > DOUBTFUL)) return null;
  const fits = timesOff(typed, other) < timesOff(typed, unit);
  return { large: Math.abs(typedNumber(typed)) > unit.usual, fix: fits ? other : null };
}
