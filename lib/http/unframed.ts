import type { ServerResponse } from 'node:http';

const NODE_CLOSES_THEM = Number.parseInt(process.versions.node, 10) >= 20;

/**
 * Once Content-Length and Transfer-Encoding are both removed, only the close of the connection
 * marks the end of a body. Node 18 keeps it open, and the client waits.
 */
export function closeIfUnframed(res: ServerResponse): void {
  if (NODE_CLOSES_THEM) return;
  res.off?.('finish', onFinish);
  res.prependListener?.('finish', onFinish);
}

/** Sets the flag that later versions of Node do, just before the server reads it. */
function onFinish(this: ServerResponse & { _hasBody?: boolean; _last?: boolean }): void {
  if (this._hasBody && !this.chunkedEncoding && !this.hasHeader('Content-Length'))
    this._last = true;
}
