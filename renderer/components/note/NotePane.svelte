<script lang="ts">
  import Ellipsis from '@lucide/svelte/icons/ellipsis';
  import LockOpen from '@lucide/svelte/icons/lock-open';
  import TableOfContents from '@lucide/svelte/icons/table-of-contents';
  import UserPlus from '@lucide/svelte/icons/user-plus';
  import Users from '@lucide/svelte/icons/users';
  import { untrack } from 'svelte';
  import { PERSONAL_SPACE } from '../../../shared/notes/space-ids.js';
  import { flushSelection } from '../../editor/dom-selection.js';
  import { formatFullTime } from '../../format.js';
  import { afterStartUp } from '../../start-up.js';
  import { getApp } from '../../state/app.js';
  import { noteMenu, tableMenu } from '../../state/menus.js';
  import CommandButton from '../ui/CommandButton.svelte';
  import MenuButton from '../ui/MenuButton.svelte';
  import BackToList from './BackToList.svelte';
  import Backlinks from './Backlinks.svelte';
  import FindBar from './FindBar.svelte';
  import FormatBar from './FormatBar.svelte';
  import FormatToolbar from './FormatToolbar.svelte';
  import LateEdits from './LateEdits.svelte';
  import LockedNote from './LockedNote.svelte';
  import ModeBar from './ModeBar.svelte';
  import NoNote from './NoNote.svelte';
  import Notices from './Notices.svelte';
  import People from './People.svelte';
  import Properties from './Properties.svelte';
  import ReadOnlyNotice from './ReadOnlyNotice.svelte';
  import UndoButtons from './UndoButtons.svelte';
  import { keepCaretInViewOnResize } from './caret.js';

  // The room that the toolbar leaves for the rest of the header, in pixels.
  const RESERVED_IN_MAIN_WINDOW = 32;
  const RESERVED_IN_NOTE_WINDOW = 80;
  const AVATAR_WIDTH = 22;
  const MAX_AVATARS = 4;
  const OUTLINE_STAYS_FROM = 540;

  const app = getApp();
  const { navigation, editor, find, layout, locks, spellCheck, sync } = app;
  const { selection } = navigation;

  const note = $derived(selection.count === 1 && !layout.isNoteHidden ? selection.note : null);
  const isSyncing = $derived(sync.overview.status.state !== 'off');
  /** A guest's shares sync, but their own notes do so only once they have a relay. */
  const isLeftOutOfSync = $derived(
    note?.spaceId === PERSONAL_SPACE &&
      sync.overview.relay === null &&
      sync.overview.shares.length > 0,
  );
  const folderPath = $derived(app.folders.pathOf(note?.folderId ?? null));
  const share = $derived(sync.shareOf(note?.spaceId));
  const isReadOnly = $derived(
    note !== null && (note.deletedAt !== null || sync.isViewOnly(note.spaceId)),
  );
  const needsPassword = $derived(note !== null && locks.needsPassword(note));
  const isShown = $derived(note !== null && editor.problem === undefined && !needsPassword);
  let isShownNoteLocked = false;
  let width = $state(0);
  const toolbarWidth = $derived.by(() => {
    const reserved =
      app.isNoteWindow || layout.isOnePane || layout.isListHidden
        ? RESERVED_IN_NOTE_WINDOW
        : RESERVED_IN_MAIN_WINDOW;
    return width - reserved - AVATAR_WIDTH * Math.min(sync.peers.length, MAX_AVATARS);
  });

  $effect.pre(() => {
    const options = {
      isReadOnly,
      isSpellCheckOn: spellCheck.current,
      isSmartPunctuationOn: app.smartPunctuation.current,
      sinksTickedItems: app.sinksTickedItems.current,
      tags: navigation.list.tags,
    };
    untrack(() => editor.setOptions(options));
  });

  $effect.pre(() => {
    const shown = note && !locks.hides(note) ? note : null;
    const lockState = shown ? locks.stateOf(shown) : undefined;
    untrack(() => {
      const isClosing = note !== null && !shown && editor.shownId === note.id;
      if (isClosing) app.lockOperations.beforeNoteCloses({ wasLocked: isShownNoteLocked });
      isShownNoteLocked = shown?.isLocked === true;
      editor.show(shown, { lockState });
    });
  });

  $effect(() => {
    const isOn = isSyncing;
    untrack(() => editor.setSyncing(isOn));
  });

  $effect(() => {
    const { peers } = sync;
    if (editor.surface) untrack(() => editor.showPeers(peers));
  });

  const followSearch = () => untrack(() => find.follow(navigation.search, navigation.isResultKept));
  $effect(() => {
    if (editor.surface) followSearch();
  });
  $effect(() => {
    // During a search the list is drawn first, and its best result may be another note.
    if (navigation.search) navigation.whenSettled(followSearch);
    else followSearch();
  });

  const foundFile = $derived(
    navigation.list.page.notes.find(({ id }) => id === note?.id)?.match?.file,
  );
  // As a string, it stays the same when the list is fetched again.
  const foundPlace = $derived(foundFile && `${foundFile.hash} ${foundFile.page}`);
  $effect(() => {
    const { richText } = editor;
    if (!foundPlace || !richText) return;
    untrack(() => foundFile && richText.revealFile(foundFile));
  });

  /** The desktop's own menu for text has the table's commands, once it knows where the cursor is. */
  function onContextMenu(event: MouseEvent) {
    flushSelection();
    const isOnTable = editor.status.isInTable && (event.target as Element).closest('td');
    const isTaken = event.defaultPrevented || event.shiftKey || layout.isTouch;
    if (!app.host.browser || !isOnTable || isTaken || !editor.canEditRichText) return;
    event.preventDefault();
    const anchor = new DOMRect(event.clientX, event.clientY);
    app.overlays.open({ kind: 'menu', label: 'Table', anchor, items: tableMenu(app) });
  }

  function onKey({ key, isComposing }: KeyboardEvent) {
    if (key !== 'Escape' || isComposing) return;
    if (find.isOpen) find.close();
    else layout.focus('list');
  }
