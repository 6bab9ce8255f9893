// Keeps the rooms that are in memory under one limit, for the whole relay.
//
// A room is loaded when it has work, and stays loaded until others need the memory. Then the room
// that has been idle longest is unloaded. Its members stay connected, and its next work loads it again.
// While the busy rooms alone pass the limit, all further work waits.
//
// A room's size is known only once it has loaded, so the total can pass the limit by the few rooms
// that are loading at once.

const LOADS_AT_ONCE = 4;

/** A room, as far as its memory goes. */
export type Resident = {
  /** `undefined` while it is not loaded. */
  bytes: () => number | undefined;
  /** Called only while none of the room's work is running. */
  unload: () => void;
};

export type MemoryBudget = {
  /** Runs a room's work once there is memory for it. One room's calls must not overlap. */
  run: (room: Resident, work: () => Promise<void>) => Promise<void>;
  /** For a room that has closed. */
  forget: (room: Resident) => void;
  usedBytes: () => number;
};

export function createMemoryBudget(limitBytes: number): MemoryBudget {
  /** The loaded rooms and their sizes, from the one that has been idle longest. */
  const sizes = new Map<Resident, number>();
  const busy = new Set<Resident>();
  const loading = new Set<Resident>();
  /** Each waiting room's way to start, oldest first. */
  const waiting = new Map<Resident, () => void>();
  let usedBytes = 0;

  function forget(room: Resident) {
    usedBytes -= sizes.get(room) ?? 0;
    sizes.delete(room);
  }

  function measure(room: Resident) {
    forget(room);
    const bytes = room.bytes();
    if (bytes === undefined) return;
    sizes.set(room, bytes);
    usedBytes += bytes;
  }

  function unloadIdleRooms() {
    for (const room of sizes.keys()) {
      // One room that is over the limit by itself stays, or each of its messages would load it again.
      if (usedBytes <= limitBytes || sizes.size === 1) return;
      if (busy.has(room)) continue;
      room.unload();
      forget(room);
    }
  }

  function canStart(room: Resident) {
    if (usedBytes > limitBytes && busy.size > 0) return false;
    return sizes.has(room) || loading.size < LOADS_AT_ONCE;
  }

  function markStarted(room: Resident) {
    busy.add(room);
    if (!sizes.has(room)) loading.add(room);
  }

  function startWaitingRooms() {
    for (const [room, start] of waiting) {
      if (!canStart(room)) return;
      waiting.delete(room);
      markStarted(room);
      start();
    }
  }

  return {
    async run(room, work) {
      if (canStart(room)) markStarted(room);
      else await new Promise<void>((start) => waiting.set(room, start));
      try {
        await work();
      } finally {
        busy.delete(room);
        loading.delete(room);
        measure(room);
        unloadIdleRooms();
        startWaitingRooms();
      }
    },
    forget,
    usedBytes: () => usedBytes,
  };
}
