// Asking the server of the live page.

/**
 * @param {string} path
 * @param {Record<string, number>} parameters
 * @param {RequestInit} request
 */
export async function ask(path, parameters = {}, request = {}) {
  const query = Object.entries(parameters).map(([key, value]) => `&${key}=${value}`);
  const response = await fetch(`${path}${location.search}${query.join("")}`, request);
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/**
 * Why a request failed, in words.
 * @param {unknown} error
 */
export function complaint(error) {
  return error instanceof TypeError || !(error instanceof Error) ? "copep has stopped" : error.message;
}
