/** @param {(string | undefined)[]} choices */
function firstProxy(choices) {
  const proxy = choices.find(Boolean) ?? '';
  // curl takes a bare host and port. Electron's downloader would pass over it in silence.
  return proxy === '' || proxy.includes('://') ? proxy : `http://${proxy}`;
}

/** The environment in which Electron's downloader uses the user's proxy, or else npm's. */
export function downloadEnvironment() {
  const { http_proxy, HTTP_PROXY, https_proxy, HTTPS_PROXY, no_proxy, NO_PROXY, ...env } =
    process.env;
  return {
    // A Node that knows this setting then trusts the system's certificates too.
    NODE_USE_SYSTEM_CA: '1',
    ...env,
    ELECTRON_GET_USE_PROXY: '1',
    HTTP_PROXY: firstProxy([http_proxy, HTTP_PROXY, env.npm_config_proxy]),
    HTTPS_PROXY: firstProxy([https_proxy, HTTPS_PROXY, env.npm_config_https_proxy]),
    NO_PROXY: no_proxy || NO_PROXY || env.npm_config_noproxy || '',
  };
}
