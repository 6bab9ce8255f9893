// Questions and answers on the local network, as multicast DNS TXT records.
import openMulticastDns from 'multicast-dns';
import { setTimeout as sleep } from 'node:timers/promises';

const SUFFIX = '._russet._tcp.local';
/** One string in a TXT record holds no more than this. */
const STRING_BYTES = 255;
/** Multicast over Wi-Fi loses packets, so a question is asked more than once. */
const ASKING = { times: 3, waitMs: 400 };
const MAX_ANSWERS = 50;

function open() {
  const dns = openMulticastDns();
  // With no network, or no right to the port, nothing is found. The relay's address can still be typed.
  dns.on('error', () => {});
  return dns;
}

function toStrings(bytes: Uint8Array) {
  const strings: Buffer[] = [];
  for (let at = 0; at < bytes.length; at += STRING_BYTES) {
    strings.push(Buffer.from(bytes.subarray(at, at + STRING_BYTES)));
  }
  return strings;
}

/** Answers each question for which `answer` has bytes, until the returned function is called. */
export function answerSearches(answer: (name: string) => Uint8Array | undefined) {
  const dns = open();
  dns.on('query', ({ questions }) => {
    const name = questions.find((each) => each.type === 'TXT' && each.name.endsWith(SUFFIX))?.name;
    const bytes = name && answer(name.slice(0, -SUFFIX.length));
    if (bytes) dns.respond([{ name, type: 'TXT', ttl: 1, data: toStrings(bytes) }]);
  });
  return () => dns.destroy();
}

/** Resolves to the answers that come within about a second. */
export async function searchLocalNetwork(name: string) {
  const dns = open();
  const answers: Uint8Array[] = [];
  dns.on('response', (response) => {
    for (const record of response.answers) {
      if (record.type !== 'TXT' || record.name !== name + SUFFIX) continue;
      const strings = [record.data].flat().map((string) => Buffer.from(string));
      if (answers.length < MAX_ANSWERS) answers.push(Buffer.concat(strings));
    }
  });
  for (let time = 0; time < ASKING.times && answers.length === 0; time += 1) {
    dns.query([{ name: name + SUFFIX, type: 'TXT' }]);
    await sleep(ASKING.waitMs);
  }
  dns.destroy();
  return answers;
}
