<script lang="ts">
  import { UNNAMED } from '../../../shared/notes/sync-text.js';
  import { getApp } from '../../state/app.js';

  const { userName } = getApp();
</script>

<div class="form-grid gap-y-1">
  <label for="user-name">Your name</label>
  <input
    id="user-name"
    class="field"
    placeholder={UNNAMED}
    maxlength="60"
    spellcheck="false"
    bind:value={userName.current}
  />
  <p class="col-start-2 text-xs text-muted phone:col-start-1">
    Shown beside your cursor to people you write with.
  </p>
</div>