</script>

<main class="relative flex min-h-0 flex-1 flex-col" bind:clientWidth={width}>
  {#if note && isShown}
    <header class="pane-header contain-strict">
      <BackToList />
      {#if editor.canEditRichText && layout.isTouch}
        <!-- The format bar is below the note. -->
      {:else if editor.canEditRichText}
        <!-- At the start, the note is drawn first. -->
        {#await afterStartUp then}
          <FormatToolbar width={toolbarWidth} />
        {/await}
      {:else if editor.canWrite && editor.mode}
        <ModeBar mode={editor.mode} />
      {:else}
        <ReadOnlyNotice {note} />
      {/if}
      <div class="ml-auto"><People /></div>
      {#if layout.isTouch && editor.canWrite}
        <UndoButtons />
      {/if}
      {#if note.isLocked}
        <CommandButton command="closeLockedNotes" icon={LockOpen} />
      {:else if note.deletedAt === null}
        <CommandButton
          command="shareNote"
          icon={share?.state === 'shared' ? Users : UserPlus}
          label="Share"
        />
      {/if}
      <MenuButton label="More Actions" items={() => noteMenu(app)}>
        <Ellipsis size={17} strokeWidth={1.8} />
      </MenuButton>
    </header>
    {#if find.isOpen}<FindBar />{/if}
    {#if editor.lateLines.length > 0}{#key note.id}<LateEdits id={note.id} />{/key}{/if}
  {:else if note && needsPassword}
    {#key note.id}<LockedNote {note} />{/key}
  {:else}
    {#if layout.isOnePane || layout.isListHidden}<header class="pane-header">
        <BackToList />
      </header>{/if}
    <NoNote />
  {/if}

  <!-- Escape is the keyboard's way out of the note, where Tab indents. -->
  <!-- svelte-ignore a11y_no_static_element_interactions -->
  <div
    data-note-scroller
    data-text-size={app.appearance.textSize.current}
    data-line-width={app.appearance.lineWidth.current}
    hidden={!isShown}
    class="flex min-h-0 flex-1 [scrollbar-gutter:stable] flex-col overflow-y-auto contain-strict"
    onfocusin={() => {
      navigation.keepResult();
      layout.showNote();
    }}
    onkeydown={onKey}
    oncontextmenu={onContextMenu}
    {@attach layout.isTouch && keepCaretInViewOnResize}
  >
    {#if editor.hasOutline}
      <!-- Where the margins are narrow it would cover text, so there it scrolls away. -->
      <div
        class={[
          'z-10 h-0 self-end pr-0.5',
          width >= OUTLINE_STAYS_FROM && !layout.isTouch && 'sticky top-1',
        ]}
      >
        <CommandButton
          command="outline"
          icon={TableOfContents}
          label="Outline"
          class="bg-page"
          aria-haspopup="menu"
        />
      </div>
    {/if}
    {#if note}
      <p class="px-10 pt-1 pb-3 text-center text-xs text-muted pointer-coarse:pb-1">
        {#if folderPath}
          <bdi>{folderPath}</bdi>
          <span class="mx-1" aria-hidden="true">·</span>
        {/if}
        <time datetime={new Date(note.updatedAt).toISOString()}>
          {formatFullTime(note.updatedAt)}
        </time>
        <span class="mx-1" aria-hidden="true">·</span>
        <span class="tabular-nums">{editor.size}</span>
        {#if isLeftOutOfSync}
          <span class="mx-1" aria-hidden="true">·</span>
          <span>Only on this device</span>
        {:else if share?.state === 'ended'}
          <span class="mx-1" aria-hidden="true">·</span>
          <span>No longer shared, and not syncing</span>
        {/if}
      </p>
    {/if}
    {#key editor.content}
      {#if editor.content}
        <Properties handle={editor.content} />
        {#if editor.mode === 'sheet'}
          <!-- It needs the YAML parser, which the app can start without. -->
          {#await import('./SheetName.svelte')}
            <div class="mb-2.5 h-8 shrink-0 pointer-coarse:h-11"></div>
          {:then { default: SheetName }}
            <SheetName handle={editor.content} />
          {/await}
        {/if}
      {/if}
    {/key}
    <div
      class="flex flex-1 flex-col *:relative *:flex *:flex-1 *:flex-col"
      {@attach (place) => place.append(editor.element)}
    ></div>
    {#if note}<Backlinks id={note.id} />{/if}
  </div>
  <Notices />
  {#if layout.isTouch && isShown && editor.canEditRichText}<FormatBar />{/if}
</main>
