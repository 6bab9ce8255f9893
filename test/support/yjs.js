import * as Y from 'yjs';

/** Gives each doc what the others have. */
export function exchange(...owners) {
  const docs = owners.map((owner) => owner.ydoc ?? owner);
  const states = docs.map((ydoc) => Y.encodeStateAsUpdate(ydoc));
  for (const ydoc of docs) for (const state of states) Y.applyUpdate(ydoc, state, 'peer');
}

/** The updates that a doc makes from now on. */
export function recordUpdates(owner) {
  const updates = [];
  (owner.ydoc ?? owner).on('update', (update) => updates.push(update));
  return updates;
}

export function element(name, ...children) {
  const node = new Y.XmlElement(name);
  node.insert(
    0,
    children.map((child) => (typeof child === 'string' ? new Y.XmlText(child) : child)),
  );
  return node;
}
