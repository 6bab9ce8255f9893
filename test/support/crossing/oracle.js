// Every character and picture in a trial is different, so the oracle knows each one's identity
// from the documents alone. It watches what each person's action does to their own document.

/** Each character and picture by itself, with where it stands. `before` is its neighbour in its line. */
export function survey(doc) {
  const found = new Map();
  const doubled = [];
  doc.descendants((line, linePos) => {
    if (!line.isTextblock) return true;
    const item = doc.resolve(linePos).parent;
    let row = [];
    line.forEach((node, offset) => {
      const ids = node.isText ? [...node.text] : [node.attrs.name ?? '\n'];
      ids.forEach((id, at) => {
        if (id === '\n' && row.length > 0) found.get(row.at(-1)).isBeforeBreak = true;
        if (id === '\n') row = [];
        if (id.trim() === '') return;
        if (found.has(id)) doubled.push(id);
        found.set(id, {
          pos: linePos + 1 + offset + at,
          row,
          before: row.at(-1),
          isFirst: offset + at === 0,
          isBold: node.marks.some(({ type }) => type.name === 'bold'),
          isPicture: !node.isText,
          isCode: line.type.name === 'code_block',
          checked: item.firstChild === line ? item.attrs.checked : undefined,
        });
        row.push(id);
      });
    });
    return false;
  });
  return { found, doubled };
}

const after = (found, id) => {
  const { row } = found.get(id);
  return row[row.indexOf(id) + 1];
};

