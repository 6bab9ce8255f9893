<script lang="ts">
  const { message }: { message: string | null } = $props();
</script>

{#if message}<p role="alert" class="mt-2.5 wrap-anywhere text-danger">{message}</p>{/if}
