<script lang="ts">
  import { onMount } from 'svelte';
  import { toast, Toaster } from 'svelte-sonner';
  import { getApp } from '../../state/app.js';

  const ABOVE_FORMAT_BAR = {
    bottom: 'calc(60px + env(safe-area-inset-bottom))',
    left: 16,
    right: 16,
  };

  const { layout, overlays } = getApp();

  const undoToastIds: (string | number)[] = [];

  // On a phone a toast lies over the end of a menu or dialog, where a tap would hit Undo by mistake.
  $effect(() => {
    if (!overlays.current || !layout.isOnePane) return;
    for (const id of undoToastIds.splice(0)) toast.dismiss(id);
  });

  onMount(() =>
    overlays.onToast(({ message, isError, undo }) => {
      const id = toast(message, {
        // The same failure again updates its toast, and does not pile up.
        id: isError ? message : undefined,
        duration: undo || isError ? 10_000 : 3000,
        action: undo && { label: 'Undo', onClick: () => undo() },
        classes: { title: isError ? 'text-danger' : '' },
      });
      if (undo) undoToastIds.push(id);
    }),
  );
</script>

<!-- In a narrow window the library's own width runs past the right edge, which puts toasts off centre. -->
<Toaster
  class="max-[601px]:w-auto!"
  position="bottom-center"
  offset={layout.isTouch ? ABOVE_FORMAT_BAR : 20}
  mobileOffset={layout.isTouch ? ABOVE_FORMAT_BAR : 16}
  expand
  gap={8}
  toastOptions={{
    unstyled: true,
    classes: {
      toast:
        'raised mx-auto flex min-h-11 w-full! max-w-89 items-center justify-between gap-3 py-1.5 pr-2 pl-4 font-sans shadow-raised!',
      content: 'line-clamp-3 wrap-anywhere',
      actionButton: 'button bg-[transparent] text-accent hover:bg-hover',
    },
  }}
/>
