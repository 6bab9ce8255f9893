<script lang="ts">
  import { MAX_FOLDER_NAME_LENGTH } from '../../../shared/notes/limits.js';
  import { getApp } from '../../state/app.js';

  const { name }: { name: string } = $props();

  const { folder, layout } = getApp();
  let isFinished = false;

  function finish(typed: string) {
    if (isFinished) return;
    isFinished = true;
    void folder.finishNaming(typed);
  }
</script>

<input
  aria-label="Folder name"
  value={name}
  maxlength={MAX_FOLDER_NAME_LENGTH}
  spellcheck="false"
  class="field -ml-1 h-6 flex-1 px-1 font-normal"
  {@attach (input) => {
    input.focus();
    input.select();
  }}
  onblur={({ currentTarget }) => finish(currentTarget.value)}
  onkeydown={(event) => {
    if (event.isComposing || (event.key !== 'Enter' && event.key !== 'Escape')) return;
    event.preventDefault();
    finish(event.key === 'Enter' ? event.currentTarget.value : '');
    layout.focus('folders');
  }}
/>
