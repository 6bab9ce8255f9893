# Read by `npm run package`; see docs/install.md.
appId: app.russet.Russet
productName: Russet
copyright: Copyright © 2026 The Russet contributors
artifactName: ${name}-${version}-${os}-${arch}.${ext}
publish: null
directories:
  output: dist
  buildResources: packaging

extraMetadata:
  main: entry.mjs
  # Wayland's portal grants global shortcuts only to a reverse-DNS name that has a desktop entry.
  desktopName: app.russet.Russet.desktop

# Everything but SQLite is bundled into out/, so `files` names all that goes in.
beforeBuild: ./scripts/package/hooks.js
afterExtract: ./scripts/package/hooks.js
files:
  - out/{main,preload,renderer,web}/**
  - from: packaging
    filter: entry.mjs
  - from: node_modules/@photostructure/sqlite
    to: node_modules/@photostructure/sqlite
    filter: [package.json, dist/index.cjs, 'prebuilds/${platform}-${arch}/*.glibc.node']
  - from: node_modules/node-gyp-build
    to: node_modules/node-gyp-build
    filter: [package.json, index.js, node-gyp-build.js]
asarUnpack: '**/*.node'

electronFuses:
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  onlyLoadAppFromAsar: true
  enableEmbeddedAsarIntegrityValidation: true
  grantFileProtocolExtraPrivileges: false
  # Changing a fuse breaks the signature, without which Apple silicon runs nothing.
  resetAdHocDarwinSignature: true

protocols:
  - name: Russet link
    schemes: [russet]

mac:
  target: dmg
  category: public.app-category.productivity
  # Electron's own minimum.
  minimumSystemVersion: '13.0'
  identity: '-'
  hardenedRuntime: false
  extraResources: &command
    - from: packaging/russet
      to: bin/russet

win:
  target: nsis
nsis:
  include: packaging/installer.nsh
  deleteAppDataOnUninstall: false

linux:
  target: [AppImage, deb]
  executableName: russet
  syncDesktopName: true
  category: Office
  synopsis: Calm, quick notes
  maintainer: The Russet contributors
  extraResources: *command
  desktop:
    entry:
      GenericName: Notes
      Keywords: notes;markdown;checklist;
      # For Electron 33. Later ones name their windows after the desktop entry.
      StartupWMClass: russet
toolsets:
  # Unlike the default, this runtime needs no libfuse2, and its desktop entry has no --no-sandbox.
  appimage: '1.0.3'
deb:
  artifactName: ${name}_${version}_${arch}.${ext}
  packageCategory: editors
  afterInstall: packaging/linux/postinst
  afterRemove: packaging/linux/postrm
  appArmorProfile: packaging/linux/apparmor-profile
  depends:
    - libgtk-3-0t64 | libgtk-3-0
    - libasound2t64 | libasound2
    - libnss3
    - libgbm1
  recommends: [libsecret-1-0, xdg-utils]
