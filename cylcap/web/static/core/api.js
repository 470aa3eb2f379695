// The page's only source of numbers: the same routes that any other client uses.

export const RETRY_MS = 1500;

/** `status` is 0 where the server could not be reached. */
export class Refusal extends Error {
  constructor(message, field = null, status = 422) {
    super(message);
    Object.assign(this, { field, status });
  }
}

const unreachable = () => new Refusal("The server does not answer. Is cylcap serve running?", null, 0);

/** The answer's JSON, or with `as` set to "blob" its file. A request that names its `job` can be asked for its progress. */
export async function send(route, body, signal, as = "json", job = null) {
  const headers = { "Content-Type": "application/json", ...(job && { "Cylcap-Job": job }) };
  const request = body && { method: "POST", headers, body: JSON.stringify(body), signal };
  let response;
  try {
    response = await fetch(`v1/${route}`, request);
    if (response.ok) return await response[as]();
  } catch {
    throw unreachable();
  }
  const { error, field } = await response.json().catch(() => ({}));
  throw new Refusal(error ?? `The server failed with status ${response.status}.`, field, response.status);
}
