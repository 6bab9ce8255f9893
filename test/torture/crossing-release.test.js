// Replaying reads much from where an item was inserted, and the last release inserts in other spots.
import { expect, test } from 'vitest';
import { initProseMirrorDoc, updateYFragment } from 'y-prosemirror';
import * as Y from 'yjs';
import { schema } from '../../shared/richtext/schema.js';
import { mergeAndReplay } from '../../shared/workspace/content/moves/merge.js';
import { createContentHandle } from '../../shared/workspace/index.js';
import { emptyDoc } from '../../shared/workspace/yjs/updates.js';
import { bindEditor } from '../support/bound-editor.js';
import { createReplicas, stored } from '../support/crossing/replicas.js';
import { createRandom, createTrial } from '../support/crossing/trial.js';
import { LIMIT, times } from '../support/torture.js';

function copyOf(ydoc, clientID) {
  const copy = emptyDoc('note');
  Y.applyUpdate(copy, Y.encodeStateAsUpdate(ydoc));
  copy.clientID = clientID;
  return copy;
}

/** Has a person act, and returns the note that they see and the update that y-prosemirror writes. */
function actAsReleased(trial, ydoc, clientID) {
  const editor = bindEditor(copyOf(ydoc, clientID));
  trial.act(1, editor);
  const released = copyOf(ydoc, clientID);
  const fragment = createContentHandle(released).asRichText();
  const { meta } = initProseMirrorDoc(fragment, schema);
  updateYFragment(released, fragment, editor.doc, meta);
  return { note: editor.doc, update: Y.encodeStateAsUpdate(released, Y.encodeStateVector(ydoc)) };
}

const SEEDS = Array.from({ length: times(60) }, (_, index) => index + 1);

test.for([
  ['notes', false, [96, 110, 113, 132, 263, 293, 457, 589, 1456, ...SEEDS]],
  ['crowded notes', true, [77, 82, 83, 171, 388, 397, 1107]],
])(
  'edits to %s that take turns with those of the last release arrive as made',
  LIMIT,
  ([, isCrowded, seeds]) => {
    for (const seed of seeds) {
      const random = createRandom(seed);
      const trial = createTrial(random, seed % 2 ? [0] : [0, 1], { isCrowded });
      const [writer, reader] = createReplicas(trial.start).replicas;
      for (let turn = 0; turn < 20; turn += 1) {
        let expected;
        if (random() < 0.5) {
          trial.act(0, writer.editor);
          expected = writer.editor.doc;
          writer.send();
          reader.receive();
        } else {
          const { note, update } = actAsReleased(trial, writer.ydoc, 100 + turn);
          expected = note;
          for (const { ydoc } of [writer, reader]) mergeAndReplay(ydoc, [update], 'relay');
        }
        for (const { editor } of [writer, reader]) {
          expect(stored(editor.doc), `seed ${seed}`).toBe(stored(expected));
        }
      }
    }
  },
);
