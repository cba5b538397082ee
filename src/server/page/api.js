// Asking the server, so that a stale reply never replaces a newer one.

/** @import {Refusal} from "./types.js" */

/** @type {Refusal} */
const GONE = { error: "the workbench does not answer. Start it again with `fmcontour serve`, and reload this page" };

/**
 * The reply's JSON; or its bytes, where it is a file.
 * @template T
 * @param {string} route @param {RequestInit} request
 * @returns {Promise<T | Refusal>}
 */
export async function send(route, request) {
  try {
    const reply = await fetch(`/api/${route}`, request);
    return await (reply.headers.get("content-type") === "application/json" ? reply.json() : reply.blob());
  } catch {
    return GONE;
  }
}

/**
 * @template T
 * @param {string} route @param {object} question @param {AbortSignal} [signal]
 * @returns {Promise<T | Refusal>}
 */
export function ask(route, question, signal) {
  return send(route, { method: "POST", body: JSON.stringify(question), signal });
}

/** @param {object} reply @returns {reply is Refusal} */
export function isRefusal(reply) {
  return "error" in reply;
}

/** Questions of one kind, of which only the latest counts. */
export class Lane {
  #asking = new AbortController();

  /** Gives up on the question under way, which stops the server's work on it. */
  abandon() {
    this.#asking.abort();
    this.#asking = new AbortController();
  }

  /**
   * Null if the question was overtaken.
   * @template T
   * @param {string} route @param {object} question @param {number} delayMs Waits first, in case another follows at once.
   * @returns {Promise<T | Refusal | null>}
   */
  async ask(route, question, delayMs = 0) {
    this.abandon();
    const { signal } = this.#asking;
    if (delayMs) await new Promise((resume) => setTimeout(resume, delayMs));
    /** @type {T | Refusal | null} */
    const reply = signal.aborted ? null : await ask(route, question, signal);
    return signal.aborted ? null : reply;
  }
}
