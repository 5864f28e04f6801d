// The yardstick for `sitemint serve`: node:http reading each file from a folder, with no other work. Prints its port.
import { readFile } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";

const folder = process.argv[2] ?? ".";

const server = createServer(({ url = "/" }, response) => {
  readFile(join(folder, join("/", url)), (error, bytes) => {
    if (error) response.writeHead(404).end();
    else response.writeHead(200, { "Content-Length": bytes.length }).end(bytes);
  });
});
server.listen(0, "127.0.0.1", () => console.log(JSON.stringify({ port: (server.address() as AddressInfo).port })));
