// The page's words and numbers in the chosen language.

let words = {};
export let language = "ru";

export function useLanguage(chosen, table) {
  language = document.documentElement.lang = chosen;
  words = table;
}

export function say(key, values = {}) {
  return words[key].replaceAll(" —", "\u00a0—").replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

export function decimal(value, places) {
  const text = String(Number(value.toFixed(places))).replace("-", "−");
  return language === "ru" ? text.replace(".", ",") : text;
}

/** Reads a typed number, or gives NaN. */
export function typedNumber(text) {
  return text.trim() ? Number(text.replace(",", ".").replace("−", "-").replace(/[°\s]/g, "")) : NaN;
}
