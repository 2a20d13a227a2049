// Verifies Orderflow's webhooks and prints each event once, as a line of JSON. See docs/webhooks.md.
import { createServer } from "node:http";
import { Webhook } from "standardwebhooks";

const { WEBHOOK_SECRET: secret, HOST: host = "127.0.0.1", PORT: port = "9000" } = process.env;
if (!secret) {
  console.error("Set WEBHOOK_SECRET to the secret that POST /subscriptions gave you.");
  process.exit(2);
}

const webhook = new Webhook(secret);
const maxBytes = 16 * 1024 * 1024;

// An event can come twice. A real receiver stores the id in the transaction that acts on the event.
const seen = new Set();
const maxSeen = 100_000;

async function receive(request) {
  const chunks = [];
  let size = 0;
  for await (const chunk of request) {
    if ((size += chunk.length) > maxBytes) throw new Error("The body is too large");
    chunks.push(chunk);
  }

  // The signature covers the bytes as they were sent, so verify before parsing.
  const event = webhook.verify(Buffer.concat(chunks).toString("utf8"), request.headers);
  if (!seen.has(event.id)) {
    console.log(JSON.stringify(event));
    seen.add(event.id);
    if (seen.size > maxSeen) seen.delete(seen.values().next().value);
  }
}

createServer((request, response) =>
  receive(request).then(
    () => response.writeHead(204).end(),
    (error) => {
      console.error(`Refused: ${error.message}`);
      response.writeHead(400, { "Content-Type": "text/plain" }).end(error.message);
    },
  ),
).listen(Number(port), host, () => console.error(`Listening on http://${host}:${port}`));
