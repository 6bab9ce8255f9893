import type { FolderId, NoteId } from '../../shared/notes/workspace.js';

export type Dragged = { kind: 'notes'; ids: NoteId[] } | { kind: 'folder'; id: FolderId };

/** What is being dragged within the window. A drop target may not read that from the event. */
export function createDrag() {
  let current = $state.raw<Dragged | null>(null);

  function end() {
    current = null;
  }

  return {
    get current() {
      return current;
    },
    start({ dataTransfer, target }: DragEvent, dragged: Dragged, label: string) {
      if (!dataTransfer) return;
      current = dragged;
      dataTransfer.effectAllowed = 'move';
      dataTransfer.setData('application/x-russet', dragged.kind);
      const chip = Object.assign(document.createElement('div'), {
        className: 'drag-chip',
        textContent: label,
      });
      document.body.append(chip);
      dataTransfer.setDragImage(chip, -8, -8);
      setTimeout(() => chip.remove());
      target?.addEventListener('dragend', end, { once: true });
    },
  };
}

export type Drag = ReturnType<typeof createDrag>;
