<!-- During a search, whether it looks in all notes or only in what the sidebar has selected. -->
<script lang="ts">
  import { getApp } from '../../state/app.js';

  const { navigation, folders } = getApp();

  const choices = $derived([
    { name: 'All Notes', isInScope: false },
    { name: folders.nameOf(navigation.scope), isInScope: true },
  ]);
</script>

<div role="group" aria-label="Where to search" class="mx-2.5 mb-0.5 flex gap-1">
  {#each choices as { name, isInScope } (isInScope)}
    <button
      aria-pressed={navigation.isSearchInScope === isInScope}
      class={['icon-button h-6 w-auto px-2 text-xs font-medium', isInScope && 'min-w-0 shrink']}
      onmousedown={(event) => event.preventDefault()}
      onclick={() => navigation.setSearchInScope(isInScope)}
    >
      <bdi class="truncate">{name}</bdi>
    </button>
  {/each}
</div>
