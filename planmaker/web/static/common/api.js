// Requests to the server. Every failure becomes a Refusal with faults that can be shown.

import { language, say } from "./words.js";

export class Refusal extends Error {
  constructor(faults) {
    super(faults.map((fault) => fault.text).join("\n"));
    this.faults = faults;
  }

  static of(key) {
    return new Refusal([{ text: say(key), place: "", line: null }]);
  }
}

async function post(question, body, spoken = language) {
  const response = await fetch(`/api/${question}?language=${spoken}`, {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify({ ...body, worded: true }), // Files are to be named in the page's words.
  }).catch(() => {
    throw Refusal.of("no_server");
  });
  if (response.ok) return response;
  const reply = await response.json().catch(() => null);
  throw reply ? new Refusal(reply.faults) : Refusal.of(response.status === 413 ? "too_large" : "bad_request");
}

export async function ask(question, body = {}, spoken = language) {
  return (await post(question, body, spoken)).json();
}

export async function askForFile(body) {
  const response = await post("download", body);
  const name = decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]);
  return { name, blob: await response.blob() };
}

const LARGEST_FILE = 20 * 1024 * 1024;

/** Reads a file into `{ name, data }`, with the data in base64, as the server expects it. */
export function packed(file) {
  return new Promise((resolve, reject) => {
    if (file.size > LARGEST_FILE) return reject(Refusal.of("too_large"));
    const reader = new FileReader();
    reader.onload = () => resolve({ name: file.name, data: String(reader.result).split("base64,")[1] ?? "" });
    reader.onerror = () => reject(Refusal.of("unreadable"));
    reader.readAsDataURL(file);
  });
}

/** Runs a task one at a time: calls that come while it runs are answered by one more run after it. */
export function oneAtATime(task) {
  let running = null;
  let again = false;
  async function run() {
    try {
      do {
        again = false;
        await task();
      } while (again);
    } finally {
      running = null;
    }
  }
  return () => {
    again = true;
    return (running ??= run());
  };
}

/** The faults of a Refusal. Any other error is the page's own, and is thrown on. */
export function faultsOf(error) {
  if (error instanceof Refusal) return error.faults;
  throw error;
}
