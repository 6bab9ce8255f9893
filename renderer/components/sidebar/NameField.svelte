<script lang="ts">
  import { MAX_FOLDER_NAME_LENGTH } from '../../../shared/notes/limits.js';
  import { getApp } from '../../state/app.js';

  const { folderOperations, folders, layout } = getApp();

  function setName(name: string) {
    if (folders.naming) folders.naming = { ...folders.naming, name };
  }
</script>

<input
  aria-label="Folder name"
  bind:value={() => folders.naming?.name ?? '', setName}
  maxlength={MAX_FOLDER_NAME_LENGTH}
  dir="auto"
  spellcheck="false"
  class="field -ml-1 h-6 flex-1 px-1 font-normal"
  {@attach (input) => {
    input.focus();
    input.select();
  }}
  onblur={() => folderOperations.finishNaming()}
  onkeydown={(event) => {
    if (event.isComposing || (event.key !== 'Enter' && event.key !== 'Escape')) return;
    event.preventDefault();
    if (event.key === 'Enter') void folderOperations.finishNaming({ shouldEnter: true });
    else folders.naming = null;
    layout.focus('folders');
  }}
/>
