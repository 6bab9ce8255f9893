// Five real hosts and a real relay, on lines that repeat and reorder messages and can be cut.
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { expect } from 'vitest';
import { addDevice, startDevice } from './devices.js';
import { startHost } from './host.js';
import { startTestRelay, startWire } from './relay.js';

const MAX_ROUNDS = 8;
/** Small rooms, so that notes are compacted and moved on often. */
const OPTIONS = { sync: { roomFillBytes: 3000 } };

/** `prepare` runs on the first host before the others join. `noise` gives random numbers. */
export async function startFiveDevices(noise, prepare = () => {}) {
  let relay = await startTestRelay();
  const wires = await Promise.all([0, 1, 2, 3, 4].map(() => startWire(relay)));
  const hosts = [await startDevice(wires[0], OPTIONS)];
  await prepare(hosts[0]);
  for (const via of wires.slice(1)) {
    hosts.push(await addDevice(hosts[0], { via, host: startHost(OPTIONS) }));
  }
  const honest = wires[0].meddle;

  function meddle(message, deliver) {
    const roll = noise();
    if (roll < 0.08) deliver(message);
    if (roll > 0.92) void sleep(30 * noise()).then(() => deliver(message));
    else deliver(message);
  }

  return {
    hosts,
    disturb: () => wires.forEach((wire) => Object.assign(wire, { meddle })),
    cut: (at) => wires[at].cut(),
    async mend(at) {
      wires[at].mend();
      (await hosts[at].loadSync()).reconnect();
    },
    async restart(at) {
      hosts[at] = hosts[at].restart();
      (await hosts[at].loadSync()).start();
    },
    async restartRelay() {
      relay = await relay.restart();
    },
    /** Makes the lines sound, and syncs until `describe` says the same of every host. */
    async settle(describe) {
      for (const wire of wires) Object.assign(wire, { meddle: honest, isCut: false });
      let previous;
      for (let round = 0; ; round += 1) {
        for (const host of hosts) await host.actions.syncNow({});
        const states = [];
        for (const host of hosts) states.push(await describe(host));
        // The same twice running, as one device's catching up can give the others more to do.
        const all = [...states, previous];
        if (all.every((state) => isDeepStrictEqual(state, states[0]))) return;
        if (round === MAX_ROUNDS) expect(all).toEqual(all.map(() => states[0]));
        previous = states[0];
      }
    },
    /** A new device shows what the relay holds. */
    addSixth: () => addDevice(hosts[0], { host: startHost(OPTIONS) }),
  };
}