export function createOracle(start) {
  const original = new Set(survey(start).found.keys());
  const authors = new Map();
  /** For each id, the people who have deleted it and not brought it back. */
  const deleters = new Map([...original].map((id) => [id, new Set()]));
  const restored = new Set();
  /** Doubled ids of which someone has removed a copy. Another person may have removed the other. */
  const thinned = new Set();
  /** For each typed id, the one that it was typed after. */
  const follows = new Map();
  /** Ids after which a restructuring has put other text. What is typed there may come after that. */
  const crowded = new Set();
  const bold = new Map();
  const markers = new Map();
  const ticks = new Map();
  /** Ids whose marks or box a restructuring has changed, or that two people have both set. */
  const unsure = { bold: new Set(), tick: new Set() };
  const faults = [];
  let lastOrder;
  let hasCode = false;

  function expectValue(kind, values, id, value) {
    if (values.has(id)) unsure[kind].add(id);
    values.set(id, value);
  }

  function watchPresence(person, action, was, now) {
    for (const id of was.keys()) {
      if (now.has(id)) continue;
      const isOwn = authors.get(id) === person;
      // Undoing a paste cuts again, and redoing a deletion deletes again.
      const isOwnDoing = isOwn || deleters.get(id).hadDeleted?.has(person);
      if (action === 'undo' && !isOwnDoing) faults.push(`Undo took away ${id}`);
      const people = deleters.get(id).add(person);
      people.hadDeleted = (people.hadDeleted ?? new Set()).add(person);
    }
    for (const id of now.keys()) {
      if (was.has(id)) continue;
      if (!deleters.has(id)) {
        deleters.set(id, new Set());
        authors.set(id, person);
      } else {
        deleters.get(id).delete(person);
        if (action !== 'paste') restored.add(id);
        if (action !== 'paste') follows.delete(id);
      }
    }
  }

  function watchRestructuring(was, now) {
    for (const [id, place] of now) {
      const old = was.get(id);
      const next = after(now, id);
      if (next && next !== (old && after(was, id))) crowded.add(id);
      if (place.isBeforeBreak && !old?.isBeforeBreak) crowded.add(id);
      if (!old || old.isCode !== place.isCode || old.isBold !== place.isBold) unsure.bold.add(id);
      if (place.isCode) unsure.bold.add(id);
      hasCode ||= place.isCode;
      if (!old || old.checked !== place.checked || old.isFirst !== place.isFirst)
        unsure.tick.add(id);
      // The first half of a split item keeps the box, even if someone erases that half's text.
      if (old && !place.isFirst && old.row[0] !== place.row[0]) unsure.tick.add(id);
    }
    for (const [id, left] of follows) {
      if (!was.has(id)) continue;
      const isTogether = (found) => found.has(id) && found.get(id).row === found.get(left)?.row;
      const isInOrder = isTogether(now) && now.get(left).pos < now.get(id).pos;
      if (!isTogether(was) || !isInOrder) follows.delete(id);
    }
    lastOrder = [...now.keys()].filter((id) => original.has(id));
  }

  /** Yjs stores a mark as its two ends. If two people move the ends in one line, it may reach too far. */
  function watchMarkEnds(person, was, now) {
    for (const [id, { row, isBold }] of now) {
      const isChanged = was.has(id)
        ? was.get(id).isBold !== isBold
        : row.some((each) => now.get(each).isBold !== isBold);
      for (const each of isChanged ? row : []) {
        if ((markers.get(each) ?? person) !== person) unsure.bold.add(each);
        markers.set(each, person);
      }
    }
  }

  return {
    /** `action` is 'type', 'bold', 'tick', 'erase', 'undo', 'paste' or 'restructure'. */
    watch(person, action, before, doc) {
      const { found: was, doubled: wereDoubled } = survey(before);
      const { found: now, doubled: areDoubled } = survey(doc);
      const countIn = (ids, id) => ids.filter((each) => each === id).length;
      for (const id of wereDoubled) {
        if (countIn(areDoubled, id) < countIn(wereDoubled, id)) thinned.add(id);
      }
      watchPresence(person, action, was, now);
      for (const [id, place] of now) {
        const old = was.get(id);
        if (action === 'type' && !old && place.before) follows.set(id, place.before);
        if (action === 'bold' && old.isBold !== place.isBold)
          expectValue('bold', bold, id, place.isBold);
        if (action === 'tick' && old.checked !== place.checked) {
          expectValue('tick', ticks, id, place.checked);
          // A line's first character stands for its box, and may no longer be first at a later tick.
          if (!place.isFirst) unsure.tick.add(id);
        }
      }
      watchMarkEnds(person, was, now);
      if (['restructure', 'paste', 'undo'].includes(action)) watchRestructuring(was, now);
    },

    /** What is wrong with the document that everyone ends with, by kind. */
    judge(doc) {
      const { found, doubled } = survey(doc);
      const all = [...deleters];
      const misplaced = [...follows].filter(([id, left]) => {
        const place = found.get(id);
        const leftPlace = found.get(left);
        if (!place || !leftPlace || restored.has(left)) return false;
        if (leftPlace.pos > place.pos) return !(hasCode && leftPlace.isPicture);
        // Code cannot hold a picture, which goes below it.
        if (hasCode && (place.isPicture || leftPlace.isPicture)) return false;
        const between = [...found].filter(([, { pos }]) => pos > leftPlace.pos && pos < place.pos);
        if (crowded.has(left) || between.some(([each]) => crowded.has(each) && !original.has(each)))
          return false;
        return place.row !== leftPlace.row || between.some(([each]) => original.has(each));
      });
      const isSettled = (id) => found.has(id) && !restored.has(id) && lastOrder.includes(id);
      const order = lastOrder && [...found.keys()].filter(isSettled);
      const differs = (kind, values, read) =>
        [...values]
          .filter(
            ([id, value]) =>
              found.has(id) && !unsure[kind].has(id) && read(found.get(id)) !== value,
          )
          .filter(([id]) => original.has(id) && !restored.has(id))
          .map(([id]) => id);
      return {
        lost: [
          ...all
            .filter(([id, people]) => people.size === 0 && !found.has(id) && !thinned.has(id))
            .map(([id]) => id),
          ...faults,
        ],
        doubled,
        undeleted: all
          .filter(([id, people]) => people.size > 0 && !restored.has(id) && found.has(id))
          .map(([id]) => id),
        misplaced: misplaced.map(([id]) => id),
        reordered: order && order.join() !== lastOrder.filter(isSettled).join() ? order : [],
        unformatted: differs('bold', bold, ({ isBold }) => isBold),
        unticked: differs('tick', ticks, ({ checked }) => checked),
      };
    },
  };
}
