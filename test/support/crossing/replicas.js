// Devices in memory, with the real editor and the real merge, and a list in place of the relay.
import * as Y from 'yjs';
import { emptyDoc } from '../../../shared/workspace/yjs/updates.js';
import { readDocument, writeDocument } from '../../../shared/richtext/fragment.js';
import { mergeAndReplay } from '../../../shared/workspace/content/moves/merge.js';
import { recordList } from '../../../shared/workspace/content/moves/records.js';
import { createContentHandle } from '../../../shared/workspace/index.js';
import { bindEditor } from '../bound-editor.js';
import { survey } from './oracle.js';
import { createRandom, createTrial } from './trial.js';

const MAX_ROUNDS = 12;

/** Marks on a picture or a line break show in the editor that set them, and are not stored. */
export const stored = (note) =>
  JSON.stringify(note.toJSON(), (_key, value) =>
    value?.type && !value.text ? { ...value, marks: undefined } : value,
  );

/** y-prosemirror would copy a text into the one before it, with no record of the move. */
function refuseTouchingTexts({ fragment }) {
  const isText = (item) => item?.deleted === false && item.content.type instanceof Y.XmlText;
  for (const text of fragment.createTreeWalker((node) => node instanceof Y.XmlText)) {
    if (isText(text._item.right)) throw new Error(`Another text touches "${text}".`);
  }
}

function countFrom(first) {
  let next = first;
  return () => next++;
}

/** `nextClient` gives each new Y.Doc its client id, which decides ties. */
export function createReplicas(
  start,
  { count = 2, nextClient = countFrom(10), plugins = () => [] } = {},
) {
  const first = emptyDoc('note');
  first.clientID = nextClient();
  writeDocument(createContentHandle(first).asRichText(), start);
  const relay = [];

  function createReplica() {
    const replica = { outbox: [], position: 0, mayBeDoubled: false };

    function load(state, history) {
      replica.ydoc = emptyDoc('note');
      Y.applyUpdate(replica.ydoc, state);
      replica.ydoc.clientID = nextClient();
      replica.ydoc.on(
        'update',
        (update, _origin, _ydoc, { local }) => local && replica.outbox.push(update),
      );
      replica.editor = bindEditor(replica.ydoc, { history, plugins: plugins() });
    }

    load(Y.encodeStateAsUpdate(first));
    return Object.assign(replica, {
      /** With `isWhole`, as after a compaction. */
      send({ isWhole = false } = {}) {
        refuseTouchingTexts(replica.editor);
        const updates = replica.outbox.splice(0);
        if (updates.length === 0) return;
        const update = isWhole ? Y.encodeStateAsUpdate(replica.ydoc) : Y.mergeUpdates(updates);
        relay.push({ update, author: replica });
      },
      receive(limit = Infinity) {
        const entries = relay.slice(replica.position, replica.position + limit);
        replica.position += entries.length;
        const updates = entries
          .filter(({ author }) => author !== replica)
          .map(({ update }) => update);
        if (updates.length === 0) return;
        const { error, mayBeDoubled } = mergeAndReplay(replica.ydoc, updates, 'relay');
        if (error) throw error;
        replica.mayBeDoubled ||= mayBeDoubled;
      },
      /** Drops the oldest records, as a full list does. The newest always stays. */
      prune(share) {
        const list = recordList(replica.ydoc);
        const count = list ? Math.ceil((list.length - 1) * share) : 0;
        if (count > 0) list.delete(0, count);
        return count;
      },
      restart() {
        replica.editor.close();
        load(Y.encodeStateAsUpdate(replica.ydoc), structuredClone(replica.editor.history));
      },
    });
  }

  const replicas = Array.from({ length: count }, createReplica);
  return {
    replicas,
    /** In step, all send before any receives, so that they all replay the same edits at once. */
    settle({ isInStep = false } = {}) {
      const isQuiet = ({ outbox, position }) => outbox.length === 0 && position === relay.length;
      for (let round = 0; !replicas.every(isQuiet); round += 1) {
        if (round === MAX_ROUNDS) throw new Error('The devices never stop replaying.');
        if (isInStep) replicas.forEach((replica) => replica.send());
        for (const replica of replicas) {
          replica.receive();
          if (!isInStep) replica.send();
        }
      }
      const note = readDocument(replicas[0].editor.fragment);
      note.check();
      for (const { editor } of replicas) {
        if (stored(editor.doc) !== stored(note))
          throw new Error(`An editor shows ${editor.doc}, not ${note}.`);
      }
      return note;
    },
  };
}

/**
 * Returns the trial's faults by kind, and a log of what was done.
 * @param isPruned people drop records at random, as if they had made a thousand more
 */
export function runTrial(seed, { isOneRestructurer, isPruned = false, ...kind }) {
  const { isCrowded = false } = kind;
  const random = createRandom(seed);
  const people = Array.from({ length: 2 + random.below(isCrowded ? 2 : 4) }, (_, person) => person);
  const trial = createTrial(random, isOneRestructurer ? [0] : people, kind);
  const { replicas, settle } = createReplicas(trial.start, {
    count: people.length,
    nextClient: () => 10 + random.below(2 ** 30),
  });
  const carets = new Map();
  const syncChance = random.pick([0, 0.3, 0.6]);

  try {
    for (let actions = 2 + random.below(isPruned ? 20 : 9); actions > 0;) {
      const person = random() < 0.3 ? 0 : random.pick(people);
      const replica = replicas[person];
      if (random() < 0.03) {
        replica.restart();
        carets.delete(replica);
        trial.log.push(`${person} restarts`);
      } else if (isPruned && random() < 0.2) {
        const count = replica.prune(random.pick([0.3, 1]));
        if (count > 0) trial.log.push(`${person} prunes ${count}`);
      } else if (random() < syncChance) {
        if (random() < 0.7) replica.receive(random.pick([1, Infinity]));
        replica.send({ isWhole: random() < 0.2 });
        trial.log.push(`${person} syncs: ${replica.editor.doc}`);
      } else {
        trial.act(person, replica.editor);
        carets.set(replica, trial.characterAtCaret(replica.editor));
        if (random() < syncChance) replica.send();
        actions -= 1;
      }
    }
    const note = settle({ isInStep: random() < 0.5 });
    trial.log.push(`end: ${note}`);
    const { found } = survey(note);
    const strayCarets = [...carets]
      .filter(([{ editor }, id]) => found.has(id) && trial.characterAtCaret(editor) !== id)
      .map(([, id]) => id);
    const faults = trial.judge(note);
    const isReported = replicas.some(({ mayBeDoubled }) => mayBeDoubled);
    const unreported = isReported ? [] : faults.doubled;
    return { faults: { ...faults, strayCarets, unreported }, log: trial.log };
  } catch (error) {
    return { faults: { error: [error.stack] }, log: trial.log };
  }
}
