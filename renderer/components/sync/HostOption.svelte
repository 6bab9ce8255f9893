<script lang="ts">
  import { getApp } from '../../state/app.js';
  import Option from './Option.svelte';
  import Problem from './Problem.svelte';
  import { createTask } from './task.svelte.js';

  const { title, onStarted }: { title: string; onStarted: () => void } = $props();

  const { host, sync } = getApp();
  const task = createTask();

  const start = () =>
    task.run(async () => {
      await host.request('startHosting', {}).finally(sync.refresh);
      onStarted();
    });
</script>

{#if !host.browser}<Option
    {title}
    detail="It runs while Russet is open. Anyone on your network can reach it, and only those with a link get in."
    action="Host on This Computer"
    onclick={start}
  />
  <Problem message={task.error} />
{/if}
