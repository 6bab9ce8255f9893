<script lang="ts">
  import { encode } from 'uqr';

  const { text }: { text: string } = $props();

  const code = $derived(encode(text, { ecc: 'L', border: 3 }));
  const path = $derived(
    code.data
      .flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : '')))
      .join(''),
  );
</script>

<!-- Cameras expect dark on light, whatever the theme. -->
<svg
  role="img"
  aria-label="QR code of the link"
  viewBox="0 0 {code.size} {code.size}"
  shape-rendering="crispEdges"
  class="size-40 shrink-0 rounded-md"
>
  <rect width={code.size} height={code.size} fill="#fff" />
  <path d={path} fill="#000" />
</svg>
