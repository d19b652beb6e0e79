import type { Agent } from "node:http";
import { HttpsProxyAgent } from "https-proxy-agent";
import { getProxyForUrl } from "proxy-from-env";
import { type Dispatcher, ProxyAgent } from "undici";

// Both follow HTTPS_PROXY, HTTP_PROXY and NO_PROXY, and return nothing for an address that is reached directly.

/** For libraries built on `node:http`. */
export function proxyAgentFor(url: string): Agent | undefined {
  const proxy = getProxyForUrl(url);
  return proxy ? new HttpsProxyAgent(proxy, { keepAlive: true }) : undefined;
}

const dispatchers = new Map<string, Dispatcher>();

/** For those built on undici. */
export function proxyDispatcherFor(url: string): Dispatcher | undefined {
  const proxy = getProxyForUrl(url);
  if (proxy && !dispatchers.has(proxy)) dispatchers.set(proxy, new ProxyAgent(proxy));
  return dispatchers.get(proxy);
}
