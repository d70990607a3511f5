; A per-user installer. windows.py defines VERSION, BUNDLE, RUNTIME and SETUP.
Target amd64-unicode
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor /SOLID lzma
Name "RelDesk"
OutFile "${SETUP}"

!define UNINSTALL "Software\Microsoft\Windows\CurrentVersion\Uninstall\RelDesk"
!define PYTHON "$INSTDIR\${RUNTIME}\pythonw.exe"
!define ICON "$INSTDIR\${RUNTIME}\reldesk.ico"
InstallDir "$LOCALAPPDATA\Programs\RelDesk"
InstallDirRegKey HKCU "${UNINSTALL}" "InstallLocation"

!include "MUI2.nsh"
!include "LogicLib.nsh"
!define MUI_ICON "${BUNDLE}/${RUNTIME}/reldesk.ico"
!define MUI_UNICON "${MUI_ICON}"
!define MUI_FINISHPAGE_RUN "${PYTHON}"
!define MUI_FINISHPAGE_RUN_PARAMETERS "-m reldesk"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE "English"
!insertmacro MUI_LANGUAGE "Russian"
LangString Running ${LANG_ENGLISH} "Close RelDesk, and try again."
LangString Running ${LANG_RUSSIAN} "Закройте RelDesk и повторите попытку."
LangString Project ${LANG_ENGLISH} "RelDesk project"
LangString Project ${LANG_RUSSIAN} "Проект RelDesk"

; Only the program's own folder is removed whole, so projects that were saved beside it stay.
!macro RemoveRuntime
  ${If} ${FileExists} "$INSTDIR\${RUNTIME}\*.*"
    ClearErrors
    Delete "$INSTDIR\${RUNTIME}\python31?.dll"
    ${If} ${Errors}
      MessageBox MB_ICONSTOP "$(Running)" /SD IDOK
      Abort
    ${EndIf}
    RMDir /r "$INSTDIR\${RUNTIME}"
  ${EndIf}
!macroend

!macro RefreshShell
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Section
  !insertmacro RemoveRuntime
  SetOutPath "$INSTDIR"
  File /r "${BUNDLE}/*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  SetOutPath "$DOCUMENTS"
  CreateShortcut "$SMPROGRAMS\RelDesk.lnk" "${PYTHON}" "-m reldesk" "${ICON}"

  WriteRegStr HKCU "Software\Classes\.reldesk" "" "RelDesk.Project"
  WriteRegStr HKCU "Software\Classes\RelDesk.Project" "" "$(Project)"
  WriteRegStr HKCU "Software\Classes\RelDesk.Project\DefaultIcon" "" "${ICON}"
  WriteRegStr HKCU "Software\Classes\RelDesk.Project\shell\open\command" "" '"${PYTHON}" -m reldesk "%1"'
  !insertmacro RefreshShell

  WriteRegStr HKCU "${UNINSTALL}" "DisplayName" "RelDesk"
  WriteRegStr HKCU "${UNINSTALL}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL}" "DisplayIcon" "${ICON}"
  WriteRegStr HKCU "${UNINSTALL}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${UNINSTALL}" "UninstallString" '"$INSTDIR\uninstall.exe"'
  WriteRegDWORD HKCU "${UNINSTALL}" "NoModify" 1
  WriteRegDWORD HKCU "${UNINSTALL}" "NoRepair" 1
SectionEnd

Section "Uninstall"
  !insertmacro RemoveRuntime
  Delete "$INSTDIR\reldesk.cmd"
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\RelDesk.lnk"
  DeleteRegKey HKCU "Software\Classes\.reldesk"
  DeleteRegKey HKCU "Software\Classes\RelDesk.Project"
  DeleteRegKey HKCU "${UNINSTALL}"
  !insertmacro RefreshShell
SectionEnd
