; electron-builder registers `protocols` on macOS and Linux only.
!macro customInstall
  WriteRegStr SHCTX "Software\Classes\russet" "" "URL:Russet link"
  WriteRegStr SHCTX "Software\Classes\russet" "URL Protocol" ""
  WriteRegStr SHCTX "Software\Classes\russet\DefaultIcon" "" "$INSTDIR\${APP_EXECUTABLE_FILENAME},0"
  ; After `--`, nothing in a link is taken for one of Chromium's switches.
  WriteRegStr SHCTX "Software\Classes\russet\shell\open\command" "" '"$INSTDIR\${APP_EXECUTABLE_FILENAME}" -- "%1"'
!macroend

!macro customUnInstall
  DeleteRegKey SHCTX "Software\Classes\russet"
!macroend
