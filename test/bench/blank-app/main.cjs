// The baseline: Electron with one window of Russet's size, and nothing else.
const { app, BrowserWindow } = require('electron');
const { join } = require('node:path');

app.setPath('userData', process.env.RUSSET_DATA_DIR);
app.on('session-created', (session) =>
  session.setSpellCheckerDictionaryDownloadURL('about:blank#'),
);
app.whenReady().then(() => {
  new BrowserWindow({ width: 1120, height: 740 }).loadFile(
    process.env.BENCH_PAGE ?? join(__dirname, 'index.html'),
  );
});
