<!-- The switch for searching inside attachments, its progress, and its languages. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { messageOf } from '../../../shared/workspace/errors.js';
  import { chooseFiles } from '../../choose-files.js';
  import { formatCount, formatNumber } from '../../format.js';
  import { storeFile } from '../../host/store-file.js';
  import { getApp } from '../../state/app.js';
  import ProgressBar from '../ui/ProgressBar.svelte';

  const MODELS_URL = 'https://github.com/tesseract-ocr/tessdata_fast';
  const MODEL_NAME = /^([a-z]{3}(?:_[a-z]+)*)(?: ?\(\d+\))?\.traineddata(?:\.gz)?$/;
  const MAX_LISTED = 50;

  const { host, reading } = getApp();
  const { isOn, languages } = reading;
  let problem = $state('');

  void reading.refresh();

  function nameOf(code: string) {
    const [language = '', ...variants] = code.split('_');
    // Tesseract has an older code for Chinese.
    const name = new Intl.DisplayNames('en', { type: 'language' }).of(
      language.replace('chi', 'zh'),
    );
    return variants.length > 0 ? `${name} (${variants.join(', ')})` : name;
  }

  /** Changes a setting, which stops any reading, and then drops all that was read before. */
  async function changeAndForget(change: () => void) {
    change();
    await host.request('forgetReadings', {});
    await reading.refresh();
  }

  function toggle() {
    isOn.current = !isOn.current;
  }

  function setLanguages(next: typeof languages.current) {
    return changeAndForget(() => {
      languages.current = next;
    });
  }

  async function addLanguage(file: File) {
    const code = MODEL_NAME.exec(file.name)?.[1];
    if (!code) throw new Error('A language file has a name such as deu.traineddata.');
    if (code === 'eng') return;
    const { openOcr } = await import('../../file-contents/ocr.js');
    const trial = await openOcr([{ code, model: new Uint8Array(await file.arrayBuffer()) }]);
    trial.close();
    const hash = await storeFile(host, file, file.name);
    await setLanguages([...languages.current.filter((each) => each.code !== code), { code, hash }]);
  }

  async function chooseLanguages() {
    problem = '';
    for (const file of await chooseFiles('files')) {
      await addLanguage(file).catch((error: unknown) => {
        problem = `Could not add “${file.name}”. ${messageOf(error)}`;
      });
    }
  }
</script>

<div class="space-y-4">
  <div class="space-y-1">
    <label class="flex items-center gap-2 accent-accent">
      <input
        type="checkbox"
        checked={isOn.current}
        onchange={() => changeAndForget(toggle)}
      />Search inside pictures and PDFs
    </label>
    <p class="text-xs text-muted">
      Their words are read on this device while you are not typing, and are sent nowhere.
    </p>
  </div>
  {#if isOn.current}
    <div class="space-y-1.5">
      <p role="status" class={['tabular-nums', reading.problem && 'text-danger']}>
        {#if reading.progress}
          {@const { done, total } = reading.progress}
          Reading {formatNumber(Math.min(done + 1, total))} of {formatCount(total, 'attachment')}…
        {:else if reading.problem}
          Reading has stopped. {reading.problem}
        {:else if reading.isUpToDate}
          All attachments on this device have been read.
        {:else}
          About to read…
        {/if}
      </p>
      {#if reading.progress}
        <ProgressBar label="Reading" fraction={reading.progress.done / reading.progress.total} />
      {/if}
      {#if reading.skipped.length > 0}
        <details>
          <summary class="text-muted">
            {formatCount(reading.skipped.length, 'file')} skipped
          </summary>
          <ul class="mt-1 space-y-1 text-xs select-text">
            {#each reading.skipped.slice(0, MAX_LISTED) as file, at (at)}
              <li><bdi class="font-medium wrap-anywhere">{file.name}</bdi>: {file.problem}</li>
            {/each}
          </ul>
        </details>
      {/if}
    </div>
    <div class="space-y-2">
      <h3 class="font-medium">Languages in pictures</h3>
      <ul aria-label="Languages in pictures" class="flex flex-wrap gap-1.5">
        <li class="flex min-h-6.5 items-center rounded-md bg-hover px-2.5">English</li>
        {#each languages.current as { code } (code)}
          <li class="flex min-h-6.5 items-center gap-1.5 rounded-md bg-hover px-2.5">
            {nameOf(code)}
            <button
              aria-label="Remove {nameOf(code)}"
              class="icon-button -mr-2 size-5.5"
              onclick={() => setLanguages(languages.current.filter((each) => each.code !== code))}
            >
              <X size={13} />
            </button>
          </li>
        {/each}
      </ul>
      <p class="text-xs text-muted">
        For another language, download its file from Tesseract, such as deu.traineddata for German,
        and add it here.
      </p>
      <div class="flex flex-wrap gap-2">
        <button class="button" onclick={() => host.request('openLink', { url: MODELS_URL })}>
          Browse Languages
        </button>
        <button class="button" onclick={chooseLanguages}>Add Language File…</button>
      </div>
      {#if problem}<p role="alert" class="text-danger">{problem}</p>{/if}
    </div>
  {/if}
</div>
