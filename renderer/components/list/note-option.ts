// What a note's row and its card have in common. The list has the focus, and handles the keys.
import type { HTMLAttributes } from 'svelte/elements';
import type { ListedNote } from '../../../shared/notes/list.js';
import { displayTitle, formatCount, formatListTime } from '../../format.js';
import { ignoreSecondClick } from '../../second-click.js';
import type { AppState } from '../../state/app.js';
import { today } from '../../state/today.js';
import { hasMod, openNoteMenu } from './list-keys.js';

export function timeLabel({ navigation }: AppState, note: ListedNote) {
  const time = note.deletedAt ?? (navigation.sort === 'created' ? note.createdAt : note.updatedAt);
  return formatListTime(time, today());
}

/** On a phone, no note is open beside the list. */
export const looksSelected = ({ navigation, layout, overlays }: AppState, { id }: ListedNote) =>
  navigation.selection.has(id) && !(layout.isOnePane && layout.isTouch && !overlays.current);

export function optionAttributes(app: AppState, note: ListedNote, index: number) {
  const { navigation, commands, drag, layout } = app;
  const { selection } = navigation;
  const isSelected = selection.has(note.id);
  const select = () => selection.select(note, { at: index });

  function open() {
    select();
    if (layout.isOnePane && !layout.isTouch) ignoreSecondClick();
    if (layout.isGallery && !layout.isTouch) void app.editor.focusAfter(navigation.settled());
    else if (layout.isOnePane) layout.showNote();
  }

  return {
    id: `note-${note.id}`,
    role: 'option',
    'aria-selected': isSelected,
    'aria-posinset': index + 1,
    'aria-setsize': navigation.list.page.total,
    draggable: !layout.isTouch,
    'data-long-press': '',
    onclick(event) {
      if (event.shiftKey) void navigation.move(() => index, true);
      else if (hasMod(event)) void navigation.toggle(note.id);
      else open();
    },
    ondblclick: () => commands.run('openInNewWindow'),
    oncontextmenu(event) {
      if (!isSelected) select();
      openNoteMenu(app, event);
    },
    ondragstart(event) {
      const ids = isSelected ? selection.ids : [note.id];
      const label = ids.length > 1 ? formatCount(ids.length, 'note') : displayTitle(note);
      drag.start(event, { kind: 'notes', ids }, label);
    },
  } satisfies HTMLAttributes<HTMLElement>;
}
