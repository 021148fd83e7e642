; A per-user setup program, which needs no administrator.
; build.py defines VERSION, SOURCE (the frozen folder), ICON, LICENCE and OUT.
Unicode true
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma
Name "Tiepoint"
OutFile "${OUT}"
InstallDir "$LOCALAPPDATA\Programs\Tiepoint"

VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "Tiepoint"
VIAddVersionKey ProductVersion "${VERSION}"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey FileDescription "Tiepoint setup"
VIAddVersionKey LegalCopyright "GNU General Public License, version 3 or later"

!include MUI2.nsh
!include LogicLib.nsh
!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Tiepoint"
!define WINDOW "$INSTDIR\tiepoint-window.exe"
!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "${WINDOW}"
!insertmacro MUI_PAGE_LICENSE "${LICENCE}"
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro FileTypesChanged
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

; A program that is running cannot be opened for writing. Nothing is changed until it has closed,
; and giving up ends with status 2.
!macro WaitFor PROGRAM
  ${DoWhile} ${FileExists} "${PROGRAM}"
    ClearErrors
    FileOpen $0 "${PROGRAM}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "Tiepoint is open. Save your work, close it, and press Retry." /SD IDCANCEL IDCANCEL`
      SetErrorLevel 2
      Quit
    ${EndIf}
  ${Loop}
!macroend

Section
  !insertmacro WaitFor "${WINDOW}"
  !insertmacro WaitFor "$INSTDIR\tiepoint.exe"
  ; An earlier version's libraries must not mix with these.
  IfFileExists "${WINDOW}" 0 +2
    RMDir /r "$INSTDIR\_internal"
  SetOutPath "$INSTDIR"
  File /r "${SOURCE}\*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut "$SMPROGRAMS\Tiepoint.lnk" "${WINDOW}"

  WriteRegStr HKCU "Software\Classes\.tiepoint" "" "Tiepoint.Project"
  WriteRegStr HKCU "Software\Classes\Tiepoint.Project" "" "Tiepoint project"
  WriteRegStr HKCU "Software\Classes\Tiepoint.Project\DefaultIcon" "" "${WINDOW},0"
  WriteRegStr HKCU "Software\Classes\Tiepoint.Project\shell\open\command" "" '"${WINDOW}" "%1"'
  !insertmacro FileTypesChanged

  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayName" "Tiepoint"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "Publisher" "The Tiepoint project"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayIcon" "${WINDOW}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "UninstallString" '"$INSTDIR\uninstall.exe"'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoModify" 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoRepair" 1
SectionEnd

; Only what was installed goes. Anything that the user put in the folder stays.
Section "Uninstall"
  !insertmacro WaitFor "${WINDOW}"
  !insertmacro WaitFor "$INSTDIR\tiepoint.exe"
  RMDir /r "$INSTDIR\_internal"
  Delete "$INSTDIR\tiepoint.exe"
  Delete "${WINDOW}"
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\Tiepoint.lnk"
  DeleteRegKey HKCU "Software\Classes\.tiepoint"
  DeleteRegKey HKCU "Software\Classes\Tiepoint.Project"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
  !insertmacro FileTypesChanged
SectionEnd
