<!-- One thing that can be done, under a rule: what it is, and its button. -->
<script lang="ts">
  const {
    title,
    detail,
    action,
    onclick,
  }: { title: string; detail: string; action: string; onclick: () => unknown } = $props();
</script>

<div
  class="mt-4 flex items-center gap-4 border-t border-quiet-selection pt-4 phone:flex-col phone:items-stretch phone:gap-2"
>
  <div class="flex-1">
    <h3 class="font-medium">{title}</h3>
    <p class="text-muted">{detail}</p>
  </div>
  <button class="button" {onclick}>{action}</button>
</div>
