<script lang="ts">
  import { Toolbar } from 'bits-ui';
  import { getApp } from '../../state/app.js';
  import type { OverlayOf } from '../../state/overlays.svelte.js';
  import { focusNow } from './layer.js';
  import Popup from './Popup.svelte';

  const SUGGESTED = `📝 📚 💼 🏠 💡 ⭐ ❤️ 🔥 ✅ 📌 📅 🎯 💰 🧾 🛒 🎁 ✈️ 🗺️ 🏖️ 🚗 🚲 🏃 🧘 💊
    🍳 🍎 ☕ 🍷 🌱 🌻 🍂 🐾 🎨 🎵 🎬 📷 🎮 💻 🔧 🔬 🎓 👪 💬 🔒 📦 🌍 🌙 🚀`.split(/\s+/);

  const { overlay }: { overlay: OverlayOf<'icon'> } = $props();

  const { host, overlays } = getApp();

  const choose = (icon: string | null) =>
    overlays.close(() => host.request('setFolderIcon', { id: overlay.folderId, icon }));

  function chooseTyped(text: string) {
    const emoji = /\p{RGI_Emoji}|\p{Extended_Pictographic}/v.exec(text)?.[0];
    if (emoji) void choose(emoji);
  }
</script>

<Popup label="Folder icon" anchor={overlay.anchor}>
  <div class="mb-2 flex gap-2">
    <input
      aria-label="Any emoji"
      placeholder="Type or paste any emoji"
      class="field w-0 flex-1"
      {@attach focusNow}
      oninput={({ currentTarget }) => chooseTyped(currentTarget.value)}
    />
    <button class="button" onclick={() => choose(null)}>Reset</button>
  </div>
  <Toolbar.Root aria-label="Suggested icons" class="grid grid-cols-8">
    {#each SUGGESTED as emoji (emoji)}
      <Toolbar.Button
        class="size-8.5 rounded-md font-emoji text-lg hover:bg-hover"
        onclick={() => choose(emoji)}
      >
        {emoji}
      </Toolbar.Button>
    {/each}
  </Toolbar.Root>
</Popup>
