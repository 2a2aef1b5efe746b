// Calls to the server's API.

const UNREACHABLE = "The server cannot be reached. Nothing was lost; try again in a moment.";

export class ApiError extends Error {
  /** `status` is 0 when no answer came. */
  constructor(status, data) {
    super(status ? messages(data).join(" ") || `The server answered ${status}.` : UNREACHABLE);
    this.status = status;
    this.data = data ?? {};
  }
}

/** The sentences in an error answer. */
export function messages(data) {
  if (typeof data === "string") return [data];
  return data?.detail ? [data.detail] : Object.values(data ?? {}).flatMap(messages);
}

export async function call(method, url, body, options = {}) {
  const headers = { "X-CSRFToken": csrfToken() };
  if (body && !(body instanceof FormData)) {
    headers["Content-Type"] = "application/json";
    body = JSON.stringify(body);
  }
  let response, text;
  try {
    response = await fetch(url, { method, headers, body, ...options });
    text = await response.text();
  } catch {
    throw new ApiError(0);
  }
  const data = response.headers.get("Content-Type") === "application/json" && text ? JSON.parse(text) : null;
  if (!response.ok) throw new ApiError(response.status, data);
  return data ?? text;
}

export const get = (url, query, options) =>
  call("GET", query ? `${url}?${new URLSearchParams(query)}` : url, undefined, options);

// From the cookie, since signing in again in another tab replaces the page's own.
const csrfToken = () => document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? document.body.dataset.csrf;

/** The API address of the study or databank that this page belongs to. */
export const workspace = document.body.dataset.workspace;
export const canEdit = ["editor", "owner"].includes(document.body.dataset.role);
