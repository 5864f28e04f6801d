/* global document, fetch, location */

// A page cannot hold its own hash, so it asks the gateway which build it came from.
document.getElementById("host").textContent = location.hostname;
fetch(location.href, { method: "HEAD" }).then(({ headers }) => {
  const cid = /^\/ipfs\/(\w+)/.exec(headers.get("x-ipfs-path"))?.[1];
  if (cid) document.getElementById("build").textContent = cid;
});
