<script lang="ts">
  import { LINK_WARNING } from '../../../shared/notes/sync-text.js';
  import LinkField from './LinkField.svelte';

  const { link }: { link: string } = $props();
</script>

<LinkField
  {link}
  instruction="In Russet on your other computer, choose Join by Link, and paste this link."
>
  <p class="font-medium text-ink">{LINK_WARNING.device}</p>
</LinkField>
